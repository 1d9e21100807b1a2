"""The sidecar's pictures on the canvas. They are no layers, so they stay out of the project and of every dialog."""
import zlib
from typing import Any, List, Optional, Sequence, Tuple

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject
from qgis.gui import QgsMapCanvas, QgsMapCanvasItem
from qgis.PyQt.QtCore import QPointF, QRectF
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPolygonF, QTransform

from ..rpc.codec import Message

# In another CRS a picture is bent, so it is drawn in this many pieces across and down.
_PIECES = 8


class Overlay(QgsMapCanvasItem):
    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._image: Optional[QImage] = None
        self._corners: List[Tuple[float, float]] = []
        self._crs = QgsCoordinateReferenceSystem()
        self._bounds = QRectF()
        # Above the layers, and below rubber bands.
        self.setZValue(-4)
        self.updatePosition()

    @property
    def is_showing(self) -> bool:
        return self._image is not None and bool(self.isVisible())

    def show_picture(self, picture: Message, crs: QgsCoordinateReferenceSystem, colours: Sequence[QColor] = ()) -> None:
        """The colours are those of a single channel's values from 1 on."""
        self._image = _to_image(picture) if picture["width"] else None
        self._corners = [(picture[corner]["x"], picture[corner]["y"]) for corner in ("upper_left", "upper_right", "lower_left")]
        self._crs = crs
        self.recolour(colours)

    def recolour(self, colours: Sequence[QColor]) -> None:
        if self._image is not None and colours:
            self._image.setColorTable([0, *(colour.rgba() for colour in colours)])
        self.update()

    def clear(self) -> None:
        self._image = None
        self.update()

    def updatePosition(self) -> None:
        self.prepareGeometryChange()
        self.setPos(0, 0)
        self._bounds = QRectF(self._canvas.rect())

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self._image is None:
            return
        to_canvas = QgsCoordinateTransform(self._crs, self._canvas.mapSettings().destinationCrs(), QgsProject.instance())
        pieces = 1 if to_canvas.isShortCircuited() else _PIECES
        width, height = self._image.width() / pieces, self._image.height() / pieces
        try:
            for row in range(pieces):
                for column in range(pieces):
                    self._paint_piece(painter, self._image, QRectF(column * width, row * height, width, height), to_canvas)
        except QgsCsException:
            return

    def _paint_piece(self, painter: QPainter, image: QImage, piece: QRectF, to_canvas: QgsCoordinateTransform) -> None:
        corners = [piece.topLeft(), piece.topRight(), piece.bottomRight(), piece.bottomLeft()]
        on_canvas = [self.toCanvasCoordinates(to_canvas.transform(self._place_of(corner, image))) for corner in corners]
        placing = QTransform()
        if QTransform.quadToQuad(QPolygonF(corners), QPolygonF(on_canvas), placing):
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
            painter.setTransform(placing, True)
            painter.drawImage(piece, image, piece)
            painter.restore()

    def _place_of(self, pixel: QPointF, image: QImage) -> QgsPointXY:
        across, down = pixel.x() / image.width(), pixel.y() / image.height()
        return QgsPointXY(*(origin + across * (right - origin) + down * (below - origin) for origin, right, below in zip(*self._corners)))


def _to_image(picture: Message) -> QImage:
    width, height = picture["width"], picture["height"]
    pixels = zlib.decompress(picture["pixels"])
    # Qt would go on using Python's bytes.
    return QImage(pixels, width, height, width, QImage.Format.Format_Indexed8).copy()
