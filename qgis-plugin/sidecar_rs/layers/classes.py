"""What a layer's style and fields say of its classes."""
import re
from typing import Any, Dict, Optional
from urllib.parse import quote

from qgis.core import NULL, QgsCategorizedSymbolRenderer, QgsMapLayer, QgsPalettedRasterRenderer, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

# Set on the results of classifying and detecting, which no dialog should take for an image.
DERIVED_PROPERTY = "sidecar_rs/derived"


def is_class_map(layer: QgsMapLayer) -> bool:
    return isinstance(layer, QgsRasterLayer) and isinstance(layer.renderer(), QgsPalettedRasterRenderer)


def is_image(layer: QgsMapLayer) -> bool:
    """A raster with pixels of its own that may hold measurements."""
    has_pixels = isinstance(layer, QgsRasterLayer) and layer.isValid() and layer.dataProvider().xSize() > 0
    return has_pixels and not is_class_map(layer) and not layer.customProperty(DERIVED_PROPERTY)


def as_text(value: Any) -> str:
    if value is None or value == NULL:
        return ""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value).strip()


def styled_field(layer: QgsVectorLayer) -> Optional[str]:
    """The field by which the layer is coloured."""
    renderer = layer.renderer()
    name = renderer.classAttribute().strip('"') if isinstance(renderer, QgsCategorizedSymbolRenderer) else None
    return name if name in layer.fields().names() else None


def obvious_class_field(layer: QgsVectorLayer) -> Optional[str]:
    """Only by its name, for a dialog to show. The sidecar, which looks at the values too, finds more."""
    names = [name for name in layer.fields().names() if re.fullmatch("class|class_?name|reference", name, re.IGNORECASE)]
    return names[0] if len(names) == 1 else None


def category_colours(layer: QgsVectorLayer) -> Dict[str, QColor]:
    """By the values of the styled field, in the legend's order."""
    colours = {}
    for category in layer.renderer().categories() if styled_field(layer) else []:
        for value in category.value() if isinstance(category.value(), list) else [category.value()]:
            if as_text(value) and category.symbol():
                colours[as_text(value)] = QColor(category.symbol().color().rgb())
    return colours


def band_option(layer: QgsMapLayer) -> str:
    """What follows a path to tell the sidecar which of a file's maps the layer shows; empty if the file holds only one."""
    return f"|band={layer.renderer().usesBands()[0]}" if is_class_map(layer) and layer.bandCount() > 1 else ""


def names_option(layer: QgsMapLayer) -> str:
    """What follows a path to tell the sidecar the labels that the analyst typed into a map's style; empty if there are none."""
    shown = layer.renderer().classes() if is_class_map(layer) else []
    stored = {item.value: item.label for item in layer.dataProvider().colorTable(1)} if shown else {}
    typed = [one for one in shown if one.label.strip() not in ("", as_text(one.value), stored.get(one.value))]
    entries = [f"{as_text(one.value)}:{quote(one.label.strip(), safe='')}" for one in typed]
    return f"|names={','.join(entries)}" if entries else ""


def colours_option(layer: QgsMapLayer, class_field: Optional[str] = None) -> str:
    """What follows a path to tell the sidecar the analyst's colours; empty if there are none."""
    colours: Dict[str, QColor] = {}
    if is_class_map(layer):
        stored = {item.value: item.color.name() for item in layer.dataProvider().colorTable(1)}
        shown = layer.renderer().classes()
        if any(stored.get(one.value) != one.color.name() for one in shown):
            colours = {as_text(one.value): one.color for one in shown}
    elif isinstance(layer, QgsVectorLayer) and class_field in (None, styled_field(layer)):
        colours = category_colours(layer)
    entries = [f"{quote(name, safe='')}:{colour.name()[1:]}" for name, colour in colours.items()]
    return f"|colours={','.join(entries)}" if entries else ""
