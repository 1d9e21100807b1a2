"""Raster layers as QGIS shows them: from any provider, with the CRS and nodata values set in QGIS."""
import os
from typing import List, Optional

from osgeo import gdal
from qgis.core import (
    QgsFeedback, QgsProcessingContext, QgsProcessingException, QgsProviderRegistry, QgsRasterBlockFeedback, QgsRasterFileWriter,
    QgsRasterLayer, QgsRasterNuller, QgsRasterPipe)

from .base import Input, existing_file, file_name


class RasterInput(Input):
    def __init__(self, layer: QgsRasterLayer, parameter: str, context: QgsProcessingContext) -> None:
        provider = layer.dataProvider()
        is_gdal = layer.providerType() == "gdal"
        self.gdal_source: Optional[str] = layer.source() if is_gdal and "|" not in layer.source() else None
        self.unchanged = self.gdal_source is not None and _shows_just_the_file(layer)
        origin = existing_file(QgsProviderRegistry.instance().decodeUri("gdal", layer.source()).get("path")) if is_gdal else None
        super().__init__(origin, origin if self.unchanged and existing_file(self.gdal_source) else None)
        self.name, self.parameter, self.crs, self.transforms = layer.name(), parameter, layer.crs(), context.transformContext()
        self.provider = provider.clone()

    def export(self, folder: str, feedback: QgsFeedback) -> List[str]:
        path = os.path.join(folder, file_name(self.name, "tif"))
        dataset = gdal.Open(self.gdal_source) if self.gdal_source else None
        if self.location and dataset and dataset.GetDriver().ShortName == "GTiff" and dataset.GetFileList() == [self.location]:
            return [self.location]
        if self.unchanged and dataset:
            written = gdal.Translate(
                path, dataset, creationOptions=["BIGTIFF=IF_SAFER"], callback=lambda *_: not feedback.isCanceled()) is not None
        else:
            written = self._write_as_shown(path, feedback)
        if feedback.isCanceled():
            return []
        if not written:
            raise QgsProcessingException(
                f"{self.parameter}: '{self.name}' cannot be copied for the sidecar; check that its source can be reached "
                "and that the temporary folder has room.")
        if dataset:
            _copy_descriptions(dataset, path)
        return sorted(os.path.join(folder, name) for name in os.listdir(folder))

    def _write_as_shown(self, path: str, feedback: QgsFeedback) -> bool:
        provider, pipe, nuller = self.provider, QgsRasterPipe(), QgsRasterNuller()
        for band in range(1, provider.bandCount() + 1):
            nuller.setNoData(band, provider.userNoDataValues(band))
        pipe.set(provider.clone())
        pipe.insert(1, nuller)
        progress = QgsRasterBlockFeedback()
        progress.progressChanged.connect(lambda _: progress.cancel() if feedback.isCanceled() else None)
        status = QgsRasterFileWriter(path).writeRaster(
            pipe, provider.xSize(), provider.ySize(), provider.extent(), self.crs, self.transforms, progress)
        return bool(status == QgsRasterFileWriter.WriterError.NoError)


def capture_raster(layer: QgsRasterLayer, parameter: str, context: QgsProcessingContext) -> Input:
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


def _copy_descriptions(source: gdal.Dataset, path: str) -> None:
    """Band names, wavelengths, bad band lists and legends, of which QGIS's writer keeps none."""
    copy = gdal.Open(path, gdal.GA_Update)
    for domain in ("", "ENVI"):
        copy.SetMetadata(source.GetMetadata(domain), domain)
    for number in range(1, min(source.RasterCount, copy.RasterCount) + 1):
        original, band = source.GetRasterBand(number), copy.GetRasterBand(number)
        band.SetDescription(original.GetDescription())
        band.SetMetadata(original.GetMetadata())
        if original.GetColorInterpretation() == gdal.GCI_AlphaBand:
            band.SetColorInterpretation(gdal.GCI_AlphaBand)
        if original.GetCategoryNames():
            band.SetCategoryNames(original.GetCategoryNames())
