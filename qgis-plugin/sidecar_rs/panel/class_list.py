"""The training layer and its classes: their names, colours, counts and keys."""
import os
from typing import Any, Callable, Dict, List, Optional

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.gui import QgsColorDialog, QgsFieldComboBox, QgsMapLayerComboBox
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QFileDialog, QHeaderView, QInputDialog, QLabel, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from .. import versions
from ..layers.classes import obvious_class_field, styled_field
from ..rpc.codec import Message
from . import class_style, files
from .class_style import FIELD_PROPERTY, NO_COLOUR_YET, key_of
from .link import Topic
from .training import CLASS_FIELD, Training, create_layer
from .widgets import column, icon_button, narrow, row, swatch
from .workbench import Workbench
from .writing import LayerWriter, NotSaved, open_for_writing

_NAME, _KEY, _SAMPLES, _PIXELS = range(4)
_MOST_CLASSES = 100
_FEWEST_ROWS, _MOST_ROWS = 5, 9


class ClassList(QWidget):
    samples_changed = pyqtSignal()
    colours_changed = pyqtSignal()
    chosen = pyqtSignal()

    def __init__(self, bench: Workbench, say: Callable[[str], None], warn: Callable[[str], None]) -> None:
        super().__init__()
        self._bench, self._say, self._warn = bench, say, warn
        self.training: Optional[Training] = None
        self.colours: Dict[str, QColor] = {}
        self._pixels: Dict[str, int] = {}
        # QGIS's own tools tell of every vertex that they move.
        self._settling = QTimer(self, singleShot=True, interval=0, timeout=self._refresh)

        self.layers = narrow(QgsMapLayerComboBox(toolTip="Polygons with a class each. The first class that you add makes a new layer."))
        self.layers.setFilters(versions.POLYGON_LAYERS)
        self.layers.setAllowEmptyLayer(True)
        self.fields = narrow(QgsFieldComboBox(toolTip="The field that holds the classes"))
        self.fields.setAllowEmptyFieldName(True)
        self.table = _new_table()
        self.new_name = QLineEdit(placeholderText="Its name, then Enter", returnPressed=self._add_class)
        self.setLayout(column(
            row(QLabel("Samples"), self.layers, self.fields,
                icon_button("/mActionFileNew.svg", "Make a new training layer", self._ask_for_new_layer),
                icon_button("/mActionFileOpen.svg", "Open a training layer", self._ask_for_layer)),
            self.table,
            row(QLabel("New class"), self.new_name,
                icon_button("/mIconColorWheel.svg", "Change the class's colour", self._ask_for_colour),
                icon_button("/mActionToggleEditing.svg", "Rename the class, or merge it into another", self._ask_for_name),
                icon_button("/symbologyRemove.svg", "Remove the class with its samples. Undo brings them back.", self._remove_class))))
        self.layout().setContentsMargins(0, 0, 0, 0)

        self.layers.setLayer(None)
        self._take_marked_layer(QgsProject.instance().layerTreeRoot().layerOrder())
        self.layers.layerChanged.connect(self._take_layer)
        QgsProject.instance().layersAdded.connect(self._take_marked_layer)
        self.fields.activated.connect(self._take_field)
        self.table.currentItemChanged.connect(self.chosen)
        self.table.itemDoubleClicked.connect(self._ask_for_colour)
        bench.opened.connect(self._ask_for_missing_colour)
        self._take_layer()

    def current(self) -> Optional[str]:
        item = self.table.currentItem()
        return str(item.text(_NAME)) if item else None

    def choose(self, position: int) -> None:
        if position < self.table.topLevelItemCount():
            self.table.setCurrentItem(self.table.topLevelItem(position))

    def colour_of(self, name: str) -> QColor:
        return next((colour for own, colour in self.colours.items() if key_of(own) == key_of(name)), NO_COLOUR_YET)

    def show_pixels(self, pixels: Dict[str, int]) -> None:
        self._pixels = {key_of(name): count for name, count in pixels.items()}
        for item in map(self.table.topLevelItem, range(self.table.topLevelItemCount())):
            item.setText(_PIXELS, f"{self._pixels.get(key_of(item.text(_NAME)), 0):,}")

    def edit(self, change: Callable[[Training], None]) -> None:
        try:
            if self.training is not None:
                change(self.training)
        except NotSaved as refusal:
            self._warn(str(refusal))

    def _take_marked_layer(self, layers: List[QgsMapLayer]) -> None:
        """Only one that the panel has worked on before is taken unasked, since drawing changes it."""
        marked = [layer for layer in layers if layer.customProperty(FIELD_PROPERTY)]
        if marked and self.layers.currentLayer() is None:
            self.layers.setLayer(marked[0])

    def _take_layer(self, *_: object) -> None:
        layer = self.layers.currentLayer()
        if self.training is not None and layer is self.training.layer:
            return
        self.fields.setLayer(layer)
        self.fields.setEnabled(layer is not None)
        if layer is not None:
            self.fields.setField(layer.customProperty(FIELD_PROPERTY) or obvious_class_field(layer) or styled_field(layer) or "")
        self._take_field()

    def _take_field(self, *_: object) -> None:
        if self.training is not None and not sip.isdeleted(self.training.layer):
            self.training.layer.rendererChanged.disconnect(self._settling.start)
            self.training.deleteLater()
        layer, class_field = self.layers.currentLayer(), self.fields.currentField()
        self.training, self._pixels = None, {}
        self._say("Choose the field that holds the classes." if layer is not None and not class_field else "")
        if layer is not None and class_field:
            self.training = Training(layer, class_field)
            if len(self.training.counts()) > _MOST_CLASSES or layer.fields().indexOf(class_field) in layer.primaryKeyAttributes():
                self._warn(f"'{class_field}' does not look like classes; choose the field that holds them.")
                self.training = None
        if self.training is not None:
            self.training.changed.connect(self._on_samples_changed)
            layer.rendererChanged.connect(self._settling.start)
        self._on_samples_changed()

    def _on_samples_changed(self) -> None:
        self._settling.start()
        self.samples_changed.emit()

    def _refresh(self) -> None:
        counts: Dict[str, int] = {}
        self.colours = {}
        if self.training is not None:
            counts = self.training.counts()
            self.colours = class_style.classes_of(self.training.layer, self.training.class_field)
            unstyled = sorted(set(counts) - set(self.colours))
            if unstyled:
                self._set_colours({**self.colours, **{name: self.colour_of(name) for name in unstyled}})

        current = self.current()
        self.table.clear()
        for position, (name, colour) in enumerate(self.colours.items(), 1):
            item = QTreeWidgetItem(self.table, [name, str(position) if position < 10 else "", f"{counts.get(name, 0):,}"])
            item.setIcon(_NAME, swatch(colour))
            for number in (_KEY, _SAMPLES, _PIXELS):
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

    def _ask_for_missing_colour(self, *_: object) -> None:
        """One at a time, so that each differs from those before."""
        name = next((name for name, colour in self.colours.items() if colour == NO_COLOUR_YET), None)

        def take(answer: Message) -> None:
            if name in self.colours and self.colours[name] == NO_COLOUR_YET:
                self._set_colours({**self.colours, name: QColor(answer["colour"])})

        if name is not None:
            taken = [colour.name() for colour in self.colours.values()]
            self._bench.ask(Topic.COLOUR, "SuggestColour", {"class_name": name, "taken": taken}, take, self._warn)

    def _add_class(self) -> None:
        name = " ".join(self.new_name.text().split())
        if not name or self._bench.image is None:
            return
        if self.layers.currentLayer() is None:
            self._make_layer(files.unused_path(files.folder_beside(self._bench.image), f"{self._bench.image.name()} samples", "gpkg"))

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

    def _make_layer(self, path: str) -> None:
        try:
            layer = create_layer(path, os.path.splitext(os.path.basename(path))[0], self._bench.crs())
        except NotSaved as refusal:
            self._warn(str(refusal))
            return
        open_for_writing(layer)
        class_style.set_classes(layer, CLASS_FIELD, {})
        self._show_layer(layer)
        self._say(f"The samples are saved in {os.path.normpath(path)} as you draw.")

    def _show_layer(self, layer: QgsVectorLayer) -> None:
        QgsProject.instance().addMapLayer(layer, False)
        QgsProject.instance().layerTreeRoot().insertLayer(0, layer)
        self.layers.setLayer(layer)
        self._refresh()

    def _ask_for_new_layer(self) -> None:
        folder = files.folder_beside(self._bench.image)
        path, _ = QFileDialog.getSaveFileName(
            self, "New training layer", files.unused_path(folder, "samples", "gpkg"), "GeoPackage (*.gpkg)",
            options=QFileDialog.Option.DontConfirmOverwrite)
        path += "" if not path or path.lower().endswith(".gpkg") else ".gpkg"
        if os.path.exists(path):
            self._warn(f"'{os.path.basename(path)}' exists, and was left as it is; open it, or choose another name.")
        elif path:
            self._make_layer(path)

    def _ask_for_layer(self) -> None:
        path, _ = QFileDialog.getOpenFileName(
            self, "Open a training layer", files.folder_beside(self._bench.image), "Polygons (*.gpkg *.shp *.geojson);;All files (*)")
        layer = QgsVectorLayer(path, os.path.splitext(os.path.basename(path))[0], "ogr") if path else None
        if layer is not None and layer.isValid() and layer.geometryType() == versions.POLYGON_GEOMETRY:
            self._show_layer(layer)
        elif path:
            self._warn(f"'{os.path.basename(path)}' does not begin with a layer of polygons; add the right one in QGIS, and choose it here.")

    def _ask_for_colour(self, *_: object) -> None:
        name = self.current()
        colour = QgsColorDialog.getColor(self.colours[name], self, name) if name is not None else QColor()
        if name is not None and colour.isValid():
            self._set_colours({**self.colours, name: colour})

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
            training.relabel(training.features_of(old), new)
            is_merged = new != old and new in self.colours
            self._set_colours({new if name == old else name: one for name, one in self.colours.items() if name != old or not is_merged})

        self.edit(change)

    def _remove_class(self) -> None:
        name = self.current()

        def change(training: Training) -> None:
            training.relabel(training.features_of(name or ""), None)
            self._set_colours({other: colour for other, colour in self.colours.items() if other != name})

        if name is not None:
            self.edit(change)


def _fit_height(table: QTreeWidget) -> None:
    rows = min(max(table.topLevelItemCount(), _FEWEST_ROWS), _MOST_ROWS)
    row_height = max(table.sizeHintForRow(0), table.fontMetrics().height() + 2)
    table.setFixedHeight(table.header().sizeHint().height() + rows * row_height + 2 * table.frameWidth() + 2)


def _new_table() -> Any:
    table = QTreeWidget(rootIsDecorated=False)
    table.setHeaderLabels(["Class", "Key", "Samples", "Pixels"])
    table.header().setStretchLastSection(False)
    table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    table.header().setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
    return table
