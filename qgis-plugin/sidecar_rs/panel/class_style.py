"""The classes of a training layer, which live in its style: their order gives the number keys."""
import itertools
import json
from typing import Any, Dict, Iterable, List, Mapping

from qgis.core import QgsCategorizedSymbolRenderer, QgsFillSymbol, QgsRendererCategory, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from ..layers.classes import as_text, category_colours, styled_field
from .writing import can_be_drawn_in

# It marks a layer that the panel has worked on, and is saved with the style.
_FIELD_PROPERTY = "sidecar_rs/class_field"

_CODES_PROPERTY = "sidecar_rs/class_codes"
_STYLE_NAME = "SidecarRs classes"

# Until the sidecar has suggested a colour.
NO_COLOUR_YET = QColor("#a0a0a1")


def key_of(name: str) -> str:
    """The same for spellings that the sidecar takes for one class."""
    return " ".join(name.split()).casefold()


def marked_field(layer: Any) -> str:
    """The class field of a layer that the panel has drawn in; empty for any other."""
    name = layer.customProperty(_FIELD_PROPERTY) if isinstance(layer, QgsVectorLayer) else None
    return str(name) if name and name in layer.fields().names() else ""


def classes_of(layer: QgsVectorLayer, class_field: str) -> Dict[str, QColor]:
    return category_colours(layer) if styled_field(layer) == class_field else {}


def codes_of(layer: QgsVectorLayer, names: Iterable[str]) -> Dict[str, int]:
    """A class to which the analyst has given no code gets the lowest that is free."""
    stored = json.loads(layer.customProperty(_CODES_PROPERTY) or "{}")
    given = {name: stored.get(name) for name in names}
    free = (code for code in itertools.count(1) if code not in given.values())
    return {name: next(free) if code is None else code for name, code in given.items()}


def set_codes(layer: QgsVectorLayer, codes: Mapping[str, int]) -> None:
    layer.setCustomProperty(_CODES_PROPERTY, json.dumps(codes))


def set_classes(layer: QgsVectorLayer, class_field: str, colours: Mapping[str, QColor]) -> None:
    """A class whose colour stays keeps the symbol and label that the analyst may have given it."""
    old = layer.renderer().categories() if styled_field(layer) == class_field else []
    kept = {as_text(category.value()): category for category in old}
    categories: List[QgsRendererCategory] = []
    for name, colour in colours.items():
        is_kept = name in kept and kept[name].symbol().color().rgb() == colour.rgb()
        categories.append(QgsRendererCategory(kept[name]) if is_kept else QgsRendererCategory(name, _symbol(colour), name))

    layer.setCustomProperty(_FIELD_PROPERTY, class_field)
    layer.setRenderer(QgsCategorizedSymbolRenderer(class_field, categories))
    layer.triggerRepaint()
    if layer.dataProvider().storageType() == "GPKG" and not layer.isEditable() and can_be_drawn_in(layer):
        _save_in_file(layer)


def _symbol(colour: QColor) -> QgsFillSymbol:
    fill = f"{colour.red()},{colour.green()},{colour.blue()},150"
    return QgsFillSymbol.createSimple({"color": fill, "outline_color": "white", "outline_width": "0.3"})


def _save_in_file(layer: QgsVectorLayer) -> None:
    own_count, ids, names = layer.listStylesInDatabase()[:3]
    stored = dict(list(zip(ids, names))[:max(0, own_count)])
    for style_id, name in stored.items():
        # QGIS 3.22 would ask whether to replace it.
        if name == _STYLE_NAME:
            layer.deleteStyleFromDatabase(style_id)

    # A style that the file had before stays its default.
    save = getattr(layer, "saveStyleToDatabaseV2", layer.saveStyleToDatabase)
    save(_STYLE_NAME, "", set(stored.values()) <= {_STYLE_NAME}, "")
