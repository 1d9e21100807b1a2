from pathlib import Path

import numpy as np
import pytest

from support import files
from support.sidecar import call, refusal, run, warning

DATES = ["2021-03-01", "2021-03-11", "2021-04-10", "2021-05-10"]
RED, NIR = [0.1, 0.2, 0.1, 0.3], [0.3, 0.4, 0.7, 0.5]


def per_date(names, red=RED, nir=NIR):
    return [
        files.write_raster(name, np.full((2, 2, 2), [[[r]], [[n]]], np.float32), names=["red (660 nm)", "nir (860 nm)"])
        for name, r, n in zip(names, red, nir)]


def computed(images, **definition):
    defined = run("define-features", input=images, output="f.srsfeatures", **definition)
    run("compute-features", input=images, features="f.srsfeatures", output="out.tif")
    return dict(zip(defined["features"], files.true_values("out.tif")[:, 0, 0]))


def test_dates_come_from_product_names_and_are_sorted_and_logged():
    images = per_date([
        "LC08_L2SP_008059_20210510_20210825_02_T1.tif", "S2A_MSIL2A_20210301T221941_N0509_20230822T021825.tif",
        "MOD13Q1.A2021070.h12v10.tif", "LT52240632021100CUB02.tif"])
    done = call("define-features", input=images, output="f.srsfeatures")
    assert f"4 dates: {', '.join(DATES)}." in done.stderr
    assert computed(images, indices="SR", without_bands=True)["SR 2021-05-10"] == pytest.approx(3)


def test_every_temporal_feature_has_its_value():
    values = computed(
        per_date(f"{date}.tif" for date in DATES), indices="NDVI", gradients=True, differences="all",
        statistics=["minimum", "maximum", "mean", "median", "amplitude", "peak-date"])
    expected = {
        "NDVI 2021-04-10": 0.75, "gradient 660–860 nm 2021-04-10": 3, "ΔNDVI 2021-03-01 to 2021-05-10": -0.25,
        "Δgradient 660–860 nm 2021-04-10 to 2021-05-10": -2, "|ΔG| 2021-04-10 to 2021-05-10": 2, "NDVI minimum": 0.25, "NDVI maximum": 0.75,
        "NDVI median": 5 / 12, "NDVI mean": 11 / 24, "NDVI amplitude": 0.5, "NDVI peak date": 40}
    assert {name: values[name] for name in expected} == pytest.approx(expected, rel=1e-5)
    assert len(values) == 4 * 4 + 6 * 5 + 3 * 6
    assert len(computed([f"{date}.tif" for date in DATES], differences="consecutive")) == 4 * 2 + 3 * 2


def test_a_file_per_variable_gives_what_a_file_per_date_does():
    stacks = [
        files.write_raster(f"{name}.tif", np.tile(np.float32(values)[:, None, None], (1, 2, 2)), names=DATES)
        for name, values in [("red", RED), ("nir", NIR)]]
    by_variable = computed(stacks, indices="NDVI", without_bands=True)
    assert by_variable == computed(per_date(f"{date}.tif" for date in DATES), indices="NDVI", without_bands=True)
    bare = [files.write_raster(stack, files.read(stack)) for stack in stacks]
    assert run("indices", input=bare, dates=DATES, output="o.tif")["features"] == list(by_variable)
    assert refusal("indices", input=bare, dates=DATES[:3], output="o.tif").startswith("dates: there are 3")
    assert "year first" in refusal("indices", input=bare, dates=["01/02/2021", "01/03/2021"], output="o.tif")


def test_features_find_their_dates_in_another_season_or_refuse():
    run("define-features", input=per_date(f"{date}.tif" for date in DATES), expressions="nir@2021-04-10 - red@1", without_bands=True,
        output="f.srsfeatures")
    run("compute-features", input=per_date(["2022-03-03.tif", "2022-04-06.tif"]), features="f.srsfeatures", output="o.tif")
    assert files.read("o.tif")[0, 0] == pytest.approx(0.4 - 0.1)
    late = per_date(["2022-03-03.tif", "2022-06-06.tif"])
    run("compute-features", input=late, features="f.srsfeatures", output="o.tif")
    assert files.read("o.tif")[0, 0] == pytest.approx(np.interp(38, [0, 95], [0.3, 0.4]) - 0.1)
    winter = per_date(["2022-10-03.tif", "2022-11-06.tif"])
    assert "need the dates 2021-03-01, 2021-04-10" in refusal("compute-features", input=winter, features="f.srsfeatures", output="o.tif")
    autumn = per_date(f"2021-{month:02}-01.tif" for month in range(8, 12))
    assert warning(run("compute-features", input=autumn, features="f.srsfeatures", output="o.tif"), "another time of year")


def test_gaps_in_a_real_series_are_filled_as_numpy_fills_them(data):
    series, masks = data / "sentinel2-slovenia/ndvi_series.tif", data / "sentinel2-slovenia/cloud_mask_series.tif"
    values, cloudy = files.read(series), files.read(masks) != 0
    days = np.array([band.GetMetadataItem("date") for band in files.bands(series)], "datetime64[s]").astype(float)
    kept = cloudy.mean(axis=(1, 2)) <= 0.5
    result = run("fill-gaps", input=series, cloud_masks=masks, cloud_limit=0.5, output="filled.tif", report="r.html")
    assert [one["kept"] for one in result["cover"]] == kept.tolist() and 0 < cloudy[kept].mean()
    filled = files.read("filled.tif")
    for row, column in np.ndindex(11, 10):
        clear = kept & ~cloudy[:, 10 * row, 10 * column]
        expected = np.interp(days[kept], days[clear], values[clear, 10 * row, 10 * column])
        np.testing.assert_allclose(filled[:, 10 * row, 10 * column], expected, atol=1e-6)
    assert run("define-features", input="filled.tif", output="f.srsfeatures")["dates"] == result["dates"]


def test_a_pixel_that_is_never_clear_stays_nodata_and_smoothing_fits_parabolas():
    days, values = np.array([0, 10, 40, 45, 70, 100, 105]), np.float32([1, 3, 2, 8, 4, 6, 5])
    dates = [str(np.datetime64("2021-01-01") + day) for day in days]
    files.write_raster("series.tif", np.tile(values[:, None, None], (1, 1, 2)), names=dates)
    masks = [files.write_raster(f"mask{step}.tif", np.uint8([[1, 4]])) for step in range(7)]
    result = run("fill-gaps", input="series.tif", cloud_masks=masks, cloud_values=[2, 4], smooth=5, output="o.tif")
    filled = files.read("o.tif")
    assert np.isnan(filled[:, 0, 1]).all() and result["never_clear"] == 1
    windows = [slice(first, first + 5) for first in (0, 0, 0, 1, 2, 2, 2)]
    expected = [np.polyval(np.polyfit(days[window], values[window], 2), day) for day, window in zip(days, windows)]
    np.testing.assert_allclose(filled[:, 0, 0], expected, rtol=1e-5)
    assert "6 mask bands for 7 dates" in refusal("fill-gaps", input="series.tif", cloud_masks=masks[1:], output="o.tif")


def crops(sizes=(100, 100, 100), apart=5.0):
    """Synthetic: on the third of six dates maize differs, and on the fifth barley."""
    labels = np.repeat(["wheat", "barley", "maize"], sizes)
    values = np.random.default_rng(0).normal(size=(len(labels), 6, 2))
    values[labels == "maize", 2, 1] += 5
    values[labels == "barley", 4, 1] += apart
    header = ["crop", "field", *(f"{band}_t{step:02}" for step in range(1, 7) for band in ("red", "nir"))]
    rows = [[label, str(row // 5), *map(str, values[row].ravel())] for row, label in enumerate(labels)]
    Path("crops.csv").write_text("\n".join(map(",".join, [header, *rows])))
    return {"table": "crops.csv", "class_field": "crop", "group_field": "field"}


def test_importance_is_summed_by_date_and_index_and_repeats_give_a_spread():
    result = run("train", **crops(), repeats=4, trees=60, report="r.html")
    by_date, by_name = ({one["name"]: one["score"] for one in result[key]} for key in ("importance_by_date", "importance"))
    assert set(sorted(by_date, key=by_date.get)[-2:]) == {"t3", "t5"} and result["importance_by_index"][0]["name"] == "nir"
    assert by_date["t3"] == pytest.approx(by_name["red_t03"] + by_name["nir_t03"])
    assert len(result["oob_curve"]) == 60 and result["oob_curve"][0] > result["oob_curve"][-1] == result["oob_error"]
    assert result["oob_curve"][9] == run("train", **crops(), trees=10, folds=0)["oob_error"]
    singles = [run("train", **crops(), trees=60, seed=seed)["overall_accuracy"] for seed in (1, 2, 3, 4)]
    spread = result["accuracy"]["repeats"]["overall_accuracy"]
    assert (spread["values"], spread["sd"]) == (singles, pytest.approx(np.std(singles, ddof=1)))
    assert result["overall_accuracy"] == pytest.approx(np.mean(singles)) and "Class profiles over time" in Path("r.html").read_text("utf-8")


def test_balancing_finds_more_of_a_rare_crop_and_merging_joins_it():
    arguments = crops((1500, 60, 500), apart=2)
    plain, balanced = (run("train", **arguments, balance=switch)["accuracy"]["classes"][0] for switch in (None, True))
    assert plain["name"] == "barley" and balanced["producers_accuracy"] > plain["producers_accuracy"] + 0.2
    merged = run("train", **arguments, merge="cereal = Wheat + barley")
    assert [(one["name"], one["samples"]) for one in merged["samples"]] == [("cereal", 1560), ("maize", 500)]
    assert "there is no class 'rye'" in refusal("train", **arguments, merge="wheat + rye")


def test_the_best_dates_are_found_and_go_into_train():
    run("define-features", table=crops()["table"], columns=["red_*", "nir_*"], differences="all", output="all.srsfeatures")
    arguments = {**crops(), "features": "all.srsfeatures", "max_dates": 2, "class": "barley"}
    result = run("select-dates", **arguments, output="best.srsfeatures", report="r.html")
    assert (result["dates"], result["evaluations"]) == (["t3", "t5"], 15)
    assert result["selected"] == ["red_t03", "red_t05", "nir_t03", "nir_t05", "Δred t3 to t5", "Δnir t3 to t5"]
    curve = [round(3 * point["overall_accuracy"]) for point in result["by_last_date"]]
    assert curve == [1, 1, 2, 2, 3, 3] and result["by_last_date"][4]["class"]["producers_accuracy"] > 0.9
    assert run("train", **crops(), features="best.srsfeatures")["features"] == result["selected"]
    early = run("select-dates", **arguments, until=4)
    assert "t3" in early["dates"] and max(early["dates"]) <= "t4" and len(early["by_last_date"]) == 4


def test_the_forest_reaches_scikit_learns_figure_on_nine_crops(data):
    result = run(
        "train", table=data / "modis-mato-grosso/nine_classes.csv", class_field="label", group_field=["longitude", "latitude"], trees=200)
    print(result["overall_accuracy"])
    assert result["overall_accuracy"] >= 0.926 - 0.01 and len(result["importance_by_date"]) == 23
