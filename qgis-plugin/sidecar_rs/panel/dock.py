"""The panel: an image, and a tab for each kind of live work on it."""
from functools import partial
from typing import Any, List

from qgis.gui import QgsDockWidget, QgsMapTool
from qgis.PyQt.QtCore import QEvent, QObject, Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QKeySequence
from qgis.PyQt.QtWidgets import QAction, QApplication, QShortcut, QTabWidget, QWidget

from .. import manual
from ..connection import Connector
from .image_bar import ImageBar
from .label_tab import LabelTab
from .page import Page
from .profile_tab import ProfileTab
from .target_tab import TargetTab
from .validation_tab import ValidationTab
from .widgets import column, icon_button
from .workbench import Workbench

TITLE = "Label and Map"


class Dock(QgsDockWidget):
    def __init__(self, iface: Any, connector: Connector) -> None:
        super().__init__(TITLE, iface.mainWindow())
        self.setObjectName("SidecarRsLabelling")
        self.bench = Workbench(self, iface, connector)
        self.image_bar = ImageBar(self.bench)
        self.label, self.targets = LabelTab(self.bench), TargetTab(self.bench)
        self.validation = ValidationTab(self.bench, self.label.classes)
        self.profile = ProfileTab(self.bench, self.label.classes, self.label.preview)
        self._pages: List[Page] = [self.label, self.profile, self.validation, self.targets]
        self._is_open = False

        self.tabs = QTabWidget()
        for tab, title in zip(self._pages, ("Label", "Profile", "Validate", "Targets")):
            self.tabs.addTab(tab, title)
        self.tabs.setCornerWidget(icon_button("/mActionHelpContents.svg", "Open the manual", self._open_manual))
        content = QWidget()
        content.setLayout(column(self.image_bar, self.tabs))
        content.layout().setContentsMargins(4, 4, 4, 4)
        self.setWidget(content)
        self.bench.canvas.installEventFilter(self)

        # They work wherever the focus is, but for a box that takes text.
        self._keys = [self._add_key(str(number), partial(self._press_number, number)) for number in range(10)]
        self._keys.append(self._add_key("F", self.image_bar.dates.flip_dates))
        self._keys.append(self._add_key(QKeySequence.StandardKey.Undo, self._undo))
        # While a layer is being edited, the key is QGIS's too, and then stays so.
        self._keys[-1].activatedAmbiguously.connect(iface.mainWindow().findChild(QAction, "mActionUndo").trigger)

        self.tabs.currentChanged.connect(self._activate_tab)
        self.bench.image_changed.connect(self._activate_tab)
        self.label.tools.stroke_made.connect(self.image_bar.forget_recovery)
        self.bench.canvas.mapToolSet.connect(self._enable_keys)
        self.visibilityChanged.connect(self._follow_visibility)

    def eventFilter(self, _: QObject, event: Any) -> bool:
        """The preview is hidden for as long as H is held over the map."""
        if event.type() == QEvent.Type.FocusOut:
            self.bench.overlay.setVisible(True)
        elif event.type() in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease) and event.key() == Qt.Key.Key_H and not event.isAutoRepeat():
            self.bench.overlay.setVisible(event.type() == QEvent.Type.KeyRelease)
        return False

    def shut(self) -> None:
        self.bench.canvas.removeEventFilter(self)
        self.image_bar.runner.cancel()
        self._set_open(False)
        for tab in self._pages:
            tab.shut()
        self.bench.shut()
        for key in self._keys:
            key.deleteLater()

    def _add_key(self, keys: Any, action: Any) -> QShortcut:
        shortcut = QShortcut(QKeySequence(keys), self.parentWidget())
        shortcut.setContext(Qt.ShortcutContext.WindowShortcut)
        shortcut.setEnabled(False)
        shortcut.activated.connect(action)
        return shortcut

    def _follow_visibility(self, *_: object) -> None:
        """Behind another panel's tab, or in a window that is minimised, it stays at work."""
        self._set_open(not self.isHidden())

    def _set_open(self, is_open: bool) -> None:
        if is_open == self._is_open:
            return
        self._is_open = is_open
        self.bench.job.is_at_work = is_open
        self._enable_keys()
        if is_open:
            self.bench.job.refresh()
            if self.bench.link is None:
                self.image_bar.take_image()
            if not self.label.classes.colours:
                self.label.classes.new_name.setFocus()
        else:
            self.bench.set_images([])

    def _enable_keys(self, *_: object) -> None:
        """QGIS's digitising tools take numbers too."""
        tool = self.bench.canvas.mapTool()
        is_digitising = tool is not None and bool(tool.flags() & QgsMapTool.Flag.EditTool)
        for key in self._keys:
            key.setEnabled(self._is_open and not is_digitising)

    def _activate_tab(self, *_: object) -> None:
        # The others let go of the canvas first.
        current = self.tabs.currentWidget()
        current.status.insertWidget(0, self.image_bar.messages)
        current.status.removeWidget(self.image_bar.warnings)
        current.status.insertWidget(current.status.count() - 1, self.image_bar.warnings)
        for tab in sorted(self._pages, key=lambda tab: tab is current):
            tab.set_active(self._is_open and tab is current)

    def _press_number(self, number: int) -> None:
        self.tabs.currentWidget().press_number(number)

    def _undo(self) -> None:
        """Only while the analyst is at work here, since one press too many for another layer must not cost a sample."""
        if self.tabs.currentWidget().has_the_keys() or self.isAncestorOf(QApplication.focusWidget()):
            self.tabs.currentWidget().undo()

    def _open_manual(self) -> None:
        QDesktopServices.openUrl(QUrl(manual.url("panel")))
