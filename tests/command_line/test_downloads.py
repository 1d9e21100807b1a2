"""Downloads as they come. Real ones are checked against their own metadata, read here by other means."""
import json
import re
import shutil
import tarfile
import zipfile
from math import radians, sin
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import files, foreign, web, world
from support.server import Refused
from support.sidecar import refusal, run, warning

ITEM = "stac/S2A_33TWM_20230815_0_L2A/S2A_33TWM_20230815_0_L2A.json"


def ndvi(red, nir):
    return (nir - red) / (nir + red)


def column(result, key):
    return [band[key] for band in result["bands"]]


@pytest.mark.parametrize("name, red, nir, date", [
    ("LC09_L1TP_112081_20220209_20220209_02_T1.tar", 4, 5, "2022-02-09"),
    ("LE07_L1TP_104078_20130429_20161124_01_T1.tar", 3, 4, "2013-04-29"),
    ("LT05_L1TP_090085_19970406_20161231_01_T1.tar.gz", 3, 4, "1997-04-06")])
def test_a_real_landsat_archive(data, name, red, nir, date):
    archive = shutil.copy(data / "downloads" / name, ".")
    run("indices", input=archive, indices=["NDVI", "DVI"], output="o.tif")
    described = run("describe", input=archive)
    assert sorted(path.name for path in Path().glob("L*")) == [name], "nothing is unpacked or left beside it"

    with tarfile.open(archive) as unpacked:
        unpacked.extractall("unpacked")
    items = dict(re.findall(r"(\w+) = (\S+)", next(Path("unpacked").glob("*_MTL.txt")).read_text()))

    def reflectance(band):
        numbers = files.read(next(Path("unpacked").glob(f"*_B{band}.TIF"))).astype(float)
        values = numbers * float(items[f"REFLECTANCE_MULT_BAND_{band}"]) + float(items[f"REFLECTANCE_ADD_BAND_{band}"])
        return np.where(numbers == 0, np.nan, values / sin(radians(float(items["SUN_ELEVATION"]))))

    expected = [ndvi(reflectance(red), reflectance(nir)), reflectance(nir) - reflectance(red)]
    assert np.isfinite(expected).mean() > 0.3
    np.testing.assert_allclose(files.read("o.tif"), expected, atol=1e-5)
    assert [column(described, "role")[band - 1] for band in (red, nir)] == ["red", "nir"] and set(column(described, "date")) == {date}


def test_a_real_sentinel_zip(data):
    [archive] = (data / "downloads").glob("S2A_*.zip")
    result = run("describe", input=archive, report="r.html")
    assert (len(result["bands"]), set(column(result, "scale")), set(column(result, "offset"))) == (13, {0.0001}, {0})
    assert (result["sensor"], column(result, "date")[0]) == ("sentinel-2", "2021-07-13")
    run("indices", input=archive, expressions=["red", "nir"], output="o.tif")
    members = zipfile.ZipFile(archive).namelist()
    numbers = [
        files.read(f"/vsizip/{archive}/{next(name for name in members if name.endswith(f'_{band}.jp2'))}") for band in ("B04", "B08")]
    np.testing.assert_allclose(files.read("o.tif"), np.where(np.equal(numbers, 0), np.nan, np.divide(numbers, 10000)), rtol=1e-6)


def test_a_real_modis_file(data):
    [hdf] = (data / "downloads").glob("*.hdf")
    result = run("describe", input=hdf)
    assert (column(result, "name"), set(column(result, "date"))) == (["Maximum_Snow_Extent", "Eight_Day_Snow_Cover"], {"2022-02-02"})
    run("indices", input=hdf, expressions="snow = band1 = 200", output="o.tif")
    codes = files.read(gdal.Open(str(hdf)).GetSubDatasets()[0][0])
    assert np.nansum(files.read("o.tif")) == (codes == 200).sum() > 0


def test_a_real_stac_item_whose_offset_is_applied_already(data):
    result = run("indices", input=data / ITEM, indices=["NDVI", "DVI"], output="o.tif")
    red, nir = (np.where(numbers == 0, np.nan, numbers / 10000) for numbers in (
        files.read((data / ITEM).with_name(f"{band}.tif")) for band in ("B04", "B08")))
    np.testing.assert_allclose(files.read("o.tif"), [ndvi(red, nir), nir - red], atol=1e-5)
    assert result["warnings"] == []


@pytest.mark.parametrize("added, warns", [(1000, False), (0, True)])
def test_an_item_that_lists_the_offset_is_believed_only_if_the_values_can_hold_it(data, added, warns):
    item = json.loads((data / ITEM).read_text())
    item["properties"]["earthsearch:boa_offset_applied"] = False
    item["assets"] = {name: item["assets"][name] for name in ("red", "nir")}
    for name, number in (("B04.tif", 400), ("B08.tif", 3600)):
        files.write_raster(name, np.full((8, 8), number + added, np.uint16))
    Path("item.json").write_text(json.dumps(item))
    assert bool(run("indices", input="item.json", output="o.tif")["warnings"]) == warns
    assert files.read("o.tif") == pytest.approx(0.8)


@pytest.mark.parametrize("answers, href, numbers", [
    ("sentinel-2-l2a-pc.json", {"B04": "r.tif", "B08": "n.tif"}, [1400, 4600]),
    ("landsat-c2-l2-pc.json", {"red": "r.tif", "nir08": "n.tif"}, [8727, 20364])])
def test_real_answers_to_a_search_with_synthetic_bands(data, answers, href, numbers):
    items = json.loads((data / "stac" / answers).read_text())
    for item in items:
        item["assets"] = {name: {**item["assets"][name], "href": file} for name, file in href.items()}
    for file, number in zip(href.values(), numbers):
        files.write_raster(file, np.full((8, 8), number, np.uint16))
    Path("items.json").write_text(json.dumps(items))
    advice = re.search(r"as in '(.*)'", refusal("calibrate", input="items.json", output="o.tif"))[1]
    run("indices", input=advice, output="o.tif")
    assert files.read("o.tif") == pytest.approx(0.8, abs=1e-3)


def test_sen2cors_baseline_says_nothing_of_the_offset(data):
    def as_sen2cor(text):
        return re.sub(r"<BOA_ADD_OFFSET .*", "", re.sub(r"(<PROCESSING_BASELINE>)[\d.]+", r"\g<1>99.99", text))

    archive, _ = foreign.write_sentinel_zip(next((data / "metadata/sentinel2").glob("*N0509*/*.xml")), 0.01, 0.4, as_sen2cor)
    warning(run("indices", input=archive, output="o.tif"), "Sentinel-2's offset")
    run("indices", input=archive, offset=-0.1, output="o.tif")
    assert np.nanmean(files.read("o.tif")) == pytest.approx(0.39 / 0.41, abs=1e-5)


def test_band_files_in_their_products_folder_get_its_factors(data):
    folder = data / "landsat5-para/product"
    run("indices", input=next(folder.glob("*_MTL.txt")), output="whole.tif")
    result = run("indices", input=sorted(folder.glob("*_B[34].TIF"), reverse=True), output="loose.tif")
    np.testing.assert_array_equal(files.read("loose.tif"), files.read("whole.tif"))
    assert "_MTL.txt" in warning(result, "numbers were taken")


def test_a_stack_of_stored_numbers_is_still_known_for_what_it_is(data):
    bands = sorted((data / "landsat8-colombia").glob("*_SR_B[45].TIF"))
    warning(run("stack", input=bands, output="s.tif"), "left as they are")
    numbers = np.array([files.read(band) for band in bands], float)
    numbers[numbers == 0] = np.nan
    np.testing.assert_array_equal(files.read("s.tif"), numbers)
    for told in ({}, {"scale": 0.0000275, "offset": -0.2}):
        run("indices", input="s.tif", indices="DVI", output="o.tif", **told)
        np.testing.assert_allclose(files.read("o.tif"), (numbers[1] - numbers[0]) * 2.75e-5, atol=1e-6)


def test_a_scale_is_never_applied_twice(data):
    [mtl] = (data / "landsat8-colombia").glob("*_MTL.txt")
    run("indices", input=mtl, output="plain.tif")
    warning(run("indices", input=mtl, scale=0.0000275, offset=-0.2, output="told.tif"), "were not applied")
    np.testing.assert_array_equal(files.read("told.tif"), files.read("plain.tif"))


def test_hyperions_real_metadata_with_synthetic_bands(data):
    mtl = shutil.copy(next((data / "metadata/hyperion").glob("*_MTL_L1T.TXT")), ".")
    for name in re.findall(r'BAND\d+_FILE_NAME = "(.*)"', Path(mtl).read_text()):
        files.write_raster(name, np.full((2, 2), 4000, np.int16))
    with zipfile.ZipFile("scene.zip", "w") as archive:
        for file in Path().glob("EO1H*"):
            archive.write(file)
    result = run("calibrate", input="scene.zip", level="radiance", output="o.tif")
    assert (result["date"], result["sun_elevation"]) == ("2003-06-22", 65.098308)
    assert files.read("o.tif")[[30, 150], 0, 0] == pytest.approx([4000 / 40, 4000 / 80])
    rows = [line.split("\t") for line in (data / "metadata/hyperion/Hyperion_Spectral_Coverage.tab").read_text().splitlines()[2:244]]
    listed = [float(row[1]) for row in sorted(rows, key=lambda row: int(row[0][1:]))]
    assert column(run("describe", input=mtl), "wavelength") == pytest.approx(listed, abs=0.5)


def test_hyperions_level_1r_by_its_header():
    foreign.write_envi("EO1H0380352003173110PF.L1R", np.full((242, 2, 2), 4000, np.int16))
    result = run("describe", input="EO1H0380352003173110PF.hdr")
    assert (column(result, "wavelength")[0], column(result, "date")[0]) == (355.59, "2003-06-22")


@pytest.mark.parametrize("level, gain, factor", [("L2A", 0.0001, 1), ("L1C", 0.00002, 1000)])
def test_enmap(level, gain, factor):
    name = f"ENMAP01-____{level}-DT0000001867_20220724T104526Z_008_V010302_20230628T165614Z-"
    files.write_raster(f"{name}SPECTRAL_IMAGE.TIF", np.int16([[[400, -32768]], [[3600, -32768]]]))
    bands = "".join(
        f'<bandID number="{number}"><wavelengthCenterOfBand>{nm}</wavelengthCenterOfBand><FWHMOfBand>7</FWHMOfBand>'
        f"<GainOfBand>{gain}</GainOfBand><OffsetOfBand>0</OffsetOfBand></bandID>" for number, nm in ((1, 661.3), (2, 840.2)))
    Path(f"{name}METADATA.XML").write_text(
        f"<level_X><specific><backgroundValue>-32768</backgroundValue><bandCharacterisation>{bands}</bandCharacterisation>"
        "</specific></level_X>")
    result = run("stack", input=f"{name}METADATA.XML", output="o.tif")
    assert (column(result, "wavelength"), result["date"]) == ([661.3, 840.2], "2022-07-24")
    np.testing.assert_allclose(files.read("o.tif")[:, 0], np.array([[400, np.nan], [3600, np.nan]]) * gain * factor, rtol=1e-6)


@pytest.mark.parametrize("satellite, first", [(2, 4), (5, 1)])
def test_landsat_mss(satellite, first):
    lines = ["GROUP = PRODUCT_CONTENTS", f"SPACECRAFT_ID = LANDSAT_{satellite}", "SENSOR_ID = MSS", "DATE_ACQUIRED = 1985-06-01"]
    lines += ["SUN_ELEVATION = 30", "SUN_AZIMUTH = 140", *(f"FILE_NAME_BAND_{first + n} = s_B{first + n}.TIF" for n in range(4))]
    lines.append("GROUP = LEVEL1_RADIOMETRIC_RESCALING")
    for band, number in enumerate([30, 20, 90, 100], first):
        files.write_raster(f"s_B{band}.TIF", np.uint8([[number]]))
        lines += [f"REFLECTANCE_MULT_BAND_{band} = 0.002", f"REFLECTANCE_ADD_BAND_{band} = 0"]
    Path("s_MTL.txt").write_text("\n".join(lines))
    run("indices", input="s_MTL.txt", indices="DVI", output="o.tif")
    assert files.read("o.tif") == pytest.approx((100 - 20) * 0.002 / 0.5)


def test_the_factor_of_modis_divides():
    def tag(dataset):
        for number in (1, 2):
            dataset.GetRasterBand(number).SetScale(10000)

    files.write_raster("day.tif", np.int16([[[400]], [[3600]]]), names=["sur_refl_b01_1", "sur_refl_b02_1"], edit=tag)
    run("indices", input="day.tif", indices="DVI", output="o.tif")
    assert files.read("o.tif") == pytest.approx(0.32)


def test_an_archive_of_several_images_says_how_to_choose():
    with zipfile.ZipFile("a.zip", "w") as archive:
        for name, number in (("drawing.tif", 7), ("photo.tif", 9)):
            archive.write(files.write_raster(name, np.full((3, 1, 1), number, np.uint8)))
    assert "'a.zip|layername=drawing.tif'" in refusal("stack", input="a.zip", output="o.tif")
    run("stack", input="a.zip|layername=photo.tif", output="o.tif")
    assert files.read("o.tif").ravel().tolist() == [9, 9, 9]


@pytest.mark.parametrize(
    "name", ["LC09_L1TP_112081_20220209_20220209_02_T1.tar", "LT05_L1TP_090085_19970406_20161231_01_T1.tar.gz", "S2A*.zip"])
def test_an_archive_that_is_cut_short_is_refused(data, name):
    [archive] = (data / "downloads").glob(name)
    Path(archive.name).write_bytes(archive.read_bytes()[:archive.stat().st_size // 3])
    assert refusal("indices", input=archive.name, output="o.tif").startswith("input: ")


@pytest.mark.parametrize("driver", ["GTiff", "COG", "ENVI"])
def test_a_failing_or_truncated_reply_is_an_error_and_the_next_run_works(server, driver):
    values = np.random.default_rng(0).integers(500, 4000, (2, 600, 600), np.uint16)
    name = "a.bsq" if driver == "ENVI" else "a.tif"
    gdal.Translate(name, files.write_raster("plain.tif", values), format=driver)
    with web.WebServer() as host:
        url = host.publish(name)
        for host.fault in (500, 403, "cut"):
            for host.sound_bytes in (0, 1_000_000):
                with pytest.raises(Refused, match="^input: .*cannot be read") as refused:
                    server.run("stack", input=url, output=Path("o.tif"))
                assert "does not exist;" not in str(refused.value) and not Path("o.tif").exists()
        host.fault = None
        server.run("stack", input=url, output=Path("o.tif"))
        assert "404" in refusal("stack", input=url + ".absent.tif", output="p.tif")
    np.testing.assert_array_equal(files.read("o.tif"), values)


def test_gdals_cause_is_not_hidden():
    cube = foreign.write_netcdf("cube.nc", {name: (np.ones((4, 4)), {}) for name in ("a", "b")})
    assert "does not exist;" not in refusal("stack", input=f"NETCDF:{cube}:c", output="o.tif")
    assert "choose from 'a', 'b'" in refusal("stack", input=f"{cube}|layername=c", output="o.tif")


def test_control_points_that_bend_the_image_place_it_as_gdalwarp_does():
    def bent(x, y):
        return 500000 + 10 * x + 0.02 * y * y, 4000000 - 10 * y + 0.01 * x * x

    points = [gdal.GCP(*bent(x, y), 0, x, y) for x in (0, 24, 48, 72) for y in (0, 32, 64)]
    files.write_raster(
        "bent.tif", np.uint8(world.TRUTH), 0, transform=None, epsg=None, edit=lambda new: new.SetGCPs(points, files.crs(32633)))
    run("stack", input="bent.tif", output="o.tif")
    ours = gdal.Open("o.tif")
    left, size, _, top, _, _ = ours.GetGeoTransform()
    peer = gdal.Warp("peer.tif", "bent.tif", errorThreshold=0, width=ours.RasterXSize, height=ours.RasterYSize, outputBounds=[
        left, top - size * ours.RasterYSize, left + size * ours.RasterXSize, top]).ReadAsArray()
    assert 0 in peer and (np.nan_to_num(ours.ReadAsArray()) == peer).mean() > 0.999


def test_an_archive_that_was_replaced_is_read_anew_by_a_running_server(server):
    for seed in (0, 1, 2):
        reflectance = np.random.default_rng(seed).uniform(0.02, 0.5, (6, 200, 200))
        server.run("indices", input=Path(foreign.write_landsat_level_2("scene", reflectance)), indices="DVI", output=Path("o.tif"))
        np.testing.assert_allclose(files.read("o.tif"), reflectance[3] - reflectance[2], atol=1e-4)


def test_the_key_in_a_url_stays_out_of_what_is_written():
    with web.WebServer() as host:
        url = host.publish(files.write_raster("a.tif", np.uint16([[[1, 2]], [[3, 4]]]), names=["red", "nir"])) + "?signature=secret"
        results = [run("indices", input=url, output="o.tif"), run("describe", input=url, report="r.html")]
    assert b"/a.tif" in Path("o.tif").read_bytes() and "/a.tif" in Path("r.html").read_text(encoding="utf-8")
    assert b"secret" not in Path("o.tif").read_bytes() + Path("r.html").read_bytes() + json.dumps(results).encode()
