"""The sidecar's picture of the view as a layer just above the image, so that maps and samples lie over it. It is never saved."""
import uuid
import zlib
from typing import Any, Callable, List

from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsDataProvider, QgsMapLayer, QgsMultiBandColorRenderer, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QObject, QTimer

from ..layers.classes import DERIVED_PROPERTY
from ..rpc.codec import Message

_CHANNELS = 3


class Backdrop(QObject):
    def __init__(self, parent: QObject, image_node: Callable[[], Any]) -> None:
        """image_node gives the topmost of the images in the layer tree, or None."""
        super().__init__(parent)
        self._image_node = image_node
        self._seating = QTimer(self, singleShot=True, interval=0, timeout=self._seat)
        QgsProject.instance().layersAdded.connect(self._seat_soon)
        self.layer_id = ""
        self._files: List[str] = []
        QgsProject.instance().writeProject.connect(self._leave_out_of_tree)
        QgsProject.instance().writeMapLayer.connect(self._leave_out)

    @property
    def is_showing(self) -> bool:
        return QgsProject.instance().mapLayer(self.layer_id) is not None

    def show_picture(self, picture: Message, crs: QgsCoordinateReferenceSystem, name: str) -> None:
        if not picture["width"]:
            return
        self._files.append(_write(picture, crs))
        # The canvas may still be drawing the one before.
        while len(self._files) > 2:
            gdal.Unlink(self._files.pop(0))

        layer = QgsProject.instance().mapLayer(self.layer_id)
        if layer is None:
            options = QgsRasterLayer.LayerOptions(False)
            options.skipCrsValidation = True
            layer = QgsRasterLayer(self._files[-1], name, "gdal", options)
            layer.setCustomProperty(DERIVED_PROPERTY, True)
            self.layer_id = layer.id()
            QgsProject.instance().addMapLayer(layer, False)
            self._seat()
        else:
            layer.setDataSource(self._files[-1], name, "gdal", QgsDataProvider.ProviderOptions())
            layer.setName(name)
        layer.setCrs(crs)
        layer.setRenderer(QgsMultiBandColorRenderer(layer.dataProvider(), 1, 2, 3))
        layer.triggerRepaint()

    def clear(self) -> None:
        """Later, since QGIS may be in the middle of removing layers."""
        layer_id, self.layer_id = self.layer_id, ""
        if layer_id:
            QTimer.singleShot(0, lambda: QgsProject.instance().removeMapLayer(layer_id))

    def _seat_soon(self, *_: object) -> None:
        self._seating.start()

    def _seat(self) -> None:
        """QGIS puts a new layer just above the selected one, which may be the image, and so beneath this."""
        layer, below = QgsProject.instance().mapLayer(self.layer_id), self._image_node()
        if layer is None or below is None:
            return
        former, siblings = QgsProject.instance().layerTreeRoot().findLayer(layer), below.parent().children()
        position = siblings.index(below)
        if former is None or position == 0 or siblings[position - 1] is not former:
            below.parent().insertLayer(position, layer).setExpanded(False)
            if former is not None:
                former.parent().removeChildNode(former)

    def _leave_out_of_tree(self, document: Any) -> None:
        found = document.elementsByTagName("layer-tree-layer")
        for element in [found.at(index).toElement() for index in range(found.count())]:
            if self.layer_id and element.attribute("id") == self.layer_id:
                element.parentNode().removeChild(element)

    def _leave_out(self, layer: QgsMapLayer, element: Any, _: Any) -> None:
        """QGIS writes the layers after the rest of the project, and skips an element that has been cleared."""
        if layer.id() == self.layer_id:
            element.clear()


def _write(picture: Message, crs: QgsCoordinateReferenceSystem) -> str:
    path = f"/vsimem/sidecar_rs_{uuid.uuid4().hex}.tif"
    width, height = picture["width"], picture["height"]
    origin, right, below = (picture[corner] for corner in ("upper_left", "upper_right", "lower_left"))
    file = gdal.GetDriverByName("GTiff").Create(path, width, height, _CHANNELS)
    file.SetGeoTransform([
        part for axis in "xy" for part in (origin[axis], (right[axis] - origin[axis]) / width, (below[axis] - origin[axis]) / height)])
    file.SetProjection(crs.toWkt())
    pixels = zlib.decompress(picture["pixels"])
    file.WriteRaster(0, 0, width, height, pixels, buf_pixel_space=_CHANNELS, buf_line_space=_CHANNELS * width, buf_band_space=1)
    del file
    return path
