"""Names that QGIS has moved between 3.22 and 4. The present name is tried first, since the old one may be dropped."""
from operator import attrgetter
from typing import Any

import qgis.core


def _either(present: str, old: str) -> Any:
    try:
        return attrgetter(present)(qgis.core)
    except AttributeError:
        return attrgetter(old)(qgis.core)


RASTER_SOURCE = _either("Qgis.ProcessingSourceType.Raster", "QgsProcessing.TypeRaster")
TABLE_SOURCE = _either("Qgis.ProcessingSourceType.Vector", "QgsProcessing.TypeVector")
POINT_SOURCE = _either("Qgis.ProcessingSourceType.VectorPoint", "QgsProcessing.TypeVectorPoint")
POLYGON_SOURCE = _either("Qgis.ProcessingSourceType.VectorPolygon", "QgsProcessing.TypeVectorPolygon")
ANY_GEOMETRY_SOURCE = _either("Qgis.ProcessingSourceType.VectorAnyGeometry", "QgsProcessing.TypeVectorAnyGeometry")

OPTIONAL_FLAG = _either("Qgis.ProcessingParameterFlag.Optional", "QgsProcessingParameterDefinition.FlagOptional")
ADVANCED_FLAG = _either("Qgis.ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.FlagAdvanced")
HIDDEN_FROM_TOOLBOX = _either("Qgis.ProcessingAlgorithmFlag.HideFromToolbox", "QgsProcessingAlgorithm.FlagHideFromToolbox")
INTEGER_NUMBER = _either("Qgis.ProcessingNumberParameterType.Integer", "QgsProcessingParameterNumber.Integer")
DECIMAL_NUMBER = _either("Qgis.ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Double")

POINT_GEOMETRY = _either("Qgis.GeometryType.Point", "QgsWkbTypes.PointGeometry")
LINE_GEOMETRY = _either("Qgis.GeometryType.Line", "QgsWkbTypes.LineGeometry")
POLYGON_GEOMETRY = _either("Qgis.GeometryType.Polygon", "QgsWkbTypes.PolygonGeometry")

METRES = _either("Qgis.DistanceUnit.Meters", "QgsUnitTypes.DistanceMeters")
KILOMETRES = _either("Qgis.DistanceUnit.Kilometers", "QgsUnitTypes.DistanceKilometers")
TEXT_AS_TEXT = _either("Qgis.TextRenderFormat.PreferText", "Qgis.TextRenderFormat.AlwaysOutlines")
SVG_PICTURE = _either("Qgis.PictureFormat.SVG", "QgsLayoutItemPicture.FormatSVG")
HIDDEN_IN_LEGEND = _either("Qgis.LegendComponent.Hidden", "QgsLegendStyle.Hidden")
SYMBOL_IN_LEGEND = _either("Qgis.LegendComponent.Symbol", "QgsLegendStyle.Symbol")
LABEL_IN_LEGEND = _either("Qgis.LegendComponent.SymbolLabel", "QgsLegendStyle.SymbolLabel")

WITHOUT_GEOMETRY = _either("Qgis.FeatureRequestFlag.NoGeometry", "QgsFeatureRequest.NoGeometry")
NO_GEOMETRY_CHECK = _either("Qgis.InvalidGeometryCheck.NoCheck", "QgsFeatureRequest.GeometryNoCheck")
RASTER_WRITTEN = _either("Qgis.RasterFileWriterResult.Success", "QgsRasterFileWriter.NoError")
