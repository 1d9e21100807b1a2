"""Runs SidecarRs's tools, with files or NumPy arrays."""
from .client import ARRAY, Client
from .errors import BadInput, Busy, SidecarError
from .local import LocalSidecar
from .session import Session

__all__ = ["ARRAY", "BadInput", "Busy", "Client", "LocalSidecar", "Session", "SidecarError"]
