"""Click a pixel, and see its spectrum or its curve over time beside those of the classes."""
import json
from typing import List, Optional

from qgis.core import QgsPointXY
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QLabel, QWidget

from ..rpc.codec import Message
from . import chart_files, curves, files
from .chart import Chart
from .class_list import ClassList
from .library import LibraryBox
from .link import Topic
from .map_tools import PointTool
from .page import Page
from .preview import Preview
from .widgets import Note, button, column, narrow, row
from .workbench import Workbench

SPECTRUM, SCATTER = "Spectrum", "Scatter plot"
_INVITATION = "Click a pixel. Each class shows its mean and standard deviation."


class ProfileTab(Page):
    drawn = pyqtSignal()

    def __init__(self, bench: Workbench, classes: ClassList, preview: Preview) -> None:
        super().__init__()
        self._bench, self._classes, self._preview = bench, classes, preview
        self._profile: Optional[curves.Found] = None
        self._is_active = False
        self._tool = PointTool(bench.canvas)
        self._tool.clicked.connect(self._ask)

        self.note = Note(_INVITATION)
        self.shown, self.across, self.up = (narrow(QComboBox(activated=self._draw)) for _ in range(3))
        self._axes = QWidget()
        self._axes.setLayout(row(QLabel("X"), self.across, QLabel("Y"), self.up))
        self._axes.layout().setContentsMargins(0, 0, 0, 0)
        self.library = LibraryBox(bench, self.note.warn)
        self.chart, self.large_chart = Chart(), Chart()
        self._window = QDialog(self, windowTitle="Profile")
        self._window.setLayout(column(self.large_chart))
        self._window.resize(900, 560)
        self.enlarge = button("Enlarge", "Show the chart in a window of its own", self._window.show)
        save = button("Save…", "As a picture or a table", self._save)
        pick = button("Pick a pixel", "Then click on the image", self._pick_up)
        self.lay_out([row(QLabel("Show"), self.shown), self._axes, self.chart, self.library, row(self.enlarge, save)], [self.note], pick)

        preview.judged.connect(self._offer)
        self.library.chosen.connect(self._draw)
        bench.date_changed.connect(self._draw)
        bench.image_changed.connect(self._forget)
        self._offer()

    def set_active(self, is_active: bool) -> None:
        self._is_active = is_active
        if is_active:
            self._pick_up()
            self._draw()
        else:
            self._bench.canvas.unsetMapTool(self._tool)

    def shut(self) -> None:
        self.set_active(False)

    def _pick_up(self) -> None:
        self._bench.canvas.setMapTool(self._tool)

    def _forget(self) -> None:
        self._profile = None
        self.note.say(_INVITATION)
        self._draw()

    def _ask(self, point: QgsPointXY) -> None:
        place = self._bench.on_image(point)

        def show(answer: Message) -> None:
            self._profile = json.loads(answer["json"])
            self._bench.marker.setToGeometry(self._bench.square_at(QgsPointXY(place["x"], place["y"]), pixels=1.6), self._bench.crs())
            self.note.say(f"The pixel at {place['x']:.7g}, {place['y']:.7g}. {_about_curve(json.loads(answer['json']).get('breaks'))}")
            self._draw()

        self._bench.ask(Topic.PROFILE, "GetProfile", {"point": place}, show, self.note.warn)

    def _offer(self) -> None:
        judgement = self._preview.judgement or {"bands": []}
        features = [*judgement.get("indices", []), *judgement["bands"]]
        is_series = len(self._bench.dates) > 1
        variables = dict.fromkeys(one["variable"] for one in features if is_series and one["step"] is not None)
        _fill(self.shown, [*(f"{name} over time" for name in variables), SPECTRUM, SCATTER], data=list(variables))
        names = [one["name"] for one in features]
        _fill(self.across, names)
        _fill(self.up, names, usual=len(names) - 1)
        self._draw()

    def _draw(self, *_: object) -> None:
        bench, judgement, colour_of = self._bench, self._preview.judgement, self._classes.colour_of
        self._axes.setVisible(self.shown.currentText() == SCATTER)
        self.library.setVisible(self.shown.currentText() == SPECTRUM)
        bench.drop(Topic.SCATTER)
        if self.shown.currentData() is not None:
            self._show(curves.over_time(self.shown.currentData(), bench.dates, self._profile, judgement, colour_of))
        elif self.shown.currentText() == SPECTRUM:
            self._show(curves.spectra(bench.step, self._profile, judgement, self.library.spectra(), colour_of))
        elif self.across.count() and (self._is_active or self._window.isVisible()):
            x, y = self.across.currentText(), self.up.currentText()

            def show(answer: Message) -> None:
                self._show(curves.scatter(x, y, json.loads(answer["json"])["classes"], colour_of))

            bench.ask(Topic.SCATTER, "ScatterSamples", {"x": x, "y": y}, show, self.note.warn)

    def _show(self, plot: curves.Plot) -> None:
        for chart in (self.chart, self.large_chart):
            chart.show_plot(plot)
        self.drawn.emit()

    def _save(self) -> None:
        kinds = [chart_files.PICTURE, chart_files.TABLE]
        chart_files.ask_and_save(self, self.chart.plot, files.folder_beside(self._bench.image), kinds, self.note.warn)


def _about_curve(breaks: Optional[List[str]]) -> str:
    """Only a long series is searched for breaks."""
    if breaks is None:
        return "A gap in its line is cloud or no data."
    return f"It changed on about {', '.join(breaks)}." if breaks else "It has no sudden and lasting change."


def _fill(box: QComboBox, texts: List[str], data: Optional[List[str]] = None, usual: int = 0) -> None:
    """The choice stays if the list does."""
    if texts != [box.itemText(index) for index in range(box.count())]:
        box.clear()
        box.addItems(texts)
        for index, value in enumerate(data or []):
            box.setItemData(index, value)
        box.setCurrentIndex(usual)
