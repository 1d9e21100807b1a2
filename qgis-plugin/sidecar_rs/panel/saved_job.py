"""The panel's job, whose only home is the project. A layer that is gone is known to be gone, and nothing takes its place unasked."""
import json
from typing import Any, Callable, List, Sequence

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from .. import versions
from ..layers.classes import is_class_map, is_image
from .class_style import marked_field
from .walk import are_designed_points

_SCOPE = "sidecar_rs"


def read(key: str) -> Any:
    """None if it was never set."""
    text, _ = QgsProject.instance().readEntry(_SCOPE, key)
    return json.loads(text) if text else None


def write(key: str, value: Any) -> None:
    if value != read(key):
        QgsProject.instance().writeEntry(_SCOPE, key, json.dumps(value))


class Chosen(QObject):
    """The layers that play one part in the job. If one of them is gone there are none, since the rest would give another result."""
    changed = pyqtSignal()
    # The project's layers have changed, and perhaps the choice.
    relisted = pyqtSignal()

    def __init__(self, parent: QObject, key: str, suits: Callable[[Any], bool], first: Callable[[], List[Any]] = list) -> None:
        """first offers layers for as long as none has ever been chosen."""
        super().__init__(parent)
        self._key, self.suits, self._first = key, suits, first
        self.layers: List[Any] = []
        self.gone: List[str] = []

        # A layer gets its style and its place in the tree only after it has been added.
        self._settling = QTimer(self, singleShot=True, interval=0, timeout=self.refresh)
        project = QgsProject.instance()
        project.layersWillBeRemoved.connect(self.refresh)
        for signal in (project.layersAdded, project.cleared, project.readProject):
            signal.connect(self._refresh_soon)

    @property
    def layer(self) -> Any:
        return self.layers[0] if self.layers else None

    def choose(self, layers: Sequence[QgsMapLayer]) -> None:
        self.restore([[layer.id(), layer.name()] for layer in layers])

    def saved(self) -> List[List[str]]:
        """Each layer's id and name."""
        return list(read(self._key) or [])

    def restore(self, saved: List[List[str]]) -> None:
        write(self._key, saved)
        self.refresh()

    def refresh(self, leaving_ids: Sequence[str] = ()) -> None:
        offered = self._first() if read(self._key) is None and not leaving_ids else []
        if offered:
            self.choose(offered)
            return
        saved = self.saved()
        found = [None if one in leaving_ids else QgsProject.instance().mapLayer(one) for one, _ in saved]
        gone = [name for (_, name), layer in zip(saved, found) if layer is None or not layer.isValid()]
        layers = [] if gone else found
        is_changed = (layers, gone) != (self.layers, self.gone)
        self.layers, self.gone = layers, gone
        self.relisted.emit()
        if is_changed:
            self.changed.emit()
        if leaving_ids:
            self._settling.start()

    def word_of_loss(self, part: str) -> str:
        """Empty if nothing is gone."""
        others = f" and {len(self.gone) - 1} more" if len(self.gone) > 1 else ""
        return f"The {part} '{self.gone[0]}'{others} is gone from the project; choose another." if self.gone else ""

    def _refresh_soon(self, *_: object) -> None:
        self._settling.start()


class SavedJob(QObject):
    def __init__(self, parent: QObject, iface: Any) -> None:
        super().__init__(parent)
        self._iface = iface
        # While the panel is closed, nothing is taken unasked.
        self.is_at_work = False
        self.images = Chosen(self, "images", is_image, self._first_images)
        self.area = Chosen(self, "area", _are_polygons)
        self.samples = Chosen(self, "samples", _may_be_samples, lambda: self._topmost(marked_field))
        self.map = Chosen(self, "map", is_class_map, lambda: [] if read("points") else self._topmost(is_class_map))
        self.points = Chosen(self, "points", are_designed_points)

    def refresh(self) -> None:
        for part in (self.images, self.area, self.samples, self.map, self.points):
            part.refresh()

    def selected_images(self) -> List[Any]:
        """Those that are selected in the Layers panel, or lie in a selected group."""
        return sorted(filter(is_image, self._iface.layerTreeView().selectedLayersRecursive()), key=QgsMapLayer.name)

    def _first_images(self) -> List[Any]:
        if not self.is_at_work:
            return []
        root = QgsProject.instance().layerTreeRoot()
        shown = [layer for layer in root.checkedLayers() if is_image(layer)]
        return self.selected_images() or sorted(shown, key=lambda layer: -int(layer.bandCount()))[:1]

    def _topmost(self, suits: Callable[[Any], Any]) -> List[Any]:
        return [layer for layer in QgsProject.instance().layerTreeRoot().layerOrder() if self.is_at_work and suits(layer)][:1]


def _are_polygons(layer: Any) -> bool:
    return isinstance(layer, QgsVectorLayer) and layer.geometryType() == versions.POLYGON_GEOMETRY


def _may_be_samples(layer: Any) -> bool:
    """Validation points must never train the map."""
    are_points = isinstance(layer, QgsVectorLayer) and layer.geometryType() == versions.POINT_GEOMETRY
    return _are_polygons(layer) or (are_points and not are_designed_points(layer))
