"""What a validation found: the areas, and the error matrix."""
import html
from typing import List, Optional

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QHeaderView, QLabel, QTreeWidget, QTreeWidgetItem, QWidget

from .runs import Result
from .widgets import column


class Findings(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.areas, self.matrix = QTreeWidget(rootIsDecorated=False), QTreeWidget(rootIsDecorated=False)
        for table in (self.areas, self.matrix):
            table.header().setStretchLastSection(False)
            table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.areas.setColumnCount(4)
        # In a narrow panel the names give way, and never a figure.
        self.areas.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setLayout(column(self.areas, QLabel("Points by mapped class (rows) and true class", wordWrap=True), self.matrix))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.clear()

    def clear(self) -> None:
        self.areas.clear()
        self.matrix.clear()
        self.hide()

    def show_result(self, result: Result) -> None:
        unit = "pixels" if result["areas"][0]["mapped_ha"] is None else "ha"
        rows = []
        for area in result["areas"]:
            mapped, estimated, low, high = [_figure(area[f"{kind}_{unit}"]) for kind in ("mapped", "estimated", "low", "high")]
            rows.append([area["name"], mapped, estimated, low if low == high else f"{low} to {high}"])
        _fill(self.areas, ["Class", f"Mapped, {unit}", "Estimated", "95% interval"], rows)

        names = [one["name"] for one in result["accuracy"]["classes"]]
        _fill(self.matrix, ["", *names], [[name, *map(str, counts)] for name, counts in zip(names, result["accuracy"]["matrix"])])
        self.show()


def _fill(table: QTreeWidget, header: List[str], rows: List[List[str]]) -> None:
    table.clear()
    table.setColumnCount(len(header))
    table.setHeaderLabels(header)
    for texts in rows:
        item = QTreeWidgetItem(table, texts)
        item.setToolTip(0, html.escape(texts[0]))
        for number in range(1, len(texts)):
            item.setTextAlignment(number, Qt.AlignmentFlag.AlignRight)
    frame = table.header().sizeHint().height() + table.horizontalScrollBar().sizeHint().height() + 2 * table.frameWidth()
    table.setFixedHeight(frame + len(rows) * table.sizeHintForRow(0))


def _figure(value: Optional[float]) -> str:
    if value is None:
        return "not known"
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
