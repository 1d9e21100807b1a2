"""The buttons of the labelling tools, and what their strokes do to the training layer."""
from typing import Callable, Dict, Optional, Union

from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsGeometry, QgsPointXY, QgsProject
from qgis.gui import QgsMapTool
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QLabel, QSpinBox, QToolButton, QWidget

from ..rpc.codec import Message
from . import saved_job
from .class_list import ClassList
from .corrections import Corrections
from .link import Topic
from .map_tools import BrushTool, PointTool, PolygonTool
from .widgets import column, icon_button, row
from .workbench import Workbench


class DrawingTools(QWidget):
    # Before the layer is changed.
    stroke_made = pyqtSignal()

    def __init__(self, bench: Workbench, classes: ClassList, corrections: Corrections, warn: Callable[[str], None]) -> None:
        super().__init__()
        self._corrections = corrections
        self._bench, self._classes, self._warn = bench, classes, warn
        self.size = QSpinBox(minimum=1, maximum=99, value=5, suffix=" px", toolTip="The width of the brush, in the image's pixels")
        self.tolerance = QSpinBox(
            minimum=10, maximum=500, value=100, singleStep=25, suffix="%", toolTip="How unlike the pixels of a region may be")

        self._brush, self._eraser = (BrushTool(bench.canvas, lambda path: bench.widen(path, self.size.value())) for _ in range(2))
        self._polygon, self._wand = PolygonTool(bench.canvas), PointTool(bench.canvas)
        self._eraser.set_colour(QColor("white"))
        self._brush.drawn.connect(self._label)
        self._polygon.drawn.connect(self._label)
        self._eraser.drawn.connect(self._erase)
        self._wand.clicked.connect(self._grow)
        self._tools = [self._brush, self._polygon, self._wand, self._eraser]
        self._last_tool: QgsMapTool = self._brush

        self.buttons: Dict[str, QToolButton] = {}
        self._add_button("Brush", "/mActionToggleEditing.svg", self._brush, "Drag over pixels of the chosen class")
        self._add_button("Polygon", "/mActionCapturePolygon.svg", self._polygon, "Click its corners, and close it with a right click")
        self._add_button("Region", "/mActionSelectFreehand.svg", self._wand, "One click takes the similar pixels around it")
        self._add_button("Erase", "/mActionDeleteSelected.svg", self._eraser, "Drag over samples to take them away")
        self.undo_button = icon_button("/mActionUndo.svg", "Undo (Ctrl+Z)", self.undo)
        self.setLayout(column(
            row(*self.buttons.values(), self.undo_button), row(QLabel("Width"), self.size, QLabel("Tolerance"), self.tolerance)))
        self.layout().setContentsMargins(0, 0, 0, 0)

        classes.chosen.connect(self._take_colour)
        classes.colours_changed.connect(self._take_colour)

    def resume(self) -> None:
        """With the tool that last labelled, since choosing a class means to label."""
        self._bench.canvas.setMapTool(self._last_tool)

    def is_in_hand(self) -> bool:
        return any(tool is self._bench.canvas.mapTool() for tool in self._tools)

    def put_down(self) -> None:
        for tool in self._tools:
            self._bench.canvas.unsetMapTool(tool)

    def shut(self) -> None:
        self.put_down()
        for tool in (self._brush, self._eraser, self._polygon):
            self._bench.canvas.scene().removeItem(tool.band)

    def undo(self) -> None:
        self.stroke_made.emit()
        # A region that is still being grown is the last thing that the analyst did.
        if self._bench.link is None or not self._bench.link.drop_last_edit():
            self._target().undo()

    def _target(self) -> Union[ClassList, Corrections]:
        """Where strokes go."""
        return self._classes if self._corrections.training is None else self._corrections

    def _paint(self, area: QgsGeometry, crs: QgsCoordinateReferenceSystem, class_name: Optional[str]) -> None:
        if area.isEmpty():
            return
        to_image = QgsCoordinateTransform(crs, self._bench.crs(), QgsProject.instance())
        pixel = self._bench.square_at(to_image.transform(area.boundingBox().center()), pixels=1)
        pixel.transform(QgsCoordinateTransform(self._bench.crs(), crs, QgsProject.instance()))
        self._target().edit(lambda training: training.paint(area, crs, class_name, pixel))
        self._take_colour()

    def _add_button(self, text: str, icon: str, tool: QgsMapTool, tip: str) -> None:
        def pick_up() -> None:
            self._last_tool = self._last_tool if tool is self._eraser else tool
            self._bench.canvas.setMapTool(tool)
            made.setChecked(True)

        made = self.buttons[text] = QToolButton(text=text, toolTip=tip, checkable=True, clicked=pick_up)
        made.setIcon(QgsApplication.getThemeIcon(icon))
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        made.setSizePolicy(made.sizePolicy().Policy.Expanding, made.sizePolicy().Policy.Fixed)
        tool.setButton(made)

    def _take_colour(self) -> None:
        training = self._target().training
        self.undo_button.setEnabled(training is not None and training.can_undo)
        for tool in (self._brush, self._polygon):
            tool.set_colour(self._classes.colour_of(self._classes.current() or ""))

    def _class_to_draw(self) -> Optional[str]:
        self.stroke_made.emit()
        if self._classes.current() is None:
            self._warn("Name a class first.")
        return self._classes.current()

    def _label(self, area: QgsGeometry) -> None:
        name = self._class_to_draw()
        if name is not None:
            self._paint(area, self._bench.canvas_crs(), name)

    def _erase(self, area: QgsGeometry) -> None:
        self.stroke_made.emit()
        self._paint(area, self._bench.canvas_crs(), None)

    def _grow(self, point: QgsPointXY) -> None:
        name = self._class_to_draw()
        # Now, in case it exchanges the layer.
        self._target().edit(lambda _: None)
        clicked_in = self._target().training

        def label(answer: Message) -> None:
            if clicked_in is not None and self._target().training is clicked_in:
                if clicked_in is self._classes.training:
                    saved_job.write("regions_in", clicked_in.layer.id())
                self._paint(QgsGeometry.fromWkt(answer["wkt"]), self._bench.crs(), name)

        if name is not None:
            fields = {"point": self._bench.on_image(point), "tolerance": self.tolerance.value() / 100}
            self._bench.ask(Topic.EDIT, "GrowRegion", fields, label, self._warn)
