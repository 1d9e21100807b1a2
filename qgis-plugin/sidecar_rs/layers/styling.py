"""Gives loaded results the style that the sidecar wrote beside them, which Processing would ignore, and keeps points in sight."""
import os
from typing import Collection, List

from qgis.core import (
    QgsMapLayer, QgsProcessingContext, QgsProcessingFeedback, QgsProcessingLayerPostProcessorInterface, QgsProject, QgsVectorLayer)


class _Finisher(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str, vector_ids: List[str]) -> None:
        """The results of one job share the list."""
        super().__init__()
        self.style, self.vector_ids = style, vector_ids

    def postProcessLayer(self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        if os.path.isfile(self.style):
            layer.loadNamedStyle(self.style)
            layer.triggerRepaint()
        if isinstance(layer, QgsVectorLayer):
            self.vector_ids.append(layer.id())
        elif context.project():
            for vector_id in self.vector_ids:
                _put_above(context.project(), vector_id, layer.id())


def _put_above(project: QgsProject, upper_id: str, lower_id: str) -> None:
    upper, lower = (project.layerTreeRoot().findLayer(one) for one in (upper_id, lower_id))
    if upper is not None and lower is not None:
        lower.parent().insertChildNode(lower.parent().children().index(lower), upper.clone())
        upper.parent().removeChildNode(upper)


# Without a reference from Python a finisher is collected, and QGIS calls an empty shell.
_finishers: List[_Finisher] = []


def style_when_loaded(paths: Collection[str], context: QgsProcessingContext) -> None:
    vector_ids: List[str] = []
    # Processing knows a layer by the path as it was typed.
    for typed in context.layersToLoadOnCompletion():
        if os.path.abspath(typed) in paths:
            _finishers.append(_Finisher(os.path.splitext(os.path.abspath(typed))[0] + ".qml", vector_ids))
            context.layerToLoadOnCompletionDetails(typed).setPostProcessor(_finishers[-1])
