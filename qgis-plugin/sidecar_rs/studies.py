"""The five studies as ready Processing models."""
from pathlib import Path
from typing import Iterator, Tuple

from qgis.core import QgsProcessingContext, QgsProcessingModelAlgorithm

from . import catalogue, manual
from .arguments import Values, check_values

# A study has one report. A model's file cannot say that these others are not wanted by default.
_FURTHER_REPORTS = ("before_selection:Earlier report", "after_selection:Later report", "separability:Separability")


class StudyModel(QgsProcessingModelAlgorithm):
    """A model that also takes products which QGIS cannot open as layers, as the tools do."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        self.fromFile(str(path))
        self.setGroup(catalogue.load().numbered(catalogue.STUDIES))
        self.setHelpContent({**self.helpContent(), "HELP_URL": manual.url(f"studies/{path.stem.replace('_', '-')}")})
        for definition in self.destinationParameterDefinitions():
            if definition.name() in _FURTHER_REPORTS:
                definition.setCreateByDefault(False)

    def createInstance(self) -> "StudyModel":
        copy = StudyModel(self._path)
        copy.setProvider(self.provider())
        return copy

    def checkParameterValues(self, parameters: Values, context: QgsProcessingContext) -> Tuple[bool, str]:
        return check_values(self, parameters, context)


def load() -> Iterator[StudyModel]:
    for path in sorted(Path(__file__).with_name("models").glob("*.model3")):
        yield StudyModel(path)
