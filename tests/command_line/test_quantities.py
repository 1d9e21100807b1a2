"""Mapping quantities, on synthetic scenes whose truth is known."""
import os

import numpy as np
import pytest

from support import files, world
from support.sidecar import refusal, run, warning

SIDE = 96
SPOTS = [(column, row) for row in range(2, SIDE, 6) for column in range(2, SIDE, 6)]


def scene(seed=0, bands=5):
    return np.random.default_rng(seed).uniform(1, 2, (bands, SIDE, SIDE)).astype(np.float32)


def plots(values, path="plots.gpkg", spots=SPOTS):
    return files.write_layer(path, [(files.point(x, y), float(values[y, x])) for x, y in spots], fields=["biomass"])


def table(path, columns, values, **options):
    header = ["yield", *(f"{400 + 10 * index} nm" for index in range(columns.shape[1]))]
    return world.write_text(path, [header, *np.c_[values, columns].round(5).tolist()], **options)


@pytest.fixture
def simple():
    bands = scene()
    return {"input": files.write_raster("image.tif", bands), "samples": plots(10 * bands[0]), "value_field": "biomass", "regressor": "pls"}


@pytest.mark.parametrize("regressor", ["rf", "svr", "gbt", "pls"])
def test_intervals_cover_nine_in_ten_unseen_values(server, regressor):
    """The noise grows with the value. Of each draw, every pixel but the plots is unseen."""
    covered, reported, in_halves, rmse_covered = [], [], [], []
    for seed in range(12):
        bands = scene(seed)
        signal = 10 * bands[0] + 3 * bands[1] ** 2
        truth = signal + np.random.default_rng(100 + seed).normal(0, 1, signal.shape) * (signal - 10) / 6
        paths = {name: os.path.abspath(f"{name}.tif") for name in ("output", "lower", "upper")}
        image, samples = files.write_raster(f"image{seed}.tif", bands), plots(truth, f"plots{seed}.gpkg")
        fit = server.run("map-values", input=os.path.abspath(image), samples=os.path.abspath(samples), regressor=regressor, **paths)["fit"]
        unseen = np.ones(truth.shape, bool)
        unseen[2::6, 2::6] = False
        inside = (files.read("lower.tif") <= truth) & (truth <= files.read("upper.tif"))
        covered.append(inside[unseen].mean())
        in_halves.append([inside[unseen & half].mean() for half in (signal < 22, signal >= 22)])
        reported.append(fit["coverage"])
        rmse_covered.append(fit["ci95"][0] < np.sqrt(((files.read("output.tif") - truth)[unseen] ** 2).mean()) < fit["ci95"][1])
    print(f"covered {np.mean(covered):.3f}, from {min(covered):.3f} to {max(covered):.3f}; reported {np.mean(reported):.3f}")
    assert all(0.86 < share < 0.94 for share in [np.mean(covered), np.mean(reported), *np.mean(in_halves, axis=0)])
    assert sum(rmse_covered) >= 10


@pytest.mark.parametrize("method", ["ga", "pso", "gsa", "forward"])
def test_each_search_finds_planted_features_and_nothing_in_a_shuffled_target(method):
    random = np.random.default_rng(1)
    columns = random.normal(size=(200, 200))
    values = columns[:, [17, 80, 151]].sum(axis=1) + random.normal(0, 0.5, 200)
    settings = {"value_field": "yield", "regressor": "pls", "select": method, "max_features": 10, "folds": 3}
    found = run("train-regressor", table=table("planted.csv", columns, values), **settings, report="r.html")
    print(found["selected"], found["fit"]["r2"], found["fit_all_features"]["r2"])
    assert {"570 nm", "1200 nm", "1910 nm"} <= set(found["selected"]) and found["fit"]["r2"] > found["fit_all_features"]["r2"]

    shuffled = run("train-regressor", table=table("shuffled.csv", columns, random.permutation(values)), **settings)
    assert shuffled["fit"]["r2"] < 0.02 and warning(shuffled, "not clearly better than the plain mean")


@pytest.mark.parametrize("regressor", ["rf", "svr", "gbt", "pls"])
def test_a_saved_model_maps_as_the_one_step_tool_does(simple, regressor):
    outputs = ["output", "lower", "upper", "applicability"]
    run("map-values", **{**simple, "regressor": regressor}, model="m.srsmodel", **{name: f"{name}.tif" for name in outputs})
    run("predict-values", input="image.tif", model="m.srsmodel", threads=1, **{name: f"{name}2.tif" for name in outputs})
    for name in outputs:
        np.testing.assert_array_equal(files.read(f"{name}.tif"), files.read(f"{name}2.tif"))


def test_a_polygon_is_one_observation_of_its_pixels_mean():
    bands = scene()
    squares = [(files.box(x, y, 3, 3), float(bands[2, y:y + 3, x:x + 3].mean())) for x, y in SPOTS[::3]]
    inputs = {"input": files.write_raster("image.tif", bands), "samples": files.write_layer("plots.gpkg", squares, fields=["cover"])}
    averaged = run("train-regressor", **inputs, regressor="pls")
    assert averaged["samples"] == len(squares) and averaged["fit"]["rmse"] < 1e-5
    assert run("train-regressor", **inputs, regressor="pls", average="false")["samples"] == 9 * len(squares)


@pytest.mark.parametrize("source", ["layer", "layer with groups", "table"])
def test_measurements_in_one_pixel_never_judge_each_other(source):
    """The values are noise, which a forest that had seen a twin would know."""
    bands, noise = scene(), np.random.default_rng(5).normal(size=(SIDE, SIDE))
    spots = SPOTS[:60] * 6
    rows = [(files.point(x, y), float(noise[y, x]), index) for index, (x, y) in enumerate(spots)]
    inputs = {"input": files.write_raster("image.tif", bands), "samples": files.write_layer("p.gpkg", rows, fields=["yield", "tree"])}
    if source == "table":
        inputs = {"table": table("t.csv", np.array([bands[:, y, x] for x, y in spots]), [row[1] for row in rows])}
    groups = "tree" if source == "layer with groups" else None
    assert run("train-regressor", **inputs, value_field="yield", group_field=groups)["fit"]["r2"] < 0.1


def test_a_finer_raster_of_values_is_averaged_over_each_pixel():
    bands = scene()
    ripples = np.tile([[3, -1], [-1, -1]], (SIDE, SIDE))
    heights = files.write_raster("lidar.tif", np.float32(np.kron(7 * bands[1], np.ones((2, 2))) + ripples), transform=(
        500000, 5, 0, 4000000, 0, -5))
    result = run("map-values", input=files.write_raster("image.tif", bands), samples=heights, regressor="pls", output="map.tif")
    np.testing.assert_allclose(files.read("map.tif"), 7 * bands[1], atol=1e-3)
    assert warning(result, "one continuous patch")


def test_text_and_empty_values_are_named_and_commas_are_read(simple):
    bands = scene()
    cells = [f"{10 * bands[0, y, x]:.2f}".replace(".", ",") for x, y in SPOTS]
    cells[3:8] = ["", "lost", "<LOD", "-9999", cells[7].replace(",", ".")]
    typed = files.write_layer("typed.gpkg", [(files.point(*spot), cell) for spot, cell in zip(SPOTS, cells)], fields=["biomass"])
    result = run("train-regressor", **{**simple, "samples": typed})
    assert result["samples"] == len(SPOTS) - 4 and result["fit"]["rmse"] < 0.01
    assert warning(result, "1 sample with an empty 'biomass' (number 4)") and warning(result, "'lost' in number 5, '<LOD' in number 6")
    assert warning(result, "-9999 in 1 cell")


def test_a_slipped_decimal_mark_is_pointed_out(simple):
    values = 10 * scene()[0]
    values[2, 8] = 1530
    assert warning(run("train-regressor", **{**simple, "samples": plots(values, "slip.gpkg")}), "1530 in number 2")


def test_wrong_fields_and_models_are_told_where_they_belong(simple):
    assert "is 4 in every" in refusal("train-regressor", **{**simple, "samples": plots(np.full((SIDE, SIDE), 4), "constant.gpkg")})
    assert "'map-values'" in refusal("train", input="image.tif", samples="plots.gpkg", class_field="biomass")
    classes = files.write_layer("classes.gpkg", world.polygons())
    assert "'map-land-cover'" in refusal("train-regressor", input="image.tif", samples=classes, value_field="class")

    run("train", input="image.tif", samples=classes, class_field="class", folds=0, model="classes.srsmodel")
    run("train-regressor", **simple, folds=0, model="values.srsmodel")
    image = {"input": "image.tif", "output": "map.tif"}
    assert "apply it with 'classify'" in refusal("predict-values", **image, model="classes.srsmodel")
    assert "apply it with 'predict-values'" in refusal("classify", **image, model="values.srsmodel")
    assert "held-out plots" in refusal("predict-values", **image, model="values.srsmodel", lower="lower.tif")
    assert run("describe", input="values.srsmodel")["kind"] == "regressor"


def test_a_table_must_not_give_the_answer_away():
    columns = np.random.default_rng(0).normal(size=(50, 3))
    world.write_text("t.csv", [["yield", "red", "nir", "tonnes"], *np.c_[columns, columns[:, 0] / 1000].tolist()])
    result = run("train-regressor", table="t.csv", value_field="yield")
    assert "'yield' can be computed exactly from 'tonnes'" in result["warnings"][0]
    assert "is the value field" in refusal("train-regressor", table="t.csv", value_field="yield", columns=["red", "yield"])


def test_validation_plots_judge_unless_they_trained(simple):
    values = 10 * scene()[0]
    others = [(x + 3, y + 3) for x, y in SPOTS[:40]]
    result = run("train-regressor", **simple, validation=plots(values + 2, "others.gpkg", others + SPOTS[:5]))
    assert (result["fit"]["samples"], result["fit"]["coverage"]) == (40, 0) and result["fit"]["bias"] == pytest.approx(-2, abs=1e-3)
    assert warning(result, "5 samples used for training too") and warning(result, "too narrow")
    assert "used for training too" in refusal("train-regressor", **simple, validation="plots.gpkg")


def test_a_map_remembers_the_plots_that_made_it(simple):
    run("map-values", **{**simple, "regressor": "rf"}, output="map.tif")
    again = run("train-regressor", **{**simple, "input": "map.tif"})
    assert not again["fit"]["independent"] and again["warnings"][0].startswith("Not independent")
