"""One table of the ways in which test samples can leak, for classes, quantities and detectors alike.

The scene is synthetic. Its plots are squares of 6 x 6 pixels, far apart, so the number of pixels that may test is known by construction.
"""
import re
from collections import namedtuple
from pathlib import Path

import numpy as np
import pytest

from support import files, noise
from support.sidecar import refusal, run, warning

SIDE = 6
CENTRES = [(column, row) for column, row, _ in noise.centres(6, 6)]
OWN = CENTRES[0::2]
FRESH = CENTRES[1::2]

Outcome = namedtuple("Outcome", "independent tested_pixels warnings")


def moved(places, columns):
    return [(column + columns, row) for column, row in places]


def plots(name, places):
    """Each plot has a class and a value. Neighbours in the list differ in both, and a moved plot keeps the class of its row."""
    features = []
    for column, row in places:
        band_of_rows = row * 6 // noise.SIDE
        features.append((files.box(column, row, SIDE, SIDE), noise.CLASSES[band_of_rows % 3], float(band_of_rows + column // 100)))
    return files.write_layer(name, features, fields=("class", "value"))


def classes(samples, **given):
    result = run("train", samples=samples, class_field="class", classifier="min-distance", **given)
    return Outcome(result["accuracy"]["independent"], result["accuracy"]["samples"], result["warnings"])


def quantities(samples, **given):
    result = run("train-regressor", samples=samples, value_field="value", regressor="pls", average="false", **given)
    return Outcome(result["fit"]["independent"], result["fit"]["samples"], result["warnings"])


def detector_arguments(samples):
    column, row = OWN[0]
    target = files.write_layer("target.gpkg", [(files.point(column, row), "plant")])
    return {"truth": samples, "targets": target, "select": "none", "method": "mf"}


def detectors(samples, **given):
    result = run("train-detector", **detector_arguments(samples), report="report.html", **given)
    tested = re.search(r"which has ([\d,]+) target", Path("report.html").read_text(encoding="utf-8"))[1]
    return Outcome(result["independent"], int(tested.replace(",", "")), result["warnings"])


LEARNERS = [classes, quantities, detectors]


def plain_image():
    return {"input": noise.smooth_image(1)}


def with_windows():
    """The features look 7 pixels around a sample, so two samples share pixels if they are 14 pixels apart or less."""
    run("define-features", **plain_image(), textures="mean", windows=15, output="windows.srsfeatures")
    return {"input": "image.tif", "features": "windows.srsfeatures"}


def image_made_from(places):
    """Class probabilities are an image that remembers the samples that made it."""
    samples = plots("earlier.gpkg", places)
    run("map-land-cover", **plain_image(), samples=samples, class_field="class", classifier="lda", folds=0,
        output="map.tif", probabilities="p.tif")
    return {"input": "p.tif", "bands": [1, 2]}


# Each case gives the image, the plots that leak, and a part of the reason that the warning must give.
LEAKS = {
    "the training plots": (plain_image, OWN[1:4], "used for training too"),
    "plots that mostly cover training plots": (plain_image, moved(OWN[1:4], 1), "used for training too"),
    "plots within the windows of training plots": (with_windows, moved(OWN[1:4], SIDE + 3), "windows overlap"),
    "plots that made the image": (lambda: image_made_from(moved(FRESH, 25)), moved(FRESH, 25)[:6], "used to make the features"),
    "plots that mostly made the image": (lambda: image_made_from(moved(FRESH, 25)), moved(FRESH, 26)[:6], "used to make the features"),
}


@pytest.mark.parametrize("learn", LEARNERS)
def test_independent_plots_all_test(learn):
    outcome = learn(plots("own.gpkg", OWN), validation=plots("fresh.gpkg", FRESH), **plain_image())
    assert outcome.independent
    assert outcome.tested_pixels == len(FRESH) * SIDE * SIDE
    assert not [text for text in outcome.warnings if text.startswith("Left out")]


@pytest.mark.parametrize("leak", LEAKS)
@pytest.mark.parametrize("learn", LEARNERS)
def test_plots_that_leak_are_left_out_whole_with_a_warning(learn, leak):
    make_image, leaking, reason = LEAKS[leak]
    outcome = learn(plots("own.gpkg", OWN), validation=plots("mixed.gpkg", FRESH + leaking), **make_image())
    assert outcome.independent
    assert outcome.tested_pixels == len(FRESH) * SIDE * SIDE
    assert warning(outcome._asdict(), reason).startswith("Left out of")


@pytest.mark.parametrize("leak", [name for name in LEAKS if name != "the training plots"])
@pytest.mark.parametrize("learn", LEARNERS)
def test_figures_say_first_that_they_are_not_independent_if_every_plot_leaks(learn, leak):
    make_image, leaking, _ = LEAKS[leak]
    outcome = learn(plots("own.gpkg", OWN), validation=plots("leaking.gpkg", leaking), **make_image())
    assert not outcome.independent
    assert outcome.warnings[0].startswith("Not independent")


@pytest.mark.parametrize("learn", LEARNERS)
def test_a_split_of_plots_that_made_the_image_is_not_independent(learn):
    outcome = learn(plots("own.gpkg", OWN), **image_made_from(OWN))
    assert not outcome.independent
    assert "used to make the features" in outcome.warnings[0]


@pytest.mark.parametrize("learn", LEARNERS)
def test_a_split_tests_only_the_plots_that_did_not_make_the_image(learn):
    outcome = learn(plots("all.gpkg", OWN + FRESH), **image_made_from(OWN))
    assert outcome.independent
    assert 0 < outcome.tested_pixels <= len(FRESH) * SIDE * SIDE
    assert warning(outcome._asdict(), "used to make the features").startswith("Left out of")


@pytest.mark.parametrize("tool, arguments", [
    ("train", lambda samples: {"samples": samples, "class_field": "class"}),
    ("train-regressor", lambda samples: {"samples": samples, "value_field": "value"}),
    ("train-detector", detector_arguments)])
def test_the_training_file_is_refused_as_validation(tool, arguments):
    own = plots("own.gpkg", OWN)
    assert refusal(tool, **plain_image(), **arguments(own), validation=own).startswith("validation: ")


def write_table(path, rows, columns):
    lines = [",".join(["class", "value", *columns])]
    for number, row in rows:
        lines.append(",".join([noise.CLASSES[number % 3], str(number % 17), *(f"{cell:.6f}" for cell in row)]))
    Path(path).write_text("\n".join(lines), encoding="utf-8")
    return path


TABLE_LEARNERS = [("train", {"class_field": "class"}, "accuracy"), ("train-regressor", {"value_field": "value"}, "fit")]


@pytest.mark.parametrize("tool, field, key", TABLE_LEARNERS)
def test_training_rows_are_found_in_a_validation_table_even_if_a_column_is_constant(tool, field, key):
    values = np.random.default_rng(0).normal(size=(150, 3))
    values[:, 1] = 1
    rows = list(enumerate(values))
    training = {"table": write_table("training.csv", rows[:100], "pqr"), "columns": list("pqr"), **field}
    partly = run(tool, **training, validation=write_table("partly.csv", rows[80:], "pqr"))
    assert partly[key]["samples"] == 50
    wholly = run(tool, **training, validation=write_table("wholly.csv", rows[20:60], "pqr"))
    assert not wholly[key]["independent"]


@pytest.mark.parametrize("tool, field, mapper", [
    ("train", {"class_field": "class"}, {"tool": "classify", "output": "map.tif", "probabilities": "result.tif"}),
    ("train-regressor", {"value_field": "x"}, {"tool": "predict-values", "output": "result.tif"})])
def test_a_model_from_a_table_remembers_where_its_rows_lie(tool, field, mapper):
    own = plots("own.gpkg", OWN)
    run("extract-samples", **plain_image(), samples=own, class_field="class", output="table.csv")
    run(tool, table="table.csv", **field, folds=0, model="model.srsmodel")
    run(**mapper, input="image.tif", model="model.srsmodel")
    assert not quantities(own, input="result.tif").independent
