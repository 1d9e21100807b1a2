"""What all tabs have in common: controls that scroll, a status of fixed height, and one main button that is always in sight."""
from abc import abstractmethod
from typing import List, Sequence

from qgis.PyQt.QtWidgets import QFrame, QPushButton, QScrollArea, QWidget

from .widgets import Part, column, row

_STATUS_LINES = 4


class Page(QWidget):
    def lay_out(self, controls: List[Part], messages: List[Part], main: QPushButton, beside_main: Sequence[QPushButton] = ()) -> None:
        body, status = _scrolling(controls), _scrolling(messages)
        body.setMinimumWidth(body.widget().minimumSizeHint().width() + body.verticalScrollBar().sizeHint().width())
        status.setFixedHeight(_STATUS_LINES * self.fontMetrics().lineSpacing() + 8)
        status.setFrameShape(QFrame.Shape.StyledPanel)
        self.status = status.widget().layout()
        main.setStyleSheet("QPushButton { font-weight: bold; padding: 5px; }")
        foot = row(*beside_main)
        foot.addWidget(main, stretch=1)
        self.setLayout(column(body, status, foot))
        self.layout().setContentsMargins(2, 2, 2, 2)

    @abstractmethod
    def set_active(self, is_active: bool) -> None:
        """Only the tab in front may use the canvas."""

    @abstractmethod
    def shut(self) -> None:
        """The plugin is being unloaded."""

    def has_the_keys(self) -> bool:
        return False

    def press_number(self, number: int) -> None:
        """Only a tab with classes has a use for it."""

    def undo(self) -> None:
        """Only a tab that changes something has a use for it."""


def _scrolling(parts: List[Part]) -> QScrollArea:
    content = QWidget()
    content.setLayout(column(*parts))
    content.layout().setContentsMargins(2, 2, 2, 2)
    # All spare height goes here, so that no button moves when a text grows.
    content.layout().addStretch(1)
    area = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
    area.setWidget(content)
    return area
