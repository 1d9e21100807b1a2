"""Raster layers as QGIS shows them: from any provider, with the CRS and nodata values set in QGIS."""
import math
import os
import re
import shutil
from typing import Any, List, Optional, Tuple, Union

from osgeo import gdal
from qgis.core import (
    QgsApplication, QgsFeedback, QgsProcessingContext, QgsProcessingException, QgsProviderRegistry, QgsRasterBlockFeedback,
    QgsRasterFileWriter, QgsRasterLayer, QgsRasterNuller, QgsRasterPipe, QgsRectangle)

from .. import versions
from . import copies
from .base import Input, PlainFile, existing_file, file_name

# QGIS opens none of these as the whole product, or only after asking which part is meant.
_PRODUCT = re.compile(r"(.*\.(zip|tar|tar\.gz|tgz|json|hdr|dim)|.*(_MTL\w*\.(txt|xml)|MTD_MSIL\w*\.xml|-METADATA\.xml))", re.IGNORECASE)

# These exist only inside QGIS: its memory, and the passwords that it keeps.
_ONLY_IN_QGIS = re.compile(r"/vsimem/|authcfg=|^MEM:|^<")


class RasterInput(Input):
    def __init__(self, layer: QgsRasterLayer, parameter: str, context: QgsProcessingContext) -> None:
        provider = layer.dataProvider()
        is_gdal = layer.providerType() == "gdal"
        self.gdal_source: Optional[str] = layer.source() if is_gdal and "|" not in layer.source() else None
        self.unchanged = self.gdal_source is not None and _shows_just_the_file(layer)
        origin = existing_file(QgsProviderRegistry.instance().decodeUri("gdal", layer.source()).get("path")) if is_gdal else None
        # A variable of a file, a member of an archive and a URL are read in place too.
        is_readable = self.unchanged and not _ONLY_IN_QGIS.search(layer.source())
        super().__init__(origin, (existing_file(self.gdal_source) or self.gdal_source) if is_readable else None)
        self.name, self.parameter, self.crs, self.transforms = layer.name(), parameter, layer.crs(), context.transformContext()
        self.provider = provider.clone()
        self.take_looks_of(layer)
        # If set, the rest need not be sent.
        self.needed: Optional[QgsRectangle] = None
        self.was_cut = False

    @property
    def is_north_up(self) -> bool:
        dataset = _open(self.gdal_source)
        _, step_x, skew_x, _, skew_y, step_y = dataset.GetGeoTransform() if dataset else (0, 1, 0, 0, 0, -1)
        return bool(step_x > 0 > step_y and not skew_x and not skew_y)

    def bounds(self) -> QgsRectangle:
        return self.provider.extent()

    @property
    def pixel_size(self) -> Tuple[float, float]:
        whole = self.bounds()
        return whole.width() / self.provider.xSize(), whole.height() / self.provider.ySize()

    def export(self, folder: str, feedback: QgsFeedback) -> List[str]:
        path, window = os.path.join(folder, file_name(self.name, "tif")), self._window()
        dataset = _open(self.gdal_source)
        is_plain = self.location and dataset and dataset.GetDriver().ShortName == "GTiff" and dataset.GetFileList() == [self.location]
        self.was_cut = window[2:] != [self.provider.xSize(), self.provider.ySize()]
        if is_plain and self.location and not self.was_cut:
            return [self.location, *self._arcgis_table()]
        if self.unchanged and dataset:
            # The file's name may hold its date.
            path = os.path.join(folder, file_name(os.path.splitext(os.path.basename(self.origin or ""))[0] or self.name, "tif"))
            written = copies.translate(dataset, path, window, feedback)
        elif dataset and copies.nodata_differs_by_band(dataset):
            raise QgsProcessingException(
                f"{self.parameter}: '{self.name}' has a nodata value of its own in each band, and was changed in QGIS; "
                "undo the changes to its CRS and transparency, or export it first.")
        else:
            written = self._write_as_shown(path, window, feedback)
        if feedback.isCanceled():
            return []
        if not written:
            raise QgsProcessingException(
                f"{self.parameter}: '{self.name}' cannot be copied for the sidecar; check that its source can be reached "
                "and that the temporary folder has room.")
        if dataset:
            copies.describe(dataset, path)
        for table in self._arcgis_table():
            shutil.copyfile(table, path + table[len(self.origin or ""):])
        return sorted(os.path.join(folder, name) for name in os.listdir(folder))

    def _arcgis_table(self) -> List[str]:
        """The files in which ArcGIS keeps the names of the classes, and their encoding."""
        candidates = [f"{self.origin}.vat.{extension}" for extension in ("dbf", "cpg")] if self.origin else []
        return [path for path in candidates if os.path.isfile(path)]

    def _window(self) -> List[int]:
        """Column, row, width and height."""
        whole, width, height = self.bounds(), self.provider.xSize(), self.provider.ySize()
        box = whole.intersect(self.needed) if self.needed is not None and whole.intersects(self.needed) else whole
        per_x, per_y = width / whole.width(), height / whole.height()
        left, top = int((box.xMinimum() - whole.xMinimum()) * per_x + 1e-3), int((whole.yMaximum() - box.yMaximum()) * per_y + 1e-3)
        right, bottom = math.ceil((box.xMaximum() - whole.xMinimum()) * per_x), math.ceil((whole.yMaximum() - box.yMinimum()) * per_y)
        return [left, top, max(1, min(width, right) - left), max(1, min(height, bottom) - top)]

    def _write_as_shown(self, path: str, window: List[int], feedback: QgsFeedback) -> bool:
        provider, pipe, nuller = self.provider, QgsRasterPipe(), QgsRasterNuller()
        for band in range(1, provider.bandCount() + 1):
            nuller.setNoData(band, provider.userNoDataValues(band))
        pipe.set(provider.clone())
        pipe.insert(1, nuller)
        progress = QgsRasterBlockFeedback()
        progress.progressChanged.connect(lambda _: progress.cancel() if feedback.isCanceled() else None)
        (left, top, width, height), whole = window, self.bounds()
        size_x, size_y = self.pixel_size
        west, north = whole.xMinimum() + left * size_x, whole.yMaximum() - top * size_y
        box = QgsRectangle(west, north - height * size_y, west + width * size_x, north)
        status = QgsRasterFileWriter(path).writeRaster(pipe, width, height, box, self.crs, self.transforms, progress)
        return bool(status == versions.RASTER_WRITTEN)


def product_path(value: Any) -> Optional[str]:
    """The value, if it names something that the sidecar reads as a whole where QGIS would open a part, or nothing."""
    if not isinstance(value, str):
        return None
    path = PlainFile(value).path
    if re.match(r"https?://", path):
        address = path.split("?")[0]
        return value if _PRODUCT.fullmatch(address) or re.search(r"/(search|items(/[^/.]+)?)$", address) else None
    is_product = os.path.isfile(path) and (_PRODUCT.fullmatch(path) or _is_container(path))
    is_folder = os.path.isdir(path) and not os.path.exists(os.path.join(path, "hdr.adf"))
    return os.path.abspath(path) + value[len(path):] if is_product or is_folder else None


def is_name_for_gdal(value: Any) -> bool:
    """A URL, /vsizip/... or NETCDF:..., which Processing does not always take for a layer."""
    return isinstance(value, str) and re.match(r"https?://|/vsi\w+/|[A-Z][A-Z0-9_]+:", value) is not None


def open_by_name(name: str) -> Union[QgsRasterLayer, str]:
    """The name itself if QGIS cannot open it, so that the sidecar says why."""
    layer = QgsRasterLayer(f"/vsicurl/{name}" if name.startswith("http") else name, re.split(r"[/\\:]", name.split("?")[0])[-1], "gdal")
    return layer if layer.isValid() else name


def _is_container(path: str) -> bool:
    """NetCDF or HDF with several variables."""
    if not re.search(r"\.(nc4?|hdf|h5|he5|l1r)$", path, re.IGNORECASE):
        return False
    dataset = _open(path)
    return dataset is None or dataset.RasterCount == 0


def _open(source: Optional[str]) -> Optional[gdal.Dataset]:
    """Opens a layer's source with the password that QGIS keeps for it. From QGIS 3.38, GDAL raises where it gave None."""
    stored = re.search(r" authcfg='?(\w+)'?", source or "")
    if source and stored:
        _, sources = QgsApplication.authManager().updateDataSourceUriItems([source.replace(stored[0], "")], stored[1], "gdal")
        source = sources[0]
    try:
        return gdal.Open(source) if source else None
    except RuntimeError:
        return None


def capture_raster(layer: QgsRasterLayer, parameter: str, context: QgsProcessingContext) -> Input:
    if layer.bandCount() == 0 and existing_file(layer.source()):
        return PlainFile(os.path.abspath(layer.source()))
    if layer.dataProvider().xSize() <= 0:
        raise QgsProcessingException(
            f"{parameter}: '{layer.name()}' is a web map without pixels of its own; "
            "export it as a GeoTIFF at the resolution that you need, and use that.")
    return RasterInput(layer, parameter, context)


def _shows_just_the_file(layer: QgsRasterLayer) -> bool:
    provider = layer.dataProvider()
    return layer.crs() == provider.crs() and not any(
        provider.userNoDataValues(band) or (provider.sourceHasNoDataValue(band) and not provider.useSourceNoDataValue(band))
        for band in range(1, layer.bandCount() + 1))
