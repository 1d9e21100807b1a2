from html.parser import HTMLParser

import numpy as np
import pytest
from osgeo import gdal
from scipy.spatial.distance import pdist
from skimage.color import rgb2lab

from support import files, synthetic, world
from support.sidecar import refusal, run, warning


@pytest.mark.parametrize("classifier", ["rf", "svm", "mlc", "gbt", "min-distance", "sam", "extra-trees", "lda", "logistic"])
def test_train_then_classify_gives_the_true_map(scene, classifier):
    trained = run("train", **scene.arguments(classifier=classifier, model="m.srsmodel"))
    result = run("classify", input=scene.image, model="m.srsmodel", output="map.tif", confidence="c.tif", probabilities="p.tif")
    assert (files.read("map.tif") == scene.truth).mean() > 0.99
    assert trained["accuracy"]["samples"] == 375 and trained["warnings"] == result["warnings"] == []
    assert (trained["oob_error"] is not None) == (classifier == "rf")
    assert [one["pixels"] for one in result["classes"]] == np.bincount(files.read("map.tif").ravel())[1:].tolist()
    assert [band.GetDescription() for band in files.bands("p.tif")] == synthetic.NAMES
    for code in np.unique(scene.truth):
        is_mapped = files.read("map.tif") == code
        by_probability = np.argsort(files.read("p.tif").max(axis=0)[is_mapped])
        assert (np.diff(files.read("c.tif")[is_mapped][by_probability]) >= -1e-6).all()


def test_the_map_keeps_the_grid_and_carries_its_legend(scene):
    run("map-land-cover", **scene.arguments(output="map.tif"))
    run("majority", input="map.tif", output="smooth.tif")
    for path in ("map.tif", "smooth.tif"):
        [band] = files.bands(path)
        assert band.dataset.GetGeoTransform() == files.TRANSFORM and band.dataset.GetSpatialRef().IsSame(files.crs(32633))
        assert band.GetCategoryNames() == ["", *synthetic.NAMES] and band.GetNoDataValue() == 0
        red, green, blue, _ = band.GetColorTable().GetColorEntry(3)
        assert blue > max(red, green)


def test_one_step_equals_the_three_tools_on_any_layout_and_threads(data):
    image = data / "landsat5-para/landsat5_tm_1988-08-14.tif"
    samples = {"samples": data / "landsat5-para/training.gpkg", "class_field": "class"}
    whole = run("map-land-cover", input=image, size=5, output="whole.tif", threads=1, **samples)
    gdal.Translate("tiled.tif", str(image), creationOptions=["TILED=YES", "BLOCKXSIZE=64", "BLOCKYSIZE=64", "INTERLEAVE=PIXEL"])
    trained = run("train", input="tiled.tif", model="m.srsmodel", threads=3, **samples)
    run("classify", input="tiled.tif", model="m.srsmodel", output="raw.tif", threads=3)
    run("majority", input="raw.tif", size=5, output="steps.tif")
    np.testing.assert_array_equal(files.read("whole.tif"), files.read("steps.tif"))
    assert whole["oob_error"] == trained["oob_error"]
    assert (files.read("raw.tif") != files.read("steps.tif")).any()


def test_majority_by_hand():
    files.write_raster("map.tif", np.array([[1, 1, 1, 2], [1, 7, 9, 2], [1, 1, 2, 7]], np.int16), nodata=9)
    run("majority", input="map.tif", output="out.tif")
    assert files.read("out.tif").tolist() == [[1, 1, 1, 2], [1, 1, 0, 2], [1, 1, 2, 2]]


def test_mask_and_extent_say_where_to_work(scene):
    run("train", **scene.arguments(model="m.srsmodel"))
    inside = np.zeros((100, 90), np.uint8)
    inside[10:60, 20:70] = 1
    for mask in (files.write_raster("mask.tif", inside), files.write_layer("mask.gpkg", [(files.box(20, 10, 50, 50), "")])):
        run("classify", input=scene.image, model="m.srsmodel", mask=mask, output="map.tif")
        np.testing.assert_array_equal(files.read("map.tif"), scene.truth * inside)
    run("classify", input=scene.image, model="m.srsmodel", extent=[500200, 3999400, 500700, 3999900], output="crop.tif")
    np.testing.assert_array_equal(files.read("crop.tif"), scene.truth[10:60, 20:70])
    assert gdal.Open("crop.tif").GetGeoTransform() == (500200, 10, 0, 3999900, 0, -10)


def test_bands_are_found_by_name_or_refused_with_both_lists(scene):
    run("train", **scene.arguments(model="m.srsmodel"))
    files.write_raster("reversed.tif", scene.values[::-1], names=synthetic.BANDS[::-1])
    run("classify", input="reversed.tif", model="m.srsmodel", output="map.tif")
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth)
    files.write_raster("other.tif", scene.values, names=["green", "red", "thermal"])
    message = refusal("classify", input="other.tif", model="m.srsmodel", output="other-map.tif")
    assert "'green', 'red', 'nir'" in message and "'green', 'red', 'thermal'" in message


def test_an_image_in_other_units_gets_a_warning(scene):
    run("train", **scene.arguments(model="m.srsmodel"))
    files.write_raster("reflectance.tif", scene.values / 10000, names=synthetic.BANDS)
    assert "same units" in warning(run("classify", input="reflectance.tif", model="m.srsmodel", output="map.tif"), "outside the range")


def test_gdals_own_threads_change_nothing(data):
    cube = {"input": data / "enmap-potsdam/enmap_potsdam.tif", "samples": data / "enmap-potsdam/reference.tif", "classifier": "sam"}
    assert run("train", **cube, env={"GDAL_NUM_THREADS": "2"})["accuracy"] == run("train", **cube)["accuracy"]


def test_a_map_in_place_of_the_image_gets_a_warning(scene):
    run("map-land-cover", **scene.arguments(output="map.tif"))
    assert "map.tif" in warning(run("train", **scene.arguments(input="map.tif")), "is a class map")


def test_a_setting_that_does_nothing_gets_a_warning(scene):
    assert "'kernel'" in warning(run("train", **scene.arguments(kernel="linear")), "Random forest")


def test_tuning_rescues_a_hopeless_gamma(scene):
    assert run("train", **scene.arguments(classifier="svm", gamma=1e6))["overall_accuracy"] < 0.5
    tuned = run("train", **scene.arguments(classifier="svm", gamma=1e6, tune=True))
    assert tuned["overall_accuracy"] == 1 and tuned["svm"]["gamma"] < 10


def test_the_comparison_uses_the_splits_of_train_and_saves_the_best(data):
    common = {
        "input": data / "landsat7-chiapas/landsat7_1999-11-18.tif", "samples": data / "landsat7-chiapas/training.gpkg",
        "class_field": "class"}
    result = run(
        "compare-classifiers", classifiers=["mlc", "svm", "min-distance"], kernels=["rbf", "linear"], output="t.csv", model="best.srsmodel",
        report="r.html", **common)
    accuracies = [row["overall_accuracy"] for row in result["table"]]
    assert len(accuracies) == 4 and accuracies == sorted(accuracies, reverse=True)
    assert [float(row["overall_accuracy"]) for row in files.read_csv("t.csv")] == accuracies
    best = result["table"][0]
    alone = run("train", classifier=best["classifier"], kernel=best["kernel"], model="alone.srsmodel", **common)
    assert alone["accuracy"]["matrix"] == best["accuracy"]["matrix"]
    for name in ("alone", "best"):
        run("classify", input=common["input"], model=f"{name}.srsmodel", output=f"{name}.tif", confidence=f"{name}_confidence.tif")
    for kind in ("", "_confidence"):
        np.testing.assert_array_equal(files.read(f"alone{kind}.tif"), files.read(f"best{kind}.tif"))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(open(path, encoding="utf-8").read())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts.append(text)


def test_the_report_stands_alone_lists_every_parameter_and_keeps_text_as_text(scene):
    names = ["<script>alert(1)</script>", "=1+1 & \"co\"", "جنگل ۳"]
    files.write_layer("odd.gpkg", scene.polygons(names))
    run("map-land-cover", **scene.arguments(samples="odd.gpkg", output="map.tif", report="r.html", trees=37))
    page = Page("r.html")
    assert "script" not in page.tags and page.tags.count("svg") == 5
    assert [link[:14] for link in page.links] == ["data:image/png"]
    assert {*names, "37"} <= set(page.texts)
    assert {one["name"] for one in world.TOOLS["map-land-cover"]["parameters"]} <= set(page.texts)
    assert files.bands("map.tif")[0].GetCategoryNames()[1:] == names


@pytest.mark.parametrize("sight", [
    # Full protanopia and deuteranopia in linear RGB: Machado, Oliveira and Fernandes 2009.
    [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.011820, 0.042940, 0.968881]]])
def test_colour_blind_readers_can_tell_the_usual_classes_apart(scene, sight):
    names = "wetland water snow forest urban road crop grass shrub bare".split()
    files.write_layer("ten.gpkg", [(files.box(8 * column, 10, 5, 5), name) for column, name in enumerate(names)])
    run("map-land-cover", **scene.arguments(samples="ten.gpkg", classifier="min-distance", folds=0, output="map.tif"))
    band = files.bands("map.tif")[0]
    shown = np.array([band.GetColorTable().GetColorEntry(code)[:3] for code in range(1, 11)]) / 255
    seen = np.clip(shown ** 2.2 @ np.transpose(sight), 0, 1) ** (1 / 2.2)
    assert pdist(rgb2lab(seen[None])[0]).min() > 20
