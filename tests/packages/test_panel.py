"""The live panel in the QGIS application itself, worked with mouse and keys."""
import shutil

import numpy as np
import pytest

from support import files
from support.window import current_qgis, debians_qgis, run_in_window

both_versions = pytest.mark.parametrize("qgis", [debians_qgis, current_qgis])

# Columns and rows, model-labelled from a picture of the image in true colour.
SPOTS = {
    "forest": [(110, 70), (120, 150), (200, 130), (60, 215), (228, 215)],
    "village": [(45, 85), (30, 140), (72, 120), (35, 170), (65, 65)],
    "dryout": [(170, 208), (192, 195), (130, 231), (235, 174), (208, 210)],
    "water": [(40, 8), (180, 15), (202, 75), (167, 62), (82, 38)]}


@pytest.fixture
def amazon(data, tmp_path):
    (tmp_path / "work").mkdir()
    return shutil.copy(data / "sentinel2-amazon/sentinel2_l2a.tif", tmp_path / "work/amazon.tif")


def places_on(image):
    transform = files.gdal.Open(str(image)).GetGeoTransform()
    return {name: [files.gdal.ApplyGeoTransform(transform, *spot) for spot in spots] for name, spots in SPOTS.items()}


@both_versions
def test_from_an_image_alone_to_a_saved_map_in_forty_actions_though_the_sidecar_is_killed(qgis, amazon, data, tmp_path):
    outcome = run_in_window(qgis, "first_map", tmp_path, image=amazon, places=places_on(amazon))

    assert outcome["actions"] <= 40
    assert outcome["previewed"] and "% (" in outcome["accuracy"]
    stopped, recovered = outcome["told"]
    assert "has stopped" in stopped and "No sample was lost" in recovered
    samples = files.read_layer(tmp_path / "work/amazon samples.gpkg")
    assert sorted(row["class"] for row in samples) == sorted([*SPOTS] * 5)
    assert outcome["legend"] == outcome["colours"] and len(set(outcome["colours"].values())) == 4

    # By GDAL alone, on all of the data set's own polygons.
    mapped = files.gdal.Open(outcome["map"])
    truth = files.gdal.GetDriverByName("MEM").CreateCopy("", mapped)
    truth.GetRasterBand(1).Fill(0)
    polygons = str(data / "sentinel2-amazon/training.gpkg")
    for name in SPOTS:
        files.gdal.Rasterize(truth, polygons, where=f"class = '{name}'", burnValues=[outcome["codes"][name]])
    reference = truth.ReadAsArray()
    assert len(np.unique(reference)) == 5
    accuracy = (mapped.ReadAsArray() == reference)[reference > 0].mean()
    print(f"{outcome['actions']} actions, {accuracy:.1%} right")
    assert accuracy >= 0.95


@pytest.mark.parametrize("qgis, theme", [pytest.param(debians_qgis, "default", marks=pytest.mark.slow), (current_qgis, "Night Mapping")])
def test_every_tool_and_tab(qgis, theme, amazon, tmp_path):
    assert run_in_window(qgis, "tour", tmp_path, theme, image=amazon, places=places_on(amazon)) == {"stops": 10}


def test_the_tutorial(tmp_path):
    outcome = run_in_window(current_qgis, "tutorial", tmp_path)
    assert outcome["saved"].startswith(str(tmp_path)) and outcome["areas"] == 6 and len(outcome["classified"]) == 1
