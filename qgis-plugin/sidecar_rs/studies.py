"""The five studies as ready Processing models."""
from pathlib import Path
from typing import Iterator

from qgis.core import QgsProcessingModelAlgorithm

from . import catalogue, manual


def load() -> Iterator[QgsProcessingModelAlgorithm]:
    for path in sorted(Path(__file__).with_name("models").glob("*.model3")):
        model = QgsProcessingModelAlgorithm()
        if model.fromFile(str(path)):
            model.setGroup(catalogue.load().numbered(model.group()))
            model.setHelpContent({**model.helpContent(), "HELP_URL": manual.url(f"studies/{path.stem.replace('_', '-')}")})
            yield model
