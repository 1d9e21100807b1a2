"""The top of the panel: which images, bands and area, and how the session on them is doing."""
import os
from typing import List

from qgis.core import QgsProject, QgsRasterLayer
from qgis.gui import QgsCheckableComboBox
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QFileDialog, QFormLayout, QLabel, QWidget

from ..rpc.codec import Message
from . import files
from .colour_bar import ColourBox, DateSlider
from .layer_box import LayerBox
from .runs import Result, Runner
from .widgets import Note, button, column, icon_button, narrow, row
from .workbench import Workbench

_SEVERAL = "For band files or dates, select them in the Layers panel and press the button beside Image."

# The list of bands does not tell when it closes, so it is asked this often.
_TICKING_MILLISECONDS = 20


class ImageBar(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._job = bench, bench.job
        self._was_lost = False

        self.state, self.warnings = Note(), Note()
        self.retry = button("Try again", "Open the image anew", self.take_image)
        self.runner = Runner(self.state.warn)
        # The tab in front shows these above its own messages, and the warnings below them.
        self.messages = QWidget()
        self.messages.setLayout(column(self.runner, self.state, self.retry))
        self.messages.layout().setContentsMargins(0, 0, 0, 0)

        self.images = LayerBox(self._job.images, "Choose an image")
        self.take_selected = icon_button("/mActionAddGroup.svg", "Take the layers selected in the Layers panel", self._take_selected)
        product = icon_button("/mActionFileOpen.svg", "Open a product as it was downloaded", self._ask_for_product)
        self.area = LayerBox(self._job.area, "All", "The study area: only the ground in these polygons is mapped")
        self.bands = narrow(QgsCheckableComboBox(toolTip="The bands to learn from"))
        self.bands.setDefaultText("All")
        self.colours, self.dates = ColourBox(bench, self.state.warn), DateSlider(bench)
        form = QFormLayout(verticalSpacing=4)
        form.addRow("Image", row(self.images, self.take_selected, product))
        form.addRow("Bands", row(self.bands, QLabel("Area"), self.area))
        form.addRow("Colours", self.colours)
        self.setLayout(column(form, self.dates))
        self.layout().setContentsMargins(0, 0, 0, 0)

        self._ticking = QTimer(self, singleShot=True, interval=_TICKING_MILLISECONDS, timeout=self._take_bands)
        self.bands.checkedItemsChanged.connect(lambda _: self._ticking.start())
        for signal in (self._job.images.changed, self._job.area.changed, bench.image_replaced):
            signal.connect(self.take_image)
        bench.opened.connect(self._on_opened)
        bench.lost.connect(self._on_lost)
        bench.failed.connect(self._on_failed)

    def take_image(self) -> None:
        """A job without its study area would be another job, so it waits as it does for its image."""
        if not self._job.is_at_work:
            return
        self._was_lost = False
        self.warnings.say("")
        self.colours.forget()
        self.bands.setEnabled(False)
        self.retry.hide()
        loss = self._job.images.word_of_loss("image") or self._job.area.word_of_loss("study area")
        images = [] if loss else self._job.images.layers
        if loss:
            self.state.warn(loss)
        else:
            self.state.say("Opening the image…" if images else f"Add an image to the project, or choose one. {_SEVERAL}")
        self._bench.set_images(images)
        self.dates.offer_dates()

    def forget_recovery(self) -> None:
        """The word of it has been read, once the analyst goes on."""
        if self.state.text().startswith("The connection"):
            self.state.say("")

    def _take_selected(self) -> None:
        selected = self._job.selected_images()
        if selected:
            self._job.images.choose(selected)
        else:
            self.state.warn("No image is selected. Click the first in the Layers panel, and the last with Shift.")

    def _ask_for_product(self) -> None:
        kinds = "Products (*.zip *.tar *.gz *MTL.txt MTD_*.xml *METADATA.XML *.json *.dim);;All files (*)"
        path, _ = QFileDialog.getOpenFileName(self, "Open a product", files.folder_beside(self._bench.image), kinds)
        if path:
            self.open_product(path)

    def open_product(self, path: str) -> None:
        """QGIS cannot show a product, so its bands are stacked into one file."""
        def take(result: Result) -> None:
            layer = QgsRasterLayer(result["output"], files.stem_of(result["output"]))
            QgsProject.instance().addMapLayer(layer)
            self._job.images.choose([layer])
            self._bench.iface.setActiveLayer(layer)
            self._bench.iface.zoomToActiveLayer()

        self.state.say(f"Reading '{os.path.basename(path)}'…")
        output = files.unused_path(files.folder_beside(self._bench.image, path), f"{files.stem_of(path)} stack", "tif")
        self.runner.start("stack", {"INPUT_FILE": path, "OUTPUT": output}, take)

    def _take_bands(self) -> None:
        if self.bands.view().isVisible():
            self._ticking.start()
        elif self.bands.isEnabled():
            ticked = [self.bands.itemCheckState(index) == Qt.CheckState.Checked for index in range(self.bands.count())]
            self._bench.set_bands([number for number, is_ticked in enumerate(ticked, 1) if is_ticked])

    def _offer_bands(self, names: List[str]) -> None:
        """Of band files, the analyst chooses the layers."""
        self.bands.clear()
        self.bands.addItems(names)
        for index in range(len(names)):
            self.bands.setItemCheckState(index, Qt.CheckState.Checked if index + 1 in self._bench.bands() else Qt.CheckState.Unchecked)
        self.bands.setEnabled(1 < len(names) == self._bench.images[0].bandCount())

    def _on_opened(self, answer: Message) -> None:
        if self._was_lost:
            self._was_lost = False
            self.state.say("The connection to the sidecar was lost, and is back. No sample was lost.")
        if self.colours.isEnabled():
            return

        self.state.say(f"This image has one band. {_SEVERAL}" if len(answer["bands"]) == len(answer["dates"]) == 1 else "")
        self.warnings.warn("\n".join(answer["warnings"]))
        self._offer_bands(answer["bands"])
        self.dates.offer_dates()
        self.colours.offer(answer)

    def _on_lost(self, message: str) -> None:
        self._was_lost = True
        self.state.warn(f"{message} Your samples are safe in their layer, and you can go on drawing.")

    def _on_failed(self, message: str) -> None:
        self.state.warn(message)
        self.retry.show()
