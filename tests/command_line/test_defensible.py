import html
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr
from scipy.spatial.distance import cdist
from scipy.stats import binomtest

from support import files
from support.sidecar import PROGRAM, run, warning

# Olofsson et al. 2014; rows are the map.
OLOFSSON = [[66, 0, 5, 4], [0, 55, 8, 12], [1, 0, 153, 11], [2, 1, 9, 313]]


@pytest.fixture
def para(data):
    folder = data / "landsat5-para"
    return {"input": folder / "landsat5_tm_1988-08-14.tif", "samples": folder / "training.gpkg", "class_field": "class"}


def test_the_published_example_gives_the_published_areas_and_sample_size():
    grid = (500000, 30, 0, 4000000, 0, -30)
    files.write_raster("map.tif", np.repeat(np.uint8([1, 2, 3, 4]), [200000, 150000, 3200000, 6450000]).reshape(4000, 2500), transform=grid)
    points = [
        (f"POINT ({files.place(column + 0.5, top + 0.5, grid)})", int(truth))
        for top, counts in zip([0, 100, 200, 2000], OLOFSSON) for column, truth in enumerate(np.repeat([1, 2, 3, 4], counts))]
    samples = files.write_layer("p.gpkg", points)
    result = run("assess", input="map.tif", samples=samples, class_field="class", design="stratified")
    assert [(round(one["estimated_ha"]), round(one["ci95_ha"])) for one in result["areas"]] == [
        (21158, 6158), (11686, 3756), (285770, 15510), (581386, 16282)]
    weighted = result["area_weighted"]
    assert (round(weighted["overall_accuracy"], 4), round(weighted["ci95"], 2), result["warnings"]) == (0.9465, 0.02, [])
    assert [round(weighted["classes"][0][key], 2) for key in ("users_accuracy", "users_ci95", "producers_accuracy", "producers_ci95")] == [
        0.88, 0.07, 0.75, 0.21]
    assert weighted["quantity_disagreement"] == pytest.approx((3158 + 1814 + 2230 + 886) / 2 / 900000, abs=1e-6)
    assert weighted["allocation_disagreement"] == pytest.approx(1 - 0.9465 - 0.00449, abs=1e-4)
    assert run("assess", input="map.tif", samples=samples, class_field="class")["areas"] == result["areas"]

    design = run("design-sample", input="map.tif", expected_accuracy=[0.7, 0.6, 0.9, 0.95], min_per_class=75, output="d.gpkg")
    assert design["points"] == 641 and [one["points"] for one in design["strata"]] == [75, 75, 163, 328]
    drawn = files.read_layer("d.gpkg")
    assert {row["reference"] for row in drawn} == {None} and len({row["wkt"] for row in drawn}) == 641


def areas_covered(data, server, draws):
    """For each draw and class, whether the interval holds the area in the land-use register. The map is a classification."""
    folder = data / "sentinel2-slovenia"
    truth = files.read(folder / "reference.tif")
    image = {"input": folder / "s2_l1c_2015-08-30.tif", "mask": folder / "reference.tif"}
    run("map-land-cover", **image, samples=folder / "reference.tif", classifier="mlc", bands=[3, 4, 8, 12], folds=0, output="map.tif")
    to_pixels, covered = gdal.InvGeoTransform(gdal.Open("map.tif").GetGeoTransform()), []
    for seed in range(draws):
        server.run("design-sample", input=Path("map.tif"), size=600, seed=seed, output=Path("d.gpkg"))
        places = [row["wkt"] for row in files.read_layer("d.gpkg")]
        pixels = [gdal.ApplyGeoTransform(to_pixels, *ogr.CreateGeometryFromWkt(place).GetPoint_2D()) for place in places]
        files.write_layer("r.gpkg", [(place, int(truth[int(row), int(column)])) for place, (column, row) in zip(places, pixels)])
        areas = server.run("assess", input=Path("map.tif"), samples=Path("r.gpkg"), class_field="class")["areas"]
        covered.append([abs(one["estimated_pixels"] - (truth == one["code"]).sum()) <= one["ci95_pixels"] for one in areas])
    print(dict(zip([one["code"] for one in areas], np.mean(covered, axis=0))))

    # The class of 11 pixels is left out: no normal interval holds for it.
    return np.array(covered)[:, 1:]


def test_the_first_samples_intervals_cover_the_true_areas_of_a_real_map(data, server):
    assert areas_covered(data, server, draws=1).all()


@pytest.mark.slow
def test_intervals_cover_the_true_area_of_a_real_map(data, server):
    # Three standard errors of 0.95 in 400 trials.
    assert areas_covered(data, server, draws=100).mean() == pytest.approx(0.95, abs=0.033)


def test_polygons_and_unsampled_classes_are_warned_of(scene):
    files.write_raster("map.tif", np.uint8(scene.truth))
    result = run("assess", input="map.tif", samples=files.write_layer("two.gpkg", scene.polygons([1, 2])), class_field="class")
    assert warning(result, "not random points") and warning(result, "areas cannot be estimated")
    assert (result["areas"][2]["mapped_ha"], result["areas"][2]["estimated_ha"]) == (pytest.approx(30), None)


def test_water_left_out_of_training_is_outside_the_applicability(para):
    run("train", **{**para, "samples": f"{para['samples']}|subset=class != 'water'"}, model="m.srsmodel")
    run("classify", input=para["input"], model="m.srsmodel", output="map.tif", applicability="a.tif")
    run("extract-samples", **{**para, "input": "a.tif"}, output="t.csv")
    rows = files.read_csv("t.csv")
    water, land = (np.mean([float(list(row.values())[-1]) for row in rows if (row["class"] == "water") == wet]) for wet in (True, False))
    print(f"outside: water {1 - water:.3f}, land {1 - land:.3f}")
    assert water <= 0.1 and land >= 0.9


def test_applicability_is_a_threshold_on_the_distance_to_the_nearest_sample(scene):
    scene.values[:, 95:] += np.random.default_rng(1).normal(0, 60, (3, 5, 90))
    files.write_raster(scene.image, scene.values)
    run("map-land-cover", **scene.arguments(), classifier="svm", output="map.tif", applicability="a.tif")
    run("extract-samples", **scene.arguments(), output="t.csv")
    trained = np.array([list(row.values())[-3:] for row in files.read_csv("t.csv")], float)
    distances = cdist(scene.values.reshape(3, -1).T, trained, "seuclidean", V=trained.var(axis=0)).min(axis=1)
    inside = files.read("a.tif").ravel() == 1
    assert distances[inside].max() < distances[~inside].min() * 1.01 and inside[:8550].mean() > 0.85 > 0.5 > inside[8550:].mean()


@pytest.mark.parametrize("classifier", ["rf", "svm", "mlc"])
def test_two_wrong_labels_are_the_first_two_suspects(para, classifier):
    rows, others = files.read_layer(para["samples"]), {3: "water", 20: "forest"}
    assert all(rows[index]["class"] != label for index, label in others.items())
    files.write_layer("wrong.gpkg", [(row["wkt"], others.get(index, row["class"])) for index, row in enumerate(rows)], epsg=32622)
    run("train", **{**para, "samples": "wrong.gpkg"}, classifier=classifier, suspects="s.gpkg", report="r.html")
    first = files.read_layer("s.gpkg")[:2]
    assert {(one["feature_id"] - 1, one["looks_like"]) for one in first} == {(index, rows[index]["class"]) for index in others}
    for one in first:
        assert ogr.CreateGeometryFromWkt(rows[one["feature_id"] - 1]["wkt"]).Contains(ogr.CreateGeometryFromWkt(one["wkt"]))


@pytest.mark.parametrize("classifier", ["rf", "svm", "mlc", "min-distance", "sam", "gbt", "extra-trees", "lda", "logistic"])
def test_confidence_is_the_share_that_is_right_for_every_classifier(scene, classifier):
    files.write_raster("noisy.tif", scene.values + np.random.default_rng(1).normal(0, 800, scene.values.shape))
    trains = np.indices((100, 90))[0] < 30
    files.write_raster("labels.tif", np.uint8(scene.truth * trains), nodata=0)
    run("train", input="noisy.tif", samples="labels.tif", classifier=classifier, c=1, trees=50, model="m.srsmodel")
    run("classify", input="noisy.tif", model="m.srsmodel", output="map.tif", confidence="c.tif")
    right, confidence = (files.read("map.tif") == scene.truth)[~trains], files.read("c.tif")[~trains]

    # Thirds of 2,100 pixels, calibrated on 900: three standard errors are 0.06.
    for third in np.array_split(np.argsort(confidence, kind="stable"), 3):
        assert confidence[third].mean() == pytest.approx(right[third].mean(), abs=0.06)
    result = run("classify", input="noisy.tif", model="m.srsmodel", output="map.tif", min_confidence=0.8)
    np.testing.assert_array_equal(files.read("map.tif") == 0, files.read("c.tif") < 0.8)
    assert result["unclassified_pixels"] == (files.read("c.tif") < 0.8).sum() > 0


@pytest.mark.parametrize("only_first, only_second", [(25, 10), (4, 9), (6, 6), (300, 240)])
def test_mcnemars_test_is_scipys_binomial_test(only_first, only_second):
    first, second = np.repeat(np.uint8([[1, 2, 1, 2], [2, 1, 1, 2]]), [only_first, only_second, 50, 7], axis=1)
    files.write_layer("p.gpkg", [(files.point(column, 0), 1) for column in range(len(first))])
    result = run(
        "compare-maps", input=files.write_raster("a.tif", first[None]), other=files.write_raster("b.tif", second[None]), samples="p.gpkg",
        class_field="class", output="o.tif", report="r.html")
    expected = binomtest(only_first, only_first + only_second).pvalue
    assert (result["p_value"], result["significant"]) == (pytest.approx(expected, rel=1e-9), expected < 0.05)
    np.testing.assert_array_equal(files.read("o.tif")[0], first != second)


def test_one_polygon_does_not_make_a_difference_significant(scene):
    spoilt = np.uint8(scene.truth)
    spoilt[:20, :30] = 2
    maps = {"input": files.write_raster("a.tif", np.uint8(scene.truth)), "other": files.write_raster("b.tif", spoilt)}
    result = run("compare-maps", **maps, samples=files.write_layer("p.gpkg", scene.polygons([1, 2, 3])), class_field="class")
    assert result["p_value"] == pytest.approx(1) and not result["significant"]
    assert result["difference"] == pytest.approx(1 / 15)
    assert result["difference_ci95"]["low"] < 0 < 1 / 15 < result["difference_ci95"]["high"]


def test_a_comparison_says_which_differences_are_noise(data):
    folder = data / "enmap-potsdam"
    rows = run(
        "compare-classifiers", input=folder / "enmap_potsdam.tif", samples=folder / "reference.tif", bands=range(1, 121, 6),
        classifiers=["rf", "min-distance"], report="r.html")["table"]
    assert [(row["classifier"], row["worse_than_best"]) for row in rows] == [("rf", False), ("min-distance", True)]
    accuracy, interval = rows[0]["overall_accuracy"], rows[0]["ci95"]
    by_pixel = 1.96 * np.sqrt(accuracy * (1 - accuracy) / rows[0]["accuracy"]["samples"])
    assert interval["low"] < accuracy - by_pixel and interval["high"] > accuracy + by_pixel


def test_outputs_record_their_origin_and_the_reports_command_repeats_the_run(scene):
    samples = files.write_layer("it's $(touch x).gpkg", scene.features)
    run("map-land-cover", **scene.arguments(samples=samples), seed=7, output="map.tif", model="m.srsmodel", report="r.html")
    run("split-samples", samples=samples, class_field="class", seed=7, output="a.gpkg", validation_output="b.gpkg")
    run("train", **scene.arguments(), seed=7, suspects="s.csv")
    layer, raster = ogr.Open("a.gpkg"), gdal.Open("map.tif").GetMetadata()
    texts = [raster["SIDECAR_RS_COMMAND"], layer.GetLayer().GetMetadataItem("SIDECAR_RS_COMMAND"), Path("s.csv.origin.txt").read_text()]
    assert all("--seed 7" in text for text in [*texts, Path("m.srsmodel").read_text("latin-1")]) and raster["SIDECAR_RS_VERSION"]

    command = html.unescape(re.search(r"<pre>(.*)</pre>\s*</body>", Path("r.html").read_text(encoding="utf-8"))[1])
    model = Path("m.srsmodel").read_bytes()
    Path("m.srsmodel").unlink()
    subprocess.run(command, shell=True, check=True, env={"PATH": f"{Path(PROGRAM).parent}:/usr/bin"})
    assert Path("m.srsmodel").read_bytes() == model and not Path("x").exists()
