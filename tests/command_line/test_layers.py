"""A model knows its files by their names, and checks them by their values."""
import os

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from osgeo import gdal

from support import files, foreign, survey, world
from support.sidecar import TOOLS, Refused, run, warning

LAYERS = [survey.field(0, 0, 100), survey.field(1, 0, 100), survey.field(2, 200, 900), survey.field(3, 0, 1)]
TRUTH = LAYERS[0] - 2 * LAYERS[1] + LAYERS[2] / 10 + 50 * LAYERS[3]

WORDS = st.text("acdefghijklmopquwxyzäñçدرسم土壤雨", min_size=4, max_size=9)


def write_layers(names, folder):
    os.makedirs(folder)
    return [files.write_raster(f"{folder}/{name}.tif", values) for name, values in zip(names, LAYERS)]


def train(paths):
    samples = survey.plots(values=[TRUTH[row, column] for column, row in survey.PLOTS])
    return run("map-values", input=paths, samples=samples, regressor="pls", output="first.tif", model="m.srsmodel")


@settings(max_examples=20, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(
    words=st.lists(WORDS, min_size=9, max_size=9, unique=True), order=st.permutations(range(4)),
    renaming=st.sampled_from(["none", "suffix", "one", "all"]))
def test_files_in_any_order_give_the_same_map_or_a_warning(tmp_path_factory, words, order, renaming):
    names, others, suffix = words[:4], words[4:8], words[8]
    folder = tmp_path_factory.mktemp("layers")
    train(write_layers(names, folder / "training"))
    renamed = {"none": names, "suffix": [f"{name}_{suffix}" for name in names], "one": [*names[:3], others[3]], "all": others}[renaming]
    paths = write_layers(renamed, folder / "mapping")
    result = run("predict-values", input=[paths[number] for number in order], model="m.srsmodel", output="again.tif")
    if renaming != "all":
        np.testing.assert_array_equal(files.read("again.tif"), files.read("first.tif"))
    if renaming in ("one", "all"):
        warning(result, "paired by their order")
    else:
        assert not [text for text in result["warnings"] if "order" in text]


def test_files_with_each_others_names_are_told_by_their_values():
    train(write_layers(["sand", "silt", "rain", "cover"], "a"))
    result = run("predict-values", input=write_layers(["sand", "silt", "cover", "rain"], "b"), model="m.srsmodel", output="again.tif")
    assert "'cover' for 'rain'" in warning(result, "fit the model much better")


@pytest.mark.parametrize("first, second", [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 5)])
def test_two_exchanged_landsat_bands_without_names_are_noticed(data, first, second):
    folder = data / "landsat5-para"
    scene = next(path for path in sorted(folder.glob("*.tif")) if gdal.Open(str(path)).RasterCount >= 6)
    values = files.read(scene)[[0, 1, 2, 3, 4, -1]]
    paths = [files.write_like(f"{letter}.tif", plane, scene) for letter, plane in zip("uvwxyz", values)]
    run("train", input=paths, samples=folder / "training.gpkg", class_field="class", trees=20, folds=0, model="m.srsmodel")
    assert run("classify", input=paths, model="m.srsmodel", output="map.tif")["warnings"] == []
    files.write_like(paths[first], values[second], scene)
    files.write_like(paths[second], values[first], scene)
    warning(run("classify", input=paths, model="m.srsmodel", output="map.tif"), "fit the model much better")


def test_a_window_of_years_that_has_moved_on_goes_by_its_order():
    train(write_layers([f"ndvi_{year}" for year in range(2018, 2022)], "a"))
    result = run(
        "predict-values", input=write_layers([f"ndvi_{year}" for year in range(2019, 2023)], "b"), model="m.srsmodel", output="again.tif")
    warning(result, "'ndvi_2019' for 'ndvi_2018'")
    np.testing.assert_array_equal(files.read("again.tif"), files.read("first.tif"))


def test_a_stack_of_the_layers_serves_their_model():
    paths = write_layers(["sand", "silt", "rain", "cover"], "a")
    train(paths)
    run("stack", input=paths[::-1], output="stack.tif")
    run("predict-values", input="stack.tif", model="m.srsmodel", output="again.tif")
    np.testing.assert_array_equal(files.read("again.tif"), files.read("first.tif"))


def test_a_tool_that_works_along_time_still_takes_files_without_dates_as_dates():
    paths = write_layers(["spring", "summer", "autumn", "winter"], "a")
    assert run("fill-gaps", input=paths, output="filled.tif")["dates"] == ["t1", "t2", "t3", "t4"]
    run("indices", input=paths, expressions="band1 * 2", output="twice.tif")
    np.testing.assert_array_equal(files.read("twice.tif"), 2 * np.array(LAYERS))


def test_categories_that_are_numbered_otherwise_are_warned_of():
    soil = files.write_raster("soil.tif", survey.STRIPES)
    foreign.write_attribute_table(soil, {1: "sand", 2: "loam", 3: "clay"})
    assert train([survey.image(), soil])["features"][4:] == ["soil = sand", "soil = loam", "soil = clay"]
    foreign.write_attribute_table(soil, {1: "clay", 2: "loam", 3: "sand"})
    result = run("predict-values", input=["image.tif", soil], model="m.srsmodel", output="again.tif")
    warning(result, "1 was 'sand' and is 'clay'")


def soil_map(values=survey.STRIPES):
    soil = files.write_raster("soil.tif", values)
    foreign.write_attribute_table(soil, {1: "sand", 2: "loam", 3: "clay", 4: "peat"})
    return soil


def test_a_category_that_no_sample_had_is_warned_of():
    train([survey.image(), soil_map()])
    values = survey.STRIPES.copy()
    values[:12] = 4
    result = run("predict-values", input=["image.tif", soil_map(values)], model="m.srsmodel", output="again.tif")
    warning(result, "About 25% of the map has a category of 'soil'")


def test_the_automatic_map_and_a_table_of_samples_take_categories():
    given = {"input": [survey.image(), soil_map()], "samples": files.write_layer("s.gpkg", survey.polygons())}
    run("auto-map", **given, output="automatic.tif")
    run("extract-samples", **given, output="table.csv")
    run("train", table="table.csv", trees=20, folds=0, model="m.srsmodel")
    run("classify", input=given["input"], model="m.srsmodel", output="from_table.tif")

    # The classes are the soils, numbered in the order of their names.
    for path in ("automatic.tif", "from_table.tif"):
        assert np.mean(files.read(path) == np.array([0, 2, 1, 3])[survey.STRIPES]) > 0.95


def test_one_more_word_in_the_name_of_one_layer_is_warned_of():
    train(write_layers(["sand", "silt", "rain", "ph"], "a"))
    paths = write_layers(["sand", "silt", "rain", "ph_uncertainty"], "b")
    warning(run("predict-values", input=paths, model="m.srsmodel", output="again.tif"), "'ph_uncertainty' for 'ph'")


def greenness(*names):
    return [files.write_raster(f"vigour_{name}.tif", survey.field(seed, 0, 1)) for seed, name in enumerate(names)]


def test_a_file_that_is_named_like_a_series_belongs_to_it():
    paths = greenness("2023-04-01", "2023-05-01", "junio", "2023-07-01")
    run("indices", input=paths, expressions="a = band1 * 2", output="twice.tif")
    assert len(files.read("twice.tif")) == 4


@pytest.mark.parametrize("steps, layer", [(["2023-04-01", "2023-05-01", "2023-06-01"], "dem_20190314"), ([2019, 2020, 2021], "dem")])
def test_heights_do_not_enter_the_mean_of_a_series(steps, layer):
    paths = [*greenness(*steps), files.write_raster(f"{layer}.tif", survey.field(9, 100, 900))]
    run("define-features", input=paths, statistics="mean", output="f.srsfeatures")
    run("compute-features", input=paths, features="f.srsfeatures", output="features.tif")
    expected = np.mean([survey.field(seed, 0, 1) for seed in range(3)], axis=0)
    np.testing.assert_allclose(files.true_values("features.tif")[-1], expected, atol=1e-5)


@pytest.mark.parametrize(
    "tool", [name for name, tool in TOOLS.items() if any(one["name"] == "input" and one.get("list") for one in tool["parameters"])])
def test_every_tool_takes_or_clearly_refuses_a_layer_beside_its_images(tool, complete):
    arguments = complete(tool, world.recipe(tool))
    shape = files.read(arguments["input"][0]).shape[-2:]
    heights = files.write_like("heights.tif", np.float32(np.random.default_rng(0).uniform(100, 200, shape)), arguments["input"][0])
    try:
        result = run(tool, **{**arguments, "input": [*arguments["input"], heights]})
    except Refused as refusal:
        assert "; " in str(refusal)
    else:
        assert "t2" not in result.get("dates", [])


def test_many_warnings_of_one_kind_are_one_and_the_serious_one_comes_first():
    values = np.uint16(survey.IMAGE)
    values[:, :5] = 0
    scenes = [files.write_raster(f"scene_2023-01-{day:02}.tif", values, names=survey.BANDS) for day in range(1, 20)]
    radar = files.write_raster("radar.tif", survey.backscatter(), names=["VV", "VH"])
    result = run("transform", input=[*scenes, radar], output="pc.tif")
    assert "decibels" in result["warnings"][0]
    assert "The same holds for 18 more: 'scene_2023-01-02.tif'" in warning(result, "looks like fill")
