"""The five studies as ready Processing models."""
from pathlib import Path
from typing import Iterator

from processing.gui.ContextAction import ContextAction
from qgis.core import QgsProcessingModelAlgorithm


def load() -> Iterator[QgsProcessingModelAlgorithm]:
    for path in sorted(Path(__file__).with_name("models").glob("*.model3")):
        model = QgsProcessingModelAlgorithm()
        if model.fromFile(str(path)):
            yield model


class OpenInModeler(ContextAction):
    """Processing offers to edit only the models of its own providers."""

    def __init__(self, provider_id: str) -> None:
        super().__init__()
        self.name, self.provider_id = "Open a Copy in the Modeler…", provider_id

    def isEnabled(self) -> bool:
        return isinstance(self.itemData, QgsProcessingModelAlgorithm) and self.itemData.provider().id() == self.provider_id

    def execute(self) -> None:
        from processing.modeler.ModelerDialog import ModelerDialog

        # Without a file of its own, saving asks for a name and leaves the plugin's model as it is.
        copy = QgsProcessingModelAlgorithm()
        copy.loadVariant(self.itemData.toVariant())
        dialog = ModelerDialog.create(copy)
        dialog.show()
        dialog.activate()
