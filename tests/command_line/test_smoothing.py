"""Edge-aware smoothing of probabilities, on a synthetic scene of two noisy fields and a road one pixel wide."""
from pathlib import Path

import numpy as np
import pytest

from support import files
from support.sidecar import refusal, run, warning

TRUTH = np.repeat(np.arange(160)[None] // 80 + 1, 200, axis=0)
TRUTH[100] = 3
MEANS = np.array([[0, 0, 0], [1.5, 0, 0], [0, 25, 25]])


@pytest.fixture
def fields():
    """The fields' means lie 1.5 deviations apart, so no classifier of single pixels can be right more than 77% of the time."""
    values = MEANS[TRUTH - 1].transpose(2, 0, 1) + np.random.default_rng(0).normal(size=(3, *TRUTH.shape))
    plots = [(files.box(column, row, 8, 8), code) for column, code in ((30, 1), (120, 2)) for row in range(2, 200, 22)]
    plots += [(files.box(column, 100, 8, 1), 3) for column in range(2, 160, 30)]
    image = files.write_raster("image.tif", np.float32(values))
    return {"input": image, "samples": files.write_layer("s.gpkg", plots), "class_field": "class"}


@pytest.mark.parametrize("classifier", ["rf", "svm", "mlc", "min-distance"])
def test_speckle_goes_and_the_road_stays(fields, classifier):
    result = run("map-land-cover", **fields, classifier=classifier, smoothing=7, output="map.tif", probabilities="p.tif")
    mapped = files.read("map.tif")
    assert (mapped == TRUTH).mean() > 0.95 and result["accuracy"]["overall_accuracy"] > 0.95
    np.testing.assert_array_equal(mapped == 3, TRUTH == 3)
    np.testing.assert_array_equal(files.read("p.tif").argmax(axis=0) + 1, mapped)
    np.testing.assert_allclose(files.read("p.tif").sum(axis=0), 1, atol=1e-5)


def test_the_model_keeps_it_and_its_confidence_is_of_the_smoothed_map(fields):
    run("train", **fields, smoothing=3, model="m.srsmodel")
    assert run("classify", input="image.tif", model="m.srsmodel", output="map.tif", confidence="c.tif")["warnings"] == []
    run("map-land-cover", **fields, smoothing=3, output="one-step.tif")
    np.testing.assert_array_equal(files.read("map.tif"), files.read("one-step.tif"))
    right = (files.read("map.tif") == TRUTH).mean()
    assert right > 0.9 and files.read("c.tif").mean() == pytest.approx(right, abs=0.04)

    plain = run("classify", input="image.tif", model="m.srsmodel", smoothing=0, output="plain.tif")
    assert "do not hold" in warning(plain, "smoothing radius of 3") and (files.read("plain.tif") == TRUTH).mean() < 0.78


def test_a_model_without_it_can_be_smoothed_also_in_parts(fields):
    run("train", **fields, model="m.srsmodel")
    apply = {"model": "m.srsmodel", "smoothing": 7}
    run("classify", input="image.tif", **apply, output="whole.tif")
    run("classify", input="image.tif", **apply, part=[70, 90, 33, 21], output="part.tif")
    assert (files.read("whole.tif") == TRUTH).mean() > 0.95
    np.testing.assert_array_equal(files.read("part.tif"), files.read("whole.tif")[90:111, 70:103])


def test_what_is_stored_under_missing_pixels_plays_no_part(fields):
    run("train", **fields, smoothing=7, model="m.srsmodel")
    gaps = np.zeros(TRUTH.shape, bool)
    gaps[40:60, 70:90] = gaps[::7, ::5] = True
    for name, fill in (("low", -9999), ("high", 25)):
        files.write_raster(f"{name}.tif", np.float32(np.where(gaps, fill, files.read("image.tif"))), nodata=fill)
        run("classify", input=f"{name}.tif", model="m.srsmodel", output="map.tif", probabilities=f"p-{name}.tif")
        np.testing.assert_array_equal(files.read("map.tif") == 0, gaps)
    np.testing.assert_array_equal(files.read("p-low.tif"), files.read("p-high.tif"))


@pytest.mark.parametrize("steps", [{"smoothing": 2}, {"size": 3}, {"smoothing": 1, "size": 3, "select": "forward", "classifier": "mlc"}])
def test_the_figure_on_validation_samples_is_that_of_the_map(fields, steps):
    checks = np.zeros(TRUTH.shape, np.uint8)
    checks[:95, 55:105] = TRUTH[:95, 55:105]
    result = run("map-land-cover", **fields, **steps, validation=files.write_raster("v.tif", checks, nodata=0), output="map.tif")
    assert result["accuracy"]["overall_accuracy"] == pytest.approx((files.read("map.tif") == checks)[checks > 0].mean())
    assert "This is after the" in result["accuracy"]["method"]


def test_cross_validation_is_after_the_majority_filter(fields):
    result = run("map-land-cover", **fields, classifier="mlc", size=5, output="map.tif", model="m.srsmodel")
    assert "size of 5" in warning(result, "model has no majority filter")
    producers = [one["producers_accuracy"] for one in result["accuracy"]["classes"]]
    assert min(producers[:2]) > 0.9 and producers[2] == 0


def test_a_table_cannot_be_smoothed():
    Path("t.csv").write_text("class,red\na,1\nb,3\n")
    assert refusal("train", table="t.csv", class_field="class", smoothing=3).startswith("smoothing: ")
