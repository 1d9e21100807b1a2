"""Draws a plot. The ground is white in any theme, since the classes' colours are chosen for it."""
import itertools
import math
from datetime import date
from typing import Any, Callable, List, Tuple

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from .curves import BAND, DATE, DATE_NUMBER, Line, Plot

Ticks = List[Tuple[float, str]]
Placing = Callable[[float, float], QPointF]

_MARGIN = 6
_MOST_DOTS = 60
_MOST_LEGEND_ROWS = 4
_INK, _GRID = QColor("#333333"), QColor("#e4e4e4")


class Chart(QWidget):
    def __init__(self, height: int = 260) -> None:
        super().__init__()
        self.plot = Plot()
        self.setMinimumHeight(height)
        self.setSizePolicy(self.sizePolicy().Policy.Expanding, self.sizePolicy().Policy.Expanding)

    def show_plot(self, plot: Plot) -> None:
        self.plot = plot
        self.update()

    def paintEvent(self, _: Any) -> None:
        painter = QPainter(self)
        draw(painter, QRectF(self.rect()), self.plot)
        painter.end()


def draw(painter: QPainter, page: QRectF, plot: Plot) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(page, QColor("white"))
    points = [(x, y, spread) for line in plot.lines for x, y, spread in line.points if y is not None]
    if not points:
        return
    across = _widened([x for line in plot.lines for x, _, _ in line.points])
    up = _widened([y + side * spread for _, y, spread in points for side in (-1, 1)])

    metrics = painter.fontMetrics()
    inside = page.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
    legend_height = _draw_legend(painter, inside, plot.lines)
    y_ticks = _round_ticks(*up, most=max(4, page.height() / (3 * metrics.height())))
    left = max(metrics.horizontalAdvance(label) for _, label in y_ticks) + _MARGIN
    frame = inside.adjusted(left, metrics.height(), -_MARGIN, -legend_height - 2 * metrics.height())

    def place(x: float, y: float) -> QPointF:
        return QPointF(
            frame.left() + frame.width() * (x - across[0]) / (across[1] - across[0]),
            frame.bottom() - frame.height() * (y - up[0]) / (up[1] - up[0]))

    room = frame.width() / metrics.horizontalAdvance("2000-00-00" if plot.x_title == DATE else "0000000")
    x_ticks = _date_ticks(*across, room) if plot.x_title == DATE else _round_ticks(*across, room, plot.x_title in (BAND, DATE_NUMBER))
    _draw_axes(painter, frame, plot, [(place(x, 0).x(), text) for x, text in x_ticks], [(place(0, y).y(), text) for y, text in y_ticks])
    for line in plot.lines:
        _draw_line(painter, line, place, plot.is_scatter or line.is_dotted)
    painter.setPen(QPen(_INK, 1.5, Qt.PenStyle.DashLine))
    for x in plot.marks:
        painter.drawLine(place(x, up[0]), place(x, up[1]))


def _visible(colour: QColor) -> QColor:
    """A thin line of a very light colour is lost on white."""
    return colour.darker(135) if colour.lightness() > 200 else colour


def _widened(values: List[float]) -> Tuple[float, float]:
    low, high = min(values), max(values)
    margin = 0.03 * (high - low) or 1
    return low - margin, high + margin


def _round_ticks(low: float, high: float, most: float, are_whole: bool = False) -> Ticks:
    least_step = max((high - low) / max(most, 3), are_whole)
    power = 10 ** math.floor(math.log10(least_step))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least_step)
    return [(count * step, f"{count * step:.6g}") for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _date_ticks(low: float, high: float, most: float) -> Ticks:
    """At the start of a month, or on days if the series is short."""
    first, last = date.fromordinal(math.ceil(low)), date.fromordinal(math.floor(high))
    months = range(12 * first.year + first.month - (first.day == 1), 12 * last.year + last.month)
    if len(months) < 2:
        return [(day, date.fromordinal(int(day)).isoformat()) for day, _ in _round_ticks(low, high, most, are_whole=True)]
    step = next((count for count in (1, 2, 3, 4, 6, 12, 24, 60) if len(months) / count <= most), 120)
    starts = [date(month // 12, month % 12 + 1, 1) for month in months if month % step == 0]
    return [(start.toordinal(), start.isoformat()[:7]) for start in starts]


def _draw_axes(painter: QPainter, frame: QRectF, plot: Plot, x_ticks: Ticks, y_ticks: Ticks) -> None:
    """The ticks are in pixels."""
    height, align = painter.fontMetrics().height(), Qt.AlignmentFlag
    painter.setPen(_GRID)
    for x, _ in x_ticks:
        painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()))
    for y, _ in y_ticks:
        painter.drawLine(QPointF(frame.left(), y), QPointF(frame.right(), y))

    painter.setPen(_INK)
    painter.drawPolyline(QPolygonF([frame.topLeft(), frame.bottomLeft(), frame.bottomRight()]))
    for x, label in x_ticks:
        half = painter.fontMetrics().horizontalAdvance(label) / 2
        left = min(x - half, frame.right() + _MARGIN - 2 * half)
        painter.drawText(QRectF(left, frame.bottom(), 3 * half, height), align.AlignLeft, label)
    for y, label in y_ticks:
        painter.drawText(QRectF(0, y - height / 2, frame.left() - 3, height), align.AlignRight, label)
    painter.drawText(QRectF(frame.left(), frame.bottom() + height, frame.width(), height), align.AlignHCenter, plot.x_title)
    painter.drawText(QRectF(frame.left(), frame.top() - height, frame.width(), height), align.AlignLeft, plot.y_title)


def _draw_legend(painter: QPainter, inside: QRectF, lines: List[Line]) -> float:
    """At the foot. Returns its height."""
    metrics = painter.fontMetrics()
    height, x, row, places = metrics.height(), 0.0, 0, []
    for line in lines:
        width = 2 * height + metrics.horizontalAdvance(line.name)
        row, x = (row + 1, 0.0) if x > 0 and x + width > inside.width() else (row, x)
        places.append((x, row, line))
        x += width
    rows = min(row + 1, _MOST_LEGEND_ROWS)
    for x, row, line in (one for one in places if one[1] < rows):
        corner = QPointF(inside.left() + x, inside.bottom() - (rows - row) * height)
        painter.fillRect(QRectF(corner.x(), corner.y() + height / 3, height, height / 3), _visible(line.colour))
        painter.setPen(_INK)
        painter.drawText(QPointF(corner.x() + height + 3, corner.y() + metrics.ascent()), line.name)
    return float(rows * height)


def _draw_line(painter: QPainter, line: Line, place: Placing, is_scatter: bool) -> None:
    for is_gap, group in itertools.groupby(line.points, key=lambda point: point[1] is None):
        run = [] if is_gap else [(x, y or 0.0, spread) for x, y, spread in group]
        upper, middle, lower = ([place(x, y + side * spread) for x, y, spread in run] for side in (1, 0, -1))
        painter.setPen(Qt.PenStyle.NoPen)
        if not is_scatter:
            painter.setBrush(QColor(line.colour.red(), line.colour.green(), line.colour.blue(), 35))
            painter.drawPolygon(QPolygonF([*upper, *reversed(lower)]))
        painter.setBrush(_visible(line.colour))
        for dot in middle if is_scatter or len(line.points) <= _MOST_DOTS or len(middle) == 1 else []:
            painter.drawEllipse(dot, 2.2, 2.2)
        if not is_scatter:
            painter.setPen(QPen(_visible(line.colour), 1.5, Qt.PenStyle.DashLine if line.is_dashed else Qt.PenStyle.SolidLine))
            painter.drawPolyline(QPolygonF(middle))
