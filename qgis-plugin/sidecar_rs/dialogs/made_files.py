"""The models and feature sets that were made since QGIS started. They are no layers, so QGIS does not list them."""
import os
import time
from typing import Dict, Iterable, List, Tuple

from qgis.gui import QgsAbstractProcessingParameterWidgetWrapper
from qgis.PyQt.QtWidgets import QComboBox

from ..catalogue import Parameter

_EXTENSIONS = (".srsmodel", ".srsfeatures")

# By path, the oldest first.
_titles: Dict[str, str] = {}


def remember(paths: Iterable[str], title: str) -> None:
    for path in paths:
        if path.lower().endswith(_EXTENSIONS):
            _titles.pop(path, None)
            _titles[path] = f"{title}, {time.strftime('%H:%M:%S')}"


def offered(extensions: List[str]) -> List[Tuple[str, str]]:
    """Paths with their titles, the newest first."""
    made = reversed(list(_titles.items()))
    return [(path, title) for path, title in made if path.lower().rpartition(".")[2] in extensions and os.path.isfile(path)]


class MadeFiles(QComboBox):
    """Stands below a file's box, and fills it in. It looks anew whenever it is opened, since dialogs stay open."""

    def __init__(self, parameter: Parameter, target: QgsAbstractProcessingParameterWidgetWrapper, context: object) -> None:
        super().__init__()
        self._extensions, self._target, self._context = parameter.extensions, target, context
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self._take)
        self._list()
        if parameter.required and self.count() > 1:
            self.setCurrentIndex(1)
            self._take(1)
        target.widgetValueHasChanged.connect(self._show_taken)

    @staticmethod
    def suits(parameter: Parameter) -> bool:
        return not parameter.is_output and any(f".{extension}" in _EXTENSIONS for extension in parameter.extensions)

    def showPopup(self) -> None:
        self._list()
        super().showPopup()

    def _list(self) -> None:
        self.clear()
        self.addItem("or choose one that was just made…", "")
        for path, title in offered(self._extensions):
            self.addItem(title, path)
        self._show_taken()

    def _show_taken(self, *_: object) -> None:
        self.setCurrentIndex(max(0, self.findData(self._target.parameterValue())))

    def _take(self, index: int) -> None:
        self._target.setParameterValue(self.itemData(index), self._context)
