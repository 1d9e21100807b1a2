"""The training layer's classes: their names, colours, counts and keys."""
from functools import partial
from typing import Any, Callable, Dict, Optional

from qgis.gui import QgsColorDialog
from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QHeaderView, QInputDialog, QLabel, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from ..layers.classes import styled_field
from ..rpc.codec import Message
from . import class_style
from .class_style import NO_COLOUR_YET, key_of
from .layer_picker import LayerPicker
from .link import Topic
from .training import Training
from .widgets import column, icon_button, row, swatch
from .workbench import Workbench
from .writing import LayerWriter, NotSaved

_NAME, _KEY, _SAMPLES, _PIXELS, _CODE = range(5)
_FEWEST_ROWS, _MOST_ROWS = 5, 9


class ClassList(QWidget):
    samples_changed = pyqtSignal()
    colours_changed = pyqtSignal()
    chosen = pyqtSignal()

    def __init__(self, bench: Workbench, say: Callable[[str], None], warn: Callable[[str], None]) -> None:
        super().__init__()
        self._bench, self._warn = bench, warn
        self.colours: Dict[str, QColor] = {}
        self._pixels: Dict[str, int] = {}
        # One action can change the layer many times.
        self._settling = QTimer(self, singleShot=True, interval=0, timeout=self._refresh)

        self.picker = LayerPicker(bench, say, warn)
        self.table = _new_table()
        self.new_name = QLineEdit(placeholderText="Its name, then Enter", returnPressed=self._add_class)
        self.setLayout(column(
            self.picker,
            self.table,
            row(QLabel("New class"), self.new_name,
                icon_button("/mActionArrowUp.svg", "Move the class up, in the keys and in the map's legend", self.move_up),
                icon_button("/mIconColorWheel.svg", "Change the class's colour", self._ask_for_colour),
                icon_button("/mActionToggleEditing.svg", "Rename the class, or merge it into another", self._ask_for_name),
                icon_button("/symbologyRemove.svg", "Remove the class with its samples. Undo brings them back.", self._remove_class))))
        self.layout().setContentsMargins(0, 0, 0, 0)

        self.picker.picked.connect(self._take_training)
        self.table.currentItemChanged.connect(self.chosen)
        self.table.itemDoubleClicked.connect(lambda _, number: self._ask_for_code() if number == _CODE else self._ask_for_colour())
        bench.opened.connect(self._ask_for_missing_colour)
        self._refresh()

    @property
    def training(self) -> Optional[Training]:
        return self.picker.training

    def current(self) -> Optional[str]:
        item = self.table.currentItem()
        return str(item.text(_NAME)) if item else None

    def choose(self, position: int) -> None:
        if position < self.table.topLevelItemCount():
            self.table.setCurrentItem(self.table.topLevelItem(position))

    def colour_of(self, name: str) -> QColor:
        return next((colour for own, colour in self.colours.items() if key_of(own) == key_of(name)), NO_COLOUR_YET)

    def codes(self) -> Dict[str, int]:
        """Empty where classes are numbers, and so their own codes. Two spellings of one class stand once."""
        if self.training is None or any(name.lstrip("-").isdecimal() for name in self.colours):
            return {}
        return class_style.codes_of(self.training.layer, {key_of(name): name for name in self.colours}.values())

    def set_code(self, name: str, code: int) -> None:
        """A class that has the code gets this one's."""
        codes = self.codes()
        exchanged = {other: codes[name] if own == code else own for other, own in codes.items()}

        def change(training: Training) -> None:
            class_style.set_codes(training.layer, {**exchanged, name: code})
            self._set_colours(self.colours)

        self.edit(change)

    def move_up(self) -> None:
        names, colours = list(self.colours), self.colours
        position = names.index(self.current() or "") if names else 0
        if position > 0:
            names.insert(position - 1, names.pop(position))
            self.edit(lambda _: self._set_colours({name: colours[name] for name in names}))

    def show_pixels(self, pixels: Dict[str, int]) -> None:
        self._pixels = {key_of(name): count for name, count in pixels.items()}
        for item in map(self.table.topLevelItem, range(self.table.topLevelItemCount())):
            item.setText(_PIXELS, f"{self._pixels.get(key_of(item.text(_NAME)), 0):,}")

    def edit(self, change: Callable[[Training], None]) -> None:
        try:
            colours, current = self.colours, self.current()
            self.picker.make_fit_to_draw_in()
            if self.training is None:
                return
            if colours is not self.colours or not class_style.marked_field(self.training.layer):
                self._set_colours(colours)
                self._refresh(current)
            change(self.training)
        except NotSaved as refusal:
            self._warn(str(refusal))

    def undo(self) -> None:
        try:
            if self.training is not None:
                self.training.undo()
        except NotSaved as refusal:
            self._warn(str(refusal))

    def _take_training(self) -> None:
        self._pixels, self.colours = {}, {}
        if self.training is not None:
            self.training.changed.connect(self._on_samples_changed)
            self.training.restyled.connect(self._settling.start)
        self._refresh()
        self.samples_changed.emit()

    def _on_samples_changed(self) -> None:
        self._settling.start()
        self.samples_changed.emit()

    def _refresh(self, current: Optional[str] = None) -> None:
        counts = self.training.counts() if self.training is not None else {}
        if self.training is not None:
            # Where the style is another, the colours are kept here alone.
            styled = class_style.classes_of(self.training.layer, self.training.class_field) if self._is_styled_by_class() else self.colours
            unstyled = {name: self.colour_of(name) for name in sorted(set(counts) - set(styled))}
            self.colours = styled
            if unstyled:
                self._suggest_colours({**styled, **unstyled})

        current = current or self.current()
        codes = self.codes()
        self.table.clear()
        for position, (name, colour) in enumerate(self.colours.items(), 1):
            item = QTreeWidgetItem(self.table, [name, str(position) if position < 10 else "", f"{counts.get(name, 0):,}"])
            item.setIcon(_NAME, swatch(colour))
            item.setText(_CODE, str(codes.get(name, "")))
            item.setToolTip(_CODE, "Its number in the map. Double-click to change it")
            for number in (_KEY, _SAMPLES, _PIXELS, _CODE):
                item.setTextAlignment(number, Qt.AlignmentFlag.AlignRight)
        self.show_pixels(self._pixels)
        _fit_height(self.table)
        self.choose(list(self.colours).index(current) if current in self.colours else 0)
        self.colours_changed.emit()
        self._ask_for_missing_colour()

    def _set_colours(self, colours: Dict[str, QColor]) -> None:
        if self.training is not None:
            self.colours = colours
            class_style.set_classes(self.training.layer, self.training.class_field, colours)

    def _suggest_colours(self, colours: Dict[str, QColor]) -> None:
        """Unasked, only a style that is the panel's own is changed."""
        self.colours = colours
        if self.training is not None and self._is_styled_by_class() and class_style.marked_field(self.training.layer):
            self._set_colours(colours)

    def _is_styled_by_class(self) -> bool:
        return self.training is not None and styled_field(self.training.layer) == self.training.class_field

    def _ask_for_missing_colour(self, *_: object) -> None:
        """One at a time, so that each differs from those before."""
        name = next((name for name, colour in self.colours.items() if colour == NO_COLOUR_YET), None)

        def take(answer: Message) -> None:
            if name in self.colours and self.colours[name] == NO_COLOUR_YET:
                self._suggest_colours({**self.colours, name: QColor(answer["colour"])})
                self._refresh()

        if name is not None:
            taken = [colour.name() for colour in self.colours.values()]
            self._bench.ask(Topic.COLOUR, "SuggestColour", {"class_name": name, "taken": taken}, take, self._warn)

    def _add_class(self) -> None:
        name = " ".join(self.new_name.text().split())
        if not name or self._bench.image is None:
            return
        self.picker.make_layer_if_none()

        def add(training: Training) -> None:
            LayerWriter(training.layer).value_for(training.class_field, name)
            keys = [key_of(own) for own in self.colours]
            if key_of(name) not in keys:
                keys.append(key_of(name))
                self._set_colours({**self.colours, name: NO_COLOUR_YET})
            self._refresh()
            self.choose(keys.index(key_of(name)))
            self.new_name.clear()
            self._bench.canvas.setFocus()

        self.edit(add)

    def _ask_for_colour(self, *_: object) -> None:
        name = self.current()
        colour = QgsColorDialog.getColor(self.colours[name], self, name) if name is not None else QColor()
        if name is not None and colour.isValid():
            recoloured = {**self.colours, name: colour}
            self.edit(lambda _: self._set_colours(recoloured))

    def _ask_for_code(self) -> None:
        name = self.current()
        if name is not None and name in self.codes():
            code, is_given = QInputDialog.getInt(self, name, "Its code in the map", self.codes()[name], 1, 65534)
            if is_given:
                self.set_code(name, code)

    def _ask_for_name(self) -> None:
        old = self.current()
        if old is not None:
            text, is_given = QInputDialog.getText(self, "Rename the class", "The name of another class merges the two.", text=old)
            if is_given and text.strip():
                self.rename(old, " ".join(text.split()))

    def rename(self, old: str, typed: str) -> None:
        new = next((name for name in self.colours if name != old and key_of(name) == key_of(typed)), typed)

        def change(training: Training) -> None:
            LayerWriter(training.layer).value_for(training.class_field, new)
            training.relabel(training.features_of(old), new, partial(self._set_colours, self.colours))
            is_merged = new != old and new in self.colours
            self._set_colours({new if name == old else name: one for name, one in self.colours.items() if name != old or not is_merged})

        self.edit(change)

    def _remove_class(self) -> None:
        name = self.current()

        def change(training: Training) -> None:
            training.relabel(training.features_of(name or ""), None, partial(self._set_colours, self.colours))
            self._set_colours({other: colour for other, colour in self.colours.items() if other != name})

        if name is not None:
            self.edit(change)


def _fit_height(table: QTreeWidget) -> None:
    rows = min(max(table.topLevelItemCount(), _FEWEST_ROWS), _MOST_ROWS)
    row_height = max(table.sizeHintForRow(0), table.fontMetrics().height() + 2)
    table.setFixedHeight(table.header().sizeHint().height() + rows * row_height + 2 * table.frameWidth() + 2)


def _new_table() -> Any:
    table = QTreeWidget(rootIsDecorated=False)
    table.setHeaderLabels(["Class", "Key", "Samples", "Pixels", "Code"])
    table.header().setStretchLastSection(False)
    table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    table.header().setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
    return table
