"""Gives loaded results a name, and the style beside them that Processing would ignore, and keeps points in sight."""
import os
from typing import Collection, List, Mapping

from qgis.core import (
    QgsMapLayer, QgsPalettedRasterRenderer, QgsProcessingContext, QgsProcessingFeedback, QgsProcessingLayerPostProcessorInterface,
    QgsProcessingUtils, QgsProject, QgsRasterLayer, QgsVectorLayer)

from ..catalogue import STUDIES
from ..placement import style_of
from .classes import DERIVED_PROPERTY, is_class_map
from .naming import Naming

# Their rasters are maps, scores and probabilities.
_DERIVING_GROUPS = (
    "Classification", "Tidying a map", "Objects and clusters", "Quantities", "Change", "Through the years", "Detection", STUDIES)


class _Finisher(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str, vector_ids: List[str], older_ids: Collection[str], is_derived: bool) -> None:
        """The results of one job share the list of vector layers."""
        super().__init__()
        self.style = style
        self.vector_ids = vector_ids
        self.older_ids = older_ids
        self.is_derived = is_derived

    def postProcessLayer(self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        # Processing hands over the layer that shows the file already, if there is one. It has its style and its place.
        if layer.id() in self.older_ids:
            return
        if os.path.isfile(self.style):
            layer.loadNamedStyle(self.style)
            layer.triggerRepaint()
        if self.is_derived:
            layer.setCustomProperty(DERIVED_PROPERTY, True)
        if is_class_map(layer) and layer.bandCount() > 1 and context.project():
            _show_each_map(context.project(), layer)
        if isinstance(layer, QgsVectorLayer):
            self.vector_ids.append(layer.id())
        elif context.project():
            for vector_id in self.vector_ids:
                _put_above(context.project(), vector_id, layer.id())


def _show_each_map(project: QgsProject, first: QgsRasterLayer) -> None:
    """Each band of a file with several maps becomes a layer. Only the first is shown."""
    def name_of(band: int) -> str:
        return f"{stem}: {first.bandName(band).partition(': ')[2]}"

    stem, node = first.name(), project.layerTreeRoot().findLayer(first)
    group = project.layerTreeRoot() if node is None else node.parent()
    position = 0 if node is None else group.children().index(node) + 1
    first.setName(name_of(1))
    for band in range(first.bandCount(), 1, -1):
        other = first.clone()
        other.setName(name_of(band))
        other.setRenderer(QgsPalettedRasterRenderer(other.dataProvider(), band, first.renderer().classes()))
        project.addMapLayer(other, False)
        added = group.insertLayer(position, other)
        added.setItemVisibilityChecked(False)
        added.setExpanded(False)


def _put_above(project: QgsProject, upper_id: str, lower_id: str) -> None:
    upper, lower = (project.layerTreeRoot().findLayer(one) for one in (upper_id, lower_id))
    if upper is not None and lower is not None:
        lower.parent().insertChildNode(lower.parent().children().index(lower), upper.clone())
        upper.parent().removeChildNode(upper)


def _style_for(path: str, group: str) -> str:
    """Among vector layers, only a map's polygons and the demo's have a style. It has the long name if a raster may have the usual."""
    if not path.lower().endswith(".gpkg"):
        return style_of(path) if path.lower().endswith((".tif", ".tiff")) else ""
    own = f"{path}.qml"
    return "" if group not in ("Export", "Getting started") else own if os.path.isfile(own) else style_of(path)


# Without a reference from Python a finisher is collected, and QGIS calls an empty shell.
_finishers: List[_Finisher] = []


def style_when_loaded(outputs: Mapping[str, str], naming: Naming, context: QgsProcessingContext, older_ids: Collection[str]) -> None:
    """The outputs are paths, by their parameters' names. older_ids are the layers that the project had before the job."""
    vector_ids: List[str] = []
    parameter_of = {path: name for name, path in outputs.items()}
    # Processing knows a layer by the path as it was typed.
    for typed in context.layersToLoadOnCompletion():
        path = os.path.abspath(typed)
        if path not in parameter_of:
            continue
        details = context.layerToLoadOnCompletionDetails(typed)
        style = _style_for(path, naming.tool.group)
        _finishers.append(_Finisher(style, vector_ids, older_ids, naming.tool.group in _DERIVING_GROUPS))
        details.setPostProcessor(_finishers[-1])

        # A file's name, or one that a model gives, is the analyst's own choice.
        labels = [parameter.label for parameter in naming.tool.parameters]
        if path.startswith(os.path.abspath(QgsProcessingUtils.tempFolder())) and details.name in labels:
            details.name = naming.of_output(parameter_of[path])
            details.forceName = True
