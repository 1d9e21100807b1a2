"""SidecarRs: remote-sensing tools for Processing, computed by a gRPC sidecar."""
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .plugin import SidecarRsPlugin


def classFactory(iface: Any) -> "SidecarRsPlugin":
    from .plugin import SidecarRsPlugin

    return SidecarRsPlugin(iface)
