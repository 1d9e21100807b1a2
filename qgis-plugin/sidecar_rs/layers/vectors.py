"""Vector layers as QGIS shows them: with their selection, filter, edits, joins, encoding and CRS."""
import os
import re
from typing import Any, Dict, List, Optional

from qgis.core import (
    QgsFeatureRequest, QgsFeedback, QgsFields, QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException,
    QgsProcessingFeatureSource, QgsProcessingFeatureSourceDefinition, QgsProviderRegistry, QgsRectangle, QgsVectorFileWriter,
    QgsVectorLayer)

from .. import versions
from ..catalogue import Parameter
from .base import Input, PlainFile, enclosing, existing_file, file_name
from .kml import KmlFile

# These formats state their own encoding. A shapefile's may be a setting in QGIS, so it is streamed.
_SELF_DESCRIBING = (".gpkg", ".geojson", ".fgb", ".kml", ".kmz")

# The sidecar reads these better than QGIS does: it finds the header under a title, the decimal mark and the coordinates.
_TABLE_FILE = re.compile(r"(.*\.(?:csv|tsv|txt|xlsx|xls))(\|(?:layername|encoding|crs)=[^|]*)*", re.IGNORECASE)

_KEY = "sidecar_rs_key"


class VectorInput(Input):
    def __init__(
        self, origin: Optional[str], location: Optional[str], source: QgsProcessingFeatureSource, parameter: str,
        context: QgsProcessingContext
    ) -> None:
        super().__init__(origin, location)
        self.source, self.parameter, self.transforms = source, parameter, context.transformContext()
        self.crs = source.sourceCrs()

    def bounds(self) -> Optional[QgsRectangle]:
        # A layer's stored extent can be out of date.
        features = self.source.getFeatures(QgsFeatureRequest().setNoAttributes())
        boxes = [feature.geometry().boundingBox() for feature in features if not feature.geometry().isEmpty()]
        return enclosing(boxes) if boxes else None

    def export(self, folder: str, feedback: QgsFeedback) -> List[str]:
        path = os.path.join(folder, file_name(self.source.sourceName(), "gpkg"))
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding, options.layerName = "GPKG", "UTF-8", "layer"
        # A field called "fid" would become the key, and merged layers repeat its values.
        options.layerOptions = [f"FID={_KEY}", "GEOMETRY_NAME=sidecar_rs_geometry", "SPATIAL_INDEX=NO"]
        fields = QgsFields()
        keeps_ids = self.source.fields().lookupField(_KEY) < 0
        # Anywhere but first, QGIS 3.44 would write the values into the wrong fields.
        for field in [_key_field()] * keeps_ids + self.source.fields().toList():
            fields.append(field)
        writer = QgsVectorFileWriter.create(path, fields, self.source.wkbType(), self.source.sourceCrs(), self.transforms, options)
        written = writer.hasError() == QgsVectorFileWriter.WriterError.NoError
        for feature in self.source.getFeatures():
            if feedback.isCanceled() or not written:
                break
            if keeps_ids:
                # Reports name features by their ids. One that is not saved yet has a negative id, and to GDAL -1 means none.
                feature.setAttributes([feature.id() - (feature.id() < 0), *feature.attributes()])
            written = writer.addFeature(feature)
        problem = writer.errorMessage()
        del writer  # The only way to close it.
        if not written:
            raise QgsProcessingException(
                f"{self.parameter}: '{self.source.sourceName()}' cannot be copied for the sidecar ({problem}); "
                "save it as a GeoPackage and use that.")
        return [path]


def _key_field() -> Any:
    # By way of a layer, since the names of fields' types differ between Qt 5 and 6.
    return QgsVectorLayer(f"None?field={_KEY}:long", "", "memory").fields().at(0)


def is_table_file(value: Any) -> bool:
    found = _TABLE_FILE.fullmatch(value) if isinstance(value, str) else None
    return found is not None and os.path.isfile(found.group(1))


def capture_vector(
    algorithm: QgsProcessingAlgorithm, values: Dict[str, Any], parameter: Parameter, context: QgsProcessingContext
) -> Input:
    value = values[parameter.key]
    if is_table_file(value):
        return PlainFile(os.path.abspath(value))
    if isinstance(value, str) and value.lower().endswith((".kml", ".kmz")) and os.path.isfile(value):
        return KmlFile(os.path.abspath(value))
    source = algorithm.parameterAsSource(values, parameter.key, context)
    if source is None and isinstance(value, str) and os.path.isfile(value):
        # Such as an archive with its shapefile in a folder.
        return PlainFile(os.path.abspath(value))
    if source is None:
        raise QgsProcessingException(f"{parameter.name}: the layer cannot be opened; check that it still exists.")
    # The sidecar makes sense of invalid polygons, where Processing would stop at the first.
    source.setInvalidGeometryCheck(versions.NO_GEOMETRY_CHECK)

    restricted = isinstance(value, QgsProcessingFeatureSourceDefinition)
    layer = algorithm.parameterAsVectorLayer({parameter.key: value.source if restricted else value}, parameter.key, context)
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()) if layer else {}
    origin = existing_file(parts.get("path"))
    location = None
    if origin and not restricted and _shows_just_the_file(layer, parts):
        location = origin + (f"|layername={parts['layerName']}" if parts.get("layerName") else "")
        if is_table_file(origin) and not layer.isSpatial():
            encoding = layer.dataProvider().encoding()
            return PlainFile(location + ("" if encoding.upper() in ("UTF-8", "SYSTEM", "") else f"|encoding={encoding}"))
        location = location if origin.lower().endswith(_SELF_DESCRIBING) else None
    vector = VectorInput(origin, location, source, parameter.name, context)
    if layer:
        class_field = values.get("CLASS_FIELD")
        vector.take_looks_of(layer, class_field if isinstance(class_field, str) and class_field else None)
    return vector


def _shows_just_the_file(layer: QgsVectorLayer, parts: Dict[str, Any]) -> bool:
    provider = layer.dataProvider()
    return bool(
        layer.providerType() == "ogr" and layer.source().count("|") == (1 if parts.get("layerName") else 0)
        and (parts.get("layerName") or provider.subLayerCount() <= 1)
        and not layer.subsetString() and not layer.isModified() and not provider.transaction()
        and layer.fields().names() == provider.fields().names() and layer.crs() == provider.crs())
