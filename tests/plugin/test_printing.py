"""From a finished map to what a client gets, in QGIS."""
import html
import os
import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from qgis.core import (
    QgsLayoutItemLabel, QgsLayoutItemLegend, QgsPalettedRasterRenderer, QgsProcessingFeatureSourceDefinition, QgsRasterLayer,
    QgsRasterRange, QgsVectorLayer)
from qgis.PyQt.QtGui import QColor

from support import client_job, files
from support.sidecar import PROGRAM


def text_in(pdf):
    return subprocess.run(["pdftotext", pdf, "-"], check=True, capture_output=True, text=True).stdout


def test_one_run_gives_the_workbook_the_polygons_the_report_and_an_editable_layout(process, project, data):
    paths = client_job.finish(data, client_job.PERSIAN)
    layers = project.addMapLayers(
        [QgsRasterLayer(paths[0], "map"), QgsVectorLayer(paths[1], "points"), QgsVectorLayer(paths[2], "districts")])
    own_style = layers[2].renderer().dump()
    outputs = {
        key: os.path.abspath(name) for key, name in dict(WORKBOOK="b.xlsx", POLYGONS="map.gpkg", REPORT="r.html", PDF="m.pdf").items()}
    given = {**dict(zip(["INPUT", "SAMPLES", "ZONES"], layers)), "TITLE": "Land [% 6 * 7 %]", "CREDITS": "Copernicus"}
    result = process("exportmap", load=True, **given, **outputs)
    assert result["PDF"] == outputs["PDF"] and all(map(os.path.isfile, outputs.values()))

    layout, = project.layoutManager().layouts()
    assert {"Title", "Map", "Legend", "Scale bar", "North arrow", "Accuracy", "Credits"} <= {
        item.id() for item in layout.items() if hasattr(item, "id")}
    assert "42" not in layout.itemById("Title").currentText() and layout.itemById("Map").grid().enabled()
    legend = next(item for item in layout.items() if isinstance(item, QgsLayoutItemLegend))
    listed = [node.data(0) for node in legend.model().layerLegendNodes(legend.model().rootGroup().children()[0])]
    assert set(listed) <= set(client_job.PERSIAN.values()) and len(listed) >= 4
    assert "overall accuracy, weighted by area" in " ".join(text_in(outputs["PDF"]).split()) and "Band 1" not in text_in(outputs["PDF"])
    assert layers[2].renderer().dump() == own_style

    polygons = next(layer for layer in project.mapLayers().values() if layer.source().startswith(outputs["POLYGONS"]))
    assert [category.label() for category in polygons.renderer().categories()] == listed
    assert "paletteEntry" in Path("map.qml").read_text()


def test_labels_typed_into_the_style_name_the_codes_of_a_map_and_its_points_still_match(process, project):
    codes = np.uint8(np.indices((60, 80))[0] // 20 + 1)
    layer = project.addMapLayer(QgsRasterLayer(os.path.abspath(files.write_raster("map.tif", codes)), "map"))
    labels = {1: "Wheat, irrigated: 2024", 2: "Forest", 3: "Forest"}
    classes = [QgsPalettedRasterRenderer.Class(code, QColor(80 * code, 0, 0), label) for code, label in labels.items()]
    layer.setRenderer(QgsPalettedRasterRenderer(layer.dataProvider(), 1, classes))
    places = [(column, row) for row in range(2, 60, 5) for column in range(2, 80, 10)]
    points = [(f"POINT ({files.place(column + 0.5, row + 0.5)})", int(codes[row, column])) for column, row in places]
    samples = os.path.abspath(files.write_layer("points.gpkg", points))

    process("exportmap", INPUT=layer, SAMPLES=samples, WORKBOOK=os.path.abspath("b.xlsx"), POLYGONS=os.path.abspath("p.gpkg"))
    assert [row["class"] for row in files.read_layer("p.gpkg")] == [labels[1], "Forest", "Forest (3)"]
    rows = [row for sheet in openpyxl.load_workbook("b.xlsx") if sheet.title == "Error matrix" for row in sheet.values]
    assert [row[1:4] for row in rows if row[0] == labels[1]] == [(32, 0, 0)]


def test_a_second_layout_leaves_the_first_and_both_outlive_the_project(process, project):
    path = os.path.abspath(files.write_raster("map.tif", np.uint8(np.indices((50, 80))[0] // 10 + 1)))
    for _ in range(2):
        process("exportmap", INPUT=path, WORKBOOK="TEMPORARY_OUTPUT")
    assert project.write(os.path.abspath("p.qgz")) and project.read(os.path.abspath("p.qgz"))
    assert sorted(layout.name() for layout in project.layoutManager().layouts()) == ["Land cover", "Land cover 2"]
    layout = project.layoutManager().layouts()[0]
    assert [layer.isValid() for layer in layout.itemById("Map").layers()] == [True]
    assert any("not been measured" in item.text() for item in layout.items() if isinstance(item, QgsLayoutItemLabel))


@pytest.mark.parametrize("epsg, place", [(3857, (1_000_000, 20, 0, 8_400_738, 0, -20)), (4326, (9, 0.0001792, 0, 60.0045, 0, -0.00009))])
def test_a_map_in_web_mercator_or_degrees_is_printed_true_to_scale(process, project, epsg, place):
    """Both are 2 km wide on the ground, at 60 degrees north."""
    path = files.write_raster("map.tif", np.ones((100, 200), np.uint8), transform=place, epsg=epsg)
    process("exportmap", INPUT=os.path.abspath(path), WORKBOOK="TEMPORARY_OUTPUT")
    frame = project.layoutManager().layouts()[0].itemById("Map")
    assert (frame.crs().authid(), frame.extent().width()) == ("EPSG:32632", pytest.approx(2060, rel=0.01))


@pytest.mark.parametrize("change", ["none", "a filter", "a selection", "a nodata value"])
def test_the_reports_command_repeats_a_run_on_the_layers_of_a_reopened_project(process, project, scene, change):
    image, samples = project.addMapLayers([QgsRasterLayer(str(scene.image), "image"), QgsVectorLayer(str(scene.samples), "samples")])
    if change == "a filter":
        samples.setSubsetString("fid > 1")
    if change == "a nodata value":
        image.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-5, -5)])
    assert project.write(os.path.abspath("p.qgz")) and project.read(os.path.abspath("p.qgz"))
    image, samples = (project.mapLayersByName(name)[0] for name in ("image", "samples"))
    if change == "a selection":
        samples.selectByIds([feature.id() for feature in samples.getFeatures()][1:])
        samples = QgsProcessingFeatureSourceDefinition(samples.id(), True)
    outputs = {"OUTPUT": os.path.abspath("map.tif"), "REPORT": os.path.abspath("r.html")}
    process("maplandcover", INPUT=image, SAMPLES=samples, CLASS_FIELD="class", TREES=10, **outputs)
    first = files.read("map.tif")
    os.remove("map.tif")
    words = shlex.split(html.unescape(re.findall("<pre>(.*?)</pre>", Path("r.html").read_text(), re.DOTALL)[-1]))
    assert change != "none" or str(scene.image) in words
    subprocess.run([PROGRAM, *words[1:]], check=True, capture_output=True)
    np.testing.assert_array_equal(files.read("map.tif"), first)
