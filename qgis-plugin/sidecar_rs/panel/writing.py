"""Changes a layer's features: in its file at once or, while the analyst is editing it, among those edits."""
from typing import Any, List

from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer


class NotSaved(Exception):
    """Its text is for the user."""


def can_be_drawn_in(layer: QgsVectorLayer) -> bool:
    """A shapefile or a GeoJSON file renumbers its features when one is deleted, and a later change would hit another."""
    provider = layer.dataProvider()
    keeps_ids = provider.name() != "ogr" or provider.storageType() in ("GPKG", "SQLite")
    return bool(layer.isEditable() or (keeps_ids and layer.supportsEditing() and not layer.readOnly()))


def open_for_writing(layer: QgsVectorLayer) -> None:
    """QGIS reads a GeoPackage without locks until it first writes to it, and readers from before then find nothing more."""
    provider = layer.dataProvider()
    if provider.storageType() == "GPKG" and not layer.isEditable() and can_be_drawn_in(layer) and provider.enterUpdateMode():
        provider.reloadData()


class LayerWriter:
    def __init__(self, layer: QgsVectorLayer) -> None:
        self._layer = layer

    def value_for(self, field_name: str, class_name: str) -> Any:
        """Refuses what the field would change or cut short."""
        field = self._layer.fields().field(field_name)
        if field.isNumeric():
            try:
                return int(class_name)
            except ValueError:
                raise NotSaved(f"The field '{field_name}' holds numbers, so a class needs a number; or choose a field of text.") from None
        if 0 < field.length() < len(class_name.encode()):
            raise NotSaved(f"The field '{field_name}' has room for only {field.length()} letters; give the class a shorter name.")
        return class_name

    def add(self, template: QgsFeature, area: QgsGeometry) -> List[int]:
        """New features with the template's values. Returns their ids."""
        ids = []
        for piece in area.coerceToType(self._layer.wkbType()):
            feature = QgsFeature(template)
            feature.setGeometry(piece)
            for key in self._layer.primaryKeyAttributes():
                feature.setAttribute(key, None)
            ids.append(self.restore(feature))
        return ids

    def restore(self, feature: QgsFeature) -> int:
        """Adds it as it is, and returns its id."""
        copy = QgsFeature(feature)
        if self._layer.isEditable():
            self._check(self._layer.addFeature(copy))
            return int(copy.id())
        # Without the values of joins and expressions.
        copy.setAttributes(feature.attributes()[:self._layer.dataProvider().fields().count()])
        is_added, added = self._layer.dataProvider().addFeatures([copy])
        self._check(is_added)
        return int(added[0].id())

    def delete(self, ids: List[int]) -> None:
        if ids:
            self._check((self._layer if self._layer.isEditable() else self._layer.dataProvider()).deleteFeatures(ids))

    def set_geometry(self, feature_id: int, geometry: QgsGeometry) -> None:
        if self._layer.isEditable():
            self._check(self._layer.changeGeometry(feature_id, geometry))
        else:
            self._check(self._layer.dataProvider().changeGeometryValues({feature_id: geometry}))

    def set_value(self, ids: List[int], field_name: str, class_name: str) -> None:
        index = self._layer.fields().indexOf(field_name)
        value = self.value_for(field_name, class_name) if class_name else None
        if self._layer.isEditable():
            self._check(all([self._layer.changeAttributeValue(feature_id, index, value) for feature_id in ids]))
        elif ids:
            self._check(self._layer.dataProvider().changeAttributeValues({feature_id: {index: value} for feature_id in ids}))

    def _check(self, is_done: bool) -> None:
        if not is_done:
            raise NotSaved(f"'{self._layer.name()}' could not be changed; check that its file is not read-only, or open elsewhere.")
