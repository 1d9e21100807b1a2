"""The toolbar's button and the Raster menu's entry, which make the panel when it is first wanted."""
from typing import TYPE_CHECKING, Any, Optional

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QDockWidget

from ..connection import Connector
from ..provider import ICON

if TYPE_CHECKING:
    from .dock import Dock

_MENU = "SidecarRs"


class Opener:
    def __init__(self, iface: Any, connector: Connector) -> None:
        self._iface, self._connector = iface, connector
        self.dock: Optional["Dock"] = None
        self.action = QAction(QIcon(ICON), "Label and Map…", iface.mainWindow())
        self.action.setToolTip("SidecarRs: label an image, and see the map as you draw")
        self.action.triggered.connect(self.open)
        iface.addToolBarIcon(self.action)
        iface.addPluginToRasterMenu(_MENU, self.action)

    def open(self) -> None:
        if self.dock is None:
            # Imported late, so that QGIS starts no slower.
            from .dock import Dock

            self.dock = Dock(self._iface, self._connector)
            self._iface.addTabifiedDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock, ["ProcessingToolbox"], True)
            self._share_place_with_processing(self.dock)
        self.dock.setUserVisible(True)

    def _share_place_with_processing(self, dock: "Dock") -> None:
        """Its toolbox and its viewer of results would halve the panel when they open."""
        window = self._iface.mainWindow()
        for other in window.findChildren(QDockWidget):
            is_beside = window.dockWidgetArea(other) == window.dockWidgetArea(dock) and not other.isFloating()
            if type(other).__name__ in ("ProcessingToolbox", "ResultsDock") and other.isHidden() and is_beside:
                window.tabifyDockWidget(dock, other)

    def remove(self) -> None:
        self._iface.removeToolBarIcon(self.action)
        self._iface.removePluginRasterMenu(_MENU, self.action)
        self.action.deleteLater()
        if self.dock is not None:
            self.dock.shut()
            self._iface.removeDockWidget(self.dock)
            self.dock.deleteLater()
