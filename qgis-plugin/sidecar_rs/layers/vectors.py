"""Vector layers as QGIS shows them: with their selection, filter, edits, joins, encoding and CRS."""
import os
from typing import Any, Dict, List, Optional

from qgis.core import (
    QgsFeatureRequest, QgsFeedback, QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException,
    QgsProcessingFeatureSource, QgsProcessingFeatureSourceDefinition, QgsProviderRegistry, QgsVectorFileWriter, QgsVectorLayer)

from ..catalogue import Kind, Parameter
from .base import Input, existing_file, file_name

# These formats state their own encoding. A shapefile's may be a setting in QGIS, so it is streamed.
_SELF_DESCRIBING = (".gpkg", ".geojson", ".fgb")


class VectorInput(Input):
    def __init__(
        self, origin: Optional[str], location: Optional[str], source: QgsProcessingFeatureSource, parameter: str,
        context: QgsProcessingContext
    ) -> None:
        super().__init__(origin, location)
        self.source, self.parameter, self.transforms = source, parameter, context.transformContext()

    def export(self, folder: str, feedback: QgsFeedback) -> List[str]:
        path = os.path.join(folder, file_name(self.source.sourceName(), "gpkg"))
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding, options.layerName = "GPKG", "UTF-8", "layer"
        # A field called "fid" would become the key, and merged layers repeat its values.
        options.layerOptions = ["FID=sidecar_rs_key", "GEOMETRY_NAME=sidecar_rs_geometry", "SPATIAL_INDEX=NO"]
        writer = QgsVectorFileWriter.create(
            path, self.source.fields(), self.source.wkbType(), self.source.sourceCrs(), self.transforms, options)
        written = writer.hasError() == QgsVectorFileWriter.WriterError.NoError
        for feature in self.source.getFeatures():
            if feedback.isCanceled() or not written:
                break
            written = writer.addFeature(feature)
        problem = writer.errorMessage()
        del writer  # The only way to close it.
        if not written:
            raise QgsProcessingException(
                f"{self.parameter}: '{self.source.sourceName()}' cannot be copied for the sidecar ({problem}); "
                "save it as a GeoPackage and use that.")
        return [path]


def capture_vector(
    algorithm: QgsProcessingAlgorithm, values: Dict[str, Any], parameter: Parameter, context: QgsProcessingContext
) -> Input:
    source = algorithm.parameterAsSource(values, parameter.key, context)
    if source is None:
        raise QgsProcessingException(f"{parameter.name}: the layer cannot be opened; check that it still exists.")
    # The sidecar makes sense of invalid polygons, where Processing would stop at the first.
    source.setInvalidGeometryCheck(QgsFeatureRequest.InvalidGeometryCheck.GeometryNoCheck)

    value = values[parameter.key]
    restricted = isinstance(value, QgsProcessingFeatureSourceDefinition)
    layer = algorithm.parameterAsVectorLayer({parameter.key: value.source if restricted else value}, parameter.key, context)
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()) if layer else {}
    origin = existing_file(parts.get("path"))
    location = None
    if origin and not restricted and _shows_just_the_file(layer, parts, origin, parameter):
        location = origin + (f"|layername={parts['layerName']}" if parts.get("layerName") else "")
    return VectorInput(origin, location, source, parameter.name, context)


def _shows_just_the_file(layer: QgsVectorLayer, parts: Dict[str, Any], path: str, parameter: Parameter) -> bool:
    provider = layer.dataProvider()
    plain_table = parameter.kind is Kind.TABLE and path.lower().endswith(".csv") and provider.encoding().upper() == "UTF-8"
    return bool(
        layer.providerType() == "ogr" and (path.lower().endswith(_SELF_DESCRIBING) or plain_table)
        and layer.source().count("|") == (1 if parts.get("layerName") else 0)
        and (parts.get("layerName") or provider.subLayerCount() <= 1)
        and not layer.subsetString() and not layer.isModified() and not provider.transaction()
        and layer.fields().names() == provider.fields().names() and layer.crs() == provider.crs())
