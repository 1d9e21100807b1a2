"""Chooses, makes or opens the training layer."""
import os
from typing import Callable, Dict, List, Optional

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.gui import QgsFieldComboBox, QgsMapLayerComboBox
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QFileDialog, QLabel, QWidget

from .. import versions
from ..layers.classes import obvious_class_field, styled_field
from . import class_style, files
from .training import CLASS_FIELD, Training, empty_layer, save_as_geopackage
from .widgets import icon_button, narrow, row
from .workbench import Workbench
from .writing import NotSaved, can_be_drawn_in, open_for_writing

_MOST_CLASSES = 100


class LayerPicker(QWidget):
    picked = pyqtSignal()

    def __init__(self, bench: Workbench, say: Callable[[str], None], warn: Callable[[str], None]) -> None:
        super().__init__()
        self._bench, self._say, self._warn = bench, say, warn
        # None until there is a layer with a class field.
        self.training: Optional[Training] = None
        self._layer_id = ""
        # Before the box is made, so that it is heard before the box acts.
        QgsProject.instance().layersWillBeRemoved.connect(self._let_go)

        self.layers = narrow(QgsMapLayerComboBox(toolTip="Polygons with a class each. The first class that you add makes a new layer."))
        self.layers.setFilters(versions.POLYGON_LAYERS)
        self.layers.setAllowEmptyLayer(True)
        self.layers.setLayer(None)
        self.fields = narrow(QgsFieldComboBox(toolTip="The field that holds the classes", enabled=False))
        self.fields.setAllowEmptyFieldName(True)
        new = icon_button("/mActionFileNew.svg", "Make a new training layer", self._ask_for_new_layer)
        existing = icon_button("/mActionFileOpen.svg", "Open a training layer", self._ask_for_layer)
        self.setLayout(row(QLabel("Samples"), self.layers, self.fields, new, existing))
        self.layout().setContentsMargins(0, 0, 0, 0)

        self.layers.layerChanged.connect(self._take_layer)
        self.fields.activated.connect(self._take_field)
        QgsProject.instance().layersAdded.connect(self._look_soon)

    def take_marked_layer(self, layers: List[QgsMapLayer]) -> None:
        """Only one that the panel has worked on before is taken unasked, since drawing changes it."""
        marked = [layer for layer in layers if class_style.marked_field(layer)]
        if marked and self.layers.currentLayer() is None:
            self.layers.setLayer(marked[0])
            self._take_layer()

    def make_layer_if_none(self) -> None:
        image = self._bench.image
        if self.layers.currentLayer() is None and image is not None:
            self._make_layer(files.unused_path(files.folder_beside(image), f"{image.name()} samples", "gpkg"))

    def make_fit_to_draw_in(self) -> None:
        """A layer that cannot be changed safely is left as it is, and a copy takes its place."""
        if self.training is None or can_be_drawn_in(self.training.layer):
            return
        original, class_field = self.training.layer, self.training.class_field
        path = files.unused_path(files.folder_beside(original), f"{original.name()} copy", "gpkg")
        copy = save_as_geopackage(original, path, _stem(path))
        self._begin_with(copy, class_field, class_style.classes_of(original, class_field))
        node = QgsProject.instance().layerTreeRoot().findLayer(original.id())
        if node is not None:
            node.setItemVisibilityChecked(False)
        self._warn(f"'{original.name()}' is read-only or no GeoPackage, and stays as it is. You draw in a copy, {os.path.normpath(path)}.")

    def _look_soon(self, layers: List[QgsMapLayer]) -> None:
        """QGIS gives a layer its saved style, which holds the mark, only after adding it."""
        ids = [layer.id() for layer in layers]

        def look() -> None:
            if not sip.isdeleted(self):
                self.take_marked_layer([QgsProject.instance().mapLayer(one) for one in ids])

        QTimer.singleShot(0, look)

    def _let_go(self, layer_ids: List[str]) -> None:
        """Or the box would move on to the next polygons, whatever they are."""
        if self._layer_id in layer_ids:
            self.layers.setLayer(None)
            self._take_layer()

    def _take_layer(self, *_: object) -> None:
        layer = self.layers.currentLayer()
        if layer is not None and layer.id() == self._layer_id:
            return
        self._layer_id = "" if layer is None else layer.id()
        self.fields.setLayer(layer)
        self.fields.setEnabled(layer is not None)
        if layer is not None:
            self.fields.setField(class_style.marked_field(layer) or obvious_class_field(layer) or styled_field(layer) or "")
        self._take_field()

    def _take_field(self, *_: object) -> None:
        if self.training is not None:
            self.training.deleteLater()
        self.training = None
        layer, class_field = self.layers.currentLayer(), self.fields.currentField()
        if layer is None or not class_field:
            self._say("" if layer is None else "Choose the field that holds the classes.")
        elif _may_hold_classes(layer, class_field):
            self._say("")
            self.training = Training(layer, class_field)
            self.training.fields_changed.connect(self._check_field)
        else:
            self._warn(f"'{class_field}' does not look like classes; choose the field that holds them.")
        self.picked.emit()

    def _check_field(self) -> None:
        if self.training is not None and not self.training.has_its_field:
            self.fields.setField("")
            self._take_field()

    def _make_layer(self, path: str) -> None:
        try:
            self._begin_with(save_as_geopackage(empty_layer(self._bench.crs()), path, _stem(path)), CLASS_FIELD, {})
        except NotSaved as refusal:
            self._warn(str(refusal))
        else:
            self._say(f"The samples are saved in {os.path.normpath(path)} as you draw.")

    def _begin_with(self, layer: QgsVectorLayer, class_field: str, colours: Dict[str, QColor]) -> None:
        open_for_writing(layer)
        class_style.set_classes(layer, class_field, colours)
        self._show_layer(layer)

    def _show_layer(self, layer: QgsVectorLayer) -> None:
        QgsProject.instance().addMapLayer(layer, False)
        QgsProject.instance().layerTreeRoot().insertLayer(0, layer)
        self.layers.setLayer(layer)
        # The tools' dialogs then open with it.
        self._bench.iface.setActiveLayer(layer)

    def _ask_for_new_layer(self) -> None:
        suggested = files.unused_path(files.folder_beside(self._bench.image), "samples", "gpkg")
        path, _ = QFileDialog.getSaveFileName(
            self, "New training layer", suggested, "GeoPackage (*.gpkg)", options=QFileDialog.Option.DontConfirmOverwrite)
        if not path:
            return
        path = path if path.lower().endswith(".gpkg") else f"{path}.gpkg"
        if os.path.exists(path):
            self._warn(f"'{os.path.basename(path)}' exists, and was left as it is; open it, or choose another name.")
        else:
            self._make_layer(path)

    def _ask_for_layer(self) -> None:
        folder = files.folder_beside(self._bench.image)
        path, _ = QFileDialog.getOpenFileName(self, "Open a training layer", folder, "Polygons (*.gpkg *.shp *.geojson);;All files (*)")
        if not path:
            return
        layer = QgsVectorLayer(path, _stem(path), "ogr")
        if layer.isValid() and layer.geometryType() == versions.POLYGON_GEOMETRY:
            self._show_layer(layer)
        else:
            self._warn(f"The first layer of '{os.path.basename(path)}' has no polygons; add the right one in QGIS, and choose it here.")


def _may_hold_classes(layer: QgsVectorLayer, class_field: str) -> bool:
    index = layer.fields().indexOf(class_field)
    return index not in layer.primaryKeyAttributes() and len(layer.uniqueValues(index, _MOST_CLASSES + 1)) <= _MOST_CLASSES


def _stem(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]
