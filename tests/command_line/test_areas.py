"""Hectares and accuracies from `assess`, in the situations in which a sample may not speak of the map."""
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import designs, files
from support.designs import FIELDS, RELEASED_FIELDS, covers, hectares, unlabelled
from support.sidecar import call, refusal, run, warning

EITHER_RELEASE = pytest.mark.parametrize("fields", [FIELDS, RELEASED_FIELDS], ids=["all fields", "the last release's fields"])


@pytest.fixture
def land():
    truth, mapped = designs.landscape()
    files.write_raster("map.tif", mapped)
    return truth, mapped


@pytest.fixture
def points(land):
    return designs.design("map.tif", land[0], size=600)


def in_the_west(points):
    return [point for point in points if point["column"] < 200]


def assert_covered(areas, truth):
    for area in areas:
        assert covers(area, hectares(truth, area["code"])), area


def test_a_district_clipped_from_a_perfect_map_of_slovenia(data):
    source = data / "sentinel2-slovenia/reference.tif"
    truth = files.read(source)
    files.write_like("map.tif", truth, source, nodata=0)
    gdal.Translate("district.tif", "map.tif", srcWin=[0, 0, 50, 50])
    samples = designs.write(designs.design("map.tif", truth), epsg=None)
    result = run("assess", input="district.tif", **samples)
    assert result["design"] == "known"
    for area in result["areas"]:
        assert covers(area, area["mapped_ha"]), area


@EITHER_RELEASE
@pytest.mark.parametrize("given", ["all points", "only the district's points", "only the district's labels"])
@pytest.mark.parametrize("cut", ["by its extent", "by nodata"])
def test_a_clipped_map_gets_the_districts_areas(land, points, fields, given, cut):
    truth, mapped = land
    clipped = mapped[:, :200] if cut == "by its extent" else mapped * (np.arange(400) < 200)
    if given == "only the district's points":
        points = in_the_west(points)
    if given == "only the district's labels":
        points = [point if point["column"] < 200 else unlabelled(point) for point in points]
    result = run("assess", input=files.write_raster("clip.tif", np.uint8(clipped), nodata=0), **designs.write(points, fields))
    assert_covered(result["areas"], truth[:, :200])
    assert (result["design"], result["skipped_points"]) == ("known", 0)
    assert result["areas"][0]["high_ha"] - result["areas"][0]["low_ha"] < 0.25 * hectares(truth[:, :200], 1)


def test_points_filtered_to_a_district_speak_of_that_district(land, points):
    result = run("assess", input="map.tif", **designs.write(in_the_west(points)))
    assert "The estimates are for that part" in result["warnings"][0]
    assert_covered(result["areas"], land[0][:, :200])


@pytest.mark.parametrize("fields, design", [(RELEASED_FIELDS, "auto"), ([], "stratified")])
def test_filtered_points_that_do_not_record_their_number_are_warned_of(points, fields, design):
    east = [point for point in points if point["column"] >= 200]
    result = run("assess", input="map.tif", **designs.write(east, fields), design=design)
    assert "cover only a part of the map" in result["warnings"][0]
    assert result["design"] == "assumed"


def test_a_design_for_a_part_of_the_map_says_so(land):
    truth, mapped = land
    points = designs.design(files.write_raster("west.tif", mapped[:, :200]), truth, size=300)
    result = run("assess", input="map.tif", **designs.write(points))
    assert "the estimates are for 50% of the map" in result["warnings"][0]
    assert_covered(result["areas"], truth[:, :200])


def test_field_points_for_each_true_class_lead_with_the_count_and_are_warned_of(land):
    truth, _ = land
    random = np.random.default_rng(0)
    chosen = np.concatenate([random.permutation(np.argwhere(truth == code))[:25] for code in (1, 2, 3)]).tolist()
    samples = files.write_layer("field.gpkg", [(files.point(column, row), int(truth[row, column])) for row, column in chosen])
    given = {"input": "map.tif", "samples": samples, "class_field": "class"}

    result = run("assess", **given, report="r.html")
    assert result["design"] == "assumed"
    assert "field points for each true class" in warning(result, "does not record how its points were chosen")
    page = Path("r.html").read_text(encoding="utf-8")
    assert page.index("by counting samples") < page.index("weighted by area")

    without = run("assess", **given, design="none")
    assert (without["design"], without["area_weighted"], without["warnings"]) == ("none", None, [])
    assert {area["estimated_ha"] for area in without["areas"]} == {None}
    assert "were not drawn at random over the whole map" in run("assess", **given, design="random")["warnings"][0]
    assert "the same number of points for each true class" in run("assess", **given, design="stratified")["warnings"][0]


def test_a_stated_design_gives_its_textbook_estimate_without_a_warning(land, points):
    truth, _ = land
    stated = run("assess", input="map.tif", **designs.write(points, fields=[]), design="stratified")
    assert (stated["design"], stated["warnings"]) == ("stated", [])
    for area, recorded in zip(stated["areas"], run("assess", input="map.tif", **designs.write(points))["areas"]):
        assert area == pytest.approx(recorded)

    rows, columns = np.random.default_rng(0).integers(0, 400, (2, 500))
    features = [(files.point(int(column), int(row)), int(truth[row, column])) for row, column in zip(rows, columns)]
    simple = run("assess", input="map.tif", samples=files.write_layer("r.gpkg", features), class_field="class", design="random")
    share = (truth[rows, columns] == 2).mean()
    assert (simple["design"], simple["warnings"]) == ("stated", [])
    assert simple["areas"][1]["estimated_ha"] == pytest.approx(1600 * share)
    assert simple["areas"][1]["ci95_ha"] == pytest.approx(1600 * 1.96 * np.sqrt(share * (1 - share) / 499))


def test_the_interval_of_a_rare_class_allows_for_omissions_that_no_point_found():
    mapped = np.ones((400, 400), np.uint8)
    mapped[:20, :32] = 2
    points = designs.design(files.write_raster("map.tif", mapped), mapped)
    rare = run("assess", input="map.tif", **designs.write(points))["areas"][1]
    in_large_stratum = sum(point["stratum"] == 1 for point in points)
    assert rare["high_ha"] == pytest.approx(6.4 + 1593.6 * (1 - 0.025 ** (1 / in_large_stratum)))
    assert rare["low_ha"] == pytest.approx(6.4 * 0.025 ** (1 / 50))


@pytest.mark.parametrize("drawn", ["by design-sample", "evenly over the pixels"])
def test_points_on_a_web_mercator_map_count_by_true_area(drawn):
    """The southern half of the rows is one class. The map has one class, so only the points can tell its area."""
    radius = 6378137
    south, north = [radius * np.arcsinh(np.tan(np.radians(latitude))) for latitude in (35, 71)]
    grid = (0, (north - south) / 400, 0, north, 0, (south - north) / 400)
    truth = np.repeat(np.uint8([2, 1]), 200)[:, None].repeat(400, axis=1)
    files.write_raster("map.tif", np.ones_like(truth), transform=grid, epsg=3857)
    if drawn == "by design-sample":
        samples = designs.write(designs.design("map.tif", truth, size=3000), epsg=3857)
    else:
        pixels = np.random.default_rng(0).integers(0, 400, (3000, 2)).tolist()
        points = [{"wkt": f"POINT ({files.place(x + 0.5, y + 0.5, grid)})", "reference": str(truth[y, x])} for x, y in pixels]
        samples = {**designs.write(points, fields=[], epsg=3857), "design": "random"}

    # The area between two latitudes goes with the difference of their sines.
    sines = np.tanh(np.array([south, (south + north) / 2, north]) / radius)
    area = run("assess", input="map.tif", **samples)["areas"][0]
    assert covers(area, area["mapped_ha"] * (sines[1] - sines[0]) / (sines[2] - sines[0]))
    assert area["ci95_ha"] < 0.02 * area["mapped_ha"]


def test_designed_points_on_corrected_ground_stay(land, points):
    truth, _ = land
    corrections = files.write_layer("fix.gpkg", [(files.box(0, 0, 150, 400), 1)])
    run("recode", input="map.tif", corrections=corrections, output="fixed.tif")
    result = run("assess", input="fixed.tif", **designs.write(points))
    assert (result["accuracy"]["samples"], result["accuracy"]["independent"], result["warnings"]) == (600, True, [])
    assert_covered(result["areas"], truth)


def test_a_map_that_was_corrected_at_the_designed_points_is_not_independent_of_them(points):
    wrong = [point for point in points if point["reference"] != str(point["map_code"])]
    corrections = files.write_layer("fix.gpkg", [(files.box(one["column"], one["row"], 1, 1), int(one["reference"])) for one in wrong])
    run("recode", input="map.tif", corrections=corrections, output="fixed.tif")
    result = run("assess", input="fixed.tif", **designs.write(points))
    assert (result["accuracy"]["samples"], result["accuracy"]["independent"]) == (600, False)
    assert "more than chance" in result["warnings"][0]


@pytest.mark.parametrize(
    "how, fields", [("empty", FIELDS), ("empty", RELEASED_FIELDS), ("sorted last", RELEASED_FIELDS), ("deleted", FIELDS)])
def test_hard_points_that_were_skipped_give_bounds(land, points, how, fields):
    truth, mapped = land
    is_hard = [point["reference"] != str(point["map_code"]) or point["draw_order"] % 9 == 1 for point in points]
    left = [unlabelled(point) if hard else point for point, hard in zip(points, is_hard)]
    if how == "sorted last":
        left.sort(key=lambda point: point["reference"], reverse=True)
    if how == "deleted":
        left = [point for point in left if point["reference"]]

    result = run("assess", input="map.tif", **designs.write(left, fields))
    weighted = result["area_weighted"]
    answered = sum(point["weight_ha"] for point, hard in zip(points, is_hard) if not hard) / 1600
    assert warning(result, "skipped or deleted")
    assert result["skipped_points"] == pytest.approx(sum(is_hard), abs=1)
    assert weighted["overall_accuracy"] == pytest.approx(1)
    assert weighted["bounds"] == pytest.approx([answered, 1], abs=0.005)
    assert weighted["interval"][0] < (truth == mapped).mean()
    assert_covered(result["areas"], truth)


@EITHER_RELEASE
def test_the_first_part_of_the_points_is_a_sample_of_its_own(points, fields):
    begun = run("assess", input="map.tif", **designs.write([*points[:250], *map(unlabelled, points[250:])], fields))
    shortened = run("assess", input="map.tif", **designs.write(points[:250], fields))
    assert (begun["skipped_points"], begun["area_weighted"]["bounds"], shortened["warnings"]) == (0, None, [])
    assert begun["areas"] == shortened["areas"]


def test_a_map_without_a_record_of_its_training_cannot_tell(points):
    given = {"input": "map.tif", **designs.write(points)}
    assert run("assess", **given, output="t.csv")["accuracy"]["independent"] is None
    assert {row["independent"] for row in files.read_csv("t.csv")} == {"cannot tell"}
    assert "cannot tell whether the samples are independent" in call("assess", **given).stderr


def test_districts_may_overlap_have_several_polygons_or_miss_the_map(land, points):
    truth, mapped = land
    shapes = [
        (files.box(0, 0, 400, 400), "=province"), (files.box(0, 0, 200, 100), "north"), (files.box(150, 0, 250, 100), "north"),
        (files.box(300, 300, 200, 100), "border"), (files.box(5, 5, 1, 1), "speck"), (files.box(900, 0, 50, 50), "abroad")]
    zones = files.write_layer("zones.shp", shapes, fields=["district"], driver="ESRI Shapefile")
    result = run(
        "assess", input="map.tif", **designs.write(points), zones=zones, zone_field="district", zone_table="z.csv", report="r.html")
    areas = {zone["name"]: zone["areas"] for zone in result["zones"]}
    assert areas["=province"] == result["areas"]
    assert [area["mapped_ha"] for area in areas["north"]] == pytest.approx([hectares(mapped[:100], code) for code in (1, 2, 3)])
    assert_covered(areas["north"], truth[:100])
    assert (areas["speck"][0]["estimated_ha"], areas["speck"][0]["low_ha"], areas["speck"][0]["high_ha"]) == (None, 0, 0.01)
    assert (areas["abroad"][0]["estimated_ha"], areas["abroad"][0]["mapped_ha"]) == (None, 0)
    assert "'border' 50%" in warning(result, "only a part of 1 zone") and "'abroad'" in warning(result, "misses 1 zone")
    assert "'speck'" in warning(result, "Fewer than 20 labelled points")
    assert [row["zone"] for row in files.read_csv("z.csv")][::3] == ["'=province", "north", "border", "speck", "abroad"]


def test_a_wrong_layer_of_districts_is_refused(points):
    given = {"input": "map.tif", **designs.write(points)}
    assert "has no polygons" in refusal("assess", **given, zones="design.gpkg")
    assert "no district" in refusal("assess", **given, zones=files.write_layer("far.gpkg", [(files.box(900, 0, 50, 50), "a")]))


def test_a_sample_that_aims_at_one_class_reaches_its_margin():
    """The map is as good as expected: 85% of the rare class is right, and as much is missed elsewhere."""
    truth = np.ones((400, 400), np.uint8)
    truth[:40, :80] = 2
    mapped = np.roll(truth, 12, axis=1)
    points = designs.design(files.write_raster("map.tif", mapped), truth, target_class="2", area_margin=0.1)
    sizes = np.bincount([point["stratum"] for point in points])[1:]
    shares = np.array([480 / 156800, 0.85])
    margin = 1.96 * np.sqrt((np.array([0.98, 0.02]) ** 2 * shares * (1 - shares) / sizes).sum())
    assert margin == pytest.approx(0.1 * 0.02, rel=0.01)
    assert sizes[1] / sizes[0] == pytest.approx(0.02 * np.sqrt(0.85 * 0.15) / (0.98 * np.sqrt(shares[0] * (1 - shares[0]))), rel=0.02)
    assert "the map has no class 'wheat'" in refusal("design-sample", input="map.tif", target_class="wheat", output="d.gpkg")
