"""Draw, see the map, correct."""
import os
from typing import List, Optional

from qgis.core import QgsGeometry, QgsPointXY, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QWidget

from ..layers.classes import DERIVED_PROPERTY
from ..rpc.codec import Message
from . import files
from .class_list import ClassList
from .drawing import DrawingTools
from .link import Topic
from .preview import Preview
from .runs import Result, Runner
from .training import feature_id
from .widgets import Note, accuracy_in_words, button, column, row
from .workbench import Workbench

_PLACES_AT_ONCE = 10
_MARKED_PIXELS = 7


class LabelTab(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._places: List[Message] = []
        self._checked: List[int] = []
        self._map_id, self._report = "", ""

        self.note = Note()
        self.classes = ClassList(bench, self.note.say, self.note.warn)
        self.tools = DrawingTools(bench, self.classes, self.note.warn)
        self.preview = Preview(bench, self.classes)
        self.runner = Runner(self.note.warn)
        self.where_next = button("Where next?", "Go to a place where the model is unsure, or has seen nothing alike", self._go_to_next)
        self.check = button("Check", "Go to a sample that seems mislabelled", self._go_to_suspect)
        self.make_map = button("Make the map", "Map the whole image automatically, and save it beside the samples", self._make_map)
        self.open_report = button("Open the report", "How the map was made, and how good it is", self._open_report)
        self.open_report.hide()
        self.setLayout(column(
            self.classes, self.tools, row(self.where_next, self.check, self.make_map), self.runner, self.note, self.open_report,
            self.preview))
        # At the end, so that no button moves when a note appears.
        self.layout().addStretch(1)

        self.classes.table.itemClicked.connect(self.tools.resume)
        self.classes.new_name.returnPressed.connect(self.tools.resume)
        self.classes.samples_changed.connect(self._places.clear)
        self.tools.stroke_made.connect(self._go_on_labelling)
        self.preview.judged.connect(self._enable_buttons)
        self.preview.drawn.connect(self._enable_buttons)
        bench.image_changed.connect(self._forget_image)
        self._enable_buttons()

    def set_active(self, is_active: bool) -> None:
        self.preview.set_active(is_active)
        if not is_active:
            self.tools.put_down()
            self._bench.unmark()

    def has_the_keys(self) -> bool:
        return self.tools.is_in_hand()

    def press_number(self, number: int) -> None:
        if number > 0:
            self.classes.choose(number - 1)
            self.tools.resume()

    def undo(self) -> None:
        self.tools.undo()

    def shut(self) -> None:
        self.runner.cancel()
        self.tools.shut()
        self.preview.shut()

    def _enable_buttons(self) -> None:
        for widget in (self.where_next, self.check, self.make_map):
            widget.setEnabled(self.preview.can_map)
        self.check.setText(f"Check ({len(self.preview.suspects)})" if self.preview.suspects else "Check")

    def _forget_image(self) -> None:
        self._places.clear()
        if self.open_report.isVisibleTo(self):
            self.note.say("")
        self.open_report.hide()

    def _go_on_labelling(self) -> None:
        """A map that was made would hide the image."""
        self._bench.unmark()
        self.note.say("")
        self.open_report.hide()
        node = QgsProject.instance().layerTreeRoot().findLayer(self._map_id)
        if node is not None:
            node.setItemVisibilityChecked(False)
            self.preview.shown.setChecked(True)
        self._map_id = ""

    def _go_to_next(self) -> None:
        def take(answer: Message) -> None:
            self._places[:] = answer["places"]
            self.note.say("No place is left to suggest.")
            if self._places:
                self._go_to_next()

        self._go_on_labelling()
        if not self._places:
            self.note.say("Looking…")
            self._bench.ask(Topic.PLACES, "SuggestPlaces", {"count": _PLACES_AT_ONCE}, take, self.note.warn)
            return
        place = self._places.pop(0)
        self._bench.go_to(self._bench.square_at(QgsPointXY(place["point"]["x"], place["point"]["y"]), _MARKED_PIXELS), self._bench.crs())
        self.note.say(f"{place['reason']} Label it if you can tell, or press again.")

    def _go_to_suspect(self) -> None:
        self._go_on_labelling()
        training, suspects = self.classes.training, self.preview.suspects
        if training is None or not suspects:
            is_judged = self.preview.accuracy.isEnabled()
            self.note.say("No sample seems mislabelled, as far as the others can tell." if is_judged else "The samples are being judged…")
            return
        unseen = [one for one in suspects if one["id"] not in self._checked]
        suspect = (unseen or suspects)[0]
        self._checked = [*(self._checked if unseen else []), suspect["id"]]
        feature = training.layer.getFeature(feature_id(suspect["id"]))
        self._bench.go_to(QgsGeometry(feature.geometry()), training.layer.crs())
        self.note.say(
            f"This sample is labelled '{suspect['class']}', and looks like '{suspect['looks_like']}'. "
            "If it is wrong, paint over it. If it is right, keep it, and label more like it.")

    def _make_map(self) -> None:
        training, image = self.classes.training, self._bench.image
        if training is None or image is None or self.runner.is_running:
            return
        path = files.unused_path(files.folder_beside(training.layer), f"{image.name()} map", "tif")
        values = {"INPUT": image.id(), "SAMPLES": training.layer.id(), "CLASS_FIELD": training.class_field}
        self._bench.unmark()
        self.note.say("Making the map…")
        self.runner.start("auto-map", {**values, "OUTPUT": path, "REPORT": f"{os.path.splitext(path)[0]}.html"}, self._show_map)

    def _show_map(self, result: Result) -> None:
        path = result["output"]
        layer = QgsRasterLayer(path, os.path.splitext(os.path.basename(path))[0])
        layer.setCustomProperty(DERIVED_PROPERTY, True)
        self._bench.add_above_image(layer)
        self._map_id, self._report = layer.id(), result["report"]
        self.preview.shown.setChecked(False)

        accuracy: Optional[Result] = result["accuracy"]
        lines = [f"The map is saved as {os.path.normpath(path)}."]
        lines += [f"Its accuracy on held-out samples is {accuracy_in_words(accuracy)}."] if accuracy else []
        (self.note.warn if result["warnings"] else self.note.say)("\n".join([*lines, *result["warnings"]]))
        self.open_report.show()

    def _open_report(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._report))
