"""Where the results go.

This must run in the job's own context: that is how Processing learns which layers to load, and in a background
task it replaces whatever the dialog's context was told before.
"""
import os
from pathlib import Path
from typing import Dict, List, Optional

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException, QgsProcessingOutputLayerDefinition

from .arguments import Values, is_given
from .catalogue import Tool
from .layers.base import Input
from .placement import layers_in


def output_path(algorithm: QgsProcessingAlgorithm, values: Values, key: str, context: QgsProcessingContext) -> Optional[str]:
    value = values.get(key)

    # The batch dialog wraps an empty cell too, and would then try to load a layer without a name.
    if isinstance(value, QgsProcessingOutputLayerDefinition) and not value.sink.valueAsString(context.expressionContext())[0]:
        return None
    path = algorithm.parameterAsOutputLayer(values, key, context) if is_given(value) else ""
    return os.path.abspath(path) if path else None


def output_paths(algorithm: QgsProcessingAlgorithm, tool: Tool, values: Values, context: QgsProcessingContext) -> Dict[str, str]:
    paths = {one.name: output_path(algorithm, values, one.key, context) for one in tool.parameters if one.is_output}
    return {name: path for name, path in paths.items() if path}


def forget_layers(paths: List[str], context: QgsProcessingContext) -> None:
    """Processing would call it a fault that these were not written."""
    if paths:
        kept = {typed: details for typed, details in context.layersToLoadOnCompletion().items() if os.path.abspath(typed) not in paths}
        context.setLayersToLoadOnCompletion(kept)


def point_at_own_layers(written: Dict[str, str], context: QgsProcessingContext) -> Dict[str, str]:
    """A result that has joined other layers in a GeoPackage must be loaded, and handed on, by its name."""
    sources = dict(written)
    for name, path in written.items():
        layers = layers_in(path)
        own = [layer for layer in layers if layer in (Path(path).stem, f"layer {Path(path).stem}")]
        if len(layers) > 1 and own:
            sources[name] = f"{path}|layername={own[0]}"
    renamed = {path: sources[name] for name, path in written.items() if sources[name] != path}
    if renamed:
        to_load = context.layersToLoadOnCompletion()
        context.setLayersToLoadOnCompletion({renamed.get(os.path.abspath(typed), typed): details for typed, details in to_load.items()})
    return sources


def refuse_overwriting(inputs: Dict[str, List[Input]], outputs: Dict[str, str]) -> None:
    # The sidecar checks this too, but it cannot know which file a streamed layer came from.
    taken = {os.path.realpath(one.origin): name for name, given in inputs.items() for one in given if one.origin}
    for name, path in outputs.items():
        other = taken.setdefault(os.path.realpath(path), name)
        if other != name:
            raise QgsProcessingException(f"{name}: '{path}' is also given for '{other}'; choose another name.")
