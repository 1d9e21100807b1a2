"""A chart of each class's mean in each band, with a band of one standard deviation around it."""
from typing import Any, Callable, Dict, List

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPalette, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

_MARGIN = 6


class SignatureChart(QWidget):
    def __init__(self, colour_of: Callable[[str], QColor]) -> None:
        super().__init__(toolTip="Each class's mean in each band, and one standard deviation around it")
        self._colour_of = colour_of
        self._bands: List[Dict[str, Any]] = []
        self.classes: List[Dict[str, Any]] = []
        self.setMinimumHeight(100)
        self.hide()

    def show_signatures(self, bands: List[Dict[str, Any]], classes: List[Dict[str, Any]]) -> None:
        self._bands, self.classes = bands, classes
        self.setVisible(bool(classes))
        self.update()

    def paintEvent(self, _: Any) -> None:
        if not self.classes:
            return
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        # Colours of classes are chosen to show on white, whatever the theme.
        painter.fillRect(self.rect(), QColor("white"))
        painter.setPen(self.palette().color(QPalette.ColorRole.Mid))
        painter.drawRect(self.rect())

        low = min(mean - spread for one in self.classes for mean, spread in zip(one["mean"], one["deviation"]))
        high = max(mean + spread for one in self.classes for mean, spread in zip(one["mean"], one["deviation"]))
        plot = self._draw_axes(painter, f"{low:.4g}", f"{high:.4g}")

        def y_of(value: float) -> float:
            return float(plot.bottom() - plot.height() * (value - low) / (high - low or 1))

        for one in self.classes:
            self._draw_class(painter, one, y_of, plot)

    def _draw_axes(self, painter: QPainter, low: str, high: str) -> QRectF:
        """Returns what is left for the lines."""
        metrics, align = painter.fontMetrics(), Qt.AlignmentFlag
        inside = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -2)
        plot = inside.adjusted(max(metrics.horizontalAdvance(low), metrics.horizontalAdvance(high)) + _MARGIN, 0, 0, -metrics.height())
        painter.setPen(QColor("#444444"))
        painter.drawText(inside, align.AlignLeft | align.AlignTop, high)
        painter.drawText(inside.adjusted(0, 0, 0, -metrics.height()), align.AlignLeft | align.AlignBottom, low)
        below = QRectF(plot.left(), plot.bottom(), plot.width(), metrics.height())
        for band, side in ((self._bands[0], align.AlignLeft), (self._bands[-1], align.AlignRight)):
            name = f"{band['wavelength']:.0f} nm" if band["wavelength"] else band["name"]
            painter.drawText(below, side, metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(plot.width() / 2)))
        return plot

    def _draw_class(self, painter: QPainter, signature: Dict[str, Any], y_of: Callable[[float], float], plot: QRectF) -> None:
        def line(deviations: int) -> List[QPointF]:
            values = [mean + deviations * spread for mean, spread in zip(signature["mean"], signature["deviation"])]
            # A single band is drawn as a level line.
            values = values * 2 if len(values) == 1 else values
            return [QPointF(plot.left() + plot.width() * index / (len(values) - 1), y_of(value)) for index, value in enumerate(values)]

        colour = self._colour_of(signature["name"])
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour.red(), colour.green(), colour.blue(), 40))
        painter.drawPolygon(QPolygonF([*line(1), *reversed(line(-1))]))
        painter.setPen(QPen(colour, 2))
        painter.drawPolyline(QPolygonF(line(0)))
