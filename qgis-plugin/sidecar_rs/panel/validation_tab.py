"""Judging a map: random points, one key for each with the map hidden, and then the areas with their intervals."""
import json
from typing import Any, Dict, Optional

from qgis.core import QgsCoordinateTransform, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtWidgets import QFormLayout, QLineEdit, QListWidget, QSpinBox

from ..layers.classes import is_image, obvious_class_field, styled_field
from ..provider import PROVIDER_ID
from ..rpc.codec import Message
from . import curves, drawn_on, files, saved_job
from .chart import Chart
from .class_list import ClassList
from .class_style import marked_field
from .findings import Findings
from .layer_box import LayerBox
from .link import Topic
from .page import Page
from .runs import Result, Runner
from .walk import REFERENCE, Walk, are_designed_points
from .widgets import Note, button, row, share_with_interval
from .workbench import Workbench
from .writing import NotSaved, open_for_writing


class ValidationTab(Page):
    def __init__(self, bench: Workbench, classes: ClassList) -> None:
        super().__init__()
        self._bench, self._classes, self._job = bench, classes, bench.job
        self._walk: Optional[Walk] = None

        self.maps, self.points = LayerBox(self._job.map, "Choose a map"), LayerBox(self._job.points, "None yet")
        self.size = QSpinBox(minimum=10, maximum=100000, value=200, singleStep=50, suffix=" points")
        self.size.setToolTip("More points give narrower intervals")
        self.draw = button("Draw new points", "At random within each of the map's classes", self._draw_points)
        self.start = button("Judge the points", "One by one, with the map hidden", self._start_or_stop)
        self.estimate = button("Estimate the areas", "From the points that are judged so far", self._estimate)
        self.export = button("Export…", "A workbook, polygons, a report and a printed map", self._open_export)
        self.answers = QListWidget(itemClicked=self._answer_by_click)
        self.other = QLineEdit(placeholderText="Another class, and Enter", returnPressed=self._answer_other)
        self.chart, self.findings = Chart(height=140), Findings()
        self.note, self.warnings = Note(), Note()
        self.runner = Runner(self.note.warn)

        form = QFormLayout(verticalSpacing=4)
        form.addRow("Map", self.maps)
        form.addRow("Points", self.points)
        self.lay_out(
            [form, row(self.size, self.draw), row(self.start, self.estimate), self.answers, self.chart, self.other, self.findings],
            [self.runner, self.note, self.warnings], self.export)

        self.points.activated.connect(self.take_map_of_points)
        self._job.map.changed.connect(self._start_anew)
        self._job.points.changed.connect(self._start_anew)

    def set_active(self, is_active: bool) -> None:
        self._stop()
        if self._bench.is_correcting:
            self.note.warn("Your corrections are not in this map yet; apply them on the Label tab first.")

    def take_map_of_points(self, *_: object) -> None:
        if self._job.points.layer is not None:
            self._job.map.restore(drawn_on.map_of(self._job.points.layer))

    def has_the_keys(self) -> bool:
        return self._walk is not None

    def press_number(self, number: int) -> None:
        if self._walk is not None and number <= len(self._walk.classes):
            self._answer(self._walk.classes[number - 1] if number else "")

    def undo(self) -> None:
        if self._walk is not None:
            self._walk.go_back()
            self._show_point()

    def shut(self) -> None:
        self.runner.cancel()
        self._stop()

    def _start_anew(self) -> None:
        """The areas belong to the layers that were chosen."""
        self.findings.clear()
        self.warnings.say("")
        self._stop()

    def _draw_points(self) -> None:
        def show(result: Result) -> None:
            layer = QgsVectorLayer(result["output"], files.stem_of(result["output"]), "ogr")
            drawn_on.remember(layer, drawn_from)
            self._bench.add_on_top(layer)
            self.points.setLayer(layer)
            self.take_map_of_points()
            self.warnings.warn("\n".join(result["warnings"]))

        class_map, drawn_from = self.maps.currentLayer(), self._job.map.saved()
        path = files.unused_path(files.folder_beside(class_map), f"{class_map.name()} validation", "gpkg")
        self.runner.start("design-sample", {"INPUT": class_map.id(), "SIZE": self.size.value(), "OUTPUT": path}, show)

    def _start_or_stop(self) -> None:
        if self._walk is not None:
            self._stop()
            return
        self._start_anew()
        open_for_writing(self.points.currentLayer())
        self._walk = Walk(self.points.currentLayer(), list(self._classes.colours))
        self._hide_answers()
        self._show_point()
        self._bench.canvas.setFocus()

    def _hide_answers(self) -> None:
        """Whoever sees the map, or the samples that made it, tends to agree with it. A project that is saved now remembers what to show."""
        hidden_ids = saved_job.read("hidden") or []
        for node in QgsProject.instance().layerTreeRoot().findLayers():
            layer = node.layer()
            is_result = isinstance(layer, QgsRasterLayer) and layer.isValid() and layer.dataProvider().xSize() > 0 and not is_image(layer)
            has_classes = isinstance(layer, QgsVectorLayer) and (obvious_class_field(layer) or styled_field(layer))
            are_samples = marked_field(layer) or layer is self._job.samples.layer
            tells = is_result or has_classes or are_designed_points(layer) or are_samples
            if tells and node.itemVisibilityChecked() and node.layerId() != self._bench.backdrop.layer_id:
                node.setItemVisibilityChecked(False)
                hidden_ids.append(node.layerId())
        saved_job.write("hidden", hidden_ids)

    def _stop(self) -> None:
        if self._walk is not None:
            self._bench.unmark()
        self._walk = None
        hidden_ids = saved_job.read("hidden") or []
        for node in QgsProject.instance().layerTreeRoot().findLayers():
            if node.layerId() in hidden_ids:
                node.setItemVisibilityChecked(True)
                saved_job.write("hidden", [])
        self._show_state()

        points = self.points.currentLayer()
        loss = self._job.map.word_of_loss("map") or self._job.points.word_of_loss("layer of points")
        if loss:
            self.note.warn(loss)
        elif self.maps.currentLayer() is None:
            self.note.say("Make a map first, or choose one." if points is None else "Choose the map that these points were drawn on.")
        elif points is None:
            self.note.say("Figures to publish need random points, judged without a look at the map. Draw some.")
        else:
            self.note.say(f"{Walk(points).judged_count():,} of {points.featureCount():,} points are judged.{self._word_of_other_map()}")

    def _word_of_other_map(self) -> str:
        others = [name for map_id, name in drawn_on.map_of(self.points.currentLayer()) if map_id != self.maps.currentLayer().id()]
        return f" They were drawn on another map, '{others[0]}'." if others else ""

    def _show_state(self) -> None:
        is_walking, has_map = self._walk is not None, self.maps.currentLayer() is not None
        has_both = has_map and self.points.currentLayer() is not None
        self.start.setText("Stop judging" if is_walking else "Judge the points")
        self.start.setEnabled(has_both and self._bench.image is not None)
        self.estimate.setEnabled(has_both)
        self.draw.setEnabled(has_map and not is_walking)
        self.answers.setVisible(is_walking)
        self.other.setVisible(is_walking)
        self.export.setEnabled(has_map and not is_walking)
        self.chart.setVisible(is_walking and len(self._bench.dates) > 1)
        self.warnings.setVisible(not is_walking and bool(self.warnings.text()))

    def _show_point(self) -> None:
        walk = self._walk
        if walk is None or walk.is_done:
            self._estimate()
            return
        self._show_state()
        self.answers.clear()
        self.answers.addItems([f"{number if number < 10 else '  '}   {name}" for number, name in enumerate(walk.classes, 1)])
        self.answers.addItem("0   Cannot tell")
        self.answers.setFixedHeight(self.answers.count() * self.answers.sizeHintForRow(0) + 2 * self.answers.frameWidth())
        point = QgsCoordinateTransform(walk.layer.crs(), self._bench.crs(), QgsProject.instance()).transform(walk.point())
        self._bench.go_to(self._bench.square_at(point, pixels=1.6), self._bench.crs())
        self.chart.show_plot(curves.Plot())
        if len(self._bench.dates) > 1:
            self._bench.ask(Topic.PROFILE, "GetProfile", {"point": {"x": point.x(), "y": point.y()}}, self._show_curve, self.note.warn)
        self.note.say(f"Point {walk.position + 1:,} of {len(walk.ids):,}. What is the marked pixel? Ctrl+Z goes back.")

    def _show_curve(self, answer: Message) -> None:
        """Without the classes' means, which would suggest the map's answer."""
        profile = json.loads(answer["json"])
        variable = [*profile["indices"], *profile["bands"]][0]
        self.chart.show_plot(curves.over_time(variable, self._bench.dates, profile, None, self._classes.colour_of))

    def _answer_by_click(self, item: Any) -> None:
        if self._walk is not None:
            self._answer([*self._walk.classes, ""][self.answers.row(item)])

    def _answer_other(self) -> None:
        name = " ".join(self.other.text().split())
        self.other.clear()
        self._bench.canvas.setFocus()
        if name:
            self._answer(name)

    def _answer(self, class_name: str) -> None:
        try:
            if self._walk is not None:
                self._walk.answer(class_name)
                self._show_point()
        except NotSaved as refusal:
            self.note.warn(str(refusal))

    def _estimate(self) -> None:
        self._start_anew()
        values = {"INPUT": self.maps.currentLayer().id(), "SAMPLES": self.points.currentLayer().id(), "CLASS_FIELD": REFERENCE}
        asked_of = (self._job.map.saved(), self._job.points.saved())

        def show(result: Result) -> None:
            if asked_of == (self._job.map.saved(), self._job.points.saved()) and not (self._job.map.gone or self._job.points.gone):
                self._show_areas(result)

        self.runner.start("assess", values, show)

    def _open_export(self) -> None:
        import processing

        points = self.points.currentLayer()
        is_judged = points is not None and Walk(points).judged_count() > 0
        values = {"INPUT": self.maps.currentLayer(), "SAMPLES": points if is_judged else None}
        self.dialog = processing.createAlgorithmDialog(f"{PROVIDER_ID}:exportmap", values)
        self.dialog.show()

    def _show_areas(self, result: Result) -> None:
        self.findings.show_result(result)
        weighted: Dict[str, Any] = result["area_weighted"] or {}
        accuracy = share_with_interval(weighted.get("overall_accuracy"), weighted.get("interval"))
        points = f"{result['accuracy']['samples']:,} points"
        self.note.say(f"The map's accuracy is {accuracy}, weighted by area, from {points}.{self._word_of_other_map()}")
        self.warnings.warn("\n".join(result["warnings"]))
        self._show_state()
