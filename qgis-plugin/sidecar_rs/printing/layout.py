"""The print layout of an exported map: one A4 page that the analyst can edit, and its PDF. This runs in QGIS's main thread."""
import itertools
import os
from typing import Any, Dict, Optional

from qgis.core import QgsLayoutExporter, QgsPrintLayout, QgsProcessingException, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QRectF

from .. import placement, versions
from . import frame, layers, text

# These are in millimetres, on a page of 297 by 210.
_MARGIN, _RIGHT, _TOP, _BOTTOM = 12, 285, 32, 194
_WIDEST_MAP, _WIDEST_PANEL = 192, 95


def make_layout(project: QgsProject, raster: QgsRasterLayer, districts: Optional[QgsVectorLayer], result: Dict[str, Any]) -> QgsPrintLayout:
    """The result is that of export-map. An earlier layout of the same name stays, since it may have been edited."""
    names = itertools.chain([result["title"]], (f"{result['title']} {number}" for number in itertools.count(2)))
    name = next(name for name in names if project.layoutManager().layoutByName(name) is None)
    classes = layers.styled_map(raster, result["legend"])
    shown = [classes] if districts is None else [layers.outlined_districts(districts, result["zone_field"]), classes]
    layers.add_in_group(project, f"Layout: {name}", shown)

    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(name)
    text.add_label(layout, "Title", result["title"], QRectF(_MARGIN, 10, _RIGHT - _MARGIN, 11), size=20, is_bold=True)
    text.add_label(layout, "Scene and date", result["subject"], QRectF(_MARGIN, 21, _RIGHT - _MARGIN, 8), size=11)
    drawn = frame.add_map(layout, shown, classes, QRectF(_MARGIN + 4, _TOP, _WIDEST_MAP, _BOTTOM - _TOP))

    left = drawn.pos().x() + drawn.rect().width() + 8
    width = min(_WIDEST_PANEL, _RIGHT - left)
    text.add_legend(layout, drawn, classes, QRectF(left, _TOP, width, 100))
    if drawn.crs().isValid():
        frame.add_north_arrow(layout, drawn, QRectF(left, 135, 7, 14))
        frame.add_scale_bar(layout, drawn, QRectF(left + 11, 139, width - 20, 10))
    grid = f"Grid: {drawn.crs().description() or 'Lambert azimuthal equal-area'}.\n" if drawn.crs().isValid() else ""
    text.add_label(layout, "Accuracy", result["accuracy"], QRectF(left, 154, width, 21), size=9)
    text.add_label(layout, "Credits", grid + result["credits"], QRectF(left, 177, width, _BOTTOM - 177), size=7.5)
    project.layoutManager().addLayout(layout)
    return layout


def write_pdf(layout: QgsPrintLayout, path: str) -> None:
    # The text can then be searched and copied.
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.textRenderFormat = versions.TEXT_AS_TEXT

    def export(_: str, staged: str) -> None:
        if QgsLayoutExporter(layout).exportToPdf(staged, settings) != QgsLayoutExporter.ExportResult.Success:
            raise QgsProcessingException(f"'{path}' cannot be written; export the layout '{layout.name()}' from the Layout Manager.")

    placement.place_all({path: [os.path.basename(path)]}, export)
