"""The labels and the legend of a layout. Sizes of letters are in points."""
import textwrap
from typing import List, Tuple

from qgis.core import (
    QgsLayoutItemLabel, QgsLayoutItemLegend, QgsLayoutItemMap, QgsLegendRenderer, QgsMapLayerLegendUtils, QgsPrintLayout, QgsRasterLayer,
    QgsTextFormat)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QFont

from .. import versions

_MILLIMETRES_PER_POINT = 0.353
_SMALLEST_LETTERS = 4


def font(size: float, is_bold: bool = False) -> QFont:
    chosen = QFont()
    chosen.setPointSizeF(size)
    chosen.setBold(is_bold)
    return chosen


def text_format(size: float) -> QgsTextFormat:
    return QgsTextFormat.fromQFont(font(size))


def add_label(layout: QgsPrintLayout, name: str, text: str, place: QRectF, size: float, is_bold: bool = False) -> None:
    """A long text gets smaller letters, so that it stays within its place."""
    while size > _SMALLEST_LETTERS and _height_of(text, place.width(), size) > place.height():
        size -= 0.5
    label = QgsLayoutItemLabel(layout)
    label.setId(name)
    label.setHAlign(Qt.AlignmentFlag.AlignLeft)

    # QGIS would run what stands between [% and %], and would put today's date in place of $CURRENT_DATE.
    label.setText(text.replace("[%", "[\u2060%").replace("$CURRENT_DATE", "$\u2060CURRENT_DATE"))
    if hasattr(label, "setTextFormat"):
        label.setTextFormat(QgsTextFormat.fromQFont(font(size, is_bold)))
    else:
        label.setFont(font(size, is_bold))
    layout.addLayoutItem(label)
    label.attemptSetSceneRect(place)


def add_legend(layout: QgsPrintLayout, frame: QgsLayoutItemMap, raster: QgsRasterLayer, place: QRectF) -> None:
    """It lists the classes alone, without the layer's name and QGIS's line for the band."""
    legend = QgsLayoutItemLegend(layout)
    legend.setId("Legend")
    legend.setLinkedMap(frame)
    legend.setAutoUpdateModel(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    node = root.addLayer(raster)
    QgsLegendRenderer.setNodeLegendStyle(node, versions.HIDDEN_IN_LEGEND)

    names = [entry.label for entry in raster.renderer().classes()]
    columns, size = _fitting_legend(names, place)
    entries = len(legend.model().layerOriginalLegendNodes(node))
    shown = list(range(entries - len(names), entries))
    QgsMapLayerLegendUtils.setLegendNodeOrder(node, shown)
    for index, name in zip(shown, names):
        lines = _lines(name, _width_for_names(place, columns), size)
        if len(lines) > 1:
            QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, index, "\n".join(lines))
    legend.model().refreshLayerLegend(node)

    height = size * _MILLIMETRES_PER_POINT
    legend.setStyleFont(versions.LABEL_IN_LEGEND, font(size))
    legend.setSymbolWidth(1.8 * height)
    legend.setSymbolHeight(1.1 * height)
    legend.setStyleMargin(versions.SYMBOL_IN_LEGEND, 0.4 * height)
    legend.setColumnCount(columns)
    legend.setSplitLayer(True)
    legend.setBoxSpace(0)
    layout.addLayoutItem(legend)
    legend.attemptSetSceneRect(place)


def _lines(text: str, width: float, size: float) -> List[str]:
    # A letter is a little over half as wide as it is high.
    return textwrap.wrap(text, max(4, int(width / (0.58 * size * _MILLIMETRES_PER_POINT)))) or [""]


def _height_of(text: str, width: float, size: float) -> float:
    return 1.3 * size * _MILLIMETRES_PER_POINT * sum(len(_lines(paragraph, width, size)) for paragraph in text.split("\n"))


def _width_for_names(place: QRectF, columns: int) -> float:
    return float(place.width() / columns - 9)


def _fitting_legend(names: List[str], place: QRectF) -> Tuple[int, float]:
    """Gives the number of columns and the size of the letters."""
    for size in range(10, _SMALLEST_LETTERS - 1, -1):
        for columns in (1, 2):
            gaps = 0.5 * size * _MILLIMETRES_PER_POINT * len(names)
            if (_height_of("\n".join(names), _width_for_names(place, columns), size) + gaps) / columns <= place.height():
                return columns, size
    return 3, _SMALLEST_LETTERS
