"""The automatic map: its accuracy on real scenes, the honesty of its figures, and its model."""
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import files, noise, synthetic
from support.dense import DENSE, WITH_POLYGONS, Draw
from support.sidecar import run, warning
from support.studies import first_or_all

MAP = Path("map.tif")


@first_or_all(3)
def test_it_gains_ten_points_on_the_forest_and_three_on_the_filtered_one_and_loses_nowhere(data, server, draws):
    def accuracies(draw):
        for tool, settings in (("map-land-cover", {}), ("map-land-cover", {"size": 5}), ("auto-map", {})):
            server.run(tool, **draw.arguments, **settings, folds=0, output=MAP)
            yield draw.judge(MAP)[0]

    scores = []
    for seed in range(draws):
        scores.append([list(accuracies(Draw(data, name, seed))) for name in DENSE])
    forest, filtered, automatic = np.mean(scores, axis=0).T
    assert np.mean(automatic - forest) >= 0.1
    assert np.mean(automatic - filtered) >= 0.03
    assert np.min(automatic - forest) >= -0.01


@pytest.mark.parametrize("name", WITH_POLYGONS)
def test_on_real_polygons_it_is_not_behind_the_forest_and_its_hectares_are_those_of_assess(data, server, name):
    samples = {"samples": data / name / "training.gpkg", "class_field": "class"}
    result = server.run("auto-map", input=data / name / WITH_POLYGONS[name], **samples, repeats=3, output=MAP)
    own, forest = result["accuracy"], result["forest_accuracy"]
    assert own["overall_accuracy"] >= forest["overall_accuracy"] - 0.01
    np.testing.assert_array_equal(np.sum(own["matrix"], axis=0), np.sum(forest["matrix"], axis=0))
    areas = server.run("assess", input=MAP, **samples)["areas"]
    assert [one["hectares"] for one in result["classes"]] == pytest.approx([one["mapped_ha"] for one in areas])


@pytest.mark.parametrize("kind", ["points", "adjoining polygons", "raster"])
@first_or_all(4)
def test_labels_that_say_nothing_score_as_chance(server, kind, draws):
    scores = []
    for seed in range(draws):
        field = {} if kind == "raster" else {"class_field": "class"}
        result = server.run(
            "auto-map", input=Path(noise.smooth_image(seed)), samples=Path(noise.write_clumps(kind, seed)), **field, output=MAP)
        scores.append(result["accuracy"]["overall_accuracy"])
        assert result["accuracy"]["ci95"][0] < 0.5
    assert np.mean(scores) < 0.5


def test_polygons_of_one_site_do_not_give_each_other_away(server):
    random = np.random.default_rng(7)
    sites = zip(np.ndindex(6, 6), random.permutation(np.arange(36) % 2).tolist())
    plots = [(files.box(40 * x + 8 * across + 12, 40 * y + 8 * down + 12, 3, 3), "ab"[label])
             for (x, y), label in sites for across, down in np.ndindex(3, 3)]
    image = Path(files.write_raster("noise.tif", np.float32(random.normal(size=(4, 240, 240)))))
    result = server.run("auto-map", input=image, samples=Path(files.write_layer("s.gpkg", plots)), class_field="class", output=MAP)
    assert result["accuracy"]["groups"] == 36 and result["accuracy"]["ci95"][0] < 0.5 and result["gain_ci95"][0] < 0
    assert "Among the samples the map is likely better" in result["accuracy"]["method"] and result["accuracy"]["ci95"][1] > 0.8


def test_samples_in_proportion_leave_the_classes_unweighted_and_a_class_that_vanishes_is_named(server):
    random = np.random.default_rng(0)
    labels = np.uint8(np.repeat(np.arange(120)[None] // 60 + 1, 120, axis=0))
    image = Path(files.write_raster("image.tif", np.float32(labels + random.normal(0, 0.1, (3, 120, 120)))))
    labels[random.random(labels.shape) < 0.05] = 3
    result = server.run("auto-map", input=image, samples=Path(files.write_raster("l.tif", labels)), folds=0, output=MAP)
    assert result["recipe"]["class_weights"] == pytest.approx([1, 1, 1], abs=0.35) and "'3'" in warning(result, "far too small")


def test_its_model_is_applicable_at_the_edges_of_fields_but_warns_of_another_pixel_size(scene):
    result = run("auto-map", **scene.arguments(), output=MAP, applicability="a.tif", model="m.srsmodel")
    assert result["inapplicable_pixels"] < 0.1 * scene.truth.size
    gdal.Translate("coarse.tif", scene.image, xRes=30, yRes=30)
    assert "30 m" in warning(run("classify", input="coarse.tif", model="m.srsmodel", output=MAP), "pixels of 10 m")


def test_samples_that_crowd_into_one_corner_are_warned_of(server):
    corner = [(files.box(20 * (number % 4), 20 * (number // 4), 4, 4), "ab"[number % 4 // 2]) for number in range(16)]
    image = Path(noise.smooth_image(0))
    crowded = server.run("auto-map", input=image, samples=Path(files.write_layer("c.gpkg", corner)), class_field="class", output=MAP)
    assert "holds only near the samples" in warning(crowded, "close together")
    assert "did not train that fold" in crowded["accuracy"]["method"]
    all_over = Path(files.write_layer("s.gpkg", noise.polygons()))
    spread = server.run("auto-map", input=image, samples=all_over, class_field="class", output=MAP)
    assert spread["warnings"] == [] and "did not train" not in spread["accuracy"]["method"]
    assert all("most often confused" in one["reason"] for one in spread["need_more_samples"]) and len(spread["need_more_samples"]) == 3


def test_one_point_a_class_still_gives_a_map_and_says_that_it_cannot_be_judged(scene):
    points = files.write_layer("p.gpkg", [(files.point(30 * stripe + 15, 50), name) for stripe, name in enumerate(synthetic.NAMES)])
    result = run("auto-map", **scene.arguments(samples=points), output=MAP, report="r.html")
    assert (files.read(MAP) == scene.truth).mean() > 0.99 and (result["accuracy"], result["forest_accuracy"]) == (None, None)
    assert "too few to judge" in result["warnings"][0] and "too few to judge" in Path("r.html").read_text(encoding="utf-8")
    assert [one["name"] for one in result["need_more_samples"]] == synthetic.NAMES


def test_the_map_has_holes_exactly_where_the_image_has_and_none_where_an_index_is_undefined(scene):
    gaps = np.zeros(scene.truth.shape, bool)
    gaps[30:42, 20:70] = gaps[::9, 1::4] = True
    values = np.where(gaps, -9999, scene.values)
    values[1:, 52, 75] = 0
    image = files.write_raster("gaps.tif", np.float32(values), -9999, synthetic.BANDS)
    result = run("auto-map", **scene.arguments(input=image), output=MAP)
    np.testing.assert_array_equal(files.read(MAP), scene.truth * ~gaps)
    assert [one["hectares"] for one in result["classes"]] == pytest.approx(np.bincount(scene.truth[~gaps])[1:] * 0.01)


def test_its_model_gives_the_same_map_in_any_layout_part_or_extent(data):
    draw = Draw(data, "sentinel2-flood", seed=0)
    image = draw.arguments["input"][0]
    run("auto-map", **draw.arguments, folds=0, threads=1, output=MAP, probabilities="p.tif", model="m.srsmodel")
    gdal.Translate("tiled.tif", str(image), creationOptions=["TILED=YES", "BLOCKXSIZE=64", "BLOCKYSIZE=64"])
    run("classify", input="tiled.tif", model="m.srsmodel", threads=3, part=[201, 230, 101, 67], output="part.tif", probabilities="q.tif")
    np.testing.assert_array_equal(files.read("q.tif"), files.read("p.tif")[:, 230:297, 201:302])

    west, north, east, south = (value for corner in ((50, 60), (150, 100)) for value in gdal.ApplyGeoTransform(
        gdal.Open(str(image)).GetGeoTransform(), *corner))
    run("auto-map", **{**draw.arguments, "input": "tiled.tif"}, folds=0, extent=[west, south, east, north], output="crop.tif")
    np.testing.assert_array_equal(files.read("crop.tif"), files.read(MAP)[60:100, 50:150])


@pytest.mark.parametrize("name, expected", [
    ("sentinel2-slovenia", {"bands": 30, "indices": ["NDVI", "NDWI", "MNDWI", "NDMI", "NBR", "NGRDI"], "statistics": 24}),
    ("enmap-potsdam", {"bands": 24, "components": 12, "statistics": 0}), ("lidar-trento", {"bands": 2, "indices": [], "components": 2})])
def test_the_recipe_suits_the_input(data, server, name, expected):
    recipe = server.run("auto-map", **Draw(data, name, seed=0).arguments, effort="thorough", folds=0, output=MAP)["recipe"]
    assert {key: recipe[key] for key in expected} == expected


def test_the_figure_on_validation_samples_is_that_of_the_map(data, server):
    draw = Draw(data, "aviris-indian-pines", seed=0)
    checks = files.write_raster("v.tif", np.uint8(draw.reference * draw.judging), nodata=0, transform=None, epsg=None)
    result = server.run("auto-map", **draw.arguments, validation=Path(checks), output=MAP)
    assert result["accuracy"]["overall_accuracy"] == pytest.approx(draw.judge(MAP)[0]) and result["classes"][0]["hectares"] is None
    server.run("map-land-cover", **draw.arguments, output=MAP)
    assert result["forest_accuracy"]["overall_accuracy"] == pytest.approx(draw.judge(MAP)[0])


def test_classes_that_the_validation_samples_lack_are_named(scene):
    only_crop = files.write_layer("v.gpkg", [(files.box(20, row, 4, 4), "crop") for row in range(15, 100, 20)])
    assert "'forest', 'water'" in warning(run("auto-map", **scene.arguments(), validation=only_crop, output=MAP), "have none of")
