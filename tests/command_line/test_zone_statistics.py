"""Figures by district or parcel. The expected shares of pixels come from GEOS, through OGR."""
import numpy as np
import openpyxl
import pytest
from osgeo import ogr

from support import files
from support.sidecar import refusal, run, warning

SHAPE = (150, 170)
CLASSES = ["water", "forest", "=crop"]
RING = [(20.3, 10.2), (160.8, 30.5), (175.5, 120.1), (90.4, 70.7), (-8.2, 140.6)]
HOLE = [(40.5, 30.2), (60.1, 33.3), (50.7, 55.9)]


def polygon(*rings):
    closed = [", ".join(files.place(*corner) for corner in [*ring, ring[0]]) for ring in rings]
    return f"POLYGON (({'), ('.join(closed)}))"


# The first is larger than a tile and reaches beyond the raster, and the last is smaller than a pixel.
ZONES = {
    "large": polygon(RING, HOLE), "anticlockwise": polygon([(100.2, 100.1), (95.5, 130.7), (120.9, 121.3)]),
    "tiny": polygon([(130.2, 140.2), (130.7, 140.3), (130.4, 140.8)])}


def shares_of(wkt):
    zone, shares = ogr.CreateGeometryFromWkt(wkt), np.zeros(SHAPE)
    for row in range(SHAPE[0]):
        strip = zone.Intersection(ogr.CreateGeometryFromWkt(files.box(0, row, SHAPE[1], 1)))
        for column in range(SHAPE[1]) if not strip.IsEmpty() else []:
            shares[row, column] = strip.Intersection(ogr.CreateGeometryFromWkt(files.box(column, row, 1, 1))).Area() / 100
    return shares


@pytest.fixture(scope="module")
def shares():
    return {name: shares_of(wkt) for name, wkt in ZONES.items()}


def zones(features=None):
    return files.write_layer("zones.gpkg", features or [(wkt, name) for name, wkt in ZONES.items()], fields=["name"])


def class_map(**options):
    codes = np.uint8(np.random.default_rng(0).integers(0, 4, SHAPE) if not options else np.ones(SHAPE))
    path = files.write_raster("map.tif", codes, 0, edit=lambda new: new.GetRasterBand(1).SetCategoryNames(["", *CLASSES]), **options)
    return path, codes


def test_hectares_count_each_pixel_by_its_share(shares):
    path, codes = class_map()
    result = run("zone-statistics", input=path, zones=zones(), output="out.csv")
    for zone, row in zip(result["zones"], files.read_csv("out.csv")):
        expected = [shares[zone["name"]][codes == code].sum() / 100 for code in (1, 2, 3)]
        assert [zone["hectares"][name] for name in CLASSES] == pytest.approx(expected, rel=1e-5, abs=1e-9)
        assert float(row["total (ha)"]) == pytest.approx(sum(expected), rel=1e-5)


def test_a_parcels_curve_is_one_row_without_its_clouds(shares):
    random, days = np.random.default_rng(1), ["2023-06-01", "2023-04-01", "2023-05-01"]
    values = np.float32(random.uniform(-0.2, 0.9, (3, *SHAPE)))
    values[0, :, :60] = np.nan
    paths = [files.write_raster(f"ndvi_{day}.tif", plane, names=["NDVI"]) for day, plane in zip(days, values)]
    result = run("zone-statistics", input=paths, zones=zones(), output="out.csv")
    assert list(files.read_csv("out.csv")[0])[2:5] == [f"mean NDVI {day}" for day in sorted(days)]
    for zone in result["zones"]:
        for day, plane in zip(days, values):
            weights = np.where(np.isnan(plane), 0, shares[zone["name"]])
            mean = np.average(np.nan_to_num(plane), weights=weights)
            deviation = np.sqrt(np.average((np.nan_to_num(plane) - mean) ** 2, weights=weights))
            assert zone["mean"][f"NDVI {day}"] == pytest.approx(mean, rel=1e-5)
            assert zone["deviation"][f"NDVI {day}"] == pytest.approx(deviation, rel=1e-5, abs=1e-7)
    assert result["zones"][0]["covers"]["NDVI 2023-06-01"] < 0.7 < result["zones"][0]["covers"]["NDVI 2023-05-01"]


def test_a_scenes_own_clouds_are_left_out():
    is_cloudy = np.indices(SHAPE)[1] < 50
    paths = [
        files.write_raster(
            f"s_2023-0{month}-01.tif", np.float32([np.where(is_cloudy, 0.8, 0.1), np.where(is_cloudy, 9, 4)]), names=["red", "SCL"])
        for month in (4, 5)]
    result = run("zone-statistics", input=paths, zones=zones(), output="out.csv")
    assert result["zones"][0]["mean"]["red 2023-04-01"] == pytest.approx(0.1)


@pytest.mark.parametrize("side, tolerance", [(7, 1e-6), (8, 1e-6), (2100, 2.5e-4)])
def test_the_median_of_whole_pixels_is_numpys(side, tolerance):
    values = np.float32(np.random.default_rng(2).lognormal(size=(side + 2, side + 2)) - 0.5)
    result = run(
        "zone-statistics", input=files.write_raster("v.tif", values), zones=zones([(files.box(1, 1, side, side), "a")]), output="out.csv")
    assert list(result["zones"][0]["median"].values()) == pytest.approx([np.median(values[1:-1, 1:-1])], rel=tolerance)


def test_the_median_of_nine_ones_and_a_two_is_one():
    path = files.write_raster("v.tif", np.float32([[1] * 9 + [2]] * 2))
    result = run("zone-statistics", input=path, zones=zones([(files.box(0, 0, 10, 1), "a")]), output="out.csv")
    assert list(result["zones"][0]["median"].values()) == [1]


def test_zones_that_miss_overlap_or_lack_names_are_warned_of_and_have_rows():
    features = [
        (files.box(0, 0, 10, 10), "a"), (files.box(5, 5, 10, 10), "b"), (files.box(900, 0, 5, 5), "far"), (files.box(15, 5, 5, 5), ""),
        (None, "empty")]
    result = run("zone-statistics", input=class_map(epsg=32633)[0], zones=zones(features), output="out.gpkg")
    assert [(row["zone"], row["water (ha)"]) for row in files.read_layer("out.gpkg")] == [
        ("a", 1), ("b", 1), ("far", 0), ("feature 4", 0.25), ("empty", 0)]
    assert warning(result, "overlap").endswith("'a', 'b'.")
    assert warning(result, "misses 2 zones") and warning(result, "no name for 1 zone")


def test_a_polygon_that_stands_twice_counts_once_and_a_narrow_overlap_is_warned_of():
    features = [(files.box(0.5, 0.5, 10, 10), "a"), (files.box(0.5, 0.5, 10, 10), "a"), (files.box(9.5, 0.5, 10, 10), "b")]
    result = run("zone-statistics", input=class_map(epsg=32633)[0], zones=zones(features), output="out.csv")
    assert [zone["hectares"]["water"] for zone in result["zones"]] == [1, 1] and warning(result, "overlap")


def test_a_border_along_a_parallel_stays_on_it_in_another_crs():
    path = files.write_raster("map.tif", np.ones((300, 400), np.uint8), transform=(2.5e6, 1e4, 0, 4.5e6, 0, -1e4), epsg=3035)
    layer = files.write_layer("zones.gpkg", [("POLYGON ((0 45, 25 45, 25 55, 0 55, 0 45))", "a")], epsg=4326, fields=["name"])
    result = run("zone-statistics", input=path, zones=layer, statistics="classes", output="out.csv")

    # The area of a quadrangle on GRS80, from the authalic function q.
    sines, eccentricity = np.sin(np.radians([45, 55])), 0.0818191910
    q = (1 - eccentricity ** 2) * (sines / (1 - (eccentricity * sines) ** 2) + np.arctanh(eccentricity * sines) / eccentricity)
    assert result["zones"][0]["hectares"]["1"] == pytest.approx(6378137 ** 2 * np.radians(25) * (q[1] - q[0]) / 2e4, rel=1e-5)


def test_a_given_nodata_value_is_no_class():
    path = files.write_raster("codes.tif", np.uint8(np.indices(SHAPE)[0] < 5))
    result = run("zone-statistics", input=path, zones=zones([(files.box(0, 0, 10, 20), "a")]), nodata=0, output="out.csv")
    assert (result["zones"][0]["hectares"], result["zones"][0]["cover"]) == ({"1": 0.5}, 0.25)


def test_hectares_are_true_in_web_mercator():
    """At 60 degrees north, Web Mercator stretches each side twofold on a sphere. The ellipsoid adds 0.34% to the area."""
    place = (1_000_000, 20, 0, 8_399_738 + 1500, 0, -20)
    path, _ = class_map(transform=place, epsg=3857)
    layer = files.write_layer("zones.gpkg", [(files.box(0, 25, 100, 100, place), "a")], epsg=3857, fields=["name"])
    result = run("zone-statistics", input=path, zones=layer, output="out.csv")
    assert result["zones"][0]["hectares"]["water"] == pytest.approx(100.34, rel=3e-4)


def test_bare_codes_are_taken_as_classes_with_a_warning_and_a_map_has_no_mean():
    path = files.write_raster("codes.tif", np.uint8(np.indices(SHAPE)[0] // 50 + 1))
    result = run("zone-statistics", input=path, zones=zones(), output="out.csv")
    assert list(result["zones"][0]["hectares"]) == ["1", "2", "3"] and warning(result, "taken as classes")
    assert "mean" in run("zone-statistics", input=path, zones=zones(), statistics="values", output="out.csv")["zones"][0]
    assert "have no mean" in refusal("zone-statistics", input=[class_map()[0], path], zones="zones.gpkg", output="out.csv")


def test_a_workbook_keeps_names_as_text_and_figures_as_numbers():
    names = ["=1+1", "007", "'quoted", "@home", "تهران"]
    layer = zones([(files.box(10 * index, 0, 10, 10), name) for index, name in enumerate(names)])
    run("zone-statistics", input=class_map(epsg=32633)[0], zones=layer, output="out.xlsx")
    header, *rows = openpyxl.load_workbook("out.xlsx").active.iter_rows()
    assert [cell.value for cell in header] == ["zone", "id", "water (ha)", "total (ha)", "cover"]
    assert [(row[0].value, row[0].data_type, row[2].value) for row in rows] == [(name, "s", 1) for name in names]
