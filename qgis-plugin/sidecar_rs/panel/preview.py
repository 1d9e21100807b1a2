"""The classes over the image and the figures below the tools, which follow the samples and the view."""
import json
from typing import Any, Dict, List, Optional

from qgis.core import QgsFeatureRequest, QgsGeometry, QgsProject, QgsRectangle
from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QCheckBox, QSlider, QWidget

from .. import versions
from ..rpc.codec import Message
from . import saved_job
from .class_list import ClassList
from .class_style import key_of
from .link import Topic
from .widgets import Note, accuracy_in_words, column, row
from .workbench import Workbench

_MOST_OUTLINES = 2000


class Preview(QWidget):
    drawn = pyqtSignal()
    judged = pyqtSignal()

    def __init__(self, bench: Workbench, classes: ClassList) -> None:
        super().__init__()
        self._bench, self._classes = bench, classes
        self._is_active = False
        self._pictured_classes: List[str] = []
        self.suspects: List[Dict[str, Any]] = []
        self.judgement: Optional[Dict[str, Any]] = None
        self.can_map = False
        # A sample has the colour of the preview that covers it.
        self._outlines = bench.new_outline(QColor("white"), width=1)
        self._settling = QTimer(self, singleShot=True, interval=0, timeout=self._follow_samples)

        self.shown = QCheckBox("Preview", checked=True, toggled=self._follow_view, toolTip="Hold H over the map to hide it")
        self.opacity = QSlider(Qt.Orientation.Horizontal, minimum=10, maximum=100, value=45, toolTip="The preview's opacity")
        self.opacity.valueChanged.connect(self._recolour)
        self.state, self.accuracy, self.warnings = Note(), Note(), Note()
        self.setLayout(column(row(self.shown, self.opacity), self.accuracy, self.state))
        self.layout().setContentsMargins(0, 0, 0, 0)

        classes.samples_changed.connect(self._settling.start)
        classes.colours_changed.connect(self._recolour)
        bench.image_changed.connect(self._settling.start)
        bench.view_changed.connect(self._follow_view)
        bench.opened.connect(self._take_recipe)

    def set_active(self, is_active: bool) -> None:
        """Another tab may want the overlay."""
        self._is_active = is_active
        self._follow_view()

    def shut(self) -> None:
        self._bench.canvas.scene().removeItem(self._outlines)

    def _take_recipe(self, answer: Message) -> None:
        for widget in (self.state, self.accuracy):
            widget.setToolTip(f"<p>{answer['recipe']}</p>")

    def _follow_samples(self) -> None:
        training, link = self._classes.training, self._bench.link
        self.can_map = link is not None and training is not None and len(set(map(key_of, training.counts()))) >= 2
        self.suspects, self.judgement = [], None
        if link is not None:
            link.set_samples(dict if training is None else training.reader(self._bench.crs()))
        self._follow_view()

        # Until the new figures come, the old ones must not pass for them.
        self.accuracy.setEnabled(False)
        self._bench.ask(Topic.JUDGEMENT, "JudgeSamples", {}, self._show_judgement, self._show_no_judgement)
        if link is None:
            self._show_no_judgement("")

    def _follow_view(self, *_: object) -> None:
        self._draw_outlines()
        view = self._bench.view()
        if self._is_active and self.shown.isChecked() and self.can_map and view is not None:
            self.state.setEnabled(False)
            self.state.say(self.state.text() if self._pictured_classes else "Classifying…")
            self._bench.ask(Topic.PICTURE, "PreviewMap", {"view": view}, self._show_picture, self._show_no_picture)
        elif self._is_active or self._pictured_classes:
            self._bench.drop(Topic.PICTURE)
            self._show_no_picture("")

    def _show_picture(self, answer: Message) -> None:
        self._pictured_classes = answer["classes"]
        self._bench.overlay.show_picture(answer["picture"], self._bench.crs())
        self._recolour()
        self.state.setEnabled(True)
        if answer["picture"]["step"] > 1:
            self.state.warn(f"Approximate: one pixel in {answer['picture']['step'] ** 2} is classified. Zoom in for the real preview.")
        else:
            self.state.say("")
        self.drawn.emit()

    def _show_no_picture(self, refusal: str) -> None:
        self._pictured_classes = []
        self._bench.overlay.clear()
        self.state.setEnabled(True)
        if refusal:
            self.state.warn(self._with_layer_name(refusal))
        elif self._bench.link is not None and not self.can_map:
            self.state.say("The map appears once two classes have samples.")
        else:
            self.state.say("")

    def _recolour(self, *_: object) -> None:
        if self._pictured_classes:
            colours = [QColor(self._classes.colour_of(name)) for name in self._pictured_classes]
            for colour in colours:
                colour.setAlphaF(self.opacity.value() / 100)
            self._bench.overlay.recolour(colours)

    def _draw_outlines(self) -> None:
        training, view = self._classes.training, self._bench.view()
        self._outlines.reset(versions.POLYGON_GEOMETRY)
        if self._is_active and training is not None and view is not None:
            request = QgsFeatureRequest().setDestinationCrs(self._bench.crs(), QgsProject.instance().transformContext())
            request.setFilterRect(QgsRectangle(*view.values())).setNoAttributes().setLimit(_MOST_OUTLINES)
            shapes = [feature.geometry() for feature in training.layer.getFeatures(request)]
            self._outlines.setToGeometry(QgsGeometry.collectGeometry(shapes), self._bench.crs())

    def _show_judgement(self, answer: Message) -> None:
        judgement = self.judgement = json.loads(answer["json"])
        self._classes.show_pixels({one["name"]: one["pixels"] for one in judgement["classes"]})
        self.suspects = judgement["suspect_samples"]
        self.accuracy.setEnabled(True)
        if judgement["accuracy"] is not None:
            training = self._classes.training
            has_regions = training is not None and saved_job.read("regions_in") == training.layer.id()
            caveat = " Regions hold only easy pixels, and flatter it." if has_regions else ""
            self.accuracy.say(f"The preview's accuracy: {accuracy_in_words(judgement['accuracy'])}.{caveat}")
        else:
            self.accuracy.say("To measure accuracy, give the classes samples in several places." if self.can_map else "")
        self.warnings.warn(self._with_layer_name("\n".join(judgement["warnings"])))
        self.judged.emit()

    def _show_no_judgement(self, refusal: str) -> None:
        self._classes.show_pixels({})
        self.judgement = None
        self.accuracy.say("")
        refusal = self._with_layer_name(refusal)
        self.warnings.warn("" if refusal == self.state.text() else refusal)
        self.judged.emit()

    def _with_layer_name(self, message: str) -> str:
        training = self._classes.training
        return message if training is None else message.replace("'session samples'", f"'{training.layer.name()}'")
