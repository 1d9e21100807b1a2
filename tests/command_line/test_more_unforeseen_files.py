"""Three more synthetic files for each rule of test_unforeseen_files.py, with other names and in other languages."""
import csv
import os
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import files, survey
from support.sidecar import refusal, run, warning
from support.survey import FOUND, MAPPED, MEASURED, PLOTS, POINTS, STRIPES


def map_values(samples, image=None, **more):
    return run("map-values", input=image or survey.image(), samples=samples, regressor="pls", output="out.tif", **more)


def assert_reads_every_plot(samples, **more):
    result = map_values(samples, **more)
    assert result["fit"]["samples"] == len(PLOTS)
    np.testing.assert_allclose(files.read("out.tif"), survey.BIOMASS, atol=1)
    return result


def accuracy(samples, class_map=None):
    return run("assess", input=class_map or survey.class_map(), samples=samples)["accuracy"]["overall_accuracy"]


def with_comma(number):
    return str(number).replace(".", ",")


def test_german_layers_are_found_under_longer_names():
    layers = {"höhe": survey.field(0), "neigung": survey.BIOMASS, "niederschlag": survey.field(2)}
    map_values(survey.plots(), [files.write_raster(f"{name}.tif", values) for name, values in layers.items()], model="m.srsmodel")
    renamed = [files.write_raster(f"Harz_{name}_utm.tif", layers[name]) for name in ("neigung", "niederschlag", "höhe")]
    assert run("predict-values", input=renamed, model="m.srsmodel", output="again.tif")["warnings"] == []
    np.testing.assert_array_equal(files.read("again.tif"), files.read("out.tif"))


def test_russian_heights_stand_beside_single_bands_with_dates():
    series = [files.write_raster(f"ндви_2023-0{month}-01.tif", survey.field(month, 0, 1)) for month in (6, 4, 5)]
    heights = files.write_raster("высота.tif", survey.field(9, 100, 300))
    result = run("define-features", input=[*series, heights], statistics="mean", output="f.srsfeatures")
    assert result["dates"] == ["2023-04-01", "2023-05-01", "2023-06-01"]
    assert result["features"][3:] == ["высота", "band 1 mean"]


def test_polarisations_without_a_date_are_found_on_another_tile():
    hh, hv = 10 * np.log10(survey.backscatter())
    first = [files.write_raster(f"N35E051_20_sl_{name}_F02DAR.tif", values) for name, values in [("HH", hh), ("HV", hv)]]
    second = [files.write_raster(f"N36E052_21_sl_{name}_F02DAR.tif", values) for name, values in [("HV", hv), ("HH", hh)]]
    run("map-land-cover", input=first, samples=files.write_layer("s.gpkg", survey.polygons()), trees=20, output="a.tif", model="m.srsmodel")
    run("classify", input=second, model="m.srsmodel", output="b.tif")
    np.testing.assert_array_equal(files.read("a.tif"), files.read("b.tif"))


def test_a_climate_layer_in_degrees_does_not_set_the_grid():
    rain = files.write_raster("wc2.1_30s_bio_12.tif", survey.field(5, 300, 900), transform=(14.9, 1 / 120, 0, 36.3, 0, -1 / 120), epsg=4326)
    assert_reads_every_plot(survey.plots(), image=[rain, survey.image()])


def test_the_repeated_names_of_r_are_dates():
    values = np.float32([500, 3000, 1500, 2000])[:, None, None] * np.ones((4, 4), np.float32)
    run("indices", input=files.write_raster("pilha.tif", values, names=["red", "nir", "red.1", "nir.1"]), output="ndvi.tif")
    assert files.read("ndvi.tif")[:, 0, 0] == pytest.approx([25 / 35, 5 / 35])


def test_a_layer_that_covers_half_of_the_image_is_named():
    result = map_values(survey.plots(), [survey.image(), files.write_raster("suelo.tif", survey.field(6)[:24])])
    assert "'suelo.tif'" in warning(result, "about 50% of 'image.tif'")


def test_german_fields_for_the_map_and_the_truth():
    assert accuracy(survey.points(["lon", "lat", "Kartenklasse", "Geprüft"], MAPPED, FOUND)) == pytest.approx(0.8)


@pytest.mark.parametrize("header, places", [
    (["经度", "纬度"], survey.in_degrees(POINTS)), (["Hochwert", "Rechtswert"], [(y, x) for x, y in survey.in_metres(POINTS)])])
def test_chinese_and_german_coordinates(header, places):
    assert accuracy(survey.points([*header, "类别"], FOUND, places=places)) == pytest.approx(0.8)


def test_a_spanish_legend_has_its_names_in_the_column_that_differs():
    table = gdal.RasterAttributeTable()
    table.CreateColumn("Valor", gdal.GFT_Integer, gdal.GFU_MinMax)
    table.CreateColumn("Fuente", gdal.GFT_String, gdal.GFU_Generic)
    table.CreateColumn("Cobertura", gdal.GFT_String, gdal.GFU_Generic)
    for row, name in enumerate(["bosque", "cultivo", "agua"]):
        table.SetValueAsInt(row, 0, row + 1)
        table.SetValueAsString(row, 1, "IGAC")
        table.SetValueAsString(row, 2, name)
    path = survey.class_map(edit=lambda dataset: dataset.GetRasterBand(1).SetDefaultRAT(table))
    assert run("describe", input=path)["classes"] == ["bosque", "cultivo", "agua"]


@pytest.mark.parametrize("header, truth", [
    (["class", "verdad"], [survey.NAMES[code] for code in FOUND]),
    (["mapa", "verdad"], [10 * code for code in FOUND]),
    (["class", "verdad"], [""] * len(FOUND))])
def test_a_copy_of_the_map_is_warned_of_where_the_truth_is_in_other_words(header, truth):
    result = run("assess", input=survey.class_map(), samples=survey.points(["lon", "lat", *header], MAPPED, truth))
    assert "'verdad'" in warning(result, "equals the map at every sample")


def test_a_place_takes_the_label_of_the_season_that_holds_the_images(data):
    folder = data / "modis-mato-grosso"
    run("extract-samples", input=folder / "2010-11", samples=folder / "samples.csv", output="table.csv")
    with open(folder / "samples.csv") as samples, open("table.csv", encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(samples))
        used = [rows[int(row["feature_id"]) - 1] for row in csv.DictReader(table)]
    of_the_season = {(row["longitude"], row["latitude"]) for row in rows if row["from"] == "2010-09-01"}
    assert {row["from"] for row in used if (row["longitude"], row["latitude"]) in of_the_season} == {"2010-09-01"}


def test_commas_that_may_set_off_thousands_are_warned_of():
    places = [(round(x), round(y)) for x, y in survey.in_metres(PLOTS)]
    values = [f"{round(10 * value):,}" for value in MEASURED]
    result = map_values(survey.plots(values=values, header=("x", "y", "agb"), places=places, separator=";"))
    warning(result, "thousands separator")


def test_fullwidth_numbers():
    fullwidth = str.maketrans("0123456789.", "０１２３４５６７８９．")
    assert_reads_every_plot(survey.plots(values=[str(value).translate(fullwidth) for value in MEASURED]))


@pytest.mark.parametrize("before, after", [([], [np.mean, np.std]), ([], [np.sum, np.mean, np.std]), ([np.sum], [])])
def test_rows_of_statistics_are_no_plots(before, after):
    numbers = np.column_stack([survey.in_degrees(PLOTS), MEASURED])

    def rows_of(statistics):
        return [("Итого", *statistic(numbers, axis=0).round(7)) for statistic in statistics]

    rows = [*rows_of(before), *((f"P{number}", *row) for number, row in enumerate(numbers)), *rows_of(after)]
    warning(assert_reads_every_plot(survey.table("plots.csv", ["plot", "lon", "lat", "agb"], rows)), "totals or means")


def test_an_index_of_standardised_bands_is_warned_of():
    standardised = (survey.IMAGE - survey.IMAGE.mean(axis=(1, 2), keepdims=True)) / survey.IMAGE.std(axis=(1, 2), keepdims=True)
    warning(run("indices", input=files.write_raster("z.tif", standardised, names=survey.BANDS), output="ndvi.tif"), "standardised")


def test_a_border_of_255_is_no_class():
    values = STRIPES.copy()
    values[:6] = 255
    result = run("design-sample", input=survey.class_map("carte.tif", values), output="p.gpkg")
    assert len(result["strata"]) == 3


def test_undeclared_fill_in_a_mask_is_outside():
    mask = np.ones(STRIPES.shape, np.int16)
    mask[:10] = -9999
    run("indices", input=survey.image(), mask=files.write_raster("maschera.tif", mask), output="ndvi.tif")
    np.testing.assert_array_equal(np.isnan(files.true_values("ndvi.tif")[0]), mask < 0)


def test_heights_in_survey_feet():
    heights, image = survey.hill()
    dem = files.write_raster(
        "mnt.tif", heights * np.float32(3937 / 1200), edit=lambda new: new.GetRasterBand(1).SetUnitType("US survey foot"))
    run("correct-terrain", input=image, dem=dem, sun_elevation=35, sun_azimuth=150, output="flat.tif")
    assert np.median(abs(files.read("flat.tif") / 0.3 - 1)) < 0.005


def test_a_russian_row_of_totals_under_plots():
    rows = [(number + 1, *place, value) for number, (place, value) in enumerate(zip(survey.in_degrees(PLOTS), MEASURED))]
    samples = survey.table("t.csv", ["id", "lon", "lat", "запас"], [*rows, ("Итого", "", "", round(sum(MEASURED), 1))])
    warning(assert_reads_every_plot(samples), "totals")


def test_the_crops_of_two_years_at_the_same_points():
    rows = [
        (files.point(*place), code % 3 + 1 if year == 2022 else code, year) for year in (2022, 2023) for place, code in zip(POINTS, MAPPED)]
    samples = files.write_layer("s.gpkg", rows, fields=["cultura", "safra"])
    image = files.write_raster("cena_2023-06-10.tif", np.float32([10 * STRIPES + survey.field(0, 0, 1)]))
    result = run("map-land-cover", input=image, samples=samples, class_field="cultura", trees=20, output="map.tif")
    warning(result, "'safra'")
    np.testing.assert_array_equal(files.read("map.tif"), STRIPES)


def test_a_limit_with_a_decimal_comma():
    places = [list(map(with_comma, place)) for place in survey.in_degrees(PLOTS)]
    values = ["< 99,5" if value < 99.5 else with_comma(value) for value in MEASURED]
    result = map_values(survey.plots(values=values, places=places, separator=";"))
    assert "'< 99,5'" in warning(result, "half of it")
    assert result["fit"]["samples"] == len(PLOTS)


@pytest.mark.parametrize("spell", [
    lambda value: f"{value:,.1f}".replace(",", "\u202f").replace(".", ","),
    lambda value: f"{value:.1f}".translate(str.maketrans("0123456789", "০১২৩৪৫৬৭৮৯"))], ids=["French", "Bengali"])
def test_french_and_bengali_numbers(spell):
    map_values(survey.plots(values=[spell(10 * value) for value in MEASURED], separator=";"))
    np.testing.assert_allclose(files.read("out.tif"), 10 * survey.BIOMASS, atol=10)


def test_spanish_degrees_west_and_south():
    def spell(degrees, letter):
        whole, minutes, seconds = survey.sexagesimal(degrees)
        return f"{whole}º {minutes}' {with_comma(seconds)}'' {letter}"

    image = survey.image(transform=(-70.5, 0.001, 0, -33.2, 0, -0.001), epsg=4326)
    places = [(spell(-70.5 + (column + 0.5) / 1000, "O"), spell(-33.2 - (row + 0.5) / 1000, "S")) for column, row in PLOTS]
    assert_reads_every_plot(survey.plots(header=["Longitud", "Latitud", "biomasa"], places=places, separator=";"), image=image)


def test_thai_years():
    series = [files.write_raster(f"ข้าว_{day}.tif", survey.field(0)) for day in ("2566-07-01", "2566-04-15")]
    assert [band["date"] for band in run("describe", input=series)["bands"]] == ["2023-07-01", "2023-04-15"]


@pytest.mark.parametrize("names, values", [
    (["gamma0_hh", "gamma0_hv"], survey.backscatter()), (["Amplitude_VV", "Amplitude_VH"], np.uint16(500 * np.sqrt(survey.backscatter())))])
def test_linear_power_and_amplitude_under_other_names(names, values):
    warning(run("transform", input=files.write_raster("радар.tif", values, names=names), output="pc.tif"), "decibels")


def test_the_baseline_in_a_safe_folder_without_metadata():
    folder = Path("S2B_MSIL2A_20230821T101609_N0509_R065_T33TUL_20230821T163312.SAFE/GRANULE/L2A/IMG_DATA/R10m")
    folder.mkdir(parents=True)
    bands = {"B04": 1800, "B08": 4200}
    paths = [
        files.write_raster(folder / f"T33TUL_20230821T101609_{name}_10m.tif", np.full((8, 8), level, np.uint16)) for name,
        level in bands.items()]
    run("indices", input=paths, output="ndvi.tif")
    assert files.read("ndvi.tif").mean() == pytest.approx(2400 / 4000)


def test_other_programs_files_are_named_as_what_they_are():
    Path("modelo.rds").write_bytes(b"\x1f\x8b\x08" + os.urandom(100))
    assert "a file of R; write it as GeoTIFF" in refusal("indices", input="modelo.rds", output="a.tif")
    with zipfile.ZipFile("projekt.qgz", "w") as archive:
        archive.writestr("projekt.qgs", "<qgis/>")
    assert "a QGIS project" in refusal("map-land-cover", input=survey.image(), samples="projekt.qgz", output="a.tif")
    Path("cubo.pkl").write_bytes(pickle.dumps(survey.IMAGE))
    assert "a file of Python" in refusal("describe", input="cubo.pkl")
