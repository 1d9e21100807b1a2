"""A KML file as a whole. QGIS would open only its first folder, and people make a folder for each class."""
import os
from typing import List

from osgeo import ogr
from qgis.core import QgsFeedback, QgsProcessingException

from .base import Input, file_name

_FOLDER_FIELD = "folder"


class KmlFile(Input):
    def __init__(self, path: str) -> None:
        super().__init__(path, path)
        self.path = path

    def export(self, folder: str, feedback: QgsFeedback) -> List[str]:
        """A shared server reads no KML, so the folders go as one layer, with the fields that a local sidecar offers."""
        name = os.path.basename(self.path)
        source = ogr.Open(self.path)
        if source is None or source.GetLayerCount() == 0:
            raise QgsProcessingException(f"'{name}' cannot be read as KML; check that it is the right file, and complete.")
        path = os.path.join(folder, file_name(os.path.splitext(name)[0], "gpkg"))
        copy = ogr.GetDriverByName("GPKG").CreateDataSource(path)
        merged = copy.CreateLayer("layer", source.GetLayer(0).GetSpatialRef())
        for field in dict.fromkeys([field.name for layer in source for field in layer.schema] + [_FOLDER_FIELD]):
            merged.CreateField(ogr.FieldDefn(field, ogr.OFTString))
        merged.StartTransaction()
        for layer in source:
            for placemark in layer:
                feature = ogr.Feature(merged.GetLayerDefn())
                feature.SetField(_FOLDER_FIELD, layer.GetName())
                feature.SetFrom(placemark)
                merged.CreateFeature(feature)
        merged.CommitTransaction()
        return [path]
