"""Saves a plot as a picture or a table."""
import csv
import os
from datetime import date
from typing import Any, Callable, List

from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QImage, QPainter
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from . import chart
from .curves import BAND, DATE, WAVELENGTH, Plot

PICTURE, TABLE = "Picture (*.png)", "Table (*.csv)"

_PAGE = QRectF(0, 0, 720, 450)
_SHARPNESS = 3

# With these headings a table of spectra is a library for the tools.
_HEADINGS = {WAVELENGTH: "wavelength", BAND: "band", DATE: "date"}


def ask_and_save(parent: QWidget, plot: Plot, folder: str, kinds: List[str], refused: Callable[[str], None]) -> None:
    path, kind = QFileDialog.getSaveFileName(parent, "Save", folder, ";;".join(kinds))
    if not path:
        return
    try:
        save(plot, path if path.lower().endswith((".png", ".csv")) else path + (".png" if kind == PICTURE else ".csv"))
    except OSError:
        refused(f"'{os.path.basename(path)}' cannot be written; close it in other programs, or choose another folder.")


def save(plot: Plot, path: str) -> None:
    if path.lower().endswith(".csv"):
        with open(path, "w", newline="", encoding="utf-8-sig") as file:
            csv.writer(file).writerows(_rows(plot))
        return
    picture = QImage(int(_PAGE.width()) * _SHARPNESS, int(_PAGE.height()) * _SHARPNESS, QImage.Format.Format_RGB32)
    painter = QPainter(picture)
    painter.scale(_SHARPNESS, _SHARPNESS)
    chart.draw(painter, _PAGE, plot)
    painter.end()
    if not picture.save(path):
        raise OSError(path)


def as_cell(text: str) -> str:
    """A spreadsheet must not take a name for a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def _rows(plot: Plot) -> List[List[Any]]:
    if plot.is_scatter:
        points = [[as_cell(line.name), x, y] for line in plot.lines for x, y, _ in line.points]
        return [["class", as_cell(plot.x_title), as_cell(plot.y_title)], *points]
    columns = [{x: y for x, y, _ in line.points if y is not None} for line in plot.lines]
    header = [_HEADINGS.get(plot.x_title, plot.x_title), *(as_cell(line.name) for line in plot.lines)]
    places = sorted({x for column in columns for x in column})
    return [header, *([date.fromordinal(int(x)) if plot.x_title == DATE else x, *(column.get(x) for column in columns)] for x in places)]
