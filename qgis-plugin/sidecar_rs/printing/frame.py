"""A layout's map, with its grid, scale bar and north arrow. Lengths on the page are in millimetres."""
import base64
import math
from typing import Any, List

from qgis.core import (
    QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsDistanceArea, QgsLayoutItemMap, QgsLayoutItemMapGrid, QgsLayoutItemPicture,
    QgsLayoutItemScaleBar, QgsPointXY, QgsPrintLayout, QgsProject, QgsRasterLayer, QgsRectangle, QgsUnitTypes)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor

from .. import versions
from .text import text_format

_ARROW = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 80"><path d="M20 26 L35 78 L20 66 Z"/>'
    '<path d="M20 26 L5 78 L20 66 Z M12 20 V3 L28 20 V3" fill="none" stroke="black" stroke-width="2" stroke-linejoin="round"/></svg>')

# A scale bar may be so much too long or too short.
_SCALE_TOLERANCE = 0.01

# In degrees. A wider map does not fit a UTM zone.
_WIDEST_IN_UTM = 8


def add_map(layout: QgsPrintLayout, layers: List[Any], raster: QgsRasterLayer, room: QRectF) -> QgsLayoutItemMap:
    crs = _crs_for_print(raster, layout.project())
    extent = QgsCoordinateTransform(raster.crs(), crs, layout.project()).transformBoundingBox(raster.extent())
    extent.scale(1.03)
    per_unit = min(room.width() / extent.width(), room.height() / extent.height())
    item = QgsLayoutItemMap(layout)
    item.setId("Map")
    item.attemptSetSceneRect(QRectF(room.x(), room.y(), max(room.width() / 3, extent.width() * per_unit), room.height()))
    item.setCrs(crs)
    item.setLayers(layers)
    item.setKeepLayerSet(True)
    item.setFrameEnabled(True)
    layout.addLayoutItem(item)
    item.zoomToExtent(extent)
    if crs.isValid():
        _add_grid(item)
    return item


def add_scale_bar(layout: QgsPrintLayout, frame: QgsLayoutItemMap, place: QRectF) -> None:
    longest = frame.extent().width() * _metres_per_unit(frame.crs()) * place.width() / frame.rect().width()
    segment = _round_length(longest / 2)
    in_kilometres = segment >= 1000
    bar = QgsLayoutItemScaleBar(layout)
    bar.setId("Scale bar")
    bar.setLinkedMap(frame)
    bar.setUnits(versions.KILOMETRES if in_kilometres else versions.METRES)
    bar.setUnitLabel("km" if in_kilometres else "m")
    bar.setUnitsPerSegment(segment / 1000 if in_kilometres else segment)
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(2)
    bar.setLabelBarSpace(1.5)
    bar.setTextFormat(text_format(8))
    layout.addLayoutItem(bar)
    bar.attemptSetSceneRect(place)
    bar.resizeToMinimumWidth()


def add_north_arrow(layout: QgsPrintLayout, frame: QgsLayoutItemMap, place: QRectF) -> None:
    arrow = QgsLayoutItemPicture(layout)
    arrow.setId("North arrow")
    arrow.setPicturePath(f"base64:{base64.b64encode(_ARROW.encode()).decode()}", versions.SVG_PICTURE)
    layout.addLayoutItem(arrow)
    arrow.attemptSetSceneRect(place)
    arrow.setLinkedMap(frame)
    arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)


def _metres_per_unit(crs: QgsCoordinateReferenceSystem) -> float:
    return float(QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), versions.METRES))


def _crs_for_print(raster: QgsRasterLayer, project: QgsProject) -> QgsCoordinateReferenceSystem:
    """The map's own CRS if one scale bar holds for it. Degrees and Web Mercator give way to a local projection."""
    crs, extent = raster.crs(), raster.extent()
    if not crs.isValid() or (not crs.isGeographic() and _keeps_lengths(crs, extent, project)):
        return crs
    degrees = QgsCoordinateTransform(crs, QgsCoordinateReferenceSystem("EPSG:4326"), project).transformBoundingBox(extent)
    longitude, latitude = degrees.center().x(), degrees.center().y()
    if degrees.width() <= _WIDEST_IN_UTM:
        zone = int((longitude + 180) // 6) % 60 + 1
        return QgsCoordinateReferenceSystem(f"EPSG:{(32600 if latitude >= 0 else 32700) + zone}")
    return QgsCoordinateReferenceSystem(f"PROJ:+proj=laea +lat_0={latitude:.0f} +lon_0={longitude:.0f} +datum=WGS84 +units=m")


def _keeps_lengths(crs: QgsCoordinateReferenceSystem, extent: QgsRectangle, project: QgsProject) -> bool:
    on_earth = QgsDistanceArea()
    on_earth.setSourceCrs(crs, project.transformContext())
    on_earth.setEllipsoid("EPSG:7030")
    middle, step = extent.center(), extent.width() / 10
    ends = [QgsPointXY(middle.x() + step, middle.y()), QgsPointXY(middle.x(), middle.y() + step)]
    return all(abs(on_earth.measureLine(middle, end) / (step * _metres_per_unit(crs)) - 1) < _SCALE_TOLERANCE for end in ends)


def _round_length(longest: float) -> float:
    """Gives 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(longest))
    return max(factor * power for factor in (1, 2, 5) if factor == 1 or factor * power <= longest)


def _add_grid(frame: QgsLayoutItemMap) -> None:
    kind = QgsLayoutItemMapGrid
    grid = kind("Grid", frame)
    interval = _round_length(max(frame.extent().width(), frame.extent().height()) / 3)
    grid.setIntervalX(interval)
    grid.setIntervalY(interval)
    grid.setGridLineColor(QColor(60, 60, 60, 110))
    grid.setGridLineWidth(0.1)
    grid.setAnnotationEnabled(True)
    grid.setAnnotationPrecision(0 if interval >= 1 else 2)
    grid.setAnnotationTextFormat(text_format(7))
    grid.setAnnotationDirection(kind.AnnotationDirection.Vertical, kind.BorderSide.Left)
    for side in (kind.BorderSide.Top, kind.BorderSide.Right):
        grid.setAnnotationDisplay(kind.DisplayMode.HideAll, side)
    frame.grids().addGrid(grid)
    frame.updateBoundingRect()
