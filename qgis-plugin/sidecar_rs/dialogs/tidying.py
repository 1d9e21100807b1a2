"""Makes the dialog of a tool or a study right for a newcomer, once Processing has built it."""
from typing import Any, Dict, List, Optional

from qgis.core import QgsMapLayer, QgsProcessingParameterEnum, QgsProcessingParameterField, QgsProcessingParameterRasterLayer
from qgis.PyQt.QtWidgets import QCheckBox

from .. import catalogue, versions
from ..catalogue import Kind, Parameter, Tool
from ..definitions import PRINTING_TOOL, twin_keys
from ..layers.classes import is_class_map, is_image, obvious_class_field
from . import layout
from .choices import ChoiceList, parameter_of
from .first_values import FirstValues, Wrappers, is_polygons, is_samples
from .made_files import MadeFiles


def tidy(algorithm: Any, wrappers: Wrappers, active_layer: Optional[QgsMapLayer]) -> None:
    values = FirstValues(wrappers, active_layer)
    tool = catalogue.find(algorithm.name())
    if tool is None:
        _tidy_study(wrappers, values)
    else:
        _tidy_tool(tool, wrappers, values)

    for wrapper in wrappers.values():
        definition = wrapper.parameterDefinition()
        parameter = parameter_of(definition) if isinstance(definition, QgsProcessingParameterEnum) else None
        if parameter is not None and parameter.is_list:
            layout.insert_below(wrapper.wrappedWidget(), ChoiceList(parameter, wrapper, values.context))
            wrapper.wrappedWidget().hide()


def _tidy_tool(tool: Tool, wrappers: Wrappers, values: FirstValues) -> None:
    for parameter in tool.parameters:
        if parameter.is_needed and not parameter.is_output:
            _call_needed(wrappers[parameter.key], parameter.label)
        _fill(parameter, values, judges=any(one.is_class_map for one in tool.parameters), takes_both=tool.name == "zone-statistics")
    if "BEFORE" in wrappers and "AFTER" in wrappers:
        values.offer_two_dates("BEFORE", "AFTER", is_class_map if any(one.is_class_map for one in tool.parameters) else is_image)
    if tool.name == PRINTING_TOOL:
        # Training samples must never be offered here, so only a layer of validation points is.
        values.prefer("SAMPLES", lambda layer: is_samples(layer) and obvious_class_field(layer) == "reference")
    _fold(tool, wrappers)
    for parameter in filter(MadeFiles.suits, tool.parameters):
        for key in [parameter.key, *twin_keys(parameter)]:
            layout.insert_below(wrappers[key].wrappedWidget(), MadeFiles(parameter, wrappers[key], values.context))


def _tidy_study(wrappers: Wrappers, values: FirstValues) -> None:
    for key, wrapper in wrappers.items():
        definition = wrapper.parameterDefinition()
        is_optional = definition.flags() & versions.OPTIONAL_FLAG
        if isinstance(definition, QgsProcessingParameterRasterLayer) and not is_optional:
            values.prefer(key, is_image)
        elif key.endswith("SAMPLES"):
            _call_needed(wrapper, definition.description())
            values.offer_samples(key)
            values.clear_when_given(key, [f"{key}_RASTER"])
        elif isinstance(definition, QgsProcessingParameterField) and definition.parentLayerParameterName().endswith("SAMPLES"):
            _call_needed(wrapper, definition.description())
            values.follow_class_field(key, definition.parentLayerParameterName())
    if "BEFORE" in wrappers and "AFTER" in wrappers:
        values.offer_two_dates("BEFORE", "AFTER", is_image)


def _call_needed(wrapper: Any, label: str) -> None:
    """Processing calls it optional, which it is only for the sake of its default or of another way to give it."""
    if wrapper.wrappedLabel() is not None:
        wrapper.wrappedLabel().setText(label)
    elif isinstance(wrapper.wrappedWidget(), QCheckBox):
        wrapper.wrappedWidget().setText(label)


def _fill(parameter: Parameter, values: FirstValues, judges: bool, takes_both: bool) -> None:
    """judges says that any samples are to judge a map, and takes_both that the raster may be an image or a class map."""
    if not parameter.is_needed:
        return
    if parameter.name == "zones":
        values.prefer(parameter.key, lambda layer: is_polygons(layer) and not obvious_class_field(layer))
    elif parameter.kind is Kind.RASTER and (parameter.is_list or parameter.is_class_map):
        suits = is_class_map if parameter.is_class_map else is_image
        values.prefer(parameter.key, (lambda layer: is_class_map(layer) or is_image(layer)) if takes_both else suits)
        values.clear_when_given(parameter.key, [] if parameter.required else ["TABLE"])
    elif parameter.name == "samples":
        values.offer_samples(parameter.key)
        values.prefer(parameter.key, lambda layer: is_samples(layer) and (obvious_class_field(layer) == "reference") == judges)
        values.clear_when_given(parameter.key, ["TABLE", *twin_keys(parameter)])
    elif parameter.name == "class-field":
        values.follow_class_field(parameter.key, catalogue.qgis_name(parameter.parents[0]))


def _fold(tool: Tool, wrappers: Wrappers) -> None:
    section_of = {key: parameter.section for parameter in tool.parameters for key in [parameter.key, *twin_keys(parameter)]}
    # A field's twin goes with the layer that it belongs to.
    for parameter in tool.parameters:
        if parameter.kind is Kind.FIELD:
            section_of.update(zip(twin_keys(parameter), (section_of[catalogue.qgis_name(parent)] for parent in parameter.parents[1:])))

    titles = catalogue.load().sections
    sections: Dict[str, List[Any]] = {title: [] for title in titles}
    for key, wrapper in wrappers.items():
        if wrapper.parameterDefinition().flags() & versions.ADVANCED_FLAG:
            sections[section_of.get(key, titles[-1])].append(wrapper)

    advanced_box = layout.box_around(wrappers["THREADS"].wrappedWidget())
    if advanced_box is not None:
        layout.fold_into_sections({title: members for title, members in sections.items() if members}, advanced_box)
