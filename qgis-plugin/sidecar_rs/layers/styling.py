"""Gives a loaded result the style that the sidecar wrote beside it, which Processing would ignore."""
import os
from typing import List

from qgis.core import QgsMapLayer, QgsProcessingContext, QgsProcessingFeedback, QgsProcessingLayerPostProcessorInterface


class _StyleLoader(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str) -> None:
        super().__init__()
        self.style = style

    def postProcessLayer(self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        layer.loadNamedStyle(self.style)
        layer.triggerRepaint()


# Without a reference from Python a loader is collected, and QGIS calls an empty shell.
_loaders: List[_StyleLoader] = []


def style_when_loaded(path: str, context: QgsProcessingContext) -> None:
    style = os.path.splitext(path)[0] + ".qml"
    # Processing knows the layer by the path as it was typed.
    for typed in context.layersToLoadOnCompletion():
        if os.path.abspath(typed) == path and os.path.isfile(style):
            _loaders.append(_StyleLoader(style))
            context.layerToLoadOnCompletionDetails(typed).setPostProcessor(_loaders[-1])
