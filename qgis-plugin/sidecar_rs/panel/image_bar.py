"""The top of the panel: which image, in which colours, and how the session on it is doing."""
from typing import Any, List, Optional, Tuple

from qgis.core import QgsContrastEnhancement, QgsMultiBandColorRenderer, QgsProject, QgsRasterLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QWidget

from .. import versions
from ..layers.classes import is_image
from ..rpc.codec import Message
from .link import Topic
from .widgets import Note, button, column, narrow
from .workbench import Workbench

_OWN_STYLE, _COMPONENTS = "The layer's own", "Principal components"

# It brightens the ground, which a few roofs or clouds would leave nearly black.
_GAMMA = 1.5


class ImageBar(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._composites: List[Message] = []
        # The layer's renderer and gamma, while others are shown.
        self._own_style: Optional[Tuple[Any, float]] = None
        self._was_lost = False
        self.is_at_work = False

        self.images = narrow(QgsMapLayerComboBox())
        self.images.setFilters(versions.RASTER_LAYERS)
        self.colours = narrow(QComboBox())
        self.state = Note()
        self.retry = button("Try again", "Open the image anew", self.take_image)
        form = QFormLayout()
        form.addRow("Image", self.images)
        form.addRow("Colours", self.colours)
        self.setLayout(column(form, self.state, self.retry))
        self.layout().setContentsMargins(0, 0, 0, 0)

        self._leave_out_maps()
        if is_image(bench.iface.activeLayer()):
            self.images.setLayer(bench.iface.activeLayer())
        QgsProject.instance().layersAdded.connect(self._leave_out_maps)
        # The box does not always tell when another layer takes the place of its own.
        for signal in (self.images.layerChanged, QgsProject.instance().layersAdded, QgsProject.instance().layersWillBeRemoved):
            signal.connect(self._follow_choice)
        self.colours.activated.connect(self._show_colours)
        bench.image_replaced.connect(self.take_image)
        bench.opened.connect(self._on_opened)
        bench.lost.connect(self._on_lost)
        bench.failed.connect(self._on_failed)
        bench.view_changed.connect(self._ask_for_components)

    def take_image(self) -> None:
        image = self.images.currentLayer()
        self._own_style, self._was_lost = None, False
        self.colours.clear()
        self.colours.setEnabled(False)
        self.retry.hide()
        self.state.say("Add an image to the project to begin." if image is None else "Opening the image…")
        self._bench.set_image(image)

    def forget_recovery(self) -> None:
        """The word of it has been read, once the analyst goes on."""
        if self.state.text().startswith("The connection"):
            self.state.say("")

    def _leave_out_maps(self, *_: object) -> None:
        layers = QgsProject.instance().mapLayers().values()
        self.images.setExceptedLayerList([layer for layer in layers if isinstance(layer, QgsRasterLayer) and not is_image(layer)])

    def _follow_choice(self, *_: object) -> None:
        if self.is_at_work and self.images.currentLayer() is not self._bench.image:
            self.take_image()

    def _on_opened(self, answer: Message) -> None:
        if self._was_lost:
            self._was_lost = False
            self.state.say("The connection to the sidecar was lost, and is back. No sample was lost.")
        if self.colours.isEnabled():
            return

        self.state.say("")
        if answer["warnings"]:
            self.state.warn("\n".join(answer["warnings"]))
        self._composites = answer["composites"]
        self.colours.addItems([*(composite["title"] for composite in self._composites), _COMPONENTS, _OWN_STYLE])
        self.colours.setEnabled(True)
        self.colours.setCurrentIndex(0 if self._composites and _has_first_style(self._bench.image) else self.colours.count() - 1)
        self._show_colours()

    def _on_lost(self, message: str) -> None:
        self._was_lost = True
        self.state.warn(f"{message} Your samples are safe in their layer, and you can go on drawing.")

    def _on_failed(self, message: str) -> None:
        self.state.warn(message)
        self.retry.show()

    def _show_colours(self, *_: object) -> None:
        image, index = self._bench.image, self.colours.currentIndex()
        if image is None:
            return
        self._bench.drop(Topic.BACKDROP)
        self._bench.backdrop.clear()
        if index < len(self._composites):
            self._own_style = self._own_style or (image.renderer().clone(), image.brightnessFilter().gamma())
            _set_style(image, _renderer(image, self._composites[index]["bands"]), _GAMMA)
        elif self.colours.currentText() == _COMPONENTS:
            self._ask_for_components()
        elif self._own_style is not None:
            _set_style(image, *self._own_style)
            self._own_style = None

    def _ask_for_components(self) -> None:
        def show(answer: Message) -> None:
            self._bench.backdrop.show_picture(answer["picture"], self._bench.crs())

        view = self._bench.view()
        if view is not None and self.colours.currentText() == _COMPONENTS:
            self._bench.ask(Topic.BACKDROP, "PreviewComponents", {"view": view}, show, self.state.warn)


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
