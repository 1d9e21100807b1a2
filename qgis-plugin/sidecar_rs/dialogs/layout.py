"""Rearranges the widgets that Processing has laid out."""
from typing import Any, Dict, List, Optional

from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtWidgets import QBoxLayout, QGroupBox, QLayout, QVBoxLayout, QWidget

# Python sees a layout only for a moment, and would then take the widgets that it was given for unused.
_inserted: Dict[int, QWidget] = {}


def insert_below(widget: QWidget, new: QWidget) -> None:
    layout = _layout_of(widget)
    if layout is not None:
        layout.insertWidget(layout.indexOf(widget) + 1, new)
        key = id(new)
        _inserted[key] = new
        new.destroyed.connect(lambda: _inserted.pop(key, None))


def fold_into_sections(sections: Dict[str, List[Any]], advanced_box: QGroupBox) -> None:
    """Replaces the one box of advanced parameters by one for each section's wrappers, below the outputs."""
    column = _layout_of(advanced_box)
    if column is None:
        return
    last_widget = max(index for index in range(column.count()) if column.itemAt(index).widget())
    anchor = column.itemAt(last_widget).widget()
    for title, wrappers in sections.items():
        box = QgsCollapsibleGroupBoxBasic(title)
        inside = QVBoxLayout(box)
        for widget in [widget for wrapper in wrappers for widget in _widgets_of(wrapper)]:
            inside.addWidget(widget)
        insert_below(anchor, box)
        box.setCollapsed(True)
        anchor = box
    advanced_box.hide()


def box_around(widget: QWidget) -> Optional[QGroupBox]:
    parent = widget.parentWidget()
    while parent is not None and not isinstance(parent, QGroupBox):
        parent = parent.parentWidget()
    return parent


def _widgets_of(wrapper: Any) -> List[QWidget]:
    return [widget for widget in (wrapper.wrappedLabel(), wrapper.wrappedWidget()) if widget is not None]


def _layout_of(widget: QWidget) -> Optional[QBoxLayout]:
    layouts: List[QLayout] = widget.parentWidget().findChildren(QBoxLayout) if widget.parentWidget() else []
    return next((layout for layout in layouts if layout.indexOf(widget) >= 0), None)
