"""In which colours the image is shown, and on which date."""
from typing import Any, Callable, List, Optional, Tuple

from qgis.core import QgsContrastEnhancement, QgsMultiBandColorRenderer, QgsRasterLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QSlider, QToolButton, QWidget

from ..rpc.codec import Message
from .link import Topic
from .widgets import narrow, row
from .workbench import Workbench

_OWN_STYLE, _COMPONENTS = "The layer's own", "Principal components"

# It brightens the ground, which a few roofs or clouds would leave nearly black.
_GAMMA = 1.5


class DateSlider(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        # The date at which the slider rested before.
        self._other = 0
        self.slider = QSlider(Qt.Orientation.Horizontal, pageStep=1, tracking=False, valueChanged=self._go_to, sliderMoved=self._name)
        self.date = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.flip = QToolButton(text="Flip", toolTip="Show the date that was shown before (F)", clicked=self.flip_dates)
        self.setLayout(row(self.date, self.slider, self.flip))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.hide()

    def offer_dates(self) -> None:
        dates = self._bench.dates
        self.setVisible(len(dates) > 1)
        self.slider.setMaximum(max(0, len(dates) - 1))
        self.slider.setValue(0)
        self._other = self.slider.maximum()
        self._name(0)

    def flip_dates(self, *_: object) -> None:
        self.slider.setValue(self._other)

    def _name(self, step: int) -> None:
        self.date.setText(self._bench.dates[step][:20] if self._bench.dates else "")

    def _go_to(self, step: int) -> None:
        self._other = self._bench.step
        self._name(step)
        self._bench.set_step(step)


class ColourBox(QComboBox):
    """One file of one date is restyled. Several files or dates are drawn by the sidecar."""

    def __init__(self, bench: Workbench, warn: Callable[[str], None]) -> None:
        super().__init__()
        narrow(self)
        self._bench, self._warn = bench, warn
        self._composites: List[Message] = []
        # The layer's renderer and gamma, while others are shown.
        self._own_style: Optional[Tuple[Any, float]] = None
        self.activated.connect(self._show_colours)
        bench.view_changed.connect(self._ask_for_picture)
        bench.date_changed.connect(self._follow_date)

    def forget(self) -> None:
        self._own_style, self._composites = None, []
        self.clear()
        self.setEnabled(False)

    def offer(self, opened: Message) -> None:
        bench = self._bench
        is_drawn = bool(opened["colourings"]) and (len(bench.images) > 1 or len(bench.dates) > 1)
        self._composites = [] if is_drawn else opened["composites"]
        self.addItems([*(opened["colourings"] if is_drawn else [one["title"] for one in self._composites]), _COMPONENTS, _OWN_STYLE])
        self.setEnabled(True)
        self.setCurrentIndex(0 if is_drawn or (self._composites and _has_first_style(bench.image)) else self.count() - 1)
        self._show_colours()

    def _follow_date(self) -> None:
        if self.isEnabled():
            self.setCurrentIndex(0 if self.currentText() in (_COMPONENTS, _OWN_STYLE) else self.currentIndex())
            self._ask_for_picture()

    def _show_colours(self, *_: object) -> None:
        image, index = self._bench.image, self.currentIndex()
        if image is None:
            return
        self._bench.drop(Topic.BACKDROP)
        self._bench.backdrop.clear()
        if index < len(self._composites):
            self._own_style = self._own_style or (image.renderer().clone(), image.brightnessFilter().gamma())
            _set_style(image, _renderer(image, self._composites[index]["bands"]), _GAMMA)
        elif self.currentText() != _OWN_STYLE:
            self._ask_for_picture()
        elif self._own_style is not None:
            _set_style(image, *self._own_style)
            self._own_style = None

    def _ask_for_picture(self) -> None:
        bench, title, view = self._bench, self.currentText(), self._bench.view()
        if view is None or self.currentIndex() < len(self._composites) or title == _OWN_STYLE:
            return
        name = f"{title}, {bench.dates[bench.step]}" if title != _COMPONENTS and len(bench.dates) > 1 else title

        def show(answer: Message) -> None:
            bench.backdrop.show_picture(answer["picture"], bench.crs(), name)

        def refused(message: str) -> None:
            """Another date's picture must not pass for this one's."""
            bench.backdrop.clear()
            self._warn(message)

        if title == _COMPONENTS:
            bench.ask(Topic.BACKDROP, "PreviewComponents", {"view": view}, show, refused)
        else:
            bench.ask(Topic.BACKDROP, "PreviewColours", {"view": view, "colouring": title, "step": bench.step}, show, refused)


def _set_style(image: QgsRasterLayer, renderer: Any, gamma: float) -> None:
    image.setRenderer(renderer)
    image.brightnessFilter().setGamma(gamma)
    image.triggerRepaint()


def _has_first_style(image: Any) -> bool:
    """QGIS shows the first three of many bands, which is seldom what anyone wants."""
    renderer = image.renderer()
    return bool(image.bandCount() > 3 and isinstance(renderer, QgsMultiBandColorRenderer) and renderer.usesBands() == [1, 2, 3])


def _renderer(image: QgsRasterLayer, bands: List[Message]) -> QgsMultiBandColorRenderer:
    provider = image.dataProvider()
    renderer = QgsMultiBandColorRenderer(provider, *(band["number"] for band in bands))
    setters = (renderer.setRedContrastEnhancement, renderer.setGreenContrastEnhancement, renderer.setBlueContrastEnhancement)
    for band, set_stretch in zip(bands, setters):
        scale, offset = provider.bandScale(band["number"]), provider.bandOffset(band["number"])
        stretch = QgsContrastEnhancement(provider.dataType(band["number"]))
        stretch.setContrastEnhancementAlgorithm(QgsContrastEnhancement.ContrastEnhancementAlgorithm.StretchToMinimumMaximum)
        stretch.setMinimumValue(band["low"] * scale + offset)
        stretch.setMaximumValue(band["high"] * scale + offset)
        set_stretch(stretch)
    return renderer
