"""Works out how much of its images a job reads, so that a remote server is sent no more than that."""
import math
from typing import Dict, List, Optional

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsRectangle

from ..catalogue import Kind, Tool
from .base import Input, enclosing
from .rasters import RasterInput

# In pixels of the first image; more than the widest texture and the widest majority filter reach together.
_MARGIN = 128


def crop_to_need(tool: Tool, texts: Dict[str, List[str]], inputs: Dict[str, List[Input]]) -> None:
    images = [one for parameter in tool.parameters if parameter.kind is Kind.RASTER for one in inputs.get(parameter.name, [])]
    first = images[0] if images else None
    has_extent = any(parameter.kind is Kind.EXTENT for parameter in tool.parameters)
    bounded = "extent" in texts if has_extent else any(parameter.read_at_samples for parameter in tool.parameters)
    # Blocks of a size given by hand are counted from the whole image's corner.
    if not bounded or "block-size" in texts or not isinstance(first, RasterInput) or not first.is_north_up:
        return

    layers = [one for parameter in tool.parameters if parameter.kind not in (Kind.RASTER, Kind.FILE) and parameter.name != "mask"
              for one in inputs.get(parameter.name, [])]
    boxes = [QgsRectangle(*map(float, texts["extent"]))] if has_extent else []
    boxes += [_moved(one.bounds(), one, first) for one in layers]
    if not boxes or any(box is None for box in boxes):
        return
    area = _padded(enclosing(boxes), first)
    for one in [*images, *inputs.get("mask", [])]:
        if isinstance(one, RasterInput) and one.is_north_up and area is not None:
            one.needed = _moved(area, first, one)


def _moved(box: Optional[QgsRectangle], source: Input, target: Input) -> Optional[QgsRectangle]:
    """None where it is not known for sure."""
    if box is None or box.isNull() or not (source.crs.isValid() and target.crs.isValid()):
        return None
    try:
        return QgsCoordinateTransform(source.crs, target.crs, source.transforms).transformBoundingBox(box)
    except QgsCsException:
        return None


def _padded(box: QgsRectangle, image: RasterInput) -> Optional[QgsRectangle]:
    whole = image.bounds()
    size_x, size_y = whole.width() / image.provider.xSize(), whole.height() / image.provider.ySize()
    left = max(0.0, (box.xMinimum() - whole.xMinimum()) / size_x - _MARGIN)
    right = min(whole.width(), box.xMaximum() - whole.xMinimum()) / size_x + _MARGIN
    top = max(0.0, (whole.yMaximum() - box.yMaximum()) / size_y - _MARGIN)
    bottom = min(whole.height(), whole.yMaximum() - box.yMinimum()) / size_y + _MARGIN
    if right <= left or bottom <= top:
        return None
    # Spatial blocks are a power of two and at most a seventh of the samples' spread. A corner on their grid keeps the same folds.
    block = 2 ** math.ceil(math.log2(max(right - left, bottom - top, 28) / 7))
    return QgsRectangle(
        whole.xMinimum() + left // block * block * size_x, whole.yMaximum() - bottom * size_y,
        whole.xMinimum() + right * size_x, whole.yMaximum() - top // block * block * size_y)
