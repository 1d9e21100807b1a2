"""Small parts that the tabs share."""
from typing import Any, Callable, Dict, List, Optional, Union

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QIcon, QPixmap
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QLayout, QPushButton, QToolButton, QVBoxLayout, QWidget

Part = Union[QWidget, QLayout]


class Note(QLabel):
    """Text that wraps, takes no room while it is empty, and is never read as HTML, since it may hold the analyst's names."""

    def __init__(self, text: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.say(text)

    def say(self, text: str) -> None:
        self.setStyleSheet("")
        self.setText(text)
        self.setHidden(not text)

    def warn(self, text: str) -> None:
        self.say(text)
        self.setStyleSheet("QLabel { border-left: 3px solid #e69f00; padding-left: 2px; }")


def row(*parts: Part) -> QHBoxLayout:
    return _filled(QHBoxLayout(), list(parts))


def column(*parts: Part) -> QVBoxLayout:
    return _filled(QVBoxLayout(), list(parts))


def button(text: str, tip: str, action: Callable[[], object]) -> QPushButton:
    made = QPushButton(text, toolTip=tip)
    made.clicked.connect(lambda: action())
    return made


def icon_button(icon: str, tip: str, action: Callable[[], object]) -> QToolButton:
    """The icon is one of QGIS's theme."""
    made = QToolButton(toolTip=tip, autoRaise=True)
    made.setIcon(QgsApplication.getThemeIcon(icon))
    made.clicked.connect(lambda: action())
    return made


def narrow(box: QComboBox) -> Any:
    """A long name must not widen the dock."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(6)
    box.setSizePolicy(box.sizePolicy().Policy.Expanding, box.sizePolicy().Policy.Fixed)
    return box


def swatch(colour: QColor) -> QIcon:
    square = QPixmap(14, 14)
    square.fill(colour)
    return QIcon(square)


def share_with_interval(share: Optional[float], interval: Optional[List[float]]) -> str:
    if share is None:
        return "not known"
    return f"{share:.0%}" + (f" ({interval[0]:.0%} to {interval[1]:.0%})" if interval else " (too few samples for an interval)")


def accuracy_in_words(accuracy: Dict[str, Any]) -> str:
    return share_with_interval(accuracy["overall_accuracy"], accuracy["ci95"]) + ("" if accuracy["independent"] else ", not independent")


def _filled(layout: Any, parts: List[Part]) -> Any:
    layout.setSpacing(4)
    for part in parts:
        (layout.addWidget if isinstance(part, QWidget) else layout.addLayout)(part)
    return layout
