"""Chooses, makes or opens the training layer."""
import os
from typing import Callable, Dict, Optional

from qgis.core import QgsVectorLayer
from qgis.gui import QgsFieldComboBox
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QFileDialog, QLabel, QWidget

from .. import versions
from ..layers.classes import obvious_class_field, styled_field
from . import class_style, files, saved_job
from .layer_box import LayerBox
from .training import CLASS_FIELD, Training, as_squares, empty_layer, save_as_geopackage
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
        self._may_have_stale_readers = False

        self.layers = LayerBox(bench.job.samples, "A new layer", "Polygons or points with a class each")
        self.fields = narrow(QgsFieldComboBox(toolTip="The field that holds the classes", enabled=False))
        self.fields.setAllowEmptyFieldName(True)
        new = icon_button("/mActionFileNew.svg", "Make a new training layer", self._ask_for_new_layer)
        existing = icon_button("/mActionFileOpen.svg", "Open a training layer", self._ask_for_layer)
        self.setLayout(row(QLabel("Samples"), self.layers, self.fields, new, existing))
        self.layout().setContentsMargins(0, 0, 0, 0)

        bench.job.samples.changed.connect(self._take_layer)
        bench.canvas.mapCanvasRefreshed.connect(self._renew_readers)
        self.fields.activated.connect(self._take_field)

    def make_layer_if_none(self) -> None:
        image = self._bench.image
        if self.layers.currentLayer() is None and image is not None:
            self._make_layer(files.unused_path(files.folder_beside(image), f"{self._bench.image_name()} samples", "gpkg"))

    def make_fit_to_draw_in(self) -> None:
        """A layer that cannot be changed safely is left as it is, and a copy takes its place."""
        if self.training is None:
            return
        original, class_field = self.training.layer, self.training.class_field
        are_points = original.geometryType() == versions.POINT_GEOMETRY
        if can_be_drawn_in(original) and not are_points:
            return
        if are_points and self._bench.image is None:
            raise NotSaved("Choose the image first.")
        polygons = as_squares(original, self._bench.crs(), self._bench.pixel_size()) if are_points else original
        path = files.unused_path(files.folder_beside(original), f"{original.name()} copy", "gpkg")
        copy = save_as_geopackage(polygons, path, files.stem_of(path))
        self._begin_with(copy, class_field, class_style.classes_of(original, class_field))
        self._bench.set_shown(original, False)
        reason = "holds points" if are_points else "is read-only or no GeoPackage"
        self._say(f"'{original.name()}' {reason}, and stays as it is. You draw in a copy, {os.path.normpath(path)}.")

    def _take_layer(self) -> None:
        layer = self.layers.currentLayer()
        self.fields.setLayer(layer)
        self.fields.setEnabled(layer is not None)
        if layer is not None:
            saved = (saved_job.read("class_field") or {}).get(layer.id())
            self.fields.setField(saved or class_style.marked_field(layer) or obvious_class_field(layer) or styled_field(layer) or "")
        self._take_field()

    def _take_field(self, *_: object) -> None:
        if self.training is not None:
            self.training.deleteLater()
        self.training = None
        layer, class_field = self.layers.currentLayer(), self.fields.currentField()
        if self._bench.job.samples.gone:
            self._warn(self._bench.job.samples.word_of_loss("layer of samples"))
        elif layer is None or not class_field:
            self._say("" if layer is None else "Choose the field that holds the classes.")
        elif _may_hold_classes(layer, class_field):
            self._say("")
            saved_job.write("class_field", {layer.id(): class_field})
            self.training = Training(layer, class_field)
            self.training.fields_changed.connect(self._check_field)
            self._may_have_stale_readers = self._bench.canvas.isDrawing()
        else:
            self._warn(f"'{class_field}' does not look like classes; choose the field that holds them.")
        self.picked.emit()

    def _renew_readers(self) -> None:
        """A reader that the canvas was opening while the file was made writable finds no features, and QGIS would use it again."""
        if self._may_have_stale_readers and self.training is not None:
            self._may_have_stale_readers = False
            open_for_writing(self.training.layer)
            self.training.changed.emit()

    def _check_field(self) -> None:
        if self.training is not None and not self.training.has_its_field:
            self.fields.setField("")
            self._take_field()

    def _make_layer(self, path: str) -> None:
        try:
            self._begin_with(save_as_geopackage(empty_layer(self._bench.crs()), path, files.stem_of(path)), CLASS_FIELD, {})
        except NotSaved as refusal:
            self._warn(str(refusal))
        else:
            self._say(f"The samples are saved in {os.path.normpath(path)} as you draw.")

    def _begin_with(self, layer: QgsVectorLayer, class_field: str, colours: Dict[str, QColor]) -> None:
        open_for_writing(layer)
        class_style.set_classes(layer, class_field, colours)
        self._show_layer(layer)

    def _show_layer(self, layer: QgsVectorLayer) -> None:
        self._bench.add_on_top(layer)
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
        path, _ = QFileDialog.getOpenFileName(self, "Open a training layer", folder, "Samples (*.gpkg *.shp *.geojson);;All files (*)")
        if not path:
            return
        layer = QgsVectorLayer(path, files.stem_of(path), "ogr")
        if layer.isValid() and self._bench.job.samples.suits(layer):
            self._show_layer(layer)
        else:
            self._warn(f"The first layer of '{os.path.basename(path)}' has no samples; add the right one in QGIS, and choose it here.")


def _may_hold_classes(layer: QgsVectorLayer, class_field: str) -> bool:
    index = layer.fields().indexOf(class_field)
    return index not in layer.primaryKeyAttributes() and len(layer.uniqueValues(index, _MOST_CLASSES + 1)) <= _MOST_CLASSES
