"""What QGIS calls when it loads and unloads the plugin."""
from typing import Any, Callable, List, Optional

from qgis.core import Qgis, QgsApplication, QgsMessageLog

from .batch import let_reports_be_listed
from .dialogs import hooks
from .modeler import offer_in_toolbox
from .panel.opener import Opener
from .provider import PROVIDER_ID, SidecarProvider

Undo = Callable[[], None]


class SidecarRsPlugin:
    def __init__(self, iface: Any) -> None:
        """iface is None where QGIS has no window."""
        self.iface = iface
        self.provider: Optional[SidecarProvider] = None
        self.opener: Optional[Opener] = None
        self._undo_steps: List[Undo] = []

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = SidecarProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            # Only now, since the models look their steps up in the registry.
            self.provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()
        self._add_extra("Opening the ready models in the modeler", lambda: offer_in_toolbox(PROVIDER_ID))
        self._add_extra("The mend for reports of batch runs", let_reports_be_listed)
        self._add_extra("The tidying of dialogs", lambda: hooks.tidy_dialogs(PROVIDER_ID, self._active_layer))
        self._add_extra("The wording of choices", lambda: hooks.word_choices(PROVIDER_ID))
        if self.iface is not None and self.provider is not None:
            self.opener = Opener(self.iface, self.provider.connector)
            self._undo_steps.append(self.opener.remove)

    def unload(self) -> None:
        while self._undo_steps:
            self._undo_steps.pop()()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None

    def _active_layer(self) -> Any:
        return None if self.iface is None else self.iface.activeLayer()

    def _add_extra(self, title: str, add: Callable[[], Undo]) -> None:
        """The extras rest on parts of Processing that are no stable API. Losing one must not cost the tools."""
        try:
            self._undo_steps.append(add())
        except (ImportError, AttributeError, TypeError) as failure:
            QgsMessageLog.logMessage(f"{title} is not available in this QGIS ({failure}).", "SidecarRs", Qgis.MessageLevel.Info)
