"""Intervals and verdicts, on synthetic data whose truth is known, and on real dense references."""
from pathlib import Path

import numpy as np
import pytest
from scipy.ndimage import binary_dilation
from scipy.stats import beta
from sklearn.metrics import roc_auc_score

from support import files, noise
from support.dense import DENSE, common_classes, patches, write_patches
from support.sidecar import call, run, warning
from support.studies import first_or_all


def scattered(count, seed=0, side=400):
    return [(int(place % side), int(place // side)) for place in np.random.default_rng(seed).choice(side * side, count, replace=False)]


def test_independent_points_get_jeffreys_interval_and_two_points_get_none():
    truth = np.ones((400, 400), np.uint8)
    truth[200:] = 2
    truth[:3, :3] = 3
    places = [place for place in scattered(100) if truth[place[::-1]] < 3]
    points = [(files.point(*place), int(truth[place[::-1]])) for place in [*places, (0, 0), (2, 2)]]
    result = run("assess", input=files.write_raster("map.tif", truth), samples=files.write_layer("p.gpkg", points), class_field="class",
                 report="r.html", output="classes.csv", matrix="matrix.csv")
    assert result["accuracy"]["ci95"] == pytest.approx([beta.ppf(0.025, len(points) + 0.5, 0.5), 1])

    rare, weighted = result["accuracy"]["classes"][2], result["area_weighted"]
    assert (rare["users_accuracy"], rare["users_ci95"], weighted["classes"][2]["users_ci95"]) == (1, None, None)
    assert weighted["ci95"] > 0.02 and weighted["classes"][0]["users_ci95"] > 0.03 and all(one["ci95_ha"] > 0 for one in result["areas"])
    assert "100.0% (too few to tell)" in Path("r.html").read_text(encoding="utf-8")
    assert [row["users_accuracy_low"] == "" for row in files.read_csv("classes.csv")] == [False, False, True]
    assert [[int(cell) for cell in list(row.values())[1:]] for row in files.read_csv("matrix.csv")] == result["accuracy"]["matrix"]


def test_a_perfect_score_on_fifteen_polygons_is_not_certainty(scene):
    accuracy = run("train", **scene.arguments(), repeats=3)["accuracy"]
    assert accuracy["overall_accuracy"] == 1 and 0.7 < accuracy["ci95"][0] <= beta.ppf(0.025, 15.5, 0.5)
    assert all(one[key][0] < 0.7 for one in accuracy["classes"] for key in ("producers_ci95", "users_ci95", "f1_ci95"))


@pytest.fixture
def two_maps(server):
    """A is wrong on 1,500 pixels around the rare class. B is right there, and wrong on 8,000 of the common class."""
    truth = np.ones((400, 400), np.uint8)
    truth[:40, :50] = 2
    first, second = truth.copy(), truth.copy()
    first[40:70, :50] = 2
    second[380:] = 2
    files.write_raster("a.tif", first)
    files.write_raster("b.tif", second)

    def design(seed, fields=("map_code", "stratum", "stratum_w", "stratum_ha")):
        server.run("design-sample", input=Path("a.tif").resolve(), size=600, min_per_class=300, seed=seed, output=Path("d.gpkg").resolve())
        rows = files.read_layer("d.gpkg")
        pixels = [files.ogr.CreateGeometryFromWkt(row["wkt"]).GetPoint_2D() for row in rows]
        labels = [int(truth[int((4000000 - y) // 10), int((x - 500000) // 10)]) for x, y in pixels]
        features = [(row["wkt"], label, *(row[name] for name in fields)) for row, label in zip(rows, labels)]
        path = files.write_layer(f"d{seed}.shp", features, fields=["reference", *fields], driver="ESRI Shapefile")
        return {"samples": Path(path).resolve(), "class_field": "reference"}

    return design


def test_a_sample_designed_on_one_map_judges_another(two_maps, server):
    held, claims = 0, []
    for seed in range(20):
        samples = two_maps(seed)
        area = server.run("assess", input=Path("b.tif").resolve(), **samples)["areas"][1]
        held += abs(area["estimated_ha"] - 20) <= area["ci95_ha"]
        claims.append(server.run("compare-maps", input=Path("a.tif").resolve(), other=Path("b.tif").resolve(), **samples))
    assert held >= 17 and not any("'b.tif' is more" in one["verdict"] for one in claims)
    assert np.mean([one["difference"] for one in claims]) == pytest.approx(6500 / 160000, abs=0.01)
    assert sum(one["significant"] for one in claims) > 10 and all(one["only_second_right"] > one["only_first_right"] for one in claims)


def test_a_sample_without_its_weights_gives_no_area_for_another_map(two_maps):
    samples = two_maps(0, fields=("map_code",))
    other = run("assess", input="b.tif", **samples)
    assert other["areas"][1]["estimated_ha"] is None and "another map" in other["warnings"][0]
    assert run("assess", input="a.tif", **samples)["areas"][1]["estimated_ha"] == pytest.approx(20, abs=2.5)
    assert run("compare-maps", input="b.tif", other="a.tif", **samples)["difference"] < 0


def test_log_and_report_lead_with_the_same_figure(two_maps):
    given = {"input": "b.tif", **two_maps(0)}
    figure = f"{run('assess', **given, report='r.html')['area_weighted_accuracy']:.1%}"
    page = Path("r.html").read_text(encoding="utf-8").partition("<h2")[2]
    assert call("assess", **given).stderr.partition("%")[0].endswith(figure[:-1]) and page.partition("%")[0].endswith(figure[:-1])


@pytest.mark.parametrize("size", [60, 10, 4, 250])
def test_the_size_that_is_asked_for_is_drawn(size):
    classes = np.uint8(np.digitize(np.arange(160000), [100000, 140000, 155000, 159000]) + 1).reshape(400, 400)
    result = run("design-sample", input=files.write_raster("map.tif", classes), size=size, output="d.gpkg")
    assert result["points"] == len(files.read_layer("d.gpkg")) == size and len(result["warnings"]) == (size < 250)
    variance = sum(one["weight"] ** 2 * 0.85 * 0.15 / one["points"] for one in result["strata"] if one["points"])
    assert result["expected_standard_error"] == pytest.approx(variance ** 0.5)


@pytest.mark.parametrize("count, winner", [(2, False), (5, False), (12, True)])
def test_a_verdict_needs_enough_polygons(count, winner):
    right = np.uint8(np.indices((400, 400))[1] // 200 + 1)
    boxes = [(files.box(20 + 200 * (number % 2), 30 * number, 20, 20), number % 2 + 1) for number in range(count)]
    result = run("compare-maps", input=files.write_raster("a.tif", right), other=files.write_raster("b.tif", 3 - right),
                 samples=files.write_layer("p.gpkg", boxes), class_field="class")
    assert result["significant"] is winner and ("too few to tell which" in result["verdict"]) is not winner


@first_or_all(60)
def test_on_pure_noise_verdicts_claim_a_gain_in_one_run_of_twenty_at_most(server, draws):
    claims = {"select-features": 0, "compare-classifiers": 0}
    samples = {"samples": Path(files.write_layer("p.gpkg", noise.polygons())).resolve(), "class_field": "class"}
    for seed in range(draws):
        image = Path(noise.smooth_image(seed, f"{seed}.tif", bands=8, sigma=3)).resolve()
        claims["select-features"] += server.run(
            "select-features", input=image, **samples, classifier="mlc", population=8, iterations=4, seed=seed)["helped"]
        rows = server.run(
            "compare-classifiers", input=image, **samples, classifiers=["rf", "mlc", "min-distance"], trees=20, seed=seed)["table"]
        claims["compare-classifiers"] += any(row["worse_than_best"] for row in rows)
        image.unlink()
    print(claims, f"of {draws}")
    assert max(claims.values()) <= draws // 20


@pytest.mark.slow
def test_of_two_maps_of_noise_one_wins_in_one_run_of_twenty_at_most(server):
    """This test is as sharp as its level allows, so it takes many runs to tell its rate."""
    samples = {"samples": Path(files.write_layer("p.gpkg", noise.polygons())).resolve(), "class_field": "class"}
    claims = 0
    for seed in range(600):
        bands = files.read(noise.smooth_image(seed, bands=2, sigma=3))
        maps = [Path(files.write_raster(f"{name}.tif", np.uint8(np.digitize(band, [-0.4, 0.4]) + 1), edit=lambda dataset: (
            dataset.GetRasterBand(1).SetCategoryNames(["", *noise.CLASSES])))).resolve() for name, band in zip("ab", bands)]
        claims += server.run("compare-maps", input=maps[0], other=maps[1], **samples)["significant"]
    print(claims, "of 600")
    assert claims <= 30


def test_a_real_gain_is_still_called_one():
    """One band tells the class, and 29 of noise drown it for the nearest mean."""
    values = np.random.default_rng(0).normal(0, 20, (30, 400, 400))
    values[0] /= 200
    for column, row, name in noise.centres(6, 6):
        values[0, row:row + 4, column:column + 4] += noise.CLASSES.index(name)
    result = run("select-features", input=files.write_raster("i.tif", np.float32(values)), method="forward", classifier="min-distance",
                 samples=files.write_layer("p.gpkg", noise.polygons()), class_field="class")
    assert result["helped"] and result["gain_ci95"][0] > 0.2


def test_a_comparison_passes_on_what_its_trainers_warn_of():
    given = {
        "input": noise.smooth_image(0, bands=30), "samples": files.write_layer("p.gpkg", noise.polygons(3, 3, 2)), "class_field": "class"}
    alone = run("train", **given, classifier="mlc")["warnings"]
    compared = run("compare-classifiers", **given, classifiers=["mlc", "rf"])["warnings"]
    assert alone and any(text.startswith("Maximum likelihood: " + alone[0][:12]) for text in compared)


def test_confidence_after_the_filter_is_that_of_the_class_shown(scene):
    scene.values[:, 50, 3] = scene.values[:, 50, 80]
    files.write_raster(scene.image, scene.values)
    run("map-land-cover", **scene.arguments(), size=3, output="map.tif", confidence="c.tif")
    confidence = files.read("c.tif")
    assert files.read("map.tif")[50, 3] == 1 and confidence[50, 3] < 0.05 and confidence[51, 3] > 0.9


@pytest.fixture
def shrubs():
    """400 single pixels, all far brighter than the background."""
    truth = np.zeros((400, 400), np.uint8)
    truth[10::20, 10::20] = 1
    files.write_raster("truth.tif", truth)
    return np.float32(np.random.default_rng(0).normal(size=truth.shape) + 10 * truth), np.indices(truth.shape)[0] < 80


def test_targets_that_a_mask_took_from_the_scores_are_missed(shrubs):
    scores, kept = shrubs
    result = run("roc", input=files.write_raster("s.tif", np.where(kept, scores, np.nan)), truth="truth.tif")
    assert (result["positives"], result["missed_targets"], result["at_threshold"]["detection_rate"]) == (80, 320, 0.2)
    assert {rate["detection_rate"] for rate in result["detection_rates"]} == {0.2} and "320 of the 400" in warning(result, "missed")


def test_targets_outside_the_mask_are_counted(shrubs):
    given = {
        "input": files.write_raster("s.tif", shrubs[0]), "truth": "truth.tif", "mask": files.write_raster("m.tif", np.uint8(shrubs[1]))}
    result = run("roc", **given)
    assert (result["masked_targets"], result["missed_targets"]) == (320, 0) and "at most 20.0%" in warning(result, "320 of the 400")
    target = files.write_layer("t.gpkg", [(files.point(10, 10), 1)])
    assert warning(run("train-detector", **given, targets=target, select="none"), "320 of the 400")


def test_a_tolerance_on_noise_is_no_better_than_chance(shrubs):
    scores = files.write_raster("s.tif", np.float32(np.random.default_rng(1).normal(size=(400, 400))))
    result = run("roc", input=scores, truth="truth.tif", tolerance=2)
    assert result["chance_auc"] == pytest.approx(25 / 26, abs=0.005) and warning(result, "chance alone")
    assert run("roc", input=files.write_raster("good.tif", shrubs[0]), truth="truth.tif", tolerance=2)["warnings"] == []


@first_or_all(60)
def test_the_interval_of_an_auc_holds_the_truth_where_stands_differ(server, draws):
    """Stands vary by N(1, 1) and pixels by N(0, 1), so the AUC is the normal distribution at 1 / √3."""
    truth = np.zeros((200, 200), np.uint8)
    corners = [(row, column) for row in range(10, 200, 50) for column in range(10, 200, 50)]
    held = 0
    for seed in range(draws):
        random = np.random.default_rng(seed)
        scores = random.normal(size=truth.shape)
        for row, column in corners:
            truth[row:row + 8, column:column + 8] = 1
            scores[row:row + 8, column:column + 8] += random.normal(1, 1)
        paths = [Path(files.write_raster(name, values)).resolve() for name, values in (("s.tif", np.float32(scores)), ("t.tif", truth))]
        low, high = server.run("roc", input=paths[0], truth=paths[1])["ci95"]
        held += low < 0.7181 < high
    assert held / draws >= 0.9


def test_more_targets_than_thresholds_change_no_digit_that_is_printed():
    random = np.random.default_rng(0)
    truth = np.uint8(np.indices((1000, 1000))[0] // 100 % 2)
    scores = np.float32(random.normal(size=truth.shape) + truth)
    result = run("roc", input=files.write_raster("s.tif", scores), truth=files.write_raster("t.tif", truth))
    assert result["positives"] == 500000 and result["auc"] == pytest.approx(roc_auc_score(truth.ravel(), scores.ravel()), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["polygons", "points"])
def test_the_interval_holds_the_accuracy_on_fresh_patches(data, server, form):
    """A hundred draws a scene: with twenty, a true coverage of 96% would come out above 98% about one time in seven."""
    outcomes = []
    for name, images in DENSE.items():
        paths, reference = [data / name / image for image in images], files.read(data / name / "reference.tif")
        classes = common_classes(reference)
        for seed in range(100):
            random = np.random.default_rng(seed)
            drawn = list(patches(reference, classes, 8, random, reference > 0))
            accuracy = server.run(
                "map-land-cover", input=paths, samples=write_patches(drawn, form, paths[0]), class_field="class", seed=seed,
                output=Path("map.tif").resolve())["accuracy"]
            mapped, trained = files.read("map.tif"), np.zeros(reference.shape, bool)
            trained[tuple(np.concatenate([pixels for _, pixels in drawn]).T)] = True
            far = ~binary_dilation(trained, np.ones((7, 7))) & (mapped > 0)
            fresh = tuple(np.concatenate([pixels for _, pixels in patches(reference, classes, 200, random, far)]).T)
            (low, high), truth = accuracy["ci95"], (mapped[fresh] == reference[fresh]).mean()
            outcomes.append((low <= truth <= high, high - low, accuracy["overall_accuracy"] - truth))
        print(f"{name}, {form}: coverage, width and bias", np.mean(outcomes[-100:], axis=0).round(3))
    coverage, width, bias = np.mean(outcomes, axis=0)
    print(f"{form}: coverage {coverage:.3f}, mean width {width:.3f}, bias {bias:.3f}")
    assert 0.9 <= coverage <= 0.98
