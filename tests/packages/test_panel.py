"""The live panel in the QGIS application itself, worked with mouse and keys."""
import csv
import shutil
from datetime import date
from pathlib import Path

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


@both_versions
def test_a_project_that_is_reopened_in_the_middle_of_validation_ends_with_the_same_figures(qgis, amazon, tmp_path):
    outcome = run_in_window(qgis, "reopening", tmp_path, image=amazon, places=places_on(amazon))
    assert outcome["reopened"] == outcome["unbroken"] and outcome["unbroken"][2] == "amazon map 2" and len(outcome["unbroken"]) == 11
    assert "drawn on another map, 'amazon map 2'" in outcome["other"] and all("is gone" in text for text in outcome["gone"])


def centre_of(path, column, row):
    return files.gdal.ApplyGeoTransform(files.gdal.Open(str(path)).GetGeoTransform(), column + 0.5, row + 0.5)


def true_values(path, column, row):
    """The wavelength and the value of each band."""
    image = files.gdal.Open(str(path))
    bands = [image.GetRasterBand(number + 1) for number in range(image.RasterCount)]
    stored = [band.ReadAsArray(column, row, 1, 1).item() for band in bands]
    return [
        (float(band.GetMetadataItem("wavelength") or "nan"), np.nan if value == band.GetNoDataValue() else value * (band.GetScale() or 1))
        for band, value in zip(bands, stored)]


def test_a_series_of_23_files_is_mapped_from_points_and_its_profiles_are_those_of_the_files(data, tmp_path):
    paths = sorted(shutil.copytree(data / "modis-mato-grosso/2011-12", tmp_path / "work").glob("*.tif"))
    samples = shutil.copy(data / "modis-mato-grosso/samples.gpkg", tmp_path / "work")
    given = dict(paths=paths, samples=samples, subset="date_from = '2011-09-01'", place=centre_of(paths[0], 20, 12))
    outcome = run_in_window(current_qgis, "profiles", tmp_path, kind="series", **given)

    days = [path.stem[-10:] for path in paths]
    expected = [(date.fromisoformat(day).toordinal(), true_values(path, 20, 12)[2][1]) for day, path in zip(days, paths)]
    assert len(days) == 23 and outcome["over time"]["axis"] == outcome["judged by"]["axis"] == "Date"
    np.testing.assert_allclose(np.array(outcome["over time"]["points"], float), expected, rtol=1e-6)
    assert [row["date"] for row in csv.DictReader(open("nir.csv", encoding="utf-8-sig"))] == days
    spectrum = sorted(one for one in true_values(paths[7], 20, 12) if one[0] > 0)
    np.testing.assert_allclose(outcome["spectrum"]["points"], spectrum, rtol=1e-6)
    assert (outcome["shown"][-10:], outcome["flipped"][-10:], outcome["judged by"]["lines"]) == (days[7], days[0], 1)

    names = np.vectorize(lambda code: outcome["names"][str(code)])
    mapped, corrected = names(files.read(outcome["map"])), names(files.read(outcome["corrected"]))
    assert len(np.unique(mapped)) == outcome["over time"]["lines"] - 1 and Path(outcome["map"]).with_suffix(".srsmodel").exists()
    assert (corrected[11:14, 19:22] == outcome["painted"]).all() and (corrected[:8] == mapped[:8]).all() and (corrected != mapped).any()


def test_a_spectrum_is_that_of_the_file_and_comes_back_from_a_library(data, tmp_path):
    image = shutil.copytree(data / "enmap-potsdam", tmp_path / "work") / "enmap_potsdam.tif"
    given = dict(paths=[image], samples=image.with_name("points.gpkg"), class_field="level_1", place=centre_of(image, 40, 30))
    outcome = run_in_window(current_qgis, "profiles", tmp_path, "Night Mapping", kind="cube", **given)

    drawn = [point for point in outcome["spectrum"]["points"] if point[1] is not None]
    np.testing.assert_allclose(drawn, sorted(one for one in true_values(image, 40, 30) if not np.isnan(one[1])), rtol=1e-6)
    assert outcome["spectrum"]["axis"] == "Wavelength (nm)" and len(drawn) < len(outcome["spectrum"]["points"])
    np.testing.assert_allclose(*(np.array(outcome[f"from the {kind}"]["points"], float) for kind in ("library", "image")), rtol=1e-6)
    assert min(outcome["scores"]) >= outcome["threshold"] > 0


def test_six_band_files_are_ready_for_a_stroke_in_six_actions(amazon, tmp_path):
    paths = [tmp_path / f"work/T21MXT_20200801T140059_{name}.tif" for name in ("B02", "B03", "B04", "B08", "B11", "B12")]
    for path, number in zip(paths, (2, 3, 4, 8, 11, 12)):
        files.gdal.Translate(str(path), str(amazon), bandList=[number])
    outcome = run_in_window(debians_qgis, "profiles", tmp_path, kind="band files", paths=paths)
    assert outcome["actions"] <= 6 and outcome["ready"] and outcome["colours"] == "True colour"
