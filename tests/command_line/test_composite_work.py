"""How a composite is made: in parts, from kept work, with few requests, and without the atmosphere."""
import json
import os
import tarfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import catalogue, files, web
from support.sidecar import call, refusal, run, warning

BLOCKS = ["TILED=YES", "BLOCKXSIZE=512", "BLOCKYSIZE=512", "COMPRESS=DEFLATE", "ZLEVEL=1"]
MONTHS = ["2023-04-10", "2023-05-10", "2023-06-10"]


@pytest.mark.filterwarnings("ignore:All-NaN")
@pytest.mark.parametrize("options", [BLOCKS, []], ids=["tiled", "striped"])
def test_the_parts_of_a_large_composite_join_without_seams(options):
    """The scenes are shifted against each other, so the parts follow neither the grid's corner nor the output's tiles."""
    random, paths = np.random.default_rng(0), []
    stack = np.full((3, 2140, 2170), np.nan, np.float32)
    for day, (column, row) in enumerate([(70, 40), (0, 0), (70, 40)]):
        values = np.uint16(random.integers(0, 5, (2100, 2100)))
        stack[day, row:row + 2100, column:column + 2100] = np.where(values > 0, values, np.nan)
        place = (500000 + 10 * column, 10, 0, 4000000 - 10 * row, 0, -10)
        paths.append(files.write_raster(f"s_2023-04-0{day + 1}.tif", values, nodata=0, transform=place, options=options))
    run("composite", input=paths, output="out.tif", count="count.tif")
    np.testing.assert_array_equal(files.read("count.tif"), np.isfinite(stack).sum(axis=0))
    np.testing.assert_array_equal(files.read("out.tif"), np.nanmedian(stack, axis=0))


def write_month(day, value):
    noise = np.random.default_rng(value).integers(0, 999, (600, 600))
    return files.write_raster(f"red_{day}.tif", np.uint16(1000 * value + noise), options=BLOCKS)


def fail_in_june(output="out.tif"):
    """The first look at a remote file is at its overview, so the fault in its last block shows only when that is needed."""
    paths = [write_month(day, value) for value, day in enumerate(MONTHS, 1)]
    for path in paths:
        gdal.Translate("cog.tif", path, format="COG", creationOptions=["BLOCKSIZE=256", "COMPRESS=DEFLATE"])
        os.replace("cog.tif", path)
    server = web.lasting()
    arguments = {"input": [server.publish(path) for path in paths], "period": "month", "scale": 1, "output": output}
    server.failures[:] = [web.Failure(Path(paths[2]).name, 403, times=99, byte=os.path.getsize(paths[2]) - 100)]
    failed = call("composite", **arguments)
    server.failures.clear()
    assert failed.returncode == 2
    return paths, arguments, failed.stderr


def fetched_by(arguments):
    before = web.lasting().sent
    run("composite", **arguments)
    return web.lasting().sent - before


def test_a_failed_job_keeps_its_work_and_the_next_run_goes_on():
    paths, arguments, message = fail_in_june()
    assert "red_2023-06-10.tif" in message and "403" in message and "out.tif.unfinished" in message
    assert not Path("out.tif").exists()
    resumed = fetched_by(arguments)
    np.testing.assert_array_equal(files.read("out.tif"), [files.read(path) for path in paths])
    assert not Path("out.tif.unfinished").exists()

    # Two months of three were finished, and their full pixels make most of a file.
    assert fetched_by(arguments) - resumed > os.path.getsize(paths[0])


def test_work_is_kept_from_one_of_qgiss_temporary_folders_to_the_next():
    Path("a" * 32).mkdir()
    Path("b" * 32).mkdir()
    _, arguments, _ = fail_in_june(output=f"{'a' * 32}/out.tif")
    assert len(list(Path("out.tif.unfinished").glob("*.part"))) == 2
    arguments["output"] = f"{'b' * 32}/out.tif"
    assert fetched_by(arguments) < fetched_by(arguments)


@pytest.mark.parametrize("change", ["the scale", "a scene", "a part"])
def test_kept_work_is_not_used_after_a_change(change):
    paths, arguments, _ = fail_in_june()
    arguments["scale"] = 2 if change == "the scale" else 1
    if change == "a scene":
        write_month(MONTHS[0], 7)
    for part in Path("out.tif.unfinished").glob("*.part") if change == "a part" else []:
        part.write_bytes(bytes(4000) + part.read_bytes()[4000:])
    run("composite", **arguments)
    np.testing.assert_array_equal(files.read("out.tif"), [arguments["scale"] * files.read(path) for path in paths])


@pytest.mark.parametrize("resolution", [20, 35])
def test_a_coarser_grid_reads_the_overview_under_each_centre(resolution):
    path = write_month(MONTHS[0], 1)
    gdal.Translate("cog.tif", path, format="COG", creationOptions=["BLOCKSIZE=256", "COMPRESS=DEFLATE"])

    # The overview is a quarter of the file. A second thread would fetch its single block too.
    fetched = fetched_by({"input": web.url_of("cog.tif"), "resolution": resolution, "scale": 1, "threads": 1, "output": "out.tif"})
    assert fetched < os.path.getsize("cog.tif") / 2
    result = gdal.Open("out.tif")
    left, side, _, top, _, _ = result.GetGeoTransform()
    columns = (left - files.TRANSFORM[0] + side * (np.arange(5, 150) + 0.5)) // 20
    rows = (files.TRANSFORM[3] - top + side * (np.arange(5, 150) + 0.5)) // 20
    overview = gdal.OpenEx("cog.tif", open_options=["OVERVIEW_LEVEL=0"]).ReadAsArray()
    np.testing.assert_array_equal(result.ReadAsArray()[5:150, 5:150], overview[np.ix_(np.int32(rows), np.int32(columns))])


def test_nothing_but_the_wanted_assets_is_asked_for():
    with catalogue.Catalogue(".") as api:
        run("find-images", **api.search(), output="items.json")
        Path("S2A_33TXX_20240605_0_L2A/B04.tif").unlink()
        run("composite", input="items.json", end="2024-05-31", bands="red", output="out.tif")
        assert set(api.asked) == {"B04.tif", "SCL.tif"}


def test_a_remote_geotiff_is_asked_for_three_side_files_and_for_more_only_if_it_has_no_place():
    placed = files.write_raster("placed.tif", np.ones((9, 9), np.uint8))
    gdal.Translate("plain.tif", placed, creationOptions=["PROFILE=BASELINE", "TFW=YES"])
    os.remove("plain.tif.aux.xml")
    with web.WebServer() as server:
        run("stack", input=server.publish(placed), output="out.tif")
        assert set(server.asked) == {"placed.tif", "placed.tif.aux.xml", "placed.tif.msk", "placed.tif.ovr"}
        run("stack", input=server.publish("plain.tif"), output="out.tif")
    assert gdal.Open("out.tif").GetGeoTransform() == files.TRANSFORM


@pytest.mark.parametrize("status", [400, 401, 408])
def test_one_failed_reply_for_a_side_file_does_not_lose_its_scale(status):
    path = files.write_raster("scaled.tif", np.full((9, 9), 2000, np.uint16))
    Path("scaled.tif.aux.xml").write_text('<PAMDataset><PAMRasterBand band="1"><Scale>0.0001</Scale></PAMRasterBand></PAMDataset>')
    with web.WebServer() as server:
        server.failures.append(web.Failure("scaled.tif.aux.xml", status, times=1))
        run("composite", input=server.publish(path), output="out.tif")
        assert not [name for name in server.asked if "rpc" in name.lower()]
    assert files.true_values("out.tif") == pytest.approx(0.2)


@pytest.fixture
def level_1(data):
    """Gives the metadata files of a real scene of Landsat 9, and of a copy that is a month later and wholly cloudy."""
    found = []
    for folder in ("clear", "cloudy"):
        with tarfile.open(next((data / "downloads").glob("LC09*.tar"))) as archive:
            archive.extractall(folder)
        found.append(next(Path(folder).rglob("*MTL.txt")))
    found[1].write_text(found[1].read_text().replace("DATE_ACQUIRED = 2022-02-09", "DATE_ACQUIRED = 2022-03-09"))
    flags = next(Path("cloudy").rglob("*QA_PIXEL.TIF"))
    files.write_like("flags.tif", np.full_like(files.read(flags), 1 << 3), flags)
    os.replace("flags.tif", flags)
    return found


@pytest.mark.parametrize("with_dem", [False, True])
def test_level_1_is_corrected_on_the_way_as_by_the_single_tool(level_1, with_dem):
    band = next(Path("clear").rglob("*B4.TIF"))
    heights = np.float32(20 * np.indices(files.read(band).shape)[0])
    ground = {"dem": files.write_like("dem.tif", heights, band)} if with_dem else {"elevation": 300}
    single = run("correct-atmosphere", input=level_1[0], mask_clouds=True, **ground, output="single.tif")
    result = run("composite", input=level_1, correct_atmosphere=True, cloud_margin=0, **ground, output="out.tif", report="r.html")
    assert result["bands"] == [band["name"] for band in single["bands"]]
    assert [found["aot"] for found in result["atmospheres"]] == [single["aot"]]
    assert len(result["skipped"]) == 1
    np.testing.assert_allclose(files.true_values("out.tif"), files.true_values("single.tif"), atol=1e-4)
    assert warning(run("composite", input=level_1, output="out.tif"), "turn on 'correct-atmosphere'")


def test_scenes_that_do_not_say_what_they_hold_cannot_be_corrected():
    paths = [write_month(day, 1) for day in MONTHS]
    assert "does not say what its values are" in refusal("composite", input=paths, correct_atmosphere=True, output="out.tif")


def test_a_part_says_when_a_local_asset_has_changed():
    with catalogue.Catalogue(".") as api:
        items = api.items[:2]
    for item in items:
        item["assets"] = {name: {"href": f"{item['id']}/{name}.tif", "type": "image/tiff"} for name in item["assets"]}
    Path("items.json").write_text(json.dumps({"type": "FeatureCollection", "features": items}))
    corner = {"input": "items.json", "part": [0, 0, 1, 1], "output": "out.tif"}
    first = run("composite", **corner)["fingerprint"]
    assert run("composite", **corner)["fingerprint"] == first
    os.utime(f"{items[1]['id']}/SCL.tif", (0, 0))
    assert run("composite", **corner)["fingerprint"] != first
