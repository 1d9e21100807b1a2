"""What a dialog's boxes hold when it opens."""
from typing import Any, Callable, Dict, List, Optional

from qgis.core import QgsMapLayer, QgsProcessingContext, QgsProcessingUtils, QgsProject, QgsVectorLayer

from .. import versions
from ..arguments import is_given
from ..layers.classes import obvious_class_field, styled_field

Wrappers = Dict[str, Any]


def is_samples(layer: QgsMapLayer) -> bool:
    return isinstance(layer, QgsVectorLayer) and layer.geometryType() in (versions.POLYGON_GEOMETRY, versions.POINT_GEOMETRY)


def is_polygons(layer: QgsMapLayer) -> bool:
    return isinstance(layer, QgsVectorLayer) and layer.geometryType() == versions.POLYGON_GEOMETRY


class FirstValues:
    def __init__(self, wrappers: Wrappers, active_layer: Optional[QgsMapLayer]) -> None:
        self._wrappers = wrappers
        self.context = QgsProcessingContext()
        self.context.setProject(QgsProject.instance())
        self._layers: List[QgsMapLayer] = [active_layer] * (active_layer is not None) + QgsProject.instance().layerTreeRoot().layerOrder()

    def prefer(self, key: str, suits: Callable[[QgsMapLayer], bool]) -> None:
        """QGIS takes the layer that was added last, which after one run is its result."""
        present = self._layer_in(key)
        suitable = [layer for layer in self._layers if suits(layer)]
        if suitable and (present is None or not suits(present)):
            self._wrappers[key].setParameterValue(suitable[0].id(), self.context)

    def offer_two_dates(self, earlier: str, later: str, suits: Callable[[QgsMapLayer], bool]) -> None:
        """QGIS gives both boxes one layer. Two with as many bands are taken, in the order of their names, which mostly hold the dates."""
        suitable = list(dict.fromkeys(layer for layer in self._layers if suits(layer)))
        partners = [other for other in suitable[1:] if other.bandCount() == suitable[0].bandCount()] or suitable[1:]
        if partners:
            for key, layer in zip((earlier, later), sorted([suitable[0], partners[0]], key=QgsMapLayer.name)):
                self._wrappers[key].setParameterValue(layer.id(), self.context)

    def offer_samples(self, key: str) -> None:
        """A layer that is known to have classes goes before any other."""
        self.prefer(key, is_samples)
        self.prefer(key, lambda layer: is_samples(layer) and bool(obvious_class_field(layer) or styled_field(layer)))

    def clear_when_given(self, key: str, rivals: List[str]) -> None:
        """The rivals stand in its place, and the analyst should not have to take out what was put there unasked."""
        def clear(rival: Any) -> None:
            if is_given(rival.parameterValue()):
                self._wrappers[key].setParameterValue(None, self.context)

        for rival in rivals:
            if rival in self._wrappers:
                self._wrappers[rival].widgetValueHasChanged.connect(clear)

    def follow_class_field(self, key: str, layer_key: str) -> None:
        def choose(*_: object) -> None:
            layer = self._layer_in(layer_key)
            is_vector = isinstance(layer, QgsVectorLayer)
            present = self._wrappers[key].parameterValue()
            if is_vector and not (is_given(present) and present in layer.fields().names()):
                self._wrappers[key].setParameterValue(obvious_class_field(layer), self.context)

        self._wrappers[layer_key].widgetValueHasChanged.connect(choose)
        choose()

    def _layer_in(self, key: str) -> Any:
        value = self._wrappers[key].parameterValue()
        if not isinstance(value, str):
            return value if isinstance(value, QgsMapLayer) else None
        return QgsProcessingUtils.mapLayerFromString(value, self.context, False)
