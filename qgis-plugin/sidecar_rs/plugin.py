"""What QGIS calls when it loads and unloads the plugin."""
from typing import Callable, List, Optional

from processing.gui.ProviderActions import ProviderContextMenuActions
from qgis.core import QgsApplication

from .batch import let_reports_be_listed
from .provider import PROVIDER_ID, SidecarProvider
from .studies import OpenInModeler


class SidecarRsPlugin:
    def __init__(self) -> None:
        self.provider: Optional[SidecarProvider] = None
        self.actions: List[OpenInModeler] = []
        self.restore_batch: Callable[[], None] = lambda: None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = SidecarProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            # Only now, since the models look their steps up in the registry.
            self.provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()
        self.actions = [OpenInModeler(PROVIDER_ID)]
        ProviderContextMenuActions.registerProviderContextMenuActions(self.actions)
        self.restore_batch = let_reports_be_listed()

    def unload(self) -> None:
        ProviderContextMenuActions.deregisterProviderContextMenuActions(self.actions)
        self.actions = []
        self.restore_batch()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
