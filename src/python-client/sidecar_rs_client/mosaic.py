"""Joins the parts of a result into one GeoTIFF, with the first part's legend, band descriptions and style."""
import math
import os
import shutil
from pathlib import Path
from typing import Any, Callable, List, Sequence, Tuple

from osgeo import gdal, osr

from . import placement
from .errors import SidecarError

_OPTIONS = ["TILED=YES", "COMPRESS=DEFLATE", "ZLEVEL=1", "INTERLEAVE=BAND", "BIGTIFF=IF_SAFER", "NUM_THREADS=ALL_CPUS"]
_ROWS_AT_ONCE = 1024


def open_raster(path: Any) -> Any:
    try:
        return _checked(gdal.Open(str(path)), f"'{path}' cannot be read")
    except RuntimeError as failure:
        raise SidecarError(f"'{path}' cannot be read ({failure}); check the path.") from None


def join_windows(parts: Sequence[Tuple[Path, int, int]], width: int, height: int, output: Path) -> None:
    """Parts of one grid, each with its column and row; the first is the top left one."""
    def fill(mosaic: Any) -> None:
        for path, column, row in parts:
            part = open_raster(path)
            for number in range(1, part.RasterCount + 1):
                for top in range(0, part.RasterYSize, _ROWS_AT_ONCE):
                    values = part.GetRasterBand(number).ReadAsArray(0, top, part.RasterXSize, min(_ROWS_AT_ONCE, part.RasterYSize - top))
                    _checked(mosaic.GetRasterBand(number).WriteArray(values, column, row + top) == 0, "The mosaic cannot be written")

    _write(parts[0][0], open_raster(parts[0][0]).GetGeoTransform(can_return_null=True), width, height, fill, output)


def join_scenes(parts: Sequence[Path], output: Path) -> None:
    """On the first part's CRS and pixels, by nearest neighbour. Where scenes overlap, the last with data wins."""
    first = open_raster(parts[0])
    left, east_by_column, east_by_row, top, north_by_column, north_by_row = first.GetGeoTransform()
    size_x, size_y = math.hypot(east_by_column, north_by_column), math.hypot(east_by_row, north_by_row)
    outline = [point for path in parts for point in _outline(open_raster(path), first)]
    columns, rows = [(x - left) / size_x for x, _ in outline], [(top - y) / size_y for _, y in outline]
    (column, right), (row, bottom) = ((math.floor(min(edges) + 1e-3), math.ceil(max(edges) - 1e-3)) for edges in (columns, rows))
    transform = (left + column * size_x, size_x, 0, top - row * size_y, 0, -size_y)

    def fill(mosaic: Any) -> None:
        _checked(gdal.Warp(mosaic, list(map(str, parts)), errorThreshold=0), "The mosaic cannot be written")

    _write(parts[0], transform, right - column, bottom - row, fill, output)


def _outline(part: Any, reference: Any) -> List[Tuple[float, float]]:
    """Points along the part's edges, in the reference's CRS. The extent that GDAL suggests for a warp is rounded, and can lose a column."""
    if not part.GetProjection():
        raise SidecarError("A scene has no CRS, so it cannot be placed in a mosaic; give it one.")
    shares = [step / 100 for step in range(101)]
    edges = [point for share in shares for side in (0, 1) for point in ((share, side), (side, share))]
    points = [gdal.ApplyGeoTransform(part.GetGeoTransform(), x * part.RasterXSize, y * part.RasterYSize) for x, y in edges]
    moved = osr.CoordinateTransformation(part.GetSpatialRef(), reference.GetSpatialRef()).TransformPoints(points)
    if not all(math.isfinite(x + y) for x, y, _ in moved):
        raise SidecarError("A scene lies beyond the first one's CRS; reproject the scenes to a CRS that holds them all.")
    return [(x, y) for x, y, _ in moved]


def _write(template: Path, transform: Any, width: int, height: int, fill: Callable[[Any], None], output: Path) -> None:
    folder = placement.make_hidden_folder(str(output.parent))
    try:
        first, staged = open_raster(template), Path(folder, output.name)
        mosaic = _checked(gdal.GetDriverByName("GTiff").Create(
            str(staged), width, height, first.RasterCount, first.GetRasterBand(1).DataType, _OPTIONS), "The mosaic cannot be made")
        if transform:
            mosaic.SetGeoTransform(transform)
        mosaic.SetProjection(first.GetProjection())
        _describe(first, mosaic)
        fill(mosaic)
        gdal.ErrorReset()
        mosaic = None  # The only way to close it.
        _checked(gdal.GetLastErrorType() < gdal.CE_Failure, "The mosaic cannot be written")
        shutil.copyfile(template.with_suffix(".qml"), staged.with_suffix(".qml"))
        side_files = [name for name in os.listdir(folder) if name != output.name]
        placement.place_all({str(output): [output.name, *side_files]}, lambda name, path: os.replace(Path(folder, name), path))
    except placement.PlacementError as failure:
        raise SidecarError(str(failure)) from None
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _describe(first: Any, mosaic: Any) -> None:
    metadata = first.GetMetadata()
    before, _, after = metadata["SIDECAR_RS_COMMAND"].partition(" --part ")
    mosaic.SetMetadata({**metadata, "SIDECAR_RS_COMMAND": " ".join([before, *after.split(" ", 4)[4:]])})
    for number in range(1, first.RasterCount + 1):
        original, band = first.GetRasterBand(number), mosaic.GetRasterBand(number)
        band.SetDescription(original.GetDescription())
        band.SetMetadata(original.GetMetadata())
        band.SetNoDataValue(original.GetNoDataValue())
        if original.GetColorTable():
            band.SetColorTable(original.GetColorTable())
            band.SetCategoryNames(original.GetCategoryNames())
        if original.GetDefaultRAT():
            band.SetDefaultRAT(_without_counts(original.GetDefaultRAT()))


def _without_counts(table: Any) -> Any:
    """A part's attribute table counts only that part's pixels."""
    copy = gdal.RasterAttributeTable()
    columns = [column for column in range(table.GetColumnCount()) if table.GetUsageOfCol(column) != gdal.GFU_PixelCount]
    for index, column in enumerate(columns):
        copy.CreateColumn(table.GetNameOfCol(column), table.GetTypeOfCol(column), table.GetUsageOfCol(column))
        for row in range(table.GetRowCount()):
            copy.SetValueAsString(row, index, table.GetValueAsString(row, column))
    return copy


def _checked(result: Any, problem: str) -> Any:
    if not result:
        raise SidecarError(f"{problem} ({gdal.GetLastErrorMsg()}); check the path and the room on its disk.")
    return result
