"""Figures from the tools that train and compare: each must say which ground it speaks of."""
import numpy as np
import pytest

from support import designs, files, noise
from support.dense import Draw
from support.sidecar import call, refusal, run, warning

TOO_NEAR = "The samples lie close together"


@pytest.fixture
def uneven():
    """A class of 95% that is easy, and two rare ones that look alike. The samples are as many for each."""
    truth = np.ones((400, 400), np.uint8)
    truth[:, 190:200], truth[:, 200:210] = 2, 3
    values = np.random.default_rng(0).normal(size=(2, 400, 400)) + 8 * (truth > 1)
    boxes = [(files.box(column, row, 4, 4), code) for row in range(10, 400, 40) for column, code in [(193, 2), (203, 3)]]
    boxes += [(files.box(20 + 37 * number, 10 + 120 * number % 380, 4, 4), 1) for number in range(10)]
    given = {
        "input": files.write_raster("image.tif", np.float32(values)), "samples": files.write_layer("s.gpkg", boxes), "class_field": "class"}
    return truth, given


@pytest.mark.parametrize("tool", ["map-land-cover", "auto-map"])
def test_the_estimate_for_the_area_and_the_confidence_speak_of_the_map(uneven, tool):
    truth, given = uneven
    result = run(tool, **given, output="map.tif", confidence="c.tif")
    mapped, confidence = files.read("map.tif"), files.read("c.tif")
    accuracy = (mapped == truth).mean()
    low, high = result["area_weighted"]["interval"]
    assert result["area_weighted_accuracy"] == pytest.approx(accuracy, abs=0.05)
    assert low < accuracy < high
    assert confidence[mapped == 1].mean() == pytest.approx((truth[mapped == 1] == 1).mean(), abs=0.05)
    assert result["inapplicable_share"] < 0.25
    assert result["inapplicable_pixels"] == round(result["inapplicable_share"] * truth.size)


def test_confidence_knows_that_a_rare_class_is_mostly_false_alarms():
    """The classes are 2.5 deviations apart, and the rare one covers 2%. By Bayes' rule, 15% of what is mapped as it is right."""
    truth = np.ones((400, 400), np.uint8)
    truth[::50] = 2
    random = np.random.default_rng(0)
    image = files.write_raster("image.tif", np.float32(random.normal(size=(1, 400, 400)) + 2.5 * (truth == 2)))
    chosen = np.concatenate([random.permutation(np.argwhere(truth == code))[:400] for code in (1, 2)]).tolist()
    samples = files.write_layer("s.gpkg", [(files.point(column, row), int(truth[row, column])) for row, column in chosen])
    run("train", input=image, samples=samples, class_field="class", classifier="mlc", model="m.srsmodel")
    run("classify", input=image, model="m.srsmodel", output="map.tif", confidence="c.tif")
    is_rare = files.read("map.tif") == 2
    assert files.read("c.tif")[is_rare].mean() == pytest.approx((truth[is_rare] == 2).mean(), abs=0.2)


@pytest.mark.parametrize("tool", ["train", "map-land-cover", "auto-map", "compare-classifiers"])
def test_designed_points_as_validation_count_by_their_weights(uneven, tool):
    truth, given = uneven
    settings = {"classifiers": ["rf", "mlc"]} if tool == "compare-classifiers" else {} if tool == "train" else {"output": "new.tif"}
    run("map-land-cover", **given, output="map.tif")
    points = designs.design("map.tif", truth, size=300, min_per_class=100)
    result = run(tool, **given, validation=designs.write(points)["samples"], validation_field="reference", **settings)
    accuracy = result["accuracy"]
    assert (accuracy["samples"], accuracy["independent"], accuracy["weighted_by_design"]) == (300, True, True)
    assert accuracy["overall_accuracy"] > 0.95
    if tool == "map-land-cover":
        assessed = run("assess", input="new.tif", **designs.write(points))
        assert result["overall_accuracy"] == result["area_weighted_accuracy"] == pytest.approx(assessed["area_weighted_accuracy"])
        assert assessed["overall_accuracy"] < 0.75


def test_designed_plots_weigh_the_errors_of_a_quantity():
    """The rare stratum has half the plots, and all the error."""
    strata = np.ones((400, 400), np.uint8)
    strata[:, :8] = 2
    image = np.float32(np.random.default_rng(0).uniform(0, 100, (400, 400)))
    points = designs.design(files.write_raster("strata.tif", strata), strata, size=200, min_per_class=100)
    for point in points:
        point["reference"] = float(image[point["row"], point["column"]] + 10 * (point["stratum"] == 2))
    plots = write_plots(image, np.random.default_rng(1).integers(0, 400, (100, 2)))
    fit = run(
        "train-regressor", input=files.write_raster("image.tif", image), **plots, regressor="pls",
        validation=designs.write(points)["samples"], validation_field="reference")["fit"]
    assert fit["bias"] == pytest.approx(-10 * 0.02, abs=1e-3)
    assert fit["rmse"] == pytest.approx(10 * np.sqrt(0.02), abs=1e-3)


def write_plots(values, pixels, path="plots.gpkg"):
    features = [(files.point(int(column), int(row)), float(values[row, column])) for column, row in pixels]
    return {"samples": files.write_layer(path, features, fields=["value"]), "value_field": "value"}


def placed(layout, count=150):
    random = np.random.default_rng(0)
    if layout == "five loose clumps":
        centres = np.array([[60, 60], [330, 70], [200, 200], [70, 340], [340, 330]])
        return np.int32(centres[np.arange(count) % 5] + random.normal(0, 20, (count, 2)).clip(-59, 59))
    return random.integers(0, 100 if layout == "one corner" else 400, (count, 2))


@pytest.mark.parametrize("tool", ["map-values", "train-regressor"])
@pytest.mark.parametrize("layout", ["one corner", "five loose clumps", "all over"])
def test_plots_that_lie_close_together_are_warned_of(tool, layout):
    unrelated = noise.smooth_values(1, 1, 20)[0]
    outputs = {"output": "map.tif"} if tool == "map-values" else {}
    result = run(tool, input=noise.smooth_image(0, sigma=20), **write_plots(unrelated, placed(layout)), **outputs)
    is_warned = any(TOO_NEAR in text for text in result["warnings"])
    assert is_warned == result["tests_are_too_near"]

    # Clumps that are told apart are held out whole, which gives an honest figure without a warning.
    assert not is_warned if layout == "all over" else is_warned or result["r2"] <= 0
    assert result["inapplicable_share"] is not None
    if tool == "map-values":
        assert (result["map"]["low"] is None) == is_warned


@pytest.mark.parametrize("tool", ["train", "map-land-cover", "auto-map", "select-features", "compare-classifiers"])
def test_samples_in_one_corner_are_warned_of(tool):
    boxes = [(files.box(column // 4, row // 4, 3, 3), name) for column, row, name in noise.centres(6, 6)]
    settings = {
        "train": {}, "select-features": {"method": "importance"}, "compare-classifiers": {"classifiers": ["mlc", "lda"]}
    }.get(tool, {"output": "map.tif"})
    result = run(tool, input=noise.smooth_image(0), samples=files.write_layer("s.gpkg", boxes), class_field="class", **settings)
    assert warning(result, TOO_NEAR)


def test_an_extent_around_the_samples_is_not_far_from_them():
    boxes = [(files.box(column // 4, row // 4, 3, 3), name) for column, row, name in noise.centres(6, 6)]
    result = run(
        "map-land-cover", input=noise.smooth_image(0), samples=files.write_layer("s.gpkg", boxes), class_field="class",
        extent=[500000, 3999000, 501000, 4000000], output="map.tif")
    assert not result["tests_are_too_near"]


@pytest.mark.parametrize("settings", [{"output": "map.tif", "folds": 0}, {}], ids=["map-land-cover", "train"])
def test_ground_that_no_sample_is_like_is_always_estimated(scene, settings):
    two_classes = files.write_layer("two.gpkg", scene.polygons(["crop", "forest"]))
    result = run("map-land-cover" if settings else "train", **scene.arguments(samples=two_classes), **settings)
    assert 1 / 3 - 0.03 < result["inapplicable_share"] < 1 / 3 + 0.1
    assert warning(result, "unlike the training samples")


def test_a_map_that_wins_a_little_in_every_polygon_wins_and_identical_maps_do_not_differ():
    right = np.uint8(np.indices((400, 400))[1] // 200 + 1)
    spoilt = right.copy()
    spoilt[::30] = 3 - spoilt[::30]
    boxes = [(files.box(20 + 200 * (number % 2), 30 * number, 10 + number, 20), number % 2 + 1) for number in range(12)]
    given = {"input": files.write_raster("a.tif", right), "samples": files.write_layer("p.gpkg", boxes), "class_field": "class"}
    result = run("compare-maps", **given, other=files.write_raster("b.tif", spoilt))
    assert (result["significant"], result["p_value"]) == (True, pytest.approx(2 / 2 ** 12))

    same = run("compare-maps", **given, other=files.write_raster("c.tif", right))
    assert (same["difference_ci95"], same["p_value"]) == ({"low": 0, "high": 0}, 1)


def test_skipped_points_cannot_make_a_winner():
    """The first map is wrong at the points that are left empty, and the second at fewer that are labelled."""
    truth = np.uint8(np.indices((400, 400))[1] // 200 + 1)
    first, second = truth.copy(), truth.copy()
    first[::8] = 3 - first[::8]
    second[1::16] = 3 - second[1::16]
    points = designs.design(files.write_raster("a.tif", first), truth, size=600)
    left = [designs.unlabelled(point) if point["row"] % 8 == 0 else point for point in points]
    result = run("compare-maps", input="a.tif", other=files.write_raster("b.tif", second), **designs.write(left))
    assert result["only_first_right"] > 20 > result["only_second_right"]
    assert not result["significant"]
    assert result["difference_ci95"]["low"] < -1 / 16


@pytest.mark.parametrize("tool, settings", [("majority", {}), ("sieve", {}), ("recode", {"merge": "land = crop + forest"})])
def test_an_edited_map_does_not_quote_its_models_accuracy(scene, tool, settings):
    run("map-land-cover", **scene.arguments(), output="map.tif")
    run(tool, input="map.tif", output="edited.tif", **settings)
    result = run("class-change", before="map.tif", after="edited.tif", output="change.tif")
    assert result["before_accuracy"]["overall_accuracy"] == 1
    assert result["after_accuracy"] is None


def test_change_between_two_noisy_maps_of_the_same_ground_is_called_error(scene):
    for seed, name in enumerate(["before", "after"]):
        image = files.write_raster("noisy.tif", scene.values + np.random.default_rng(seed).normal(0, 700, scene.values.shape))
        run("map-land-cover", **scene.arguments(input=image), output="map.tif")
        run("sieve", input="map.tif", output=f"{name}.tif")
    result = run("class-change", before="before.tif", after="after.tif", output="change.tif")
    assert result["may_be_mostly_error"] is True
    assert warning(result, "may be mostly error")

    run("map-land-cover", **scene.arguments(), output="before.tif")
    run(
        "map-land-cover", **scene.arguments(samples=files.write_layer("s.gpkg", scene.polygons(["water", "crop", "forest"]))),
        output="after.tif")
    assert run("class-change", before="before.tif", after="after.tif", output="change.tif")["may_be_mostly_error"] is False


def stands(rise):
    truth = np.zeros((200, 200), np.uint8)
    truth[20:25, 20:25] = truth[100:105, 150:155] = truth[170:175, 60:65] = 1
    scores = np.float32(np.random.default_rng(0).normal(size=truth.shape) + rise * truth)
    return scores, truth, {"input": files.write_raster("s.tif", scores), "truth": files.write_raster("t.tif", truth)}


def test_three_stands_far_above_the_background_get_a_useful_interval():
    assert run("roc", **stands(rise=10)[2])["ci95"][0] > 0.95
    assert run("roc", **stands(rise=1.5)[2])["ci95"][0] < 0.5


def test_the_suggested_threshold_says_how_much_it_marks():
    scores, truth, given = stands(rise=2.5)
    result = run("roc", **given)
    is_marked = scores >= np.float32(result["threshold"])
    assert result["precision"] == pytest.approx(truth[is_marked].mean())
    assert result["marked_per_target"] == pytest.approx(is_marked.sum() / 75)
    assert result["best_f1"]["marked_per_target"] < 2 < result["marked_per_target"]
    assert warning(result, "Most of its detections are false")
    assert result["independent"] is None


@pytest.fixture
def biomass():
    """It grows exponentially with the first band, and its noise with it."""
    random = np.random.default_rng(0)
    image = np.float32(random.normal(size=(3, 400, 400)))
    truth = 30 * np.exp(image[0] + random.normal(0, 0.4, (400, 400)))
    return truth, {"input": files.write_raster("image.tif", image), **write_plots(truth, placed("all over", 400))}


def map_with_ends(**given):
    result = run("map-values", **given, output="map.tif", lower="lower.tif", upper="upper.tif", model="m.srsmodel")
    return result, files.read("map.tif"), files.read("lower.tif"), files.read("upper.tif")


def test_the_logarithm_gives_positive_intervals_and_an_unbiased_total(biomass):
    truth, given = biomass
    result, mapped, lower, upper = map_with_ends(**given, regressor="pls", log=True)
    figures = result["map"]
    assert lower.min() > 0
    assert ((lower <= truth) & (truth <= upper)).mean() == pytest.approx(0.9, abs=0.045)
    assert figures["low"] < truth.mean() < figures["high"]
    assert figures["low"] < figures["mean"] == pytest.approx(mapped.mean(), rel=1e-5)
    assert figures["estimated_mean"] == pytest.approx(figures["mean"] - result["fit"]["bias"])
    assert (figures["total_low"], figures["total_high"]) == pytest.approx((1600 * figures["low"], 1600 * figures["high"]))

    run("predict-values", input=given["input"], model="m.srsmodel", output="again.tif", lower="lower again.tif")
    np.testing.assert_array_equal(files.read("again.tif"), mapped)
    np.testing.assert_array_equal(files.read("lower again.tif"), lower)


def test_bounds_hold_for_the_map_and_its_intervals(biomass):
    truth, given = biomass
    result, mapped, lower, _ = map_with_ends(**given, regressor="pls")
    assert warning(result, "'minimum'")
    assert lower[mapped >= 0].min() == 0

    plots = write_plots(np.minimum(truth, 100), placed("all over", 400), "capped.gpkg")
    _, mapped, lower, upper = map_with_ends(input=given["input"], **plots, regressor="pls", minimum=0, maximum=100)
    assert (mapped.min(), lower.min(), mapped.max(), upper.max()) == (0, 0, 100, 100)
    assert refusal("map-values", **given, maximum=100, output="m.tif").startswith("maximum: the measurements run from")
    negative = write_plots(truth - 50, placed("all over"), "negative.gpkg")
    assert "has no logarithm" in refusal("map-values", input=given["input"], **negative, log=True, output="m.tif")


def test_intervals_follow_noise_that_the_value_does_not_tell():
    """In the quarter where the second band is high, the noise is five times as large."""
    random = np.random.default_rng(0)
    image = np.float32(random.uniform(size=(3, 400, 400)))
    is_noisy = image[1] > 0.75
    truth = 100 + 50 * image[0] + random.normal(size=(400, 400)) * np.where(is_noisy, 10, 2)
    given = {"input": files.write_raster("image.tif", image), **write_plots(truth, placed("all over", 600))}
    _, _, lower, upper = map_with_ends(**given, regressor="pls")
    is_held = (lower <= truth) & (truth <= upper)

    # A share that was calibrated on 150 plots has a standard error of 0.025.
    assert is_held[is_noisy].mean() == pytest.approx(0.9, abs=0.075)
    assert is_held[~is_noisy].mean() == pytest.approx(0.9, abs=0.05)
    run("predict-values", input=given["input"], model="m.srsmodel", output="again.tif", upper="upper again.tif")
    np.testing.assert_array_equal(files.read("upper again.tif"), upper)


@pytest.mark.slow
def test_the_interval_of_a_maps_mean_holds_the_truth():
    image = noise.smooth_values(0, 4, 8)
    truth = 50 + 10 * image[0] + 3 * image[1] ** 2 + 5 * noise.smooth_values(1, 1, 3)[0]
    held = []
    for seed in range(200):
        plots = write_plots(truth, np.random.default_rng(seed).integers(0, 400, (80, 2)), f"{seed}.gpkg")
        figures = run("map-values", input=noise.smooth_image(0, bands=4), **plots, trees=30, output="map.tif")["map"]
        held.append(figures["low"] < truth.mean() < figures["high"])
    print(f"held in {np.mean(held):.1%}")
    assert np.mean(held) >= 0.92


def test_a_retrieved_aerosol_says_how_far_it_may_move_each_band(data):
    given = {
        "input": data / "sentinel2-slovenia/s2_l1c_2015-08-30.tif", "quantity": "toa", "sun_zenith": 40, "view_zenith": 0, "elevation": 400}
    result = run("correct-atmosphere", **given, output="found.tif")
    stated = run("correct-atmosphere", **given, aot=result["aot"] + 0.15, water_vapour=result["water_vapour"], output="hazier.tif")
    moves = np.median(np.abs(files.read("found.tif") - files.read("hazier.tif"))[:9], axis=(1, 2))
    assert [band["aerosol_uncertainty"] for band in result["bands"][:9]] == pytest.approx(moves, abs=3e-4)
    assert {band["aerosol_uncertainty"] for band in stated["bands"]} == {None}
    assert "would move the usual reflectance" in call("correct-atmosphere", **given, output="found.tif").stderr


@pytest.mark.parametrize("tool", ["auto-map", "map-land-cover"])
def test_on_slovenia_the_estimate_for_the_area_is_nearer_than_the_samples_figure(data, tool):
    draw = Draw(data, "sentinel2-slovenia", seed=0)
    result = run(tool, **draw.arguments, output="map.tif")
    truth, _, _ = draw.judge("map.tif")
    assert abs(result["area_weighted_accuracy"] - truth) < abs(result["overall_accuracy"] - truth)
