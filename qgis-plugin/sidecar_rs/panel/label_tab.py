"""Draw, see the map, correct."""
import csv
import os
from typing import Any, Dict, List, Optional

from qgis.core import QgsGeometry, QgsPointXY
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ..rpc.codec import Message
from . import files
from .chart_files import as_cell
from .class_list import ClassList
from .corrections import Corrections
from .drawing import DrawingTools
from .link import Topic
from .page import Page
from .preview import Preview
from .runs import Result, Runner
from .training import feature_id
from .widgets import Note, accuracy_in_words, button, row
from .workbench import Workbench

_PLACES_AT_ONCE = 10
_MARKED_PIXELS = 7


class LabelTab(Page):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._places: List[Message] = []
        self._checked: List[int] = []
        self._map_hides_preview = False

        self.note, self.map_warnings = Note(), Note()
        self.runner = Runner(self.note.warn)
        self.classes = ClassList(bench, self.note.say, self.note.warn)
        self.corrections = Corrections(bench, self.classes, self.runner, self.note.warn, self._show_corrected)
        self.tools = DrawingTools(bench, self.classes, self.corrections, self.note.warn)
        self.preview = Preview(bench, self.classes)
        self.where_next = button("Where next?", "Go to a place where the model is unsure, or has seen nothing alike", self._go_to_next)
        self.check = button("Check", "Go to a sample that seems mislabelled", self._go_to_suspect)
        self.make_map = button("Make the map", "Map the whole image automatically, and save it beside the samples", self._make_map)
        self.open_report = button("Report", "How the map was made, and how good it is", self._open_report)
        self.lay_out(
            [self.classes, self.tools, row(self.where_next, self.check), self.preview],
            [self.runner, self.note, self.map_warnings, self.preview.warnings], self.make_map, [self.corrections, self.open_report])

        self.classes.table.itemClicked.connect(self.tools.resume)
        self.classes.new_name.returnPressed.connect(self.tools.resume)
        self.classes.samples_changed.connect(self._places.clear)
        self.tools.stroke_made.connect(self._go_on_labelling)
        self.corrections.clicked.connect(self._follow_correcting)
        self.preview.judged.connect(self._enable_buttons)
        bench.job.map.changed.connect(self._enable_buttons)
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
        self.open_report.setEnabled(os.path.isfile(self._report()))
        self.check.setText(f"Check ({len(self.preview.suspects)})" if self.preview.suspects else "Check")

    def _forget_image(self) -> None:
        self._places.clear()
        if self._map_hides_preview and not self._bench.is_correcting:
            self.note.say("")
            self.map_warnings.say("")
            self._map_hides_preview = False
            self.preview.shown.setChecked(True)

    def _go_on_labelling(self) -> None:
        """A map that was made would hide the image."""
        if self.corrections.training is not None:
            return
        self._bench.unmark()
        self.note.say("")
        self.map_warnings.say("")
        if self._map_hides_preview:
            self._bench.set_shown(self._bench.job.map.layer, False)
            self.preview.shown.setChecked(True)
        self._map_hides_preview = False

    def _hide_preview(self) -> None:
        self._map_hides_preview = True
        self.preview.shown.setChecked(False)

    def _follow_correcting(self) -> None:
        if self.corrections.training is not None:
            self._hide_preview()
            self.tools.resume()
            self.map_warnings.say("")
            self.note.say("Paint the right classes over the map, then press Apply. These strokes are not samples.")

    def _show_corrected(self, layer: Any, result: Result) -> None:
        self.note.say(f"The corrected map is saved as '{layer.name()}'. The first map is kept.")
        self.map_warnings.warn("\n".join(result["warnings"]))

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
        path = files.unused_path(files.folder_beside(training.layer), f"{self._bench.image_name()} map", "tif")
        stem = os.path.splitext(path)[0]
        values = {**self._bench.tool_values(), "SAMPLES": training.layer.id(), "CLASS_FIELD": training.class_field}
        try:
            values.update(self._scheme(f"{stem}.csv"))
        except OSError:
            self.note.warn(f"Nothing can be saved in {os.path.dirname(path)}; check that the disk is not full.")
            return
        self._bench.unmark()
        self.corrections.stop()
        self.note.say("Making the map…")
        self.runner.start("auto-map", {**values, "OUTPUT": path, "REPORT": f"{stem}.html", "MODEL": f"{stem}.srsmodel"}, self._show_map)

    def _scheme(self, path: str) -> Dict[str, str]:
        """The classes' codes and order. The file stays, since the report's command names it."""
        codes = self.classes.codes()
        if not codes:
            return {}
        with open(path, "w", newline="", encoding="utf-8-sig") as file:
            rows = [(code, name, self.classes.colours[name].name()) for name, code in codes.items()]
            csv.writer(file).writerows([("code", "class", "colour"), *((code, as_cell(name), colour) for code, name, colour in rows)])
        return {"SCHEME_FILE": path}

    def _show_map(self, result: Result) -> None:
        self._bench.add_map(result["output"])
        self._hide_preview()

        accuracy: Optional[Result] = result["accuracy"]
        figure = f" The finished map's accuracy by cross-validation: {accuracy_in_words(accuracy)}." if accuracy else ""
        self.note.say(f"Done.{figure} The map and its model are saved in {os.path.normpath(os.path.dirname(result['output']))}.")
        self.map_warnings.warn("\n".join(result["warnings"]))

    def _report(self) -> str:
        """It lies beside the map, if the panel made that."""
        class_map = self._bench.job.map.layer
        return "" if class_map is None else f"{os.path.splitext(class_map.source())[0]}.html"

    def _open_report(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._report()))
