"""GeoTIFF copies of rasters that keep what is missing and what the bands mean."""
from typing import Any, Dict, List

from osgeo import gdal
from qgis.core import QgsFeedback

_ROWS_AT_ONCE = 256


def nodata_differs_by_band(dataset: gdal.Dataset) -> bool:
    """A GeoTIFF has one nodata value for all its bands."""
    return len({str(dataset.GetRasterBand(number + 1).GetNoDataValue()) for number in range(dataset.RasterCount)}) > 1


def translate(dataset: gdal.Dataset, path: str, window: List[int], feedback: QgsFeedback) -> bool:
    as_nan = nodata_differs_by_band(dataset)
    options: Dict[str, Any] = {"outputType": gdal.GDT_Float32, "noData": "nan"} if as_nan else {}
    # A shared server takes no separate mask file.
    gdal.SetThreadLocalConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
    try:
        copy = gdal.Translate(
            path, dataset, srcWin=window, creationOptions=["BIGTIFF=IF_SAFER"], callback=lambda *_: not feedback.isCanceled(), **options)
    except RuntimeError:
        # From QGIS 3.38, a copy that fails or is cancelled raises.
        return False
    finally:
        gdal.SetThreadLocalConfigOption("GDAL_TIFF_INTERNAL_MASK", None)
    if copy is None or not as_nan:
        return copy is not None

    left, top, width, height = window
    for row in range(0, height, _ROWS_AT_ONCE):
        rows = min(_ROWS_AT_ONCE, height - row)
        for number in range(1, dataset.RasterCount + 1):
            values = copy.GetRasterBand(number).ReadAsArray(0, row, width, rows)
            values[dataset.GetRasterBand(number).GetMaskBand().ReadAsArray(left, top + row, width, rows) == 0] = float("nan")
            if feedback.isCanceled() or copy.GetRasterBand(number).WriteArray(values, 0, row) != gdal.CE_None:
                return False
    return True


def describe(source: gdal.Dataset, path: str) -> None:
    """Band names, wavelengths, bad band lists and legends, of which QGIS's writer keeps none."""
    copy = gdal.Open(path, gdal.GA_Update)
    for domain in ("", "ENVI"):
        copy.SetMetadata(source.GetMetadata(domain), domain)
    for number in range(1, min(source.RasterCount, copy.RasterCount) + 1):
        original, band = source.GetRasterBand(number), copy.GetRasterBand(number)
        band.SetDescription(original.GetDescription())
        for domain in ("", "IMAGERY"):
            band.SetMetadata(original.GetMetadata(domain), domain)
        if original.GetDefaultRAT():
            band.SetDefaultRAT(original.GetDefaultRAT())
        if original.GetColorInterpretation() == gdal.GCI_AlphaBand:
            band.SetColorInterpretation(gdal.GCI_AlphaBand)
        if original.GetCategoryNames():
            band.SetCategoryNames(original.GetCategoryNames())
