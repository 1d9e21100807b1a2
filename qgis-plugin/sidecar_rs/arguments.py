"""From the values of a dialog, a model or a script to what the sidecar is to be given."""
import os
import re
from dataclasses import dataclass, field
from typing import Any, Dict, List, Optional, Tuple, Union

from qgis.core import (
    NULL, QgsCoordinateReferenceSystem, QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException, QgsProcessingUtils,
    QgsProperty, QgsRasterLayer, QgsRectangle)

from .catalogue import Kind, Parameter, Tool, qgis_name
from .definitions import twin_keys
from .layers.base import Input, PlainFile, existing_file, plain_files
from .layers.cropping import Crop
from .layers.extents import ProductExtent, edges
from .layers.rasters import capture_raster, is_name_for_gdal, open_by_name, product_path
from .layers.vectors import capture_vector, is_table_file

Values = Dict[str, Any]

_FILE_KINDS = (Kind.RASTER, Kind.VECTOR, Kind.VECTOR_OR_RASTER, Kind.VECTOR_OR_FILE, Kind.TABLE, Kind.FILE)


@dataclass
class Arguments:
    """By the sidecar's parameter names."""
    texts: Dict[str, List[str]] = field(default_factory=dict)
    inputs: Dict[str, List[Input]] = field(default_factory=dict)
    outputs: Dict[str, str] = field(default_factory=dict)
    crop: Optional[Crop] = None
    product_extent: Optional[ProductExtent] = None

    def own_words(self) -> List[str]:
        """The analyst's texts and field names, which a message may quote."""
        fields = [name for inputs in self.inputs.values() for one in inputs for name in one.field_names]
        return [*fields, *(text for texts in self.texts.values() for text in texts)]


def is_given(value: Any) -> bool:
    if isinstance(value, (str, list, tuple)):
        return len(value) > 0
    return value is not None and not (isinstance(value, type(NULL)) and value == NULL)


def spread_over_twins(tool: Tool, values: Values, context: QgsProcessingContext) -> Values:
    """Lets a script give a parameter all that the sidecar takes for it, without knowing of its twin."""
    values = dict(values)
    for parameter in tool.parameters:
        value = values.get(parameter.key)
        if f"{parameter.key}_FILE" in twin_keys(parameter) and _is_own_file(value, parameter):
            values[parameter.key], values[f"{parameter.key}_FILE"] = None, _items(value)[0]
        elif parameter.kind is Kind.RASTER and isinstance(value, (list, tuple)) and (parameter.is_list or len(value) == 1):
            values[parameter.key] = value[0] if value else None
            if len(value) > 1:
                values[twin_keys(parameter)[0]] = list(value)
        elif parameter.kind is Kind.FILE and parameter.is_list and isinstance(value, (list, tuple)):
            keys = [parameter.key, *twin_keys(parameter)]
            if len(value) <= len(keys):
                values.update(zip(keys, [*value, None]))
        elif parameter.kind is Kind.VECTOR_OR_RASTER and not is_table_file(value) and _is_raster(value, context):
            values[parameter.key], values[twin_keys(parameter)[0]] = None, value
    return values


def given_images(values: Values, key: str) -> Any:
    """All that a list of images was given, its twin included, as one value that another tool takes."""
    images = [image for one in (key, f"{key}_SERIES") if is_given(values.get(one)) for image in _items(values[one])]
    return images[0] if len(images) == 1 else images


def _items(value: Any) -> List[Any]:
    return list(value) if isinstance(value, (list, tuple)) else [value]


def _names_its_crs(extent: Any) -> bool:
    """Four bare numbers are in the image's CRS, though QGIS would say the project's."""
    is_bare_text = isinstance(extent, str) and re.fullmatch(r"[-+.,\deE\s]*", extent) is not None
    return not is_bare_text and type(extent) is not QgsRectangle


def _is_own_file(value: Any, parameter: Parameter) -> bool:
    return len(_items(value)) == 1 and str(_items(value)[0]).lower().rpartition(".")[2] in (*parameter.extensions, "hdr")


def is_read_by_sidecar(value: Any) -> bool:
    """Tables, products and other files that QGIS cannot open. The sidecar reads them, or says what they are."""
    items = _items(value)
    return is_table_file(value) or any(product_path(item) or is_name_for_gdal(item) or _is_file(item) for item in items)


def _is_file(value: Any) -> bool:
    return isinstance(value, str) and os.path.isfile(value)


def check_values(algorithm: QgsProcessingAlgorithm, values: Values, context: QgsProcessingContext) -> Tuple[bool, str]:
    """As Processing checks them, but for what only the sidecar can read."""
    for definition in algorithm.parameterDefinitions():
        value = values.get(definition.name())
        if not is_read_by_sidecar(value) and not definition.checkValueIsAcceptable(value, context):
            return False, f"{definition.description()}: it is missing or cannot be used; give another value."
    return True, ""


def _is_raster(value: Any, context: QgsProcessingContext) -> bool:
    if isinstance(value, str) and value.lower().endswith(".hdr"):
        return True
    layer = QgsProcessingUtils.mapLayerFromString(value, context) if isinstance(value, str) and value else value
    return isinstance(layer, QgsRasterLayer)


class ArgumentReader:
    """Runs in the thread that owns the layers, and takes from them all that the job's thread will need."""

    def __init__(self, algorithm: QgsProcessingAlgorithm, tool: Tool, values: Values, context: QgsProcessingContext) -> None:
        self.algorithm, self.tool, self.context = algorithm, tool, context
        self.values = spread_over_twins(tool, values, context)
        self.product_extent: Optional[ProductExtent] = None

    def read(self) -> Arguments:
        arguments = Arguments()
        for parameter in self.tool.parameters:
            keys = [key for key in [parameter.key, *twin_keys(parameter)] if is_given(self.values.get(key))]
            if keys and parameter.kind in _FILE_KINDS:
                arguments.inputs[parameter.name] = self._inputs(parameter, keys)
            elif keys and not parameter.is_output:
                arguments.texts[parameter.name] = self._texts(parameter, keys[-1])
        arguments.product_extent = self.product_extent
        return arguments

    def _inputs(self, parameter: Parameter, keys: List[str]) -> List[Input]:
        # A dialog fills its layer box by itself, so a file that was picked on purpose wins.
        keys = [key for key in keys if key.endswith("_FILE")] or keys
        if parameter.kind is Kind.FILE or keys[0].endswith("_FILE"):
            paths = [self.algorithm.parameterAsFile({key: one}, key, self.context) for key in keys for one in _items(self.values[key])]
            return plain_files([os.path.abspath(path) for path in paths], are_compared=parameter.kind is Kind.FILE and parameter.is_list)
        if parameter.kind is Kind.RASTER:
            images = [image for key in keys for image in self._images(key)]
            # Ticking every date in the list, the first one included, is the natural thing to do.
            sources = [image if isinstance(image, str) else image.source() for image in images]
            return [self._capture(image, parameter) for image in images[1 if sources[0] in sources[1:] else 0:]]
        if len(keys) > 1:
            raise QgsProcessingException(f"{parameter.name}: both a vector layer and a raster were chosen; clear one of them.")
        if keys[0] != parameter.key:
            return [self._capture(self._images(keys[0])[0], parameter)]
        return [capture_vector(self.algorithm, self.values, parameter, self.context)]

    def _capture(self, image: Union[QgsRasterLayer, str], parameter: Parameter) -> Input:
        return PlainFile(image) if isinstance(image, str) else capture_raster(image, parameter.name, self.context)

    def _images(self, key: str) -> List[Union[QgsRasterLayer, str]]:
        return [self._image(key, value) for value in _items(self.values[key])]

    def _image(self, key: str, value: Any) -> Union[QgsRasterLayer, str]:
        """A layer, or the path of a file that only the sidecar can read, or say what is wrong with."""
        image = product_path(value) or (open_by_name(value) if is_name_for_gdal(value) else None)
        image = image or self.algorithm.parameterAsRasterLayer({key: value}, key, self.context)
        image = image or (existing_file(value) if isinstance(value, str) else None)
        if image is None:
            label = self.algorithm.parameterDefinition(key).description()
            raise QgsProcessingException(f"{label}: '{value}' cannot be opened as a raster; check the layer or its path.")
        return image

    def _texts(self, parameter: Parameter, key: str) -> List[str]:
        if parameter.kind is Kind.SWITCH:
            return ["true" if self.algorithm.parameterAsBoolean(self.values, key, self.context) else "false"]
        if parameter.kind is Kind.EXTENT and not parameter.parents:
            # Without an image, a place is given in degrees. Bare numbers are taken as such, and not in the project's CRS.
            degrees = [QgsCoordinateReferenceSystem("EPSG:4326")] if _names_its_crs(self.values[key]) else []
            return edges(self.algorithm.parameterAsExtent(self.values, key, self.context, *degrees))
        if parameter.kind is Kind.EXTENT:
            parent = qgis_name(parameter.parents[0])
            images = self._images(parent)[:1] if is_given(self.values.get(parent)) else []
            crs = [image.crs() for image in images if not isinstance(image, str)]
            box = self.algorithm.parameterAsExtent(self.values, key, self.context, *crs)
            own_crs = self.algorithm.parameterAsExtentCrs(self.values, key, self.context)
            if not crs and own_crs.isValid() and _names_its_crs(self.values[key]):
                self.product_extent = ProductExtent(parameter.parents[0], box, own_crs, self.context.transformContext())
            return edges(box)

        # Processing's own readers turn an unknown choice or a faulty number into the default; the sidecar refuses them.
        value = self.values[key]
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext(), None)[0]
        if isinstance(value, QgsCoordinateReferenceSystem):
            value = value.authid() or value.toWkt()
        if isinstance(value, str) and parameter.is_list:
            value = [item.strip() for item in re.split("[;\n]" if parameter.kind in (Kind.TEXT, Kind.FIELD) else r"[;,\s]", value)]
        return [str(item) for item in _items(value) if is_given(item)]
