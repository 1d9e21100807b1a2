"""From many cloudy scenes to one clean series. The expected values come from numpy, and from odc-stac for the real tiles."""
import json
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from scipy import ndimage

from support import catalogue, files, foreign, survey, web
from support.sidecar import refusal, run, warning

SHAPE = (37, 45)
DAYS = ["2023-04-03", "2023-04-11", "2023-04-29", "2023-06-02", "2023-06-20"]


@pytest.fixture(autouse=True)
def quiet_numpy():
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "All-NaN|Mean of empty")
        yield


@pytest.fixture
def api():
    with catalogue.Catalogue(".") as server:
        yield server


def cloudy_series(days=DAYS):
    """Gives the paths, and the values as dates, bands, rows and columns, with NaN under the clouds."""
    random = np.random.default_rng(0)
    values = np.float32(random.uniform(0.02, 0.5, (len(days), 2, *SHAPE)))
    classes = np.float32(random.choice([4, 5, 6, 3, 9], (len(days), 1, *SHAPE)))
    paths = [
        files.write_raster(f"scene_{day}.tif", np.concatenate(bands), names=["red", "nir", "SCL"])
        for day, *bands in zip(days, values, classes)]
    return paths, np.where(np.isin(classes, [3, 9]), np.nan, values)


def composite(paths, **more):
    result = run("composite", input=paths, **{"cloud_margin": 0, **more}, output="out.tif", count="count.tif")
    return result, files.true_values("out.tif")


def shifted(columns):
    return (500000 + 10 * columns, 10, 0, 4000000, 0, -10)


def test_the_median_of_two_tiles_is_that_of_odc_stac(data):
    result = run("composite", input=data / "sentinel2-two-tiles", output="out.tif", report="r.html")
    red = files.true_values("out.tif")[0]
    assert (red.shape, np.isfinite(red).sum()) == ((1749, 915), 1_593_067)
    assert np.nanmean(red, dtype=float) == pytest.approx(0.04395, abs=5e-6)
    assert [(period["start"], period["end"], period["scenes"]) for period in result["periods"]] == [("2023-08-10", "2023-08-20", 10)]


@pytest.mark.parametrize("dates", [1, 2, 3, 6, 11, 16, 33])
def test_the_median_is_numpys(dates):
    paths, clear = cloudy_series([str(np.datetime64("2023-01-01") + day) for day in range(dates)])
    np.testing.assert_allclose(composite(paths)[1], np.nanmedian(clear, axis=0), rtol=1e-6)
    np.testing.assert_array_equal(files.read("count.tif"), np.isfinite(clear[:, 0]).sum(axis=0))


def test_mean_medoid_and_greenest():
    paths, clear = cloudy_series()
    np.testing.assert_allclose(composite(paths, method="mean")[1], np.nanmean(clear, axis=0), rtol=1e-6)
    distances = np.nansum(np.linalg.norm(clear[:, None] - clear[None], axis=2), axis=1)
    greenness = (clear[:, 1] - clear[:, 0]) / (clear[:, 1] + clear[:, 0])
    for method, cost in [("medoid", distances), ("greenest", -greenness)]:
        best = np.where(np.isnan(clear[:, 0]), np.inf, cost).argmin(axis=0)
        np.testing.assert_array_equal(composite(paths, method=method)[1], np.take_along_axis(clear, best[None, None], 0)[0])


def test_an_empty_month_is_filled_and_counts_nothing():
    paths, clear = cloudy_series()
    result, values = composite(paths[::-1], period="month", method="mean")
    april, june = np.nanmean(clear[:3], axis=0), np.nanmean(clear[3:], axis=0)
    both = np.isfinite(april + june)

    # The middle of May lies halfway between those of April and June.
    np.testing.assert_allclose(values[2:4][both], ((april + june) / 2)[both], rtol=1e-5)
    np.testing.assert_allclose(values[4:][~both], np.fmax(april, june)[~both], rtol=1e-5)
    assert not files.read("count.tif")[1].any() and warning(result, "2023-05-01 (0%)")
    assert run("define-features", input="out.tif", output="f.srsfeatures")["dates"] == ["2023-04-01", "2023-05-01", "2023-06-01"]
    assert np.isnan(composite(paths, period="month", fill="none")[1][2:4]).all()


def test_each_day_with_a_scene_is_a_period_and_its_share_counts_the_cloudy_ground():
    paths, values = cloudy_series(DAYS[:2])
    result, found = composite(paths, period="day", fill="none")
    assert [period["start"] for period in result["periods"]] == DAYS[:2]
    assert [period["clear_share"] for period in result["periods"]] == pytest.approx(np.isfinite(values).mean(axis=(1, 2, 3)))
    np.testing.assert_array_equal(found, values.reshape(4, *SHAPE))


def test_periods_of_days_run_from_the_start_to_the_end():
    paths, clear = cloudy_series()
    result, values = composite(paths, period=16, start="2023-04-01", end="2023-04-29", fill="none")
    assert [(period["start"], period["scenes"]) for period in result["periods"]] == [("2023-04-01", 2), ("2023-04-17", 1)]
    np.testing.assert_array_equal(values[2:], clear[2])


def test_a_cloud_is_widened_and_the_edge_of_the_scene_is_not():
    classes = np.random.default_rng(0).choice([4, 9, 0], (300, 300), p=[0.997, 0.002, 0.001])
    files.write_raster("T33TWM_20230815T100000_SCL.tif", np.uint8(classes))
    bands = [files.write_raster(f"T33TWM_20230815T100000_{band}.tif", np.full((300, 300), 0.2, np.float32)) for band in ("B04", "B08")]
    hidden = ndimage.binary_dilation(classes == 9, np.ones((7, 7))) | (classes == 0)
    np.testing.assert_array_equal(np.isnan(composite(bands, cloud_margin=30)[1][0]), hidden)


@pytest.mark.parametrize("name, clear, cloudy, given", [
    ("QA_PIXEL", 21824, 22280, {}), ("QA60", 0, 2048, {}), ("Fmask", 96, 72, {}), ("fmask", 1, 2, {}), ("flags", 3, 17, {"cloud_bits": 4})])
def test_masks_of_values_and_of_bits(name, clear, cloudy, given):
    is_cloudy = survey.STRIPES == 2
    mask = files.write_raster(f"{name}.tif", np.uint16(np.where(is_cloudy, cloudy, clear)))
    np.testing.assert_array_equal(np.isnan(composite(survey.image(), cloud_masks=mask, **given)[1][0]), is_cloudy)


def test_ground_that_is_never_clear_is_warned_of():
    mask = files.write_raster("clouds.tif", np.uint8(survey.STRIPES == 2))
    warning(composite(survey.image(), cloud_masks=mask)[0], "33% of the result is nodata")


def clear_cloudy_clear():
    """Gives three dates whose clear mean is 0.2 under the cloud of the second and 0.3 elsewhere, and where the clouds are."""
    is_cloudy = np.array([False, True, False])[:, None, None] & (survey.STRIPES == 2)
    return np.float32(np.where(is_cloudy, 0.9, np.array([0.1, 0.5, 0.3])[:, None, None])), is_cloudy


def assert_is_clear(paths, **more):
    np.testing.assert_allclose(composite(paths, method="mean", **more)[1][0], np.where(survey.STRIPES == 2, 0.2, 0.3), atol=1e-6)


@pytest.mark.parametrize("inputs", [["B04.tif"], ["B04.tif", "SCL.tif"]])
def test_a_stack_takes_each_dates_mask_from_the_stack_beside_it(inputs):
    values, is_cloudy = clear_cloudy_clear()
    files.write_raster("B04.tif", values, names=DAYS[:3])
    files.write_raster("SCL.tif", np.uint8(np.where(is_cloudy, 9, 4)), names=DAYS[:3])
    assert_is_clear(inputs)


@pytest.mark.parametrize("word", ["Fmask", "QA60", "from_SCL"])
def test_masks_of_0_and_1_are_not_read_by_their_names(word):
    values, is_cloudy = clear_cloudy_clear()
    assert_is_clear(
        [files.write_raster(f"ndvi_{day}.tif", plane) for day, plane in zip(DAYS, values)],
        cloud_masks=[files.write_raster(f"{day}_{word}.tif", np.uint8(plane)) for day, plane in zip(DAYS, is_cloudy)])


@pytest.mark.parametrize("is_packed", [False, True])
def test_masks_follow_the_order_in_which_folders_and_archives_are_given(is_packed):
    values, is_cloudy = clear_cloudy_clear()
    folders = ["scene1", "scene2", "scene10"]
    for folder, day, plane in zip(folders, DAYS, values):
        Path(folder).mkdir()
        files.write_raster(f"{folder}/ndvi_{day}.tif", plane)
    inputs = [shutil.make_archive(folder, "zip", folder) for folder in folders] if is_packed else folders
    masks = [files.write_raster(f"mask_{letter}.tif", np.uint8(plane)) for letter, plane in zip("abc", is_cloudy)]
    assert_is_clear(inputs, cloud_masks=masks)


def test_an_export_whose_flags_were_scaled_and_whose_zeros_are_nodata():
    values, is_cloudy = clear_cloudy_clear()
    assert_is_clear([
        files.write_raster(f"s_{day}.tif", np.float32([plane, 0.1024 * clouds]), 0, names=["B4", "QA60"])
        for day, plane, clouds in zip(DAYS, values, is_cloudy)])


def test_the_fill_of_landsats_collection_1_is_no_cloud(data):
    archive = next((data / "downloads").glob("LE07*.tar"))
    flags = files.read(next(f"/vsitar/{archive}/{name}" for name in gdal.ReadDirRecursive(f"/vsitar/{archive}") if "BQA" in name))
    is_cloudy = (flags >> 4 & 1 == 1) | (flags >> 7 & 3 == 3)
    result, _ = composite(archive)
    seen = np.count_nonzero(files.read("count.tif"))
    assert result["periods"][0]["clear_share"] == pytest.approx(seen / (seen + is_cloudy.sum()), abs=0.02)


def test_given_cloud_values_cut_no_hole_where_a_tiles_fill_overlaps_its_neighbour():
    classes = np.where(np.indices(SHAPE)[1] < 30, 4, 0)
    paths = [
        files.write_raster(
            f"{name}_2023-04-03.tif", np.float32([np.full(SHAPE, 0.2), classes]), names=["red", "SCL"], transform=shifted(shift))
        for name, shift in [("T33TWL", 0), ("T33TXL", 30)]]
    _, values = composite(paths, cloud_values=[0, 1, 3, 8, 9, 10])
    assert np.isfinite(values[0, :, :60]).all()


def test_the_classes_that_sen2r_writes_mask_its_scenes(data):
    paths = sorted((data / "sentinel2-barbellino").glob("*BOA*"))
    composite(paths, period="year", fill="none")
    is_cloudy = np.isin(files.read(str(paths[0]).replace("BOA", "SCL")), [3, 8, 9, 10])
    assert is_cloudy.any() and not files.read("count.tif")[0][is_cloudy.repeat(2, axis=0).repeat(2, axis=1)].any()


def test_flags_and_masks_that_are_not_used_are_warned_of():
    values, is_cloudy = clear_cloudy_clear()
    paths = [
        files.write_raster(f"m_{day}.tif", np.float32(bands), names=["NDVI", "SummaryQA"]) for day, *bands in zip(DAYS, values, is_cloudy)]
    warning(composite(paths)[0], "'SummaryQA' are not known as flags")
    masks = [
        files.write_raster(f"{kind}_{day}.tif", np.uint8(plane)) for kind in ("cloud", "shadow") for day, plane in zip(DAYS, is_cloudy)]
    warning(composite(paths, cloud_masks=masks)[0], "A scene takes one mask")


def test_the_sensors_of_landsat_are_matched_by_colour():
    colours = np.float32([0.03, 0.05, 0.04, 0.4, 0.2, 0.1])[:, None, None] * np.ones(SHAPE, np.float32)
    paths = [
        files.write_raster("LE07_L2SP_190028_20200601.tif", colours, names=[f"SR_B{band}" for band in "123457"]),
        files.write_raster("LC08_L2SP_190028_20200609.tif", colours, names=[f"SR_B{band}" for band in "234567"])]
    result, values = composite(paths, method="mean")
    assert result["bands"] == ["blue", "green", "red", "NIR", "SWIR1", "SWIR2"]
    np.testing.assert_allclose(values, colours)


@pytest.mark.parametrize("given, message", [
    ({"period": "week"}, "is no period"), ({"start": "2024-01-01"}, "the scenes are from 2023-04-03 to 2023-06-20"),
    ({"resolution": 0.001}, "450,000 × 370,000 pixels"), ({"crs": "EPSG:4326", "resolution": 10}, "counts in degrees"),
    ({"bands": "swir1"}, "choose from 'red', 'nir'"), ({"extent": [0, 0, 1, 1]}, "misses all images"),
    ({"cloud_values": [3, 4, 5, 6, 9]}, "no pixel is clear")])
def test_what_cannot_be_done_is_refused(given, message):
    assert message in refusal("composite", input=cloudy_series()[0], **given, output="out.tif")


def test_a_search_goes_through_all_pages_and_survives_failing_replies(api):
    api.failures.append(web.Failure("search", 503, times=2))
    result = run("find-images", **api.search(cloud_limit=0.5), output="items.json", footprints="footprints.gpkg")
    assert (result["items"], result["dates"]) == (10, [day for day in catalogue.DAYS if day != "2024-05-20"])
    assert api.queries[-1]["bbox"] == catalogue.PLACE and len(api.queries) == 3
    footprints = gdal.OpenEx("footprints.gpkg")
    assert [feature["id"] for feature in footprints.GetLayer()] == [
        item["id"] for item in json.loads(Path("items.json").read_text())["features"]]


def test_an_empty_search_says_so_and_a_refusal_gives_its_status(api):
    result = run("find-images", **api.search(start="2020-01-01", end="2020-02-01"), output="items.json")
    assert result["items"] == 0 and warning(result, "No image was found")
    assert "the search found nothing" in refusal("composite", input="items.json", output="out.tif")
    api.failures.append(web.Failure("search", 403, times=1))
    assert "HTTP status 403" in refusal("find-images", **api.search(), output="items.json")


def test_items_give_monthly_composites_of_the_place_over_two_zones(api):
    run("find-images", **api.search(), output="items.json")
    result, values = composite("items.json", period="month", crs="EPSG:4326", resolution=0.0003)
    assert result["skipped"] == ["S2A_32TXX_20240520_0_L2A", "S2A_33TXX_20240520_0_L2A"]
    assert values.shape[1:] == pytest.approx((60, 100), abs=1)

    # These rows lie in the middle of each crop. The western edge was clear on all days but one, and May was seen under one baseline.
    expected = np.array(list(catalogue.NEAR_INFRARED.values())) / 10000
    np.testing.assert_allclose(values[1::2][:, [50, 30, 10], 0], expected, atol=1e-6)
    np.testing.assert_allclose(values[::2], catalogue.RED / 10000, atol=1e-6)


def test_the_address_of_a_search_is_read_with_its_scale(api):
    run("indices", input=f"{api.url}/search?datetime=2024-06-20/2024-06-21", output="ndvi.tif")
    assert np.nanmax(files.true_values("ndvi.tif")) == pytest.approx((4500 - 500) / (4500 + 500), abs=1e-4)


def test_a_scene_that_cannot_be_read_is_named(api):
    run("find-images", **api.search(), output="items.json")
    Path("S2A_33TXX_20240605_0_L2A/B08.tif").unlink()
    message = refusal("composite", input="items.json", output="out.tif")
    assert "S2A_33TXX_20240605_0_L2A" in message and "404" in message


def test_filling_pairs_masks_with_the_images_in_the_order_given(data):
    items = sorted((data / "sentinel2-two-tiles").glob("*33TWM*/*.json"))
    own = run("fill-gaps", input=items, output="own.tif")
    given = run("fill-gaps", input=items, cloud_masks=[item.with_name("SCL.tif") for item in items], output="given.tif")
    classes = {item.stem.split("_")[2]: files.read(item.with_name("SCL.tif")) for item in items}
    expected = [np.isin(classes[day], [0, 1, 3, 8, 9, 10]).mean() for day in sorted(classes)]
    for result in (own, given):
        assert [date["gaps"] for date in result["cover"]] == pytest.approx(expected, abs=0.01)


def test_statistics_over_time_skip_gaps():
    clear = cloudy_series()[1]
    paths = [files.write_raster(f"clear_{day}.tif", values, names=["red", "nir"]) for day, values in zip(DAYS, clear)]
    run("indices", input=paths, expressions="median(red)", output="median.tif")
    np.testing.assert_allclose(files.true_values("median.tif")[0], np.nanmedian(clear[:, 0], axis=0), rtol=1e-6)


def test_the_automatic_map_covers_all_dates_without_holes():
    values = np.float32(np.array([0.2, 0.5, 0.8])[survey.STRIPES - 1] + np.random.default_rng(0).normal(0, 0.01, (3, 48, 48)))
    values[1, 10:30] = np.nan
    paths = [
        files.write_raster(f"ndvi_{day}.tif", plane[:, first:first + 36], transform=shifted(first))
        for day, plane, first in zip(DAYS, values, [0, 6, 12])]
    result = run("auto-map", input=paths, samples=files.write_layer("s.gpkg", survey.polygons()), output="map.tif", model="m.srsmodel")
    assert result["nodata_pixels"] == 0 and warning(result, "was filled from the dates before and after")
    assert np.mean(files.read("map.tif") == np.array([0, 2, 1, 3])[survey.STRIPES]) > 0.95
    run("classify", input=paths, model="m.srsmodel", output="again.tif")
    np.testing.assert_array_equal(files.read("again.tif"), files.read("map.tif"))


def test_a_mosaic_matches_bands_by_name_and_lays_the_first_image_on_top():
    west = files.write_raster("west.tif", survey.IMAGE[:, :, :30], names=survey.BANDS)
    east = files.write_raster("east.tif", 1 + survey.IMAGE[::-1, :, 20:], names=survey.BANDS[::-1], transform=shifted(20))
    run("mosaic", input=[west, east], output="out.tif")
    np.testing.assert_array_equal(files.read("out.tif"), survey.IMAGE + np.float32(np.arange(48) >= 30))


def test_a_mosaic_matches_classes_by_name():
    west = files.write_raster("west.tif", survey.STRIPES[:, :24])
    east = files.write_raster("east.tif", 4 - survey.STRIPES[:, 24:], transform=shifted(24))
    foreign.write_attribute_table(west, {1: "forest", 2: "crop"})
    foreign.write_attribute_table(east, {1: "water", 2: "Crop"})
    result = run("mosaic", input=[west, east], output="out.tif")
    assert [(one["code"], one["name"]) for one in result["classes"]] == [(1, "forest"), (2, "crop"), (3, "water")]
    np.testing.assert_array_equal(files.read("out.tif"), survey.STRIPES)
