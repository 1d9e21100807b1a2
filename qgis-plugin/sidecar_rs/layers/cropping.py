"""Cuts a job's images down to what it reads, so that a remote server is sent no more than that."""
from dataclasses import dataclass
from typing import Dict, List, Optional

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsRectangle

from ..catalogue import Kind, Tool
from ..rpc.client import Client, PixelBox
from .base import Input, enclosing
from .rasters import RasterInput


@dataclass
class Crop:
    """Where a job's extent and samples lie on its first image. The sidecar knows how much it needs around them."""
    first: RasterInput
    used: QgsRectangle
    rasters: List[RasterInput]
    # Without an extent, a training tool's figures for the map speak of whatever image it gets.
    narrows_figures: bool

    def apply(self, client: Client, parameters: List[str]) -> None:
        needed = client.plan_crop(parameters, _to_pixels(self.used, self.first))
        if needed is None:
            return
        area = _to_map(needed, self.first)
        for raster in self.rasters:
            raster.needed = _moved(area, self.first, raster)

    @property
    def leaves_out_ground(self) -> bool:
        """After the job's inputs are sent, this says whether its figures miss a part of the image."""
        return self.narrows_figures and self.first.was_cut


def find_crop(tool: Tool, texts: Dict[str, List[str]], inputs: Dict[str, List[Input]]) -> Optional[Crop]:
    """None if the job may read anywhere."""
    if any(parameter.reads_beyond for parameter in tool.parameters):
        return None

    images = [one for parameter in tool.parameters if parameter.kind is Kind.RASTER for one in inputs.get(parameter.name, [])]
    first = images[0] if images else None
    has_extent = any(parameter.kind is Kind.EXTENT for parameter in tool.parameters)
    bounded = "extent" in texts if has_extent else any(parameter.read_at_samples for parameter in tool.parameters)
    if not bounded or not isinstance(first, RasterInput) or not first.is_north_up:
        return None

    # The sidecar joins tiles, and the first one's corner is then not the image's.
    if not all(_covers_middle(other, first) for other in images[1:]):
        return None

    boxes: List[Optional[QgsRectangle]] = [QgsRectangle(*map(float, texts["extent"]))] if has_extent else []
    for parameter in tool.parameters:
        if parameter.kind not in (Kind.RASTER, Kind.FILE) and parameter.name != "mask":
            boxes += [_moved(layer.bounds(), layer, first) for layer in inputs.get(parameter.name, [])]
    if not boxes or any(box is None for box in boxes):
        return None

    rasters = [one for one in [*images, *inputs.get("mask", [])] if isinstance(one, RasterInput) and one.is_north_up]
    is_validated = any(parameter.name == "folds" for parameter in tool.parameters)
    return Crop(first, enclosing(boxes), rasters, narrows_figures=is_validated and not has_extent)


def _covers_middle(other: Input, first: RasterInput) -> bool:
    box = _moved(other.bounds(), other, first)
    return box is not None and box.contains(first.bounds().center())


def _moved(box: Optional[QgsRectangle], source: Input, target: Input) -> Optional[QgsRectangle]:
    """None where it is not known for sure."""
    if box is None or box.isNull() or not (source.crs.isValid() and target.crs.isValid()):
        return None
    try:
        return QgsCoordinateTransform(source.crs, target.crs, source.transforms).transformBoundingBox(box)
    except QgsCsException:
        return None


def _to_pixels(box: QgsRectangle, image: RasterInput) -> PixelBox:
    whole, (width, height) = image.bounds(), image.pixel_size
    return PixelBox(
        left=(box.xMinimum() - whole.xMinimum()) / width,
        top=(whole.yMaximum() - box.yMaximum()) / height,
        right=min(whole.width(), box.xMaximum() - whole.xMinimum()) / width,
        bottom=min(whole.height(), whole.yMaximum() - box.yMinimum()) / height)


def _to_map(box: PixelBox, image: RasterInput) -> QgsRectangle:
    whole, (width, height) = image.bounds(), image.pixel_size
    west, north = whole.xMinimum(), whole.yMaximum()
    return QgsRectangle(west + box.left * width, north - box.bottom * height, west + box.right * width, north - box.top * height)
