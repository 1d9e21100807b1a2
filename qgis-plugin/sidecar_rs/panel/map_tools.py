"""What the pointer does on the canvas. Each tool only tells what was drawn, in the canvas's CRS."""
from typing import Any, Callable, List

from qgis.core import QgsGeometry, QgsPointXY
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from .. import versions


class PointTool(QgsMapTool):
    clicked = pyqtSignal(object)

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(event.mapPoint())


class _DrawingTool(QgsMapTool):
    drawn = pyqtSignal(object)

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.points: List[QgsPointXY] = []
        self.band = QgsRubberBand(canvas, versions.POLYGON_GEOMETRY)
        self.band.setStrokeColor(QColor("white"))
        self.band.setSecondaryStrokeColor(QColor("black"))

    def set_colour(self, colour: QColor) -> None:
        self.band.setFillColor(QColor(colour.red(), colour.green(), colour.blue(), 150))

    def deactivate(self) -> None:
        self.start_anew()
        super().deactivate()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.start_anew()

    def start_anew(self) -> None:
        self.points = []
        self.band.reset(versions.POLYGON_GEOMETRY)


class BrushTool(_DrawingTool):
    def __init__(self, canvas: QgsMapCanvas, widen: Callable[[QgsGeometry], QgsGeometry]) -> None:
        """widen turns the pointer's path into the area that the brush covers."""
        super().__init__(canvas)
        self._widen = widen

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.points = [event.mapPoint()]

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self.points:
            self.points.append(event.mapPoint())
        self.band.setToGeometry(self._covered(self.points or [event.mapPoint()]), None)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.points:
            stroke = self._covered([*self.points, event.mapPoint()])
            self.start_anew()
            self.drawn.emit(stroke)

    def _covered(self, points: List[QgsPointXY]) -> QgsGeometry:
        return self._widen(QgsGeometry.fromPolylineXY([points[0], *points]))


class PolygonTool(_DrawingTool):
    """A left click adds a corner. A right or double click closes the polygon."""

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self.points:
            self.band.setToGeometry(QgsGeometry.fromPolygonXY([[*self.points, event.mapPoint()]]), None)

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.points.append(event.mapPoint())
        elif event.button() == Qt.MouseButton.RightButton:
            self._close()

    def canvasDoubleClickEvent(self, event: QgsMapMouseEvent) -> None:
        self._close()

    def _close(self) -> None:
        corners = self.points
        self.start_anew()
        if len(corners) >= 3:
            self.drawn.emit(QgsGeometry.fromPolygonXY([corners]))
