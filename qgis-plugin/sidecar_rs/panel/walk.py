"""The points of "Design a validation sample", judged one after another."""
from typing import Any, List, Sequence

from qgis.core import QgsFeature, QgsFeatureRequest, QgsVectorLayer

from .. import versions
from ..layers.classes import as_text
from .class_style import key_of
from .writing import LayerWriter

REFERENCE = "reference"
_MAP_CLASS, MAP_CODE = "map_class", "map_code"


class Walk:
    """Through the points in their own order, which is random, from the first that is not judged."""

    def __init__(self, layer: QgsVectorLayer, first_classes: Sequence[str] = ()) -> None:
        """Those of the first classes that the map has keep their order, and so the keys that they had while labelling."""
        self.layer = layer
        features = sorted(layer.getFeatures(QgsFeatureRequest().setFlags(versions.WITHOUT_GEOMETRY)), key=QgsFeature.id)
        self.ids = [feature.id() for feature in features]
        self._answers = [as_text(feature[REFERENCE]) for feature in features]
        mapped = sorted({(feature[MAP_CODE], as_text(feature[_MAP_CLASS])) for feature in features if as_text(feature[_MAP_CLASS])})
        self.classes = list(dict.fromkeys([*(name for _, name in mapped), *filter(None, self._answers)]))
        self.classes.sort(key=lambda name: first_classes.index(name) if name in first_classes else len(first_classes))
        self._visited: List[int] = []
        self.position = self._next_open(0)

    @property
    def is_done(self) -> bool:
        return self.position == len(self.ids)

    def judged_count(self) -> int:
        return sum(map(bool, self._answers))

    def point(self) -> Any:
        return self.layer.getFeature(self.ids[self.position]).geometry().centroid().asPoint()

    def answer(self, class_name: str) -> None:
        """Empty leaves the point without a class."""
        class_name = next((name for name in self.classes if key_of(name) == key_of(class_name)), class_name)
        LayerWriter(self.layer).set_value([self.ids[self.position]], REFERENCE, class_name)
        self._answers[self.position] = class_name
        self.classes += [class_name] if class_name and class_name not in self.classes else []
        self._visited.append(self.position)
        self.position = self._next_open(self.position + 1)

    def go_back(self) -> None:
        self.position = self._visited.pop() if self._visited else self.position

    def _next_open(self, start: int) -> int:
        return next((position for position in range(start, len(self.ids)) if not self._answers[position]), len(self.ids))


def are_designed_points(layer: Any) -> bool:
    return isinstance(layer, QgsVectorLayer) and {REFERENCE, _MAP_CLASS, MAP_CODE} <= set(layer.fields().names())
