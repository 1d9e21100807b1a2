"""Judging a map: random points, one key for each with the map hidden, and then the areas with their intervals."""
import os
from typing import Any, Dict, List, Optional

from qgis.core import QgsCoordinateTransform, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFormLayout, QHeaderView, QLineEdit, QListWidget, QSpinBox, QTreeWidget, QTreeWidgetItem, QWidget

from .. import versions
from ..layers.classes import is_class_map, is_image
from . import files
from .class_list import ClassList
from .class_style import marked_field
from .runs import Result, Runner
from .walk import REFERENCE, Walk, are_designed_points
from .widgets import Note, button, column, narrow, row, share_with_interval
from .workbench import Workbench
from .writing import NotSaved, open_for_writing


class ValidationTab(QWidget):
    def __init__(self, bench: Workbench, classes: ClassList) -> None:
        super().__init__()
        self._bench, self._classes = bench, classes
        self._walk: Optional[Walk] = None
        self._hidden_ids: List[str] = []
        self._chosen_ids: List[str] = []

        self.maps, self.points = narrow(QgsMapLayerComboBox()), narrow(QgsMapLayerComboBox())
        self.maps.setFilters(versions.RASTER_LAYERS)
        self.points.setFilters(versions.POINT_LAYERS)
        self.size = QSpinBox(minimum=10, maximum=100000, value=200, singleStep=50, toolTip="More points give narrower intervals")
        self.draw = button("Draw new points", "At random within each of the map's classes", self._draw_points)
        self.start = button("Judge the points", "One by one, with the map hidden", self._start_or_stop)
        self.estimate = button("Estimate the areas", "From the points that are judged so far", self._estimate)
        self.answers = QListWidget(itemClicked=self._answer_by_click)
        self.other = QLineEdit(placeholderText="Another class, and Enter", returnPressed=self._answer_other)
        self.areas = QTreeWidget(rootIsDecorated=False)
        self.areas.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.note, self.warnings = Note(), Note()
        self.runner = Runner(self.note.warn)

        form = QFormLayout()
        form.addRow("Map", self.maps)
        form.addRow("Points", self.points)
        form.addRow("", row(self.size, self.draw))
        self.setLayout(column(
            form, row(self.start, self.estimate), self.runner, self.note, self.answers, self.other, self.areas, self.warnings))
        self.layout().addStretch()

        QgsProject.instance().layersAdded.connect(self._list_layers)
        QgsProject.instance().layersWillBeRemoved.connect(self._follow_removal)
        self.maps.layerChanged.connect(self._start_anew)
        self.points.layerChanged.connect(self._start_anew)

    def set_active(self, is_active: bool) -> None:
        self._list_layers()
        self._stop()
        newest = [layer for layer in QgsProject.instance().layerTreeRoot().layerOrder() if is_class_map(layer)]
        if is_active and newest and self.points.currentLayer() is None:
            self.maps.setLayer(newest[0])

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

    def _list_layers(self, *_: object) -> None:
        layers = list(QgsProject.instance().mapLayers().values())
        self.maps.setExceptedLayerList([layer for layer in layers if not is_class_map(layer)])
        self.points.setExceptedLayerList([layer for layer in layers if not are_designed_points(layer)])

    def _follow_removal(self, layer_ids: List[str]) -> None:
        """A box does not always tell when another layer takes the place of its own."""
        if set(layer_ids) & set(self._chosen_ids):
            self._start_anew()

    def _start_anew(self, *_: object) -> None:
        """The areas belong to the layers that were chosen."""
        self._chosen_ids = [layer.id() for layer in (self.maps.currentLayer(), self.points.currentLayer()) if layer is not None]
        self.areas.clear()
        self.warnings.say("")
        self._stop()

    def _draw_points(self) -> None:
        def show(result: Result) -> None:
            layer = QgsVectorLayer(result["output"], os.path.splitext(os.path.basename(result["output"]))[0], "ogr")
            QgsProject.instance().addMapLayer(layer, False)
            QgsProject.instance().layerTreeRoot().insertLayer(0, layer)
            self.points.setLayer(layer)
            self.warnings.warn("\n".join(result["warnings"]))

        class_map = self.maps.currentLayer()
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
        """Whoever sees the map, or the samples that made it, tends to agree with it."""
        for node in QgsProject.instance().layerTreeRoot().findLayers():
            layer = node.layer()
            is_result = isinstance(layer, QgsRasterLayer) and layer.isValid() and layer.dataProvider().xSize() > 0 and not is_image(layer)
            tells = is_result or are_designed_points(layer) or marked_field(layer) or layer is self._classes.picker.layers.currentLayer()
            if tells and node.itemVisibilityChecked():
                node.setItemVisibilityChecked(False)
                self._hidden_ids.append(node.layerId())

    def _stop(self) -> None:
        if self._walk is not None:
            self._bench.unmark()
        self._walk = None
        for node in QgsProject.instance().layerTreeRoot().findLayers():
            if node.layerId() in self._hidden_ids:
                node.setItemVisibilityChecked(True)
        self._hidden_ids = []
        self._show_state()

        points = self.points.currentLayer()
        if self.maps.currentLayer() is None:
            self.note.say("Make a map first, or add one to the project.")
        elif points is None:
            self.note.say("Figures to publish need random points, judged without a look at the map. Draw some.")
        else:
            self.note.say(f"{Walk(points).judged_count():,} of {points.featureCount():,} points are judged.")

    def _show_state(self) -> None:
        is_walking, has_map = self._walk is not None, self.maps.currentLayer() is not None
        has_both = has_map and self.points.currentLayer() is not None
        self.start.setText("Stop judging" if is_walking else "Judge the points")
        self.start.setEnabled(has_both and self._bench.image is not None)
        self.estimate.setEnabled(has_both)
        self.draw.setEnabled(has_map and not is_walking)
        self.answers.setVisible(is_walking)
        self.other.setVisible(is_walking)
        self.areas.setVisible(not is_walking and self.areas.topLevelItemCount() > 0)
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
        to_image = QgsCoordinateTransform(walk.layer.crs(), self._bench.crs(), QgsProject.instance())
        self._bench.go_to(self._bench.square_at(to_image.transform(walk.point()), pixels=1.6), self._bench.crs())
        self.note.say(f"Point {walk.position + 1:,} of {len(walk.ids):,}. What is the marked pixel? Ctrl+Z goes back.")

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
        self.runner.start("assess", values, self._show_areas)

    def _show_areas(self, result: Result) -> None:
        unit = "pixels" if result["areas"][0]["mapped_ha"] is None else "ha"
        self.areas.clear()
        self.areas.setHeaderLabels(["Class", f"Mapped, {unit}", "Estimated", "95% interval"])
        for area in result["areas"]:
            mapped, estimated, low, high = [_figure(area[f"{kind}_{unit}"]) for kind in ("mapped", "estimated", "low", "high")]
            item = QTreeWidgetItem(self.areas, [area["name"], mapped, estimated, low if low == high else f"{low} to {high}"])
            for number in (1, 2, 3):
                item.setTextAlignment(number, Qt.AlignmentFlag.AlignRight)

        weighted: Dict[str, Any] = result["area_weighted"] or {}
        accuracy = share_with_interval(weighted.get("overall_accuracy"), weighted.get("interval"))
        self.note.say(f"The map's accuracy is {accuracy}, weighted by area, from {result['accuracy']['samples']:,} points.")
        self.warnings.warn("\n".join(result["warnings"]))
        self._show_state()


def _figure(value: Optional[float]) -> str:
    if value is None:
        return "not known"
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
