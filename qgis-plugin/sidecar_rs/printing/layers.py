"""The layers that a print layout shows. They are copies, so the analyst's own keep their styles, and the legend is that of the workbook."""
from typing import Any, Dict, List, Optional

from qgis.core import (
    QgsFillSymbol, QgsPalettedRasterRenderer, QgsPalLayerSettings, QgsProject, QgsRasterLayer, QgsSimpleLineSymbolLayer,
    QgsSingleSymbolRenderer,
    QgsTextBufferSettings, QgsTextFormat, QgsVectorLayer, QgsVectorLayerSimpleLabeling)
from qgis.PyQt.QtGui import QColor

# More names would hide the map.
_MOST_LABELS = 60


def styled_map(original: QgsRasterLayer, legend: List[Dict[str, Any]]) -> QgsRasterLayer:
    layer = original.clone()
    layer.setName("Classes")
    classes = [QgsPalettedRasterRenderer.Class(entry["code"], QColor(entry["colour"]), entry["name"]) for entry in legend]
    layer.setRenderer(QgsPalettedRasterRenderer(layer.dataProvider(), 1, classes))
    layer.setScaleBasedVisibility(False)
    return layer


def outlined_districts(original: QgsVectorLayer, name_field: Optional[str]) -> QgsVectorLayer:
    layer = original.clone()
    layer.setName("Districts")

    # A black line on a white one shows on every class.
    outline = QgsFillSymbol.createSimple({"style": "no", "outline_color": "white", "outline_width": "0.7"})
    outline.appendSymbolLayer(QgsSimpleLineSymbolLayer(QColor("black"), 0.3))
    layer.setRenderer(QgsSingleSymbolRenderer(outline))
    layer.setLabelsEnabled(name_field is not None and layer.featureCount() <= _MOST_LABELS)
    if name_field is not None:
        layer.setLabeling(QgsVectorLayerSimpleLabeling(_labels(name_field)))
    return layer


def add_in_group(project: QgsProject, name: str, layers: List[Any]) -> None:
    """The group is switched off, since the canvas shows the same already."""
    group = project.layerTreeRoot().addGroup(name)
    for layer in layers:
        project.addMapLayer(layer, False)
        group.addLayer(layer)
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)


def _labels(field: str) -> QgsPalLayerSettings:
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(0.8)
    text = QgsTextFormat()
    text.setSize(10)
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = field, False
    settings.setFormat(text)
    return settings
