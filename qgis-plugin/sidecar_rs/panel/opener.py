"""The toolbar's button and the Raster menu's entry, which make the panel when it is first wanted."""
from typing import TYPE_CHECKING, Any, Optional

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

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
            self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self.dock.setUserVisible(True)

    def remove(self) -> None:
        self._iface.removeToolBarIcon(self.action)
        self._iface.removePluginRasterMenu(_MENU, self.action)
        self.action.deleteLater()
        if self.dock is not None:
            self.dock.shut()
            self._iface.removeDockWidget(self.dock)
            self.dock.deleteLater()
