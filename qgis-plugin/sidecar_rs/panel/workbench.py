"""What the panel's tabs share: the image, the session on it, and the canvas."""
import re
from typing import Any, Callable, List, Optional

from qgis.core import (
    QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsGeometry, QgsMapLayer, QgsPointXY, QgsProcessingContext,
    QgsProcessingException, QgsProject, QgsRasterLayer, QgsRectangle)
from qgis.gui import QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor

from .. import settings, versions
from ..connection import Connector
from ..layers.rasters import capture_raster
from ..rpc.codec import Message
from .link import Link, Request, Topic
from .overlay import Overlay

_SETTLING_MILLISECONDS = 120

# Across the canvas, when it goes to a place: near enough to see pixels, with enough around them to tell what they are.
_MOST_PIXELS_SHOWN = 120


class Workbench(QObject):
    image_changed = pyqtSignal()
    image_replaced = pyqtSignal()
    view_changed = pyqtSignal()
    opened = pyqtSignal(object)
    lost = pyqtSignal(str)
    failed = pyqtSignal(str)

    def __init__(self, iface: Any, connector: Connector) -> None:
        super().__init__()
        self.iface, self.canvas, self._connector = iface, iface.mapCanvas(), connector
        self.image: Optional[QgsRasterLayer] = None
        self.link: Optional[Link] = None
        self._ending_links: List[Link] = []

        self.backdrop, self.overlay = Overlay(self.canvas, height=0), Overlay(self.canvas, height=1)
        self.marker = self.new_outline(QColor("#ffff00"), width=2)
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MILLISECONDS, timeout=self.view_changed)
        self.canvas.extentsChanged.connect(self._settling.start)
        self._reopening = QTimer(self, singleShot=True, interval=0, timeout=self.image_replaced)

    def new_outline(self, colour: QColor, width: int) -> QgsRubberBand:
        band = QgsRubberBand(self.canvas, versions.POLYGON_GEOMETRY)
        band.setFillColor(QColor(0, 0, 0, 0))
        band.setStrokeColor(colour)
        band.setSecondaryStrokeColor(QColor(0, 0, 0, 160))
        band.setWidth(width)
        return band

    def set_image(self, image: Optional[QgsRasterLayer]) -> None:
        """Opens a new session, also for the same image."""
        self._end_link()
        self._watch(image)
        self.image = image
        for overlay in (self.backdrop, self.overlay):
            overlay.clear()
        self.unmark()
        refusal = self._start_link(image) if image is not None else ""
        self.image_changed.emit()
        if refusal:
            self.failed.emit(refusal)

    def shut(self) -> None:
        self.set_image(None)
        self.canvas.extentsChanged.disconnect(self._settling.start)
        for link in self._ending_links:
            link.wait()
        for item in (self.backdrop, self.overlay, self.marker):
            self.canvas.scene().removeItem(item)

    def ask(self, topic: Topic, method: str, fields: Message, answered: Callable[[Message], None], refused: Callable[[str], None]) -> None:
        if self.link is not None:
            self.link.ask(Request(topic, method, fields, answered, lambda refusal: refused(_as_sentence(refusal))))

    def drop(self, topic: Topic) -> None:
        if self.link is not None:
            self.link.drop(topic)

    def crs(self) -> QgsCoordinateReferenceSystem:
        return self.image.crs() if self.image is not None else QgsCoordinateReferenceSystem()

    def canvas_crs(self) -> QgsCoordinateReferenceSystem:
        return self.canvas.mapSettings().destinationCrs()

    def pixel_size(self) -> float:
        return float(self.image.rasterUnitsPerPixelX()) if self.image is not None else 1

    def view(self) -> Optional[Message]:
        """The part of the image that the canvas shows; None if it shows none."""
        if self.image is None:
            return None
        try:
            shown = self._to_image().transformBoundingBox(self.canvas.mapSettings().visibleExtent())
        except QgsCsException:
            shown = self.image.extent()
        box = shown.intersect(self.image.extent())
        return None if box.isEmpty() else {"xmin": box.xMinimum(), "ymin": box.yMinimum(), "xmax": box.xMaximum(), "ymax": box.yMaximum()}

    def on_image(self, point: QgsPointXY) -> Message:
        """From the canvas's CRS."""
        moved = self._to_image().transform(point)
        return {"x": moved.x(), "y": moved.y()}

    def widen(self, path: QgsGeometry, pixels: float) -> QgsGeometry:
        """The area that a brush of so many of the image's pixels covers, both in the canvas's CRS."""
        on_image = QgsGeometry(path)
        try:
            on_image.transform(self._to_image())
            area = on_image.simplify(self.pixel_size() / 4).buffer(pixels * self.pixel_size() / 2, 4)
            area.transform(QgsCoordinateTransform(self.crs(), self.canvas_crs(), QgsProject.instance()))
        except QgsCsException:
            return QgsGeometry()
        return area

    def go_to(self, shape: QgsGeometry, crs: QgsCoordinateReferenceSystem) -> None:
        """Brings it to the middle of the canvas, and marks it."""
        on_image = QgsGeometry(shape)
        on_image.transform(QgsCoordinateTransform(crs, self.crs(), QgsProject.instance()))
        box = on_image.boundingBox()
        side = max(_MOST_PIXELS_SHOWN * self.pixel_size(), 2 * box.width(), 2 * box.height())
        to_canvas = QgsCoordinateTransform(self.crs(), self.canvas_crs(), QgsProject.instance())
        self.canvas.setExtent(to_canvas.transformBoundingBox(QgsRectangle.fromCenterAndSize(box.center(), side, side / 2)))
        self.canvas.refresh()
        self.marker.setToGeometry(shape, crs)

    def square_at(self, point: QgsPointXY, pixels: float) -> QgsGeometry:
        """In the image's CRS."""
        side = pixels * self.pixel_size()
        return QgsGeometry.fromRect(QgsRectangle.fromCenterAndSize(point, side, side))

    def unmark(self) -> None:
        self.marker.reset(versions.POLYGON_GEOMETRY)

    def add_above_image(self, layer: QgsMapLayer) -> None:
        """Below any samples, which lie higher."""
        project = QgsProject.instance()
        below = project.layerTreeRoot().findLayer(self.image.id()) if self.image is not None else None
        project.addMapLayer(layer, below is None)
        if below is not None:
            siblings = below.parent().children()
            position = siblings.index(below)
            while position > 0 and isinstance(getattr(siblings[position - 1], "layer", lambda: None)(), QgsRasterLayer):
                position -= 1
            below.parent().insertLayer(position, layer)

    def _watch(self, image: Optional[QgsRasterLayer]) -> None:
        """The session holds the pixels that the layer had when it was opened."""
        if self.image is not None and not sip.isdeleted(self.image):
            self.image.dataSourceChanged.disconnect(self._reopening.start)
            self.image.crsChanged.disconnect(self._reopening.start)
        if image is not None:
            image.dataSourceChanged.connect(self._reopening.start)
            image.crsChanged.connect(self._reopening.start)

    def _to_image(self) -> QgsCoordinateTransform:
        return QgsCoordinateTransform(self.canvas_crs(), self.crs(), QgsProject.instance())

    def _start_link(self, image: QgsRasterLayer) -> str:
        """Returns why it could not."""
        if not image.isValid():
            return f"'{image.name()}' is not available."
        context = QgsProcessingContext()
        context.setProject(QgsProject.instance())
        try:
            self.link = Link(self._connector, settings.remote(), capture_raster(image, "Image", context))
        except QgsProcessingException as refusal:
            return str(refusal)
        self.link.opened.connect(self._tell_opened)
        self.link.lost.connect(self._tell_lost)
        self.link.failed.connect(self._tell_failed)
        self.link.start()
        return ""

    def _end_link(self) -> None:
        # A thread that Python lets go of while it runs would end QGIS.
        self._ending_links = [link for link in self._ending_links if not link.isFinished()]
        if self.link is not None:
            self.link.stop()
            self._ending_links.append(self.link)
            self.link = None

    def _tell_opened(self, answer: Message) -> None:
        if self.sender() is self.link:
            self.opened.emit(answer)

    def _tell_lost(self, message: str) -> None:
        if self.sender() is self.link:
            self.lost.emit(message)

    def _tell_failed(self, message: str) -> None:
        if self.sender() is self.link:
            self._end_link()
            self.failed.emit(_as_sentence(message))


def _as_sentence(refusal: str) -> str:
    """Without the name of the request's field that it begins with."""
    problem = re.sub(r"^[a-z-]+: ", "", refusal)
    return problem[:1].upper() + problem[1:]
