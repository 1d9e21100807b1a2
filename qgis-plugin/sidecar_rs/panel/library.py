"""Chooses a spectral library for the job, and one of its spectra."""
import json
from typing import Callable, List

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QFileDialog, QInputDialog, QLabel, QWidget

from ..rpc.codec import Message
from . import files
from .curves import Found
from .link import Topic
from .runs import Runner
from .widgets import column, icon_button, narrow, row
from .workbench import Workbench


class LibraryBox(QWidget):
    chosen = pyqtSignal()

    def __init__(self, bench: Workbench, warn: Callable[[str], None]) -> None:
        super().__init__()
        self._bench, self._warn = bench, warn
        self._spectra: List[Found] = []
        self.names = narrow(QComboBox(activated=self.chosen))
        self.runner = Runner(warn)
        finding = icon_button("/mIconAutoPlacementSettings.svg", "Make a library of the image's purest pixels", self._ask_for_count)
        opening = icon_button("/mActionFileOpen.svg", "Open a spectral library", self._ask)
        self.setLayout(column(row(QLabel("Library"), self.names, finding, opening), self.runner))
        self.layout().setContentsMargins(0, 0, 0, 0)
        bench.image_changed.connect(self._forget)
        bench.opened.connect(self._ask_for_spectra)
        self._forget()

    def spectra(self) -> List[Found]:
        """The chosen one, or none."""
        position = self.names.currentIndex()
        return [self._spectra[position - 1]] if position > 0 else []

    def find_in_image(self, count: int) -> None:
        path = files.unused_path(files.folder_beside(self._bench.image), f"{self._bench.image_name()} endmembers", "csv")
        values = {**self._bench.tool_values(), "COUNT": count, "OUTPUT": path}
        self.runner.start("find-endmembers", values, lambda _: self._bench.set_library(path))

    def _ask_for_count(self) -> None:
        if self._bench.image is not None:
            count, is_given = QInputDialog.getInt(self, "Find endmembers", "The number of materials in the image", 4, 2, 30)
            if is_given:
                self.find_in_image(count)

    def _forget(self) -> None:
        self._spectra = []
        self.names.clear()
        self.names.addItem("No spectrum")

    def _ask(self) -> None:
        kinds = "Spectra (*.csv *.txt *.sli *.asd *.xlsx);;All files (*)"
        path, _ = QFileDialog.getOpenFileName(self, "Open a spectral library", files.folder_beside(self._bench.image), kinds)
        if path:
            self._bench.set_library(path)

    def _ask_for_spectra(self, *_: object) -> None:
        def take(answer: Message) -> None:
            listing = json.loads(answer["json"])
            self._spectra = listing["spectra"]
            self.names.addItems([spectrum["name"] for spectrum in self._spectra])
            if listing["warnings"]:
                self._warn("\n".join(listing["warnings"]))

        if self._bench.library() and not self._spectra:
            self._bench.ask(Topic.LISTING, "ListSpectra", {}, take, self._warn)
