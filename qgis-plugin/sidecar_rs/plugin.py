"""What QGIS calls when it loads and unloads the plugin."""
from typing import Optional

from qgis.core import QgsApplication

from .provider import SidecarProvider


class SidecarRsPlugin:
    def __init__(self) -> None:
        self.provider: Optional[SidecarProvider] = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = SidecarProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
