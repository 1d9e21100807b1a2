"""From the catalogue's parameters to Processing's, each with its native widget.

Where one widget cannot offer all that a parameter takes, the parameter gets a twin: a list of dates beside the
image, a raster beside the samples, a table's field beside the samples' field.
"""
from html import escape
from typing import Any, List

import qgis.core as core

from . import versions
from .catalogue import Kind, Parameter, Tool, qgis_name

RESULT_KEY = "RESULT"

# For this tool, QGIS makes a print layout and its PDF.
PRINTING_TOOL, PDF_KEY = "export-map", "PDF"

# A list of files would not take the outputs of other steps of a model, so each file has a parameter of its own.
_MOST_FILES = 5

_LAYER_TYPES = [versions.POLYGON_SOURCE, versions.POINT_SOURCE]


def twin_keys(parameter: Parameter) -> List[str]:
    if parameter.kind is Kind.RASTER:
        return [f"{parameter.key}_SERIES"] * parameter.is_list + [f"{parameter.key}_FILE"] * bool(parameter.extensions)
    if parameter.kind is Kind.FILE and parameter.is_list:
        return [f"{parameter.key}_{number}" for number in range(2, _MOST_FILES + 1)]
    if parameter.kind is Kind.VECTOR_OR_RASTER:
        return [f"{parameter.key}_RASTER"]
    if parameter.kind is Kind.VECTOR_OR_FILE:
        return [f"{parameter.key}_FILE"]
    if parameter.kind is Kind.FIELD:
        return [f"{qgis_name(parent)}_{parameter.key}" for parent in parameter.parents[1:]]
    return []


def definitions(tool: Tool) -> List[core.QgsProcessingParameterDefinition]:
    """In the dialog's order. A field's twin follows the layer that it belongs to."""
    own = [definition for parameter in tool.parameters for definition in _with_twins(parameter, tool)]
    position = {definition.name(): index for index, definition in enumerate(own)}
    own.sort(key=lambda one: max(position[name] for name in [one.name(), *one.dependsOnOtherParameters()]) + (
        0.5 if one.dependsOnOtherParameters() else 0))
    if tool.name == PRINTING_TOOL:
        pdf = core.QgsProcessingParameterFileDestination(PDF_KEY, "Printed map", "PDF files (*.pdf)", optional=True, createByDefault=True)
        own.append(_finish(pdf, "The print layout as a PDF. The layout itself is in the project's Layout Manager.", advanced=False))
    result = core.QgsProcessingParameterFileDestination(
        RESULT_KEY, "Full result", "JSON files (*.json)", optional=True, createByDefault=False)
    return [*own, _finish(result, "Every figure of the result as JSON, for scripts.", advanced=True)]


def help_page(tool: Tool) -> str:
    paragraphs = [f"<p>{escape(text)}</p>" for text in tool.help.split("\n\n")]
    main = [f"<p><b>{escape(one.label)}</b><br>{_help(one)}</p>" for one in tool.parameters if not one.advanced]
    return "".join([*paragraphs, *main, "<p>Rest the pointer on any other parameter to see its help.</p>"])


def _help(parameter: Parameter) -> str:
    # The modeler lists several choices by their values.
    named = [(value, choice) for value, choice in parameter.choices.items() if parameter.is_list and value.lower() != choice.label.lower()]
    choices = "".join(f"<br><i>{escape(value)}</i>: {escape(choice.help or choice.label)}" for value, choice in named)
    several = " Put semicolons between several." if parameter.kind in (Kind.TEXT, Kind.INTEGER, Kind.NUMBER) and parameter.is_list else ""
    return escape(parameter.help) + several + choices


def _finish(definition: Any, help_text: str, advanced: bool) -> core.QgsProcessingParameterDefinition:
    definition.setHelp(help_text)
    if advanced:
        definition.setFlags(definition.flags() | versions.ADVANCED_FLAG)
    return definition


def _with_twins(parameter: Parameter, tool: Tool) -> List[core.QgsProcessingParameterDefinition]:
    main = _output(parameter) if parameter.is_output else _input(parameter)
    twins = [_twin(parameter, key, index, tool) for index, key in enumerate(twin_keys(parameter))]
    folded = parameter.advanced or parameter.kind not in (Kind.VECTOR_OR_FILE, Kind.RASTER)
    return [_finish(main, _help(parameter), parameter.advanced), *(_finish(twin, _help(parameter), folded) for twin in twins)]


def _twin(parameter: Parameter, key: str, index: int, tool: Tool) -> core.QgsProcessingParameterDefinition:
    if key.endswith("_FILE"):
        return _file(parameter, key, f"{parameter.label}, from a file instead", optional=True)
    if parameter.kind is Kind.RASTER:
        return core.QgsProcessingParameterMultipleLayers(
            key, f"{parameter.label}: further dates, band files or tiles", versions.RASTER_SOURCE, optional=True)
    if parameter.kind is Kind.VECTOR_OR_RASTER:
        return core.QgsProcessingParameterRasterLayer(key, f"{parameter.label}, as a raster instead", optional=True)
    if parameter.kind is Kind.FILE:
        return _file(parameter, key, f"{parameter.label}: number {index + 2}", optional=True)
    parent = next(other for other in tool.parameters if other.name == parameter.parents[index + 1])
    return core.QgsProcessingParameterField(
        key, f"{parent.label}: {parameter.label.lower()}", parentLayerParameterName=parent.key,
        allowMultiple=parameter.is_list, optional=True)


def _input(parameter: Parameter) -> core.QgsProcessingParameterDefinition:
    # The modeler calls a saved model invalid if it lacks a mandatory parameter, so one with a default is optional too.
    key, label, kind, optional = parameter.key, parameter.label, parameter.kind, not parameter.required
    default = ";".join(parameter.defaults) or None
    parent = qgis_name(parameter.parents[0]) if parameter.parents else ""
    if kind in (Kind.INTEGER, Kind.NUMBER) and not parameter.is_list:
        return _number(parameter)
    if kind is Kind.SWITCH:
        return core.QgsProcessingParameterBoolean(key, label, default == "true", optional=True)
    if kind is Kind.CHOICE:
        return core.QgsProcessingParameterEnum(
            key, label, list(parameter.choices), parameter.is_list, (parameter.defaults or None) if parameter.is_list else default,
            optional, usesStaticStrings=True)
    if kind is Kind.FIELD:
        return core.QgsProcessingParameterField(
            key, label, parentLayerParameterName=parent, allowMultiple=parameter.is_list, optional=optional)
    if kind is Kind.BAND:
        return core.QgsProcessingParameterBand(key, label, default, parent, optional, parameter.is_list)
    if kind is Kind.EXTENT:
        return core.QgsProcessingParameterExtent(key, label, optional=optional)
    if kind is Kind.RASTER:
        return core.QgsProcessingParameterRasterLayer(key, label, optional=optional or bool(parameter.extensions))
    if kind in (Kind.VECTOR, Kind.VECTOR_OR_RASTER, Kind.VECTOR_OR_FILE, Kind.TABLE):
        types = [versions.TABLE_SOURCE] if kind is Kind.TABLE else _LAYER_TYPES
        if kind is Kind.VECTOR_OR_RASTER and parameter.required:
            # The modeler calls it optional, which it is only for the twin's sake.
            label += " (needed, here or as a raster)"
        return core.QgsProcessingParameterFeatureSource(key, label, types, optional=optional or bool(twin_keys(parameter)))
    if kind is Kind.FILE:
        return _file(parameter, key, label, optional)
    return core.QgsProcessingParameterString(key, label, default, optional=optional)


def _file(parameter: Parameter, key: str, label: str, optional: bool) -> core.QgsProcessingParameterFile:
    return core.QgsProcessingParameterFile(key, label, optional=optional, fileFilter=_file_filter(parameter) + ";;All files (*.*)")


def _number(parameter: Parameter) -> core.QgsProcessingParameterNumber:
    whole = parameter.kind is Kind.INTEGER
    default = (int if whole else float)(parameter.defaults[0]) if parameter.defaults else None
    number = core.QgsProcessingParameterNumber(
        parameter.key, parameter.label, versions.INTEGER_NUMBER if whole else versions.DECIMAL_NUMBER, default, not parameter.required)
    if parameter.minimum is not None:
        number.setMinimum(parameter.minimum)
    if parameter.maximum is not None:
        number.setMaximum(parameter.maximum)
    return number


def _output(parameter: Parameter) -> core.QgsProcessingParameterDefinition:
    common = {"optional": not parameter.required, "createByDefault": parameter.required or parameter.suggested}
    if parameter.kind is Kind.RASTER_OUTPUT:
        return core.QgsProcessingParameterRasterDestination(parameter.key, parameter.label, **common)
    if parameter.kind is Kind.FILE_OUTPUT:
        return core.QgsProcessingParameterFileDestination(parameter.key, parameter.label, _file_filter(parameter), **common)
    layer_type = versions.TABLE_SOURCE if parameter.kind is Kind.TABLE_OUTPUT else versions.ANY_GEOMETRY_SOURCE
    return core.QgsProcessingParameterVectorDestination(parameter.key, parameter.label, layer_type, **common)


def _file_filter(parameter: Parameter) -> str:
    patterns = " ".join(f"*.{extension}" for extension in parameter.extensions)
    return f"{', '.join(parameter.extensions).upper()} files ({patterns})"
