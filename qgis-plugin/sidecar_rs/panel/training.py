"""The training layer. Each change goes straight into its file, unless the analyst is editing the layer in QGIS."""
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Callable, Dict, List, Optional

from qgis.core import (
    QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsFeature, QgsFeatureRequest, QgsGeometry, QgsProject, QgsRectangle,
    QgsVectorFileWriter, QgsVectorLayer, QgsVectorLayerFeatureSource, QgsWkbTypes)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from .. import versions
from ..layers.classes import as_text
from .link import Samples
from .writing import LayerWriter, NotSaved, open_for_writing

CLASS_FIELD = "class"

_FIRST_UNSAVED = 1 << 52


def empty_layer(crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    empty = QgsVectorLayer(f"MultiPolygon?field={CLASS_FIELD}:string", "", "memory")
    empty.setCrs(crs)
    return empty


def as_squares(points: QgsVectorLayer, crs: QgsCoordinateReferenceSystem, side: float) -> QgsVectorLayer:
    """A square of a pixel's size holds the centre of just the pixel that its point lies in."""
    squares = QgsVectorLayer("MultiPolygon", "", "memory")
    squares.setCrs(crs)
    squares.dataProvider().addAttributes(points.fields().toList())
    squares.updateFields()
    for feature in points.getFeatures(QgsFeatureRequest().setDestinationCrs(crs, QgsProject.instance().transformContext())):
        boxes = [QgsRectangle.fromCenterAndSize(part.asPoint(), side, side) for part in feature.geometry().asGeometryCollection()]
        feature.setGeometry(QgsGeometry.collectGeometry([QgsGeometry.fromRect(box) for box in boxes]))
        squares.dataProvider().addFeature(feature)
    return squares


def save_as_geopackage(features: QgsVectorLayer, path: str, name: str) -> QgsVectorLayer:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.forceMulti = "GPKG", "samples", True
    options.overrideGeometryType = QgsWkbTypes.multiType(features.wkbType())
    if features.fields().lookupField("fid") >= 0:
        # Merged layers repeat its values.
        options.layerOptions = ["FID=sample_key"]
    outcome = QgsVectorFileWriter.writeAsVectorFormatV3(features, path, QgsProject.instance().transformContext(), options)
    layer = QgsVectorLayer(f"{path}|layername=samples", name, "ogr")
    if outcome[0] != QgsVectorFileWriter.WriterError.NoError or not layer.isValid():
        raise NotSaved(f"'{path}' cannot be written ({outcome[1]}); make a new training layer in another folder.")
    return layer


@dataclass
class _Step:
    """What one action changed."""
    added: List[int] = field(default_factory=list)
    # As they were.
    changed: List[QgsFeature] = field(default_factory=list)
    deleted: List[QgsFeature] = field(default_factory=list)
    after_undo: Optional[Callable[[], None]] = None


class Training(QObject):
    changed = pyqtSignal()
    restyled = pyqtSignal()
    fields_changed = pyqtSignal()

    def __init__(self, layer: QgsVectorLayer, class_field: str) -> None:
        super().__init__()
        self.layer, self.class_field = layer, class_field
        open_for_writing(layer)
        self._writer = LayerWriter(layer)
        self._steps: List[_Step] = []
        # A feature that is put back may get another id.
        self._later_ids: Dict[int, int] = {}

        # Saving or dropping the analyst's own edits changes the features' ids.
        for signal in (layer.editingStarted, layer.afterCommitChanges, layer.afterRollBack):
            signal.connect(self.forget_steps)
        for signal in (layer.layerModified, layer.subsetStringChanged, layer.crsChanged):
            signal.connect(self.changed)
        layer.rendererChanged.connect(self.restyled)
        layer.updatedFields.connect(self.fields_changed)

    @property
    def can_undo(self) -> bool:
        return bool(self._steps)

    @property
    def has_its_field(self) -> bool:
        return self.class_field in self.layer.fields().names()

    def counts(self) -> Dict[str, int]:
        if not self.has_its_field:
            return {}
        request = QgsFeatureRequest().setSubsetOfAttributes([self.class_field], self.layer.fields())
        names = (as_text(feature[self.class_field]) for feature in self.layer.getFeatures(request.setFlags(versions.WITHOUT_GEOMETRY)))
        return dict(Counter(name for name in names if name))

    def reader(self, crs: QgsCoordinateReferenceSystem) -> Callable[[], Samples]:
        """For any thread."""
        if not self.has_its_field:
            return dict
        source, class_field = QgsVectorLayerFeatureSource(self.layer), self.class_field
        request = QgsFeatureRequest().setDestinationCrs(crs, QgsProject.instance().transformContext())

        def read() -> Samples:
            features = (feature for feature in source.getFeatures(request) if feature.hasGeometry() and as_text(feature[class_field]))
            return {sample_id(feature.id()): (as_text(feature[class_field]), feature.geometry().asWkt(10)) for feature in features}

        return read

    def paint(self, area: QgsGeometry, crs: QgsCoordinateReferenceSystem, class_name: Optional[str], pixel: QgsGeometry) -> None:
        """The area is taken from every other class. Without a class it is only erased. pixel is one of the image's, in the same CRS."""
        area, pixel = QgsGeometry(area), QgsGeometry(pixel)
        pixel.transform(QgsCoordinateTransform(crs, self.layer.crs(), QgsProject.instance()))
        area.transform(QgsCoordinateTransform(crs, self.layer.crs(), QgsProject.instance()))
        area = _polygons_of(area.makeValid())
        if area.isEmpty():
            return
        under = list(self.layer.getFeatures(QgsFeatureRequest(area.boundingBox())))

        def change(step: _Step) -> None:
            if class_name is not None:
                new = QgsFeature(self.layer.fields())
                new[self.class_field] = self._writer.value_for(self.class_field, class_name)
                step.added += self._writer.add(new, area)
            for feature in under:
                if as_text(feature[self.class_field]) != class_name:
                    self._cut(feature, area, step, sliver=0.9 * pixel.area() ** 0.5)

        self._do(change)

    def relabel(self, features: List[QgsFeature], class_name: Optional[str], after_undo: Callable[[], None]) -> None:
        """Without a class they are deleted."""
        def change(step: _Step) -> None:
            step.after_undo = after_undo
            ids = [feature.id() for feature in features]
            if class_name is None:
                self._writer.delete(ids)
                step.deleted += features
            else:
                self._writer.set_value(ids, self.class_field, class_name)
                step.changed += features

        self._do(change)

    def features_of(self, class_name: str) -> List[QgsFeature]:
        return [feature for feature in self.layer.getFeatures() if as_text(feature[self.class_field]) == class_name]

    def undo(self) -> None:
        if not self._steps:
            return
        step = self._steps.pop()
        try:
            for feature in step.deleted:
                self._later_ids[feature.id()] = self._writer.restore(feature)
            for feature in step.changed:
                self._writer.set_geometry(self._present_id(feature.id()), feature.geometry())
                self._writer.set_value([self._present_id(feature.id())], self.class_field, as_text(feature[self.class_field]))
            self._writer.delete([self._present_id(added) for added in step.added])
            if step.after_undo is not None:
                step.after_undo()
        finally:
            self._announce()

    def _do(self, change: Callable[[_Step], None]) -> None:
        step = _Step()
        try:
            change(step)
        finally:
            if step != _Step():
                self._steps.append(step)
                self._announce()

    def _cut(self, feature: QgsFeature, area: QgsGeometry, step: _Step, sliver: float) -> None:
        """What would be left beside the stroke narrower than a sliver goes too."""
        whole = feature.geometry().makeValid()
        if not whole.intersection(area).area() > 0:
            return
        rest = whole.difference(area)
        wide = rest.buffer(-sliver / 2, 4).buffer(sliver * 0.75, 4)
        near = area.buffer(2 * sliver, 4)
        rest = _polygons_of(rest.difference(near if wide.isEmpty() else near.difference(wide)))
        if rest.isEmpty():
            self._writer.delete([feature.id()])
            step.deleted.append(feature)
            return

        # A layer of single polygons needs a feature for each piece.
        first, *others = rest.coerceToType(self.layer.wkbType())
        for piece in others:
            step.added += self._writer.add(feature, piece)
        self._writer.set_geometry(feature.id(), first)
        step.changed.append(feature)

    def _present_id(self, former: int) -> int:
        # The latest renumbering is the last.
        for old, new in self._later_ids.items():
            former = new if former == old else former
        return former

    def _announce(self) -> None:
        self.layer.updateExtents()
        self.layer.triggerRepaint()
        self.changed.emit()

    def forget_steps(self, *_: Any) -> None:
        self._steps, self._later_ids = [], {}
        self.changed.emit()


def sample_id(feature_id: int) -> int:
    """The sidecar's ids have no sign, and a feature that is not saved yet has a negative one."""
    return feature_id if feature_id >= 0 else _FIRST_UNSAVED - feature_id


def feature_id(sample: int) -> int:
    return sample if sample < _FIRST_UNSAVED else _FIRST_UNSAVED - sample


def _polygons_of(geometry: QgsGeometry) -> QgsGeometry:
    """Cutting and mending may leave lines and points beside them."""
    polygons = [part for part in geometry.asGeometryCollection() if part.type() == versions.POLYGON_GEOMETRY and not part.isEmpty()]
    return QgsGeometry.collectGeometry(polygons)
