"""Designed points that do not fit the map as it is now: copied, deleted, drawn on less ground, or read on another grid."""
import numpy as np
import pytest
from osgeo import gdal
from sklearn.metrics import roc_auc_score

from support import designs, files, noise
from support.sidecar import run, warning


@pytest.fixture
def land():
    truth, mapped = designs.landscape()
    files.write_raster("map.tif", mapped)
    return truth, mapped


@pytest.fixture
def points(land):
    return designs.design("map.tif", land[0], size=600)


@pytest.fixture
def training(land):
    """The image is far noisier in the east."""
    truth = land[0]
    random = np.random.default_rng(0)
    image = truth + random.normal(size=(2, *truth.shape)) * np.where(np.arange(400) < 200, 0.1, 0.8)
    samples = [(files.point(column, row), int(truth[row, column])) for column, row in random.integers(0, 400, (400, 2)).tolist()]
    return {
        "input": files.write_raster("image.tif", np.float32(image)), "samples": files.write_layer("s.gpkg", samples),
        "class_field": "class", "trees": 20}


def as_validation(points, field="reference"):
    return {"validation": designs.write(points)["samples"], "validation_field": field}


def test_the_order_of_a_coarse_and_a_fine_map_does_not_change_the_verdict(points):
    gdal.Translate("coarse.tif", "map.tif", xRes=200, yRes=200, resampleAlg="mode")
    given = designs.write(points)
    one, other = (
        run("compare-maps", input=first, other=second, **given) for first, second in [("map.tif", "coarse.tif"), ("coarse.tif", "map.tif")])
    assert one["difference"] == pytest.approx(-other["difference"])
    alone = run("assess", input="map.tif", **given)["accuracy"]["overall_accuracy"]
    assert one["accuracy_first"]["overall_accuracy"] == other["accuracy_second"]["overall_accuracy"] == alone


def test_copies_of_designed_points_count_once(points):
    once = run("assess", input="map.tif", **designs.write(points))
    wrong = [point for point in points if point["reference"] != str(point["map_code"])]
    twice = run("assess", input="map.tif", **designs.write(points + wrong))
    assert f"{len(wrong)} designed points" in warning(twice, "very place of another")
    assert twice["areas"] == once["areas"]


def test_ground_that_was_nodata_when_the_points_were_drawn_is_warned_of(land):
    truth, mapped = land
    hidden = np.where((mapped == 3) & (np.cumsum(mapped == 3).reshape(mapped.shape) < 1200), 0, mapped)
    points = designs.design(files.write_raster("holes.tif", np.uint8(hidden), nodata=0), truth, size=600)
    result = run("assess", input="map.tif", **designs.write(points))
    assert "'3'" in warning(result, "No point stands for that ground")
    assert result["design"] == "assumed"


def test_classes_that_are_merged_only_in_the_samples_are_warned_of(points):
    warning(run("assess", input="map.tif", **designs.write(points), merge="2 + 3"), "still apart on the map")


def test_with_an_extent_only_the_points_within_it_speak_for_the_map(land, points, training):
    result = run("map-land-cover", **training, **as_validation(points), extent=[502000, 3996000, 504000, 4000000], output="east.tif")
    low, high = result["area_weighted"]["interval"]
    assert low < (files.read("east.tif") == land[0][:, 200:]).mean() < high


def test_points_that_were_drawn_on_half_of_the_ground_give_no_accuracy_for_the_map(land, training):
    gdal.Translate("west.tif", "map.tif", srcWin=[0, 0, 200, 400])
    result = run("map-land-cover", **training, **as_validation(designs.design("west.tif", land[0], size=600)), output="whole.tif")
    warning(result, "cover only a part of the map")
    assert result["area_weighted_accuracy"] is None


def test_the_maps_own_classes_are_no_independent_validation(points, training):
    result = run("map-land-cover", **training, **as_validation(points, "map_code"), output="new.tif")
    assert result["accuracy"]["independent"] is False


def test_deleted_points_widen_the_interval_of_a_training_tool(land, points, training):
    run("map-land-cover", **training, output="new.tif")
    mapped = files.read("new.tif")
    easy = [
        point for number, point in enumerate(points) if str(mapped[point["row"], point["column"]]) == point["reference"] or number % 3 == 0]
    low, high = run("map-land-cover", **training, **as_validation(easy), output="new.tif")["area_weighted"]["interval"]
    assert low < (mapped == land[0]).mean() < high


def test_a_new_design_does_not_draw_the_points_that_trained_the_map(land, points, training):
    run("map-land-cover", **{**training, **designs.write(points)}, output="new.tif")
    again = designs.design("new.tif", land[0], size=600)
    assert len({point["wkt"] for point in again} & {point["wkt"] for point in points}) < 30


def test_roc_weighs_designed_points(land, points):
    scores = np.float32((land[1] == 3) + 0.5 * (land[1] == 2) + np.random.default_rng(0).normal(0, 0.4, land[1].shape))
    result = run(
        "roc", input=files.write_raster("scores.tif", scores), truth=designs.write(points)["samples"], class_field="reference",
        positive="3")
    is_target, values, weights = (np.array(column) for column in zip(*(
        (point["reference"] == "3", scores[point["row"], point["column"]], point["weight_ha"]) for point in points)))
    is_marked = values >= np.float32(result["threshold"])
    assert result["auc"] == pytest.approx(roc_auc_score(is_target, values, sample_weight=weights))
    assert result["precision"] == pytest.approx(weights[is_marked & is_target].sum() / weights[is_marked].sum())


def test_validation_plots_in_one_corner_give_no_interval_for_the_mean():
    truth = 50 + 10 * noise.smooth_values(0, 4, 8)[0]

    def plots(path, side):
        places = np.random.default_rng(side).integers(0, side, (80, 2)).tolist()
        return files.write_layer(path, [(files.point(column, row), float(truth[row, column])) for column, row in places], fields=["value"])

    given = {"input": noise.smooth_image(0, bands=4), "samples": plots("s.gpkg", 400), "value_field": "value", "trees": 20}
    result = run("map-values", **given, validation=plots("v.gpkg", 120), output="values.tif")
    warning(result, "cover only a part of the map")
    assert result["map"]["low"] is None
