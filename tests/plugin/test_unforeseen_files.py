"""Synthetic files that no list of names foresaw, given to the sidecar directly and through QGIS."""
import os
import zipfile

import numpy as np
import pytest
from scipy.io import savemat

from support import files, survey
from support.sidecar import Refused, warning
from support.survey import FOUND, MAPPED, MEASURED, PLOTS, POINTS, STRIPES

SUN = {"sun_elevation": 35, "sun_azimuth": 150}
PERSIAN = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")


def map_values(run, samples, image=None, **more):
    return run("map-values", input=image or survey.image(), samples=samples, regressor="pls", output="out.tif", **more)


def assert_reads_every_plot(run, samples, **more):
    result = map_values(run, samples, **more)
    assert result["fit"]["samples"] == len(PLOTS)
    np.testing.assert_allclose(files.read("out.tif"), survey.BIOMASS, atol=1)
    return result


def accuracy(run, samples, **more):
    return run("assess", input=survey.class_map(), samples=samples, **more)["accuracy"]["overall_accuracy"]


def ndvi(run, image):
    run("indices", input=image, indices=["NDVI"], output="ndvi.tif")
    return files.read("ndvi.tif")


def flat(*values):
    return np.float32(np.array(values)[:, None, None] * np.ones((12, 12)))


def test_one_file_for_each_predictor_is_a_layer_that_a_model_finds_by_name(run):
    os.mkdir("layers")
    layers = {name: survey.field(seed) for seed, name in enumerate(["clay", "rain", "wetness"])}
    clay, rain, wetness = (files.write_raster(f"layers/{name}.tif", values) for name, values in layers.items())
    truth = 3 * layers["clay"] - layers["rain"]
    values = [truth[row, column] for column, row in PLOTS]
    samples = survey.plots(values=values)
    result = map_values(run, samples, [clay, rain, wetness], model="m.srsmodel")
    assert result["features"] == ["clay", "rain", "wetness"]
    np.testing.assert_allclose(files.read("out.tif"), truth, atol=1)

    rows = [[*(layer[row, column] for layer in layers.values()), value] for (column, row), value in zip(PLOTS, values)]
    run("train-regressor", table=survey.table("t.csv", [*layers, "agb"], rows), value_field="agb", regressor="pls", model="t.srsmodel")
    for model, given in [("m.srsmodel", [rain, clay, wetness]), ("t.srsmodel", [wetness, rain, clay]), ("m.srsmodel", "layers")]:
        assert "order" not in str(run("predict-values", input=given, model=model, output="again.tif")["warnings"])
        np.testing.assert_allclose(files.read("again.tif"), truth, atol=1)


def test_the_polarisations_of_one_date_are_one_image(run):
    paths = {}
    for seed, day in enumerate(["20230105", "20230117"]):
        for name, power in zip(["VV", "VH"], survey.backscatter(seed)):
            paths[day, name] = files.write_raster(f"S1A_IW_{day}T023011_{name}.tif", 10 * np.log10(power))
    first = [paths["20230105", "VV"], paths["20230105", "VH"]]
    samples = files.write_layer("s.gpkg", survey.polygons())
    run("map-land-cover", input=first, samples=samples, trees=20, output="a.tif", model="m.srsmodel")
    run("classify", input=first[::-1], model="m.srsmodel", output="b.tif")
    np.testing.assert_array_equal(files.read("a.tif"), files.read("b.tif"))

    bands = run("describe", input=list(paths.values()))["bands"]
    assert sorted((band["date"], band["name"]) for band in bands) == [
        ("2023-01-05", "VH"), ("2023-01-05", "VV"), ("2023-01-17", "VH"), ("2023-01-17", "VV")]
    run("spectral-change", before=first, after=[paths["20230117", "VH"], paths["20230117", "VV"]], output="change.tif")
    assert np.median(files.read("change.tif")) < 5


def test_a_red_edge_with_a_space_in_its_name_is_a_band(run):
    levels = {"blue": 0.02, "green": 0.06, "nir": 0.36, "red edge": 0.165, "red": 0.03}
    paths = [files.write_raster(f"field_reflectance_{name}.tif", flat(level)) for name, level in levels.items()]
    run("indices", input=paths, indices=["NDVI", "NDRE"], output="out.tif")
    assert files.read("out.tif")[:, 0, 0] == pytest.approx([0.33 / 0.39, 0.195 / 0.525])


def test_heights_beside_dated_images_leave_the_dates_as_they_are(run):
    dates = [files.write_raster(f"scene_2023-0{month}-01.tif", survey.IMAGE * (1 + month / 9), names=survey.BANDS) for month in (7, 4)]
    heights = files.write_raster("dem.tif", survey.field(9, 200, 900))
    result = run(
        "define-features", input=[heights, *dates], indices=["NDVI"], statistics=["maximum"], expressions=["half = dem / 2"],
        output=os.path.abspath("f.srsfeatures"))
    assert result["dates"] == ["2023-04-01", "2023-07-01"]
    assert {"dem", "half", "NDVI 2023-04-01", "NDVI maximum"} <= set(result["features"])
    run("compute-features", input=[*dates, heights], features=os.path.abspath("f.srsfeatures"), output="f.tif")
    np.testing.assert_allclose(files.read("f.tif")[result["features"].index("half")], files.read(heights) / 2)


def test_a_coarse_layer_that_comes_first_does_not_thin_the_image(run):
    rain = files.write_raster("rain.tif", survey.field(7, 300, 400)[::8, ::8], transform=(500000, 80, 0, 4000000, 0, -80))
    assert_reads_every_plot(run, survey.plots(), image=[rain, survey.image()])


@pytest.mark.parametrize("names", ["B4 B8 B4_1 B8_1 B4_2 B8_2", "0_B4 0_B8 1_B4 1_B8 2_B4 2_B8"])
def test_bands_that_repeat_with_a_counter_are_dates(run, names):
    image = files.write_raster("stack.tif", flat(500, 3000, 300, 3300, 1500, 2000), names=names.split())
    assert ndvi(run, image)[:, 0, 0] == pytest.approx([25 / 35, 30 / 36, 5 / 35])


def test_a_band_with_a_smaller_footprint_is_named(run):
    values = survey.IMAGE.copy()
    values[1, :12] = -1
    result = map_values(run, survey.plots(), files.write_raster("image.tif", values, nodata=-1, names=survey.BANDS))
    assert "'green' (25%)" in warning(result, "is not mapped")


@pytest.mark.parametrize("shown, true", [("class", "truth"), ("Classvalue", "Verified")])
def test_the_field_that_equals_the_map_is_not_the_truth(run, shown, true):
    assert accuracy(run, survey.points(["lon", "lat", shown, true], MAPPED, FOUND)) == pytest.approx(0.8)


def test_codes_beside_names_are_matched_to_a_map_without_names(run):
    rows = [(files.point(*place), survey.NAMES[found], found, shown) for place, found, shown in zip(POINTS, FOUND, MAPPED)]
    labelled = files.write_layer("labelled.gpkg", rows, fields=["Label", "Is labeled as", "In thematic map as"])
    assert accuracy(run, labelled) == pytest.approx(0.8)
    with pytest.raises(Refused, match="'Is labeled as' do"):
        accuracy(run, labelled, class_field="Label")
    rows = [(wkt, code, survey.NAMES[code]) for wkt, code in survey.polygons([1, 2, 3])]
    assert accuracy(run, files.write_layer("rois.gpkg", rows, fields=["MC_ID", "MC_name"])) == 1


@pytest.mark.parametrize("header, places", [
    (["location_srs", "location_x", "location_y"], [("EPSG:4326", *place) for place in survey.in_degrees(POINTS)]),
    (["gps", "_gps_latitude", "_gps_longitude"], [(f"{y} {x} 1200 4.5", y, x) for x, y in survey.in_degrees(POINTS)]),
    (["Longitud", "Latitud"], survey.in_degrees(POINTS)),
    (["X_UTM", "Y_UTM"], survey.in_metres(POINTS)),
    (["طول جغرافیایی", "عرض جغرافیایی"], survey.in_degrees(POINTS))], ids=["Collect Earth", "Kobo", "Spanish", "UTM", "Persian"])
def test_the_coordinates_are_the_columns_that_fall_on_the_image(run, header, places):
    assert accuracy(run, survey.points([*header, "reference"], FOUND, places=places)) == pytest.approx(0.8)


def test_x_and_y_may_be_degrees_or_exchanged(run):
    assert "WGS 84" in warning(assert_reads_every_plot(run, survey.plots(header=["X", "Y", "agb"])), "lie on the image only")
    warning(assert_reads_every_plot(run, survey.plots(header=["lat", "lon", "agb"])), "exchanged")


def test_the_columns_and_their_crs_can_be_given(run):
    transform = files.osr.CoordinateTransformation(files.crs(32633), files.crs(3035))
    samples = survey.plots(header=["a", "b", "agb"], places=[transform.TransformPoint(*place)[:2] for place in survey.in_metres(PLOTS)])
    with pytest.raises(Refused, match="(?i)x-field|Column of x"):
        map_values(run, samples)
    assert_reads_every_plot(run, samples, x_field="a", y_field="b", samples_crs="EPSG:3035")


def test_longitudes_are_found_on_an_image_that_crosses_180_degrees(run):
    image = survey.image(transform=(168, 0.5, 0, -5, 0, -0.5), epsg=4326)
    places = [((168 + (column + 0.5) / 2 + 180) % 360 - 180, -5 - (row + 0.5) / 2) for column, row in PLOTS]
    assert_reads_every_plot(run, survey.plots(places=places), image=image)


def test_degrees_are_not_taken_for_the_pixels_of_an_image_without_a_place(run):
    with pytest.raises(Refused, match="has no place on the map"):
        map_values(run, survey.plots(), survey.image(transform=None, epsg=None))


def test_undeclared_fill_in_a_class_map_is_no_class(run):
    values = np.int16(STRIPES)
    values[:6] = -999
    before = survey.class_map(values=values, nodata=-32768)
    values[:9] = -999
    after = survey.class_map("later.tif", values, nodata=-32768)
    design = run("design-sample", input=before, size=90, min_per_class=10, output="p.gpkg")
    assert [stratum["points"] for stratum in design["strata"]] == [30, 30, 30]
    assert "-999" in warning(design, "looks like fill")
    assert run("class-change", before=before, after=after, output="change.tif")["changed_pixels"] == 0
    areas = run("assess", input=before, samples=survey.points(["lon", "lat", "reference"], FOUND))["areas"]
    assert [area["mapped_ha"] for area in areas] == pytest.approx([16 * 42 / 100] * 3)


def test_minus_one_in_a_raster_of_labels_is_no_label(run):
    labels = np.full(STRIPES.shape, -1, np.int16)
    for row in (3, 15, 27, 39):
        for column in (5, 21, 37):
            labels[row:row + 5, column:column + 5] = STRIPES[row, column]
    image = files.write_raster("image.tif", np.float32([10 * STRIPES + survey.field(0, 0, 1)]))
    result = run("map-land-cover", input=image, samples=files.write_raster("labels.tif", labels), trees=20, output="map.tif")
    assert result["accuracy"]["samples"] == 300
    np.testing.assert_array_equal(files.read("map.tif"), STRIPES)


def test_heights_in_feet_are_converted(run):
    heights, image = survey.hill()
    dem = files.write_raster("dem.tif", heights / np.float32(0.3048), edit=lambda dataset: dataset.GetRasterBand(1).SetUnitType("ft"))
    run("correct-terrain", input=image, dem=dem, output="flat.tif", **SUN)
    assert np.median(abs(files.read("flat.tif") / 0.3 - 1)) < 0.005


def test_a_border_of_zeros_below_high_ground_is_fill(run):
    heights, image = survey.hill()
    heights[:, :6] = 0
    result = run("correct-terrain", input=image, dem=files.write_raster("dem.tif", heights), output="flat.tif", **SUN)
    warning(result, "0 along its border")
    assert np.median(abs(files.read("flat.tif")[:, 8:] / 0.3 - 1)) < 0.005


def test_the_measurement_in_another_form_is_named(run):
    random = np.random.default_rng(0)
    rows = [(round(carbon, 3), round(np.log(carbon), 4), *random.random(3).round(3)) for carbon in random.lognormal(1, 1, 80)]
    samples = survey.table("t.csv", ["carbon", "log_carbon", "rain", "slope", "elevation"], rows)
    result = run("train-regressor", table=samples, value_field="log_carbon", trees=20, model="m.srsmodel")
    assert result["warnings"][0].startswith("'log_carbon' can be computed exactly from 'carbon'")


def test_of_several_visits_the_one_on_the_images_date_counts(run):
    visits = [(day, *place, value * factor) for day, factor in [("2023-04-01", 0.2), ("2023-07-01", 1), ("2023-10-01", 0.4)]
              for place, value in zip(survey.in_degrees(PLOTS), MEASURED)]
    samples = survey.table("visits.csv", ["date", "lon", "lat", "agb"], visits)
    warning(assert_reads_every_plot(run, samples, image=survey.image("image_20230701.tif")), "nearest to 2023-07-01")
    assert "several values of different dates" in map_values(run, samples)["warnings"][0]


def test_values_below_a_limit_count_as_half_of_it(run):
    result = map_values(run, survey.plots(values=["<100" if value < 100 else value for value in MEASURED]))
    warning(result, "half of it")
    assert result["fit"]["samples"] == len(PLOTS)
    assert result["map"]["mean"] == pytest.approx(np.mean([50 if value < 100 else value for value in MEASURED]), rel=0.03)


def test_minus_99_among_positive_measurements_is_missing(run):
    result = map_values(run, survey.plots(values=[-99] * 6 + MEASURED[6:]))
    warning(result, "-99 in 6 cells")
    np.testing.assert_allclose(files.read("out.tif"), survey.BIOMASS, atol=1)


def test_a_row_of_totals_is_no_sample(run):
    rows = [(f"p{number}", *survey.IMAGE[:, row, column], value) for number, ((column, row), value) in enumerate(zip(PLOTS, MEASURED))]
    samples = survey.table("t.csv", ["plot", *survey.BANDS, "agb"], [*rows, ("Total", *np.sum([row[1:] for row in rows], axis=0))])
    result = run("train-regressor", table=samples, value_field="agb", regressor="pls", model="m.srsmodel")
    warning(result, "totals")
    assert result["fit"]["samples"] == len(PLOTS)


def test_a_dot_among_decimal_commas_sets_off_thousands(run):
    places = [[str(number).replace(".", ",") for number in place] for place in survey.in_degrees(PLOTS)]
    yields = [f"{round(10 * value):,}".replace(",", ".") for value in MEASURED]
    warning(map_values(run, survey.plots(values=yields, places=places, separator=";")), "other decimal mark")
    np.testing.assert_allclose(files.read("out.tif"), 10 * survey.BIOMASS, atol=10)


@pytest.mark.parametrize("spell", [
    lambda degrees, letter: "{}°{}'{}\"{}".format(*survey.sexagesimal(degrees), letter),
    lambda degrees, letter: f"{letter}{int(degrees)}° {degrees % 1 * 60:.4f}",
    lambda degrees, letter: f"{degrees}{letter}"], ids=["seconds", "minutes", "letters"])
def test_coordinates_may_be_spelt_in_minutes_and_seconds(run, spell):
    assert_reads_every_plot(run, survey.plots(places=[(spell(x, "E"), spell(y, "N")) for x, y in survey.in_degrees(PLOTS)]))


def test_persian_digits_and_solar_hijri_dates_are_read(run):
    mixed = [(wkt, code.translate(PERSIAN) if number % 2 else code) for number, (wkt, code) in enumerate(survey.polygons("123"))]
    image = files.write_raster("three.tif", np.float32([10 * STRIPES + survey.field(0, 0, 1)]))
    run("map-land-cover", input=image, samples=files.write_layer("s.gpkg", mixed), trees=20, output="map.tif")
    np.testing.assert_array_equal(files.read("map.tif"), STRIPES)
    assert_reads_every_plot(run, survey.plots(values=[str(value).translate(PERSIAN) for value in MEASURED]))

    # The year 1402 began on 21 March 2023, and its first six months have 31 days each.
    days = ["1402-01-15", "1402-02-31", "1402-06-10"]
    series = [files.write_raster(f"ndvi_{day}.tif", survey.field(0)) for day in days]
    for given in ({}, {"dates": days}):
        assert [band["date"] for band in run("describe", input=series, **given)["bands"]] == ["2023-04-04", "2023-05-21", "2023-09-01"]


def test_radar_as_linear_power_gets_the_advice_to_use_decibels(run):
    before, after = (files.write_raster(f"{seed}.tif", survey.backscatter(seed), names=["VV", "VH"]) for seed in (0, 1))
    assert "decibels" in run("cluster", input=before, clusters=3, output="k.tif")["warnings"][0]
    warning(run("spectral-change", before=before, after=after, output="c.tif"), "decibels")

    run("indices", input=before, expressions=['VV = 10 * log10("VV")', 'VH = 10 * log10("VH")'], output="db.tif")
    result = run("cluster", input="db.tif", clusters=3, output="k.tif")
    assert result["warnings"] == []
    assert np.bincount(files.read("k.tif").ravel())[1:] == pytest.approx([768] * 3, rel=0.1)


def test_the_baseline_in_a_folders_name_tells_of_the_offset(run):
    folder = "S2A_MSIL2A_20220706T085611_N0400_R007_T39SWV_20220706T153419"
    os.mkdir(folder)
    levels = {"B02": 1700, "B04": 2100, "B08": 3200}
    paths = [files.write_raster(f"{folder}/{name}.tif", np.uint16(flat(level))) for name, level in levels.items()]
    files.write_raster(f"{folder}/cloud_mask.tif", np.uint8(flat(0)))
    for given in (paths, folder):
        assert ndvi(run, given).mean() == pytest.approx(1100 / 3300)


def test_a_training_file_of_the_semi_automatic_classification_plugin_is_read(run):
    with zipfile.ZipFile("training.scp", "w") as archive:
        archive.write(files.write_layer("t.gpkg", survey.polygons(), fields=["MC_name"]), "temp/training/training.gpkg")
        archive.writestr("temp/training/training.slf", "<signatures/>")
    result = run("map-land-cover", input=survey.image(), samples="training.scp", class_field="MC_name", trees=20, output="map.tif")
    assert result["accuracy"]["samples"] == 300


def test_a_matlab_file_is_named_as_one(run):
    savemat("cube.mat", {"cube": survey.IMAGE.transpose(1, 2, 0)})
    savemat("cube_gt.mat", {"labels": STRIPES})
    with pytest.raises(Refused, match="MATLAB file; convert it"):
        run("map-land-cover", input="cube.mat", samples="cube_gt.mat", output="map.tif")


@pytest.mark.parametrize("names, red, nir", [
    ("Coastal,Blue,Green,Yellow,Red,Red Edge,NIR1,NIR2", 4, 6), ("B,G,R,N", 2, 3), ("G,R,RE,NIR", 1, 3),
    ("rhos_492,rhos_560,rhos_665,rhos_833", 2, 3), ("B01,B02,B3N,B04", 1, 2)])
def test_the_band_names_of_other_sensors_are_known(run, names, red, nir):
    levels = np.full(names.count(",") + 1, 0.1)
    levels[[red, nir]] = 0.03, 0.36
    assert ndvi(run, files.write_raster("image.tif", flat(*levels), names=names.split(","))).mean() == pytest.approx(0.33 / 0.39)


def test_a_soil_map_is_learnt_as_categories(run):
    soil = np.kron(np.random.default_rng(0).integers(1, 5, (8, 8)), np.ones((6, 6))).astype(np.uint8)
    truth = survey.BIOMASS + np.array([0, 40, -30, 10, 60])[soil]
    samples = survey.plots(values=[truth[row, column] for column, row in PLOTS])
    result = map_values(run, samples, [survey.image(), files.write_raster("soil.tif", soil)])
    assert result["features"][4:] == ["soil = 1", "soil = 2", "soil = 3", "soil = 4"]
    np.testing.assert_allclose(files.read("out.tif"), truth, atol=1)
    assert map_values(run, samples, ["image.tif", "soil.tif"], categories=["none"])["features"][4:] == ["soil"]
