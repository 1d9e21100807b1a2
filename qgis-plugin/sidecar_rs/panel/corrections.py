"""Strokes that overrule the finished map. They are a layer of their own, and "Recode a map" burns them into a copy of the map."""
from typing import Any, Callable, List, Optional

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QPushButton

from . import class_style, files
from .class_list import ClassList
from .runs import Result, Runner
from .training import CLASS_FIELD, Training, empty_layer, save_as_geopackage
from .workbench import Workbench
from .writing import NotSaved

# On a map, the id of its corrections; and on those, the id of the map before any of them.
_LINK_PROPERTY = "sidecar_rs/corrections"
_IDLE_TEXT = "Correct"

# It gets the corrected map's layer and the tool's result.
Corrected = Callable[[Any, Result], None]


class Corrections(QPushButton):
    def __init__(self, bench: Workbench, classes: ClassList, runner: Runner, warn: Callable[[str], None], corrected: Corrected) -> None:
        super().__init__(_IDLE_TEXT, checkable=True, toolTip="Paint the right classes over the finished map, then press Apply")
        self._bench, self._classes, self._runner, self._warn = bench, classes, runner, warn
        self.training: Optional[Training] = None
        self._corrected = corrected
        self.clicked.connect(self._begin_or_apply)
        bench.job.map.changed.connect(self.stop)
        QgsProject.instance().layersWillBeRemoved.connect(self._follow_removal)
        self.stop()

    def stop(self) -> None:
        self.training = None
        self._bench.is_correcting = False
        self.setChecked(False)
        self.setText(_IDLE_TEXT)
        self.setEnabled(self._bench.job.map.layer is not None)

    def edit(self, change: Callable[[Training], None]) -> None:
        try:
            if self.training is not None:
                class_style.set_classes(self.training.layer, CLASS_FIELD, self._classes.colours)
                change(self.training)
        except NotSaved as refusal:
            self._warn(str(refusal))

    def undo(self) -> None:
        self.edit(Training.undo)

    def _follow_removal(self, layer_ids: List[str]) -> None:
        if self.training is not None and self.training.layer.id() in layer_ids:
            self.stop()

    def _begin_or_apply(self) -> None:
        if self.training is not None:
            self._apply(self.training.layer)
            return
        class_map = self._bench.job.map.layer
        try:
            layer = _linked_to(class_map) or self._new_layer(class_map)
        except NotSaved as refusal:
            self._warn(str(refusal))
            self.stop()
            return
        self.training = Training(layer, CLASS_FIELD)
        self._bench.is_correcting = True
        # One Ctrl+Z too many for the corrections must not cost a sample.
        if self._classes.training is not None:
            self._classes.training.forget_steps()
        self.setText("Apply")
        for shown in (class_map, layer):
            self._bench.set_shown(shown, True)

    def _new_layer(self, class_map: Any) -> Any:
        path = files.unused_path(files.folder_beside(class_map), f"{class_map.name()} corrections", "gpkg")
        layer = save_as_geopackage(empty_layer(class_map.crs()), path, files.stem_of(path))
        layer.setCustomProperty(_LINK_PROPERTY, class_map.id())
        class_map.setCustomProperty(_LINK_PROPERTY, layer.id())
        self._bench.add_on_top(layer)
        return layer

    def _apply(self, layer: Any) -> None:
        """To the first map, so that a correction that was erased no longer counts."""
        self.stop()
        original, layer_id = _linked_to(layer), layer.id()
        if original is None:
            self._warn("The map that these corrections were drawn on is gone; give them to \"Recode a map\" with another.")
            return
        self._bench.set_shown(layer, False)
        if not layer.featureCount():
            self._bench.job.map.choose([original])
            return

        def show(result: Result) -> None:
            made = self._bench.add_map(result["output"])
            made.setCustomProperty(_LINK_PROPERTY, layer_id)
            self._corrected(made, result)

        path = files.unused_path(files.folder_beside(original), f"{original.name()} corrected", "tif")
        self._runner.start("recode", {"INPUT": original.id(), "CORRECTIONS": layer_id, "CLASS_FIELD": CLASS_FIELD, "OUTPUT": path}, show)


def _linked_to(layer: Any) -> Any:
    return QgsProject.instance().mapLayer(layer.customProperty(_LINK_PROPERTY) or "")
