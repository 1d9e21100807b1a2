"""What the panel's tabs share: the image, the session on it, and the canvas."""
import os
import re
from typing import Any, Callable, Dict, List, Optional, Tuple

from qgis.core import (
    QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsGeometry, QgsMapLayer, QgsPointXY, QgsProcessingContext,
    QgsProcessingException, QgsProcessingUtils, QgsProject, QgsRasterLayer, QgsRectangle)
from qgis.gui import QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor

from .. import settings, versions
from ..connection import Connector
from ..layers.base import PlainFile, enclosing
from ..layers.classes import DERIVED_PROPERTY
from ..layers.rasters import capture_raster
from ..rpc.codec import Message
from . import files, saved_job
from .backdrop import Backdrop
from .link import Arguments, Link, Request, Topic
from .overlay import Overlay
from .saved_job import SavedJob
from .training import save_as_geopackage
from .writing import NotSaved

_SETTLING_MILLISECONDS = 120

# Across the canvas, when it goes to a place: near enough to see pixels, with enough around them to tell what they are.
_MOST_PIXELS_SHOWN = 120


class Workbench(QObject):
    image_changed = pyqtSignal()
    image_replaced = pyqtSignal()
    view_changed = pyqtSignal()
    date_changed = pyqtSignal()
    opened = pyqtSignal(object)
    lost = pyqtSignal(str)
    failed = pyqtSignal(str)

    def __init__(self, parent: QObject, iface: Any, connector: Connector) -> None:
        super().__init__(parent)
        self.iface, self.canvas, self._connector = iface, iface.mapCanvas(), connector
        self.job = SavedJob(self, iface)
        self.images: List[QgsRasterLayer] = []
        self.dates: List[str] = []
        # The position of the date that is shown.
        self.step = 0
        self.is_correcting = False
        self._watched: List[Tuple[QgsMapLayer, Any]] = []
        self.link: Optional[Link] = None
        self._ending_links: List[Link] = []

        self.backdrop, self.overlay = Backdrop(self, self._image_node), Overlay(self.canvas)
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

    @property
    def image(self) -> Optional[QgsRasterLayer]:
        return self.images[0] if self.images else None

    def image_name(self) -> str:
        """Several layers are named by what their names begin with."""
        shared = os.path.commonprefix([str(image.name()) for image in self.images])
        return shared if len(self.images) == 1 else re.sub(r"[\W_][^\W_]*$", "", shared) or "images"

    def bands(self) -> List[int]:
        """Empty for all. A choice holds only for the image on which it was made."""
        saved = saved_job.read("bands") or {}
        return list(saved["numbers"]) if self.image is not None and saved.get("image") == self.image.id() else []

    def set_bands(self, numbers: List[int]) -> None:
        if self.image is not None and numbers != self.bands():
            saved_job.write("bands", {"image": self.image.id(), "numbers": numbers})
            self._reopening.start()

    def library(self) -> str:
        """Empty if there is none, or its file is gone."""
        path = QgsProject.instance().readPath(saved_job.read("library") or "")
        return str(path) if os.path.isfile(path) else ""

    def set_library(self, path: str) -> None:
        saved_job.write("library", QgsProject.instance().writePath(path))
        self._reopening.start()

    def set_step(self, step: int) -> None:
        self.step = step
        self.date_changed.emit()

    def tool_values(self) -> Dict[str, Any]:
        """What tells a tool the images, the bands and the area."""
        first, *others = [image.id() for image in self.images]
        area = self.job.area.layer
        values = {"INPUT": first, "INPUT_SERIES": others, "BANDS": self.bands(), "MASK": None if area is None else area.id()}
        return {key: value for key, value in values.items() if value}

    def set_images(self, images: List[QgsRasterLayer]) -> None:
        """Opens a new session, also for the same images."""
        self._end_link()
        self.images, self.dates, self.step = images, [], 0
        self._watch()
        self.backdrop.clear()
        self.overlay.clear()
        self.unmark()
        refusal = self._start_link() if images else ""
        self.image_changed.emit()
        if refusal:
            self.failed.emit(refusal)

    def shut(self) -> None:
        self.set_images([])
        self.canvas.extentsChanged.disconnect(self._settling.start)
        for link in self._ending_links:
            link.wait()
        for item in (self.overlay, self.marker):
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
        return float(min((image.rasterUnitsPerPixelX() for image in self.images), default=1))

    def view(self) -> Optional[Message]:
        """The part of the image that the canvas shows; None if it shows none."""
        if self.image is None:
            return None
        whole = enclosing([image.extent() for image in self.images])
        try:
            shown = self._to_image().transformBoundingBox(self.canvas.mapSettings().visibleExtent())
        except QgsCsException:
            shown = whole
        box = shown.intersect(whole)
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

    def add_map(self, path: str) -> QgsRasterLayer:
        """It becomes the job's map, which has no points yet."""
        layer = QgsRasterLayer(path, files.stem_of(path))
        layer.setCustomProperty(DERIVED_PROPERTY, True)
        self._add_above_images(layer)
        self.set_shown(self.job.map.layer, False)
        self.job.points.choose([])
        self.job.map.choose([layer])
        return layer

    def add_on_top(self, layer: QgsMapLayer) -> None:
        QgsProject.instance().addMapLayer(layer, False)
        QgsProject.instance().layerTreeRoot().insertLayer(0, layer)

    def set_shown(self, layer: Optional[QgsMapLayer], is_shown: bool) -> None:
        node = None if layer is None else QgsProject.instance().layerTreeRoot().findLayer(layer)
        if node is not None:
            node.setItemVisibilityChecked(is_shown)

    def _image_node(self) -> Any:
        return next((node for node in QgsProject.instance().layerTreeRoot().findLayers() if node.layer() in self.images), None)

    def _add_above_images(self, layer: QgsMapLayer) -> None:
        """Below any samples, which lie higher."""
        project = QgsProject.instance()
        below = self._image_node()
        project.addMapLayer(layer, below is None)
        if below is not None:
            siblings = below.parent().children()
            position = siblings.index(below)
            while position > 0 and isinstance(getattr(siblings[position - 1], "layer", lambda: None)(), QgsRasterLayer):
                position -= 1
            below.parent().insertLayer(position, layer)

    def _watch(self) -> None:
        """The session holds the pixels and the area that the layers had when it was opened."""
        for layer, signal in self._watched:
            if not sip.isdeleted(layer):
                signal.disconnect(self._reopening.start)
        self._watched = [(image, signal) for image in self.images for signal in (image.dataSourceChanged, image.crsChanged)]
        for area in self.job.area.layers if self.images else []:
            self._watched += [(area, signal) for signal in (area.editingStopped, area.subsetStringChanged, area.crsChanged)]
        for _, signal in self._watched:
            signal.connect(self._reopening.start)

    def _session_arguments(self) -> Arguments:
        context = QgsProcessingContext()
        context.setProject(QgsProject.instance())
        areas = []
        for area in self.job.area.layers:
            path = QgsProcessingUtils.generateTempFilename("study area.gpkg")
            save_as_geopackage(area, path, area.name())
            areas.append(PlainFile(path))
        return {
            "input": [capture_raster(image, "Image", context) for image in self.images],
            "bands": [str(number) for number in self.bands()],
            "mask": areas,
            "library": [PlainFile(self.library())] if self.library() else []}

    def _to_image(self) -> QgsCoordinateTransform:
        return QgsCoordinateTransform(self.canvas_crs(), self.crs(), QgsProject.instance())

    def _start_link(self) -> str:
        """Returns why it could not."""
        if any(image.crs() != self.crs() for image in self.images):
            return "The layers have different projections; join them with \"Make cloud-free composites\", and choose its result."
        try:
            self.link = Link(self._connector, settings.remote(), self._session_arguments())
        except (QgsProcessingException, NotSaved) as refusal:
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
            self.dates = answer["dates"]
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
