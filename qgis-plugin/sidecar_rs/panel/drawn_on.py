"""Which map validation points were drawn on."""
import json
from typing import Any, List

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsProject

from ..layers.classes import is_class_map
from .walk import MAP_CODE

_PROPERTY = "sidecar_rs/drawn_on"


def remember(points: Any, saved_map: List[List[str]]) -> None:
    points.setCustomProperty(_PROPERTY, json.dumps(saved_map))


def map_of(points: Any) -> List[List[str]]:
    """Its id and name, as a job saves them. Points from elsewhere belong to the one map that has their classes at all of them."""
    remembered = points.customProperty(_PROPERTY)
    if remembered:
        return list(json.loads(remembered))
    maps = [layer for layer in QgsProject.instance().mapLayers().values() if is_class_map(layer) and _agrees(points, layer)]
    return [[layer.id(), layer.name()] for layer in maps if len(maps) == 1]


def _agrees(points: Any, class_map: Any) -> bool:
    to_map = QgsCoordinateTransform(points.crs(), class_map.crs(), QgsProject.instance())
    placed = (feature for feature in points.getFeatures() if feature.hasGeometry())
    try:
        return all(class_map.dataProvider().sample(to_map.transform(one.geometry().centroid().asPoint()), 1)[0] == one[MAP_CODE]
                   for one in placed)
    except QgsCsException:
        return False
