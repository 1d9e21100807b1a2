"""A model on another season or scene, a model of several, and maps that agree over the years."""
import datetime
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import files, long_series, world
from support.sidecar import refusal, run, warning

UNLIKE = "is not like the model's own"


@pytest.fixture(scope="module")
def slovenia(data, tmp_path_factory):
    """Twelve monthly values of NDVI for each of two years, and a model of the first."""
    source, folder = data / "sentinel2-slovenia", tmp_path_factory.mktemp("slovenia")
    for year in (2016, 2017):
        run("composite", input=source / "ndvi_series.tif", cloud_masks=source / "cloud_mask_series.tif", period="month",
            start=f"{year}-01-01", end=f"{year}-12-31", output=folder / f"{year}.tif")
    run("train", input=folder / "2016.tif", samples=source / "reference.tif", model=folder / "2016.srsmodel")
    return folder


@pytest.fixture(scope="module")
def mato_grosso(data, tmp_path_factory):
    model = tmp_path_factory.mktemp("crops") / "2011.srsmodel"
    run("train", input=season(data, 2011), samples=labels(data, 2011), class_field="label", folds=0, model=model)
    return model


def season(data, year="*"):
    return sorted((data / "modis-mato-grosso").glob(f"{year}-*/*.tif"))


def labels(data, year):
    return f"{data}/modis-mato-grosso/samples.gpkg|subset=date_from = '{year}-09-01'"


def agreement(path, reference):
    return (files.read(path) == reference)[reference > 0].mean()


def test_slovenias_collapse_is_warned_of_and_adapt_mends_it(data, slovenia):
    reference = files.read(data / "sentinel2-slovenia/reference.tif")
    later = {"input": slovenia / "2017.tif", "model": slovenia / "2016.srsmodel"}
    result = run("classify", **later, output="plain.tif", report="r.html")
    assert result["likeness"]["differs"] and result["likeness"]["moved"][0]["name"] in warning(result, UNLIKE)
    assert "accuracy does not hold for this map" in Path("r.html").read_text(encoding="utf-8")
    assert not any("ACCURACY" in key for key in gdal.Open("plain.tif").GetMetadata())

    assert not run("classify", **later, adapt="auto", output="auto.tif")["likeness"]["differs"]
    run("classify", **later, adapt="moments", output="moments.tif")
    print({name: agreement(f"{name}.tif", reference) for name in ("plain", "moments", "auto")})
    assert agreement("auto.tif", reference) >= 0.88 and agreement("moments.tif", reference) > agreement("plain.tif", reference) + 0.1


def test_chiapas_collapse_is_warned_of_and_its_polygons_may_test_the_later_map(data):
    folder = data / "landsat7-chiapas"
    samples = {"samples": folder / "training.gpkg", "class_field": "class"}
    run("train", input=folder / "landsat7_1999-11-18.tif", **samples, model="m.srsmodel")
    accuracies = {}
    for adapt in ("none", "moments", "auto"):
        clear = files.write_like("clear.tif", np.uint8(files.read(folder / "fmask_2002-04-16.tif") < 2), folder / "fmask_2002-04-16.tif")
        result = run("classify", input=folder / "landsat7_2002-04-16.tif", mask=clear, model="m.srsmodel", adapt=adapt, output="map.tif")
        assert result["likeness"]["differs"] == (adapt == "none")
        assessed = run("assess", input="map.tif", **samples)
        assert warning(assessed, "trained in another year") and assessed["accuracy"]["independent"]
        accuracies[adapt] = assessed["overall_accuracy"]
    print(accuracies)
    assert accuracies["auto"] > accuracies["none"] + 0.3


SCENES = [
    ("landsat7-chiapas/landsat7_1999-11-18.tif", "landsat7-chiapas/training.gpkg"),
    ("sentinel2-slovenia/s2_l1c_2015-08-30.tif", "sentinel2-slovenia/reference.tif"),
    ("sentinel2-slovenia/ndvi_series.tif", "sentinel2-slovenia/reference.tif"),
    ("enmap-potsdam/enmap_potsdam.tif", "enmap-potsdam/reference.tif"),
    ("landsat5-para/landsat5_tm_1988-08-14.tif", "landsat5-para/training.gpkg")]


def test_in_twenty_runs_on_the_other_half_of_an_image_at_most_one_is_a_false_alarm(data):
    alarms = []
    for image, samples in SCENES:
        source = gdal.Open(str(data / image))
        width, height = source.RasterXSize, source.RasterYSize
        for halves in ([[0, 0, width // 2, height], [width // 2, 0, width // 2, height]],
                       [[0, 0, width, height // 2], [0, height // 2, width, height // 2]]):
            for own, other in (halves, halves[::-1]):
                gdal.Translate("own.tif", source, srcWin=own)
                gdal.Translate("other.tif", source, srcWin=other)
                field = "class" if samples.endswith("gpkg") else None
                run("train", input="own.tif", samples=data / samples, class_field=field, folds=0, trees=5, model="m.srsmodel")
                likeness = run("classify", input="other.tif", model="m.srsmodel", output="o.tif")["likeness"]
                alarms.append(likeness["differs"])
                assert likeness["is_own_image"] is False
    assert len(alarms) == 20 and sum(alarms) <= 1


def test_only_a_map_of_the_models_own_image_has_the_models_accuracy(clean):
    def likeness_and_accuracy(image, **more):
        result = run("classify", input=image, model=clean / "model.srsmodel", output="map.tif", **more)
        return result["likeness"]["is_own_image"], "SIDECAR_RS_ACCURACY" in gdal.Open("map.tif").GetMetadata()

    gdal.Translate("crop.tif", str(clean / "image.tif"), srcWin=[20, 20, 30, 30])
    assert likeness_and_accuracy(clean / "image.tif") == likeness_and_accuracy("crop.tif", adapt="auto") == (True, True)
    assert likeness_and_accuracy(clean / "later.tif") == (False, False)


def test_a_regressor_warns_too_and_adapt_undoes_a_known_shift(clean):
    values = files.true_values(clean / "image.tif")
    hazy = world.write_image("hazy.tif", np.float32(1.2 * values + 0.08), np.nan)
    model = clean / "regressor.srsmodel"
    run("predict-values", input=clean / "image.tif", model=model, output="own.tif")
    assert warning(run("predict-values", input=hazy, model=model, output="o.tif"), UNLIKE)
    run("predict-values", input=hazy, model=model, adapt="moments", output="o.tif")
    assert np.nanmedian(np.abs(files.read("o.tif") - files.read("own.tif"))) < 0.1


def test_adapt_keeps_a_real_change_of_the_classes_shares(clean):
    """Under haze, half of the forest has become water. By mean and deviation, much of the rest is then mapped wrongly."""
    values, truth = files.true_values(clean / "image.tif"), world.TRUTH.copy()
    values[:, 32:, 24:48], truth[32:, 24:48] = values[:, 32:, 48:], 3
    run("classify", input=world.write_image("later.tif", np.float32(1.2 * values + 0.08), np.nan), model=clean / "model.srsmodel",
        adapt="auto", output="o.tif")
    assert agreement("o.tif", truth * ~world.HOLE) > 0.99


def test_other_dates_are_interpolated_to_the_models_own_days():
    own = [datetime.date(2020, month, 15) for month in (11, 12)] + [datetime.date(2021, 2, 15)]
    other = [datetime.date(2022, 10, 30) + datetime.timedelta(days) for days in (0, 30, 60, 95, 130)]
    values = np.random.default_rng(0).uniform(0, 1, (5, 2, 4, 6))
    values[2, :, 0] = np.nan
    own_image = long_series.write("own.tif", values[[0, 1, 3]], own, ["red", "nir"])
    run("define-features", input=own_image, indices="NDVI", output="f.srsfeatures")
    run("compute-features", input=long_series.write("other.tif", values, other, ["red", "nir"]), features="f.srsfeatures", output="o.tif")
    days, wanted = np.array([day.toordinal() for day in other]), [day.replace(year=day.year + 2).toordinal() for day in own]
    for band, row, column in np.ndindex(2, 4, 6):
        clear = np.isfinite(values[:, band, row, column])
        expected = np.interp(wanted, days[clear], values[clear, band, row, column])
        np.testing.assert_allclose(files.read("o.tif")[band:6:2, row, column], expected, atol=1e-6)

    summer = long_series.write("summer.tif", values[:2], [datetime.date(2022, 6, 1), datetime.date(2022, 7, 1)], ["red", "nir"])
    assert "give images of that season" in refusal("compute-features", input=summer, features="f.srsfeatures", output="x.tif")


def test_a_year_that_lacks_one_composite_is_mapped(data, mato_grosso):
    assert len(season(data, 2012)) == 22
    accuracies = {}
    for adapt in ("none", "moments", "auto"):
        run("classify", input=season(data, 2012), model=mato_grosso, adapt=adapt, output="map.tif")
        assessed = run("assess", input="map.tif", samples=labels(data, 2012), class_field="label")
        assert assessed["accuracy"]["samples"] == 23 + 34
        accuracies[adapt] = assessed["overall_accuracy"]
    print(accuracies)
    assert accuracies["auto"] > accuracies["none"]


def test_a_regressor_learns_from_several_scenes():
    heights = np.random.default_rng(0).uniform(5, 30, (3, 20, 40))
    scenes = [files.write_raster(f"s_{2019 + year}-07-01.tif", np.float32(own / 100)) for year, own in enumerate(heights)]
    rows = [
        (files.point(x, y), float(heights[year, y, x]), f"{2019 + year}-06-20")
        for year, y, x in np.ndindex(3, 20, 40) if x % 8 == y % 5 == 0]
    plots = files.write_layer("plots.gpkg", rows, fields=["height", "seen"])
    fit = run("train-regressor", input=scenes, samples=plots, value_field="height", date_field="seen", regressor="pls")["fit"]
    assert fit["rmse"] < 0.01 and "each season stays whole" in fit["method"]


def test_one_model_learns_from_six_seasons_and_leaves_one_out(data):
    common = {"input": season(data), "samples": data / "modis-mato-grosso/samples.gpkg", "class_field": "label", "date_field": "date_from"}
    assert refusal("train", **common).startswith("season-start: only 6 of the 137 dates have samples")
    result = run("train", **common, season_start="09-01", model="m.srsmodel", report="r.html")
    assert warning(result, "In 2008/09: Left out of 'samples.gpkg': 1 pixel on missing")
    assert len(result["features"]) == 23 * 4 and sum(one["samples"] for one in result["samples"]) == 603 - 1
    assert "leaving out one season at a time" in result["accuracy"]["method"]
    assert warning(result, "'Cotton-fallow', 'Soybean-cotton', 'Soybean-maize' could not be validated")

    assert warning(run("classify", input=season(data), model="m.srsmodel", output="o.tif"), "for a map of each year, use 'map-years'")
    run("classify", input=season(data, 2011), model="m.srsmodel", output="plain.tif")
    run("classify", input=season(data, 2011), model="m.srsmodel", adapt="auto", output="auto.tif")
    assert agreement("auto.tif", files.read("plain.tif")) > 0.9
    assert warning(run("train", **common, season_start="09-14", folds=0, trees=5), "give an earlier 'season-start'")

    # Forest and millet have samples in several seasons.
    assert result["accuracy"]["samples"] == 6 * 23 - 1 + 75 + 75 + 34


def test_each_sample_is_read_on_its_own_scene_and_a_new_scene_may_revisit_its_place():
    """The classes have swapped their spectra in the last scene, so only a model that never saw it gets it all wrong."""
    left = np.indices((20, 40))[1] < 20
    years = {2019: left, 2020: left, 2021: ~left}
    noise = np.random.default_rng(0).normal(0, 0.01, (3, 20, 40))
    scenes = [files.write_raster(f"s_{year}-07-01.tif", np.float32(0.2 + 0.5 * years[year] + own)) for year, own in zip(years, noise)]

    def layer(path, wanted):
        rows = [(files.point(x, y), "a" if x < 20 else "b", year) for year in wanted for x in (3, 13, 23, 33) for y in (3, 13)]
        return files.write_layer(path, rows, fields=["class", "year"])

    common = {"input": scenes, "class_field": "class", "date_field": "year", "classifier": "min-distance"}
    method = run("train", **common, samples=layer("all.gpkg", years))["accuracy"]["method"]
    assert "2021-07-01 0.0%" in method
    for year, expected in ((2020, 1), (2021, 0)):
        others = layer(f"others{year}.gpkg", [2019] if year == 2020 else [2019, 2020])
        result = run("train", **common, samples=others, validation=layer(f"{year}.gpkg", [year]))
        assert result["overall_accuracy"] == expected and warning(result, "trained in another year")


def test_mato_grossos_forest_lasts_and_its_crops_lose_nothing(data, mato_grosso):
    result = run("map-years", input=season(data), model=mato_grosso, output="years.tif", table="t.csv", report="r.html")
    assert [year["year"] for year in result["years"]] == [f"{year}/{year - 1999:02}" for year in range(2007, 2013)]

    def right_by_class(image, year):
        accuracy = run("assess", input=image, samples=labels(data, year), class_field="label")["accuracy"]
        return {one["name"]: accuracy["matrix"][index][index] for index, one in enumerate(accuracy["classes"])}

    crops = {"alone": 0, "together": 0}
    for band, year in enumerate(range(2007, 2013), 1):
        run("classify", input=season(data, year), model=mato_grosso, output="alone.tif")
        alone, together = right_by_class("alone.tif", year), right_by_class(f"years.tif|band={band}", year)
        assert together.pop("Forest") >= 22
        del alone["Forest"]
        crops = {"alone": crops["alone"] + sum(alone.values()), "together": crops["together"] + sum(together.values())}
    assert crops["together"] >= crops["alone"]

    maps = files.read("years.tif")
    code = {one["name"]: one["code"] for one in result["years"][0]["classes"]}
    for row in files.read_csv("t.csv"):
        earlier = int(row["from_year"][:4]) - 2007
        assert int(row["pixels"]) == ((maps[earlier] == code[row["from"]]) & (maps[earlier + 1] == code[row["to"]])).sum()


@pytest.fixture
def clearings():
    """Synthetic: forest on the left and fields on the right, in six years. Forest has a value of 1, and fields have 0."""
    truth = np.repeat((np.indices((40, 60))[1] < 30)[None], 6, axis=0)
    truth[3:, :5, :10], truth[5:, 5:10, :10], truth[2, 10:15, :10] = False, False, False
    values = truth + np.random.default_rng(0).normal(0, 0.22, truth.shape)
    values[4, 30:] = np.nan
    scenes = [files.write_raster(f"s_{2015 + year}-07-01.tif", np.float32(plane), np.nan) for year, plane in enumerate(values)]
    run("train", input=scenes[0], samples=files.write_raster("truth.tif", np.uint8(1 + truth[0])), classifier="mlc", model="m.srsmodel")
    return {"input": scenes, "model": "m.srsmodel", "output": "years.tif"}, 1 + truth, 1 + (values > 0.5)


def test_flicker_goes_and_real_clearings_stay(clearings):
    arguments, truth, alone = clearings
    result = run("map-years", **arguments)
    maps = files.read("years.tif")
    assert (maps != truth)[:, 15:30].mean() < (alone != truth)[:, 15:30].mean() / 3
    for year, rows in ((3, slice(0, 5)), (5, slice(5, 10)), (2, slice(10, 15))):
        assert (maps[year, rows, :10] == 1).mean() > 0.8
    assert (maps[4, 30:] == 0).all() and result["years"][4]["nodata_pixels"] == 600 and warning(result, "nodata in 2019 (600)")


def test_an_impossible_transition_never_happens(clearings):
    result = run("map-years", **clearings[0], impossible="1 -> 2")
    assert {(row["from"], row["to"]) for row in result["transitions"]} == {("1", "1"), ("2", "2"), ("2", "1")}


def test_one_year_is_too_short(clearings):
    assert "give at least 2 years" in refusal("map-years", **{**clearings[0], "input": clearings[0]["input"][0]})
