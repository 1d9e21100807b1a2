"""A list of the layers that suit one part of the job. Unlike QGIS's own, it never moves on to another layer by itself."""
from typing import Any, Optional

from qgis.core import QgsMapLayer, QgsProject
from qgis.PyQt.QtWidgets import QComboBox

from .saved_job import Chosen
from .widgets import narrow


class LayerBox(QComboBox):
    def __init__(self, chosen: Chosen, nothing: str, tip: str = "") -> None:
        """nothing is what it says while no layer is chosen."""
        super().__init__(toolTip=tip)
        narrow(self)
        self._chosen, self._nothing = chosen, nothing
        self.activated.connect(self._choose)
        chosen.relisted.connect(self._list)
        self._list()

    def currentLayer(self) -> Any:
        return self._chosen.layer

    def setLayer(self, layer: Optional[QgsMapLayer]) -> None:
        self._chosen.choose([] if layer is None else [layer])

    def showPopup(self) -> None:
        """Layers may have been renamed or restyled."""
        self._list()
        super().showPopup()

    def _list(self) -> None:
        chosen = self._chosen
        self.clear()
        self.addItem(self._nothing, "")
        for layer in QgsProject.instance().layerTreeRoot().layerOrder():
            if layer in chosen.layers or (layer.isValid() and chosen.suits(layer)):
                self.addItem(layer.name(), layer.id())
        if chosen.gone or len(chosen.layers) > 1:
            self.addItem(f"Gone: {chosen.gone[0]}" if chosen.gone else f"{len(chosen.layers)} layers: {chosen.layer.name()}…")
            self.setCurrentIndex(self.count() - 1)
        elif chosen.layer is not None:
            self.setCurrentIndex(self.findData(chosen.layer.id()))

    def _choose(self, index: int) -> None:
        layer_id = self.itemData(index)
        if layer_id is not None:
            self.setLayer(QgsProject.instance().mapLayer(layer_id))
