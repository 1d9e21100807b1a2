"""Click a plant or a material, and see a detector's scores."""
import json
from typing import Any, Dict, List

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsProcessing, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QSlider

from .. import catalogue, versions
from ..provider import PROVIDER_ID
from ..rpc.codec import Message
from . import chart_files, curves, files
from .chart import Chart
from .library import LibraryBox
from .link import Topic
from .map_tools import PointTool
from .page import Page
from .widgets import Note, button, narrow, row
from .workbench import Workbench

_LEVELS = 255
_INVITATION = "Click a pixel of the plant or material that you seek. Further clicks are averaged with it."


class TargetTab(Page):
    drawn = pyqtSignal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._points: List[Message] = []
        self._is_active = False
        self._answer: Message = {}
        self._outlines = bench.new_outline(QColor("#00ffff"), width=2)
        self._tool = PointTool(bench.canvas)
        self._tool.clicked.connect(self._add_point)

        self.methods = narrow(QComboBox())
        for value, choice in _detectors().items():
            self.methods.addItem(choice.label, value)
        self.threshold = QSlider(Qt.Orientation.Horizontal, minimum=1, maximum=_LEVELS, value=_LEVELS // 2)
        self.pick = button("Pick", "Click the target on the image", self._pick_up)
        self.pick.setCheckable(True)
        self._tool.setButton(self.pick)
        self.detect = button("Score the whole image…", "Opens \"Detect targets\" with this target and threshold", self._open_detect)
        self.note, self.remark = Note(_INVITATION), Note()

        self.library, self.chart = LibraryBox(bench, self.note.warn), Chart(height=150)
        self.save = button("Save the spectrum…", "As a table, which is a library too", self._save)

        form = QFormLayout()
        form.addRow("Detector", self.methods)
        form.addRow("Show above", self.threshold)
        undo, clear = button("Undo", "Take back the last click (Ctrl+Z)", self.undo), button("Clear", "Forget all clicks", self._clear)
        self.lay_out([row(self.pick, undo, clear), self.library, form, self.chart, self.save], [self.note, self.remark], self.detect)

        self.library.chosen.connect(self._take_from_library)
        self.methods.activated.connect(self._ask)
        self.threshold.valueChanged.connect(self._recolour)
        bench.view_changed.connect(self._ask)
        bench.image_changed.connect(self._clear)

    def set_active(self, is_active: bool) -> None:
        if is_active:
            self._pick_up()
        elif self._is_active:
            self._bench.canvas.unsetMapTool(self._tool)
            self._show_nothing()
        self._is_active = is_active
        self._ask()

    def has_the_keys(self) -> bool:
        return self._bench.canvas.mapTool() is self._tool

    def undo(self) -> None:
        self.library.names.setCurrentIndex(0)
        self._points = self._points[:-1]
        self._ask()

    def shut(self) -> None:
        self._bench.canvas.unsetMapTool(self._tool)
        self._bench.canvas.scene().removeItem(self._outlines)

    def _pick_up(self) -> None:
        self._bench.canvas.setMapTool(self._tool)
        self.pick.setChecked(True)

    def _save(self) -> None:
        chart_files.ask_and_save(self, self.chart.plot, files.folder_beside(self._bench.image), [chart_files.TABLE], self.note.warn)

    def _clear(self) -> None:
        self.library.names.setCurrentIndex(0)
        self._take_from_library()

    def _take_from_library(self) -> None:
        self._points = []
        self._ask()

    def _add_point(self, point: QgsPointXY) -> None:
        self.library.names.setCurrentIndex(0)
        self._points.append(self._bench.on_image(point))
        self._ask()

    def _ask(self, *_: object) -> None:
        named = "".join(spectrum["name"] for spectrum in self.library.spectra())
        self._outlines.reset(versions.POLYGON_GEOMETRY)
        view = self._bench.view()
        if not self._is_active:
            return
        if not (self._points or named) or view is None:
            self._show_nothing()
            return
        squares = [self._bench.square_at(QgsPointXY(point["x"], point["y"]), pixels=3) for point in self._points]
        self._outlines.setToGeometry(QgsGeometry.collectGeometry(squares), self._bench.crs())
        fields = {"view": view, "points": list(self._points), "method": self.methods.currentData(), "spectrum": named}
        self._bench.ask(Topic.PICTURE, "PreviewTarget", fields, self._show_scores, self._take_back)

    def _show_nothing(self) -> None:
        self._answer = {}
        self.chart.show_plot(curves.Plot())
        for widget in (self.detect, self.save):
            widget.setEnabled(False)
        self._bench.drop(Topic.PICTURE)
        self._bench.overlay.clear()
        self.note.say(_INVITATION)
        self.remark.say("")

    def _take_back(self, refusal: str) -> None:
        self.undo()
        self.note.warn(refusal)
        self._bench.iface.messageBar().pushWarning("SidecarRs", refusal)

    def _show_scores(self, answer: Message) -> None:
        self._answer = answer
        self.detect.setEnabled(True)
        if answer["json"]:
            self.chart.show_plot(curves.target(json.loads(answer["json"])))
            self.save.setEnabled(True)
        self._bench.overlay.show_picture(answer["picture"], self._bench.crs())
        self._recolour()
        step = answer["picture"]["step"]
        self.remark.warn(f"Approximate: one pixel in {step ** 2} is scored, so small targets are missed. Zoom in." if step > 1 else "")
        self.drawn.emit()

    def _recolour(self, *_: object) -> None:
        if not self._answer:
            return
        lowest = self.threshold.value()
        self._bench.overlay.recolour([_heat(level, lowest) for level in range(1, _LEVELS + 1)])
        score = self._lowest_score()
        self.note.say(
            f"Scores from {score:.3g} on are shown, from purple to yellow. The target itself scores {self._answer['high']:.3g}, "
            f"and the usual background {self._answer['low']:.2g}.")

    def _lowest_score(self) -> float:
        return float(self._answer["low"] + (self._answer["high"] - self._answer["low"]) * (self.threshold.value() - 1) / (_LEVELS - 1))

    def _open_detect(self) -> None:
        import processing

        values = {**self._bench.tool_values(), **self._target_values(), "METHOD": self.methods.currentData()}
        values.update(THRESHOLD=self._lowest_score(), DETECTIONS=QgsProcessing.TEMPORARY_OUTPUT)
        self.dialog = processing.createAlgorithmDialog(f"{PROVIDER_ID}:detect", values)
        self.dialog.show()

    def _target_values(self) -> Dict[str, Any]:
        spectra = self.library.spectra()
        if spectra:
            return {"TARGETS_FILE": self._bench.library(), "SPECTRA": spectra[0]["name"]}
        layer = QgsVectorLayer("Point", "Targets", "memory")
        layer.setCrs(self._bench.crs())
        for point in self._points:
            feature = QgsFeature()
            feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(point["x"], point["y"])))
            layer.dataProvider().addFeature(feature)
        QgsProject.instance().addMapLayer(layer)
        return {"TARGETS": layer}


def _detectors() -> Dict[str, catalogue.Choice]:
    """Those that take a target."""
    tool = catalogue.find("train-detector")
    return next(parameter.choices for parameter in (tool.parameters if tool else []) if parameter.name == "method")


def _heat(level: int, lowest: int) -> QColor:
    if level < lowest:
        return QColor(0, 0, 0, 0)
    share = (level - lowest) / max(1, _LEVELS - lowest)
    # By way of red, and round the end of the colour wheel.
    return QColor.fromHsvF((0.8 + 0.36 * share) % 1, 1, 0.7 + 0.3 * share, 0.9)
