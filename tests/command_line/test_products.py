"""Real metadata files; where they come without their bands, small synthetic bands stand in. Factors were read off the files."""
import re
import shutil
from math import pi, radians, sin
from pathlib import Path

import numpy as np
import pytest

from support import files
from support.sidecar import refusal, run, warning

COLOMBIA = "landsat8-colombia/LC08_L2SP_008059_20191201_20200825_02_T1"
PARA = "landsat5-para/product/LT52240631988227CUB02"


def landsat(mtl, number=100):
    for name in set(re.findall(r'FILE_NAME_BAND_\w+ = "(.*)"', mtl.read_text())):
        files.write_raster(name, np.uint16([[number, 0]]))
    return shutil.copyfile(mtl, mtl.name)


def sentinel(folder, offset):
    """Reflectance is the resolution in metres over 100, and the left half is cloud."""
    text = (folder / "MTD_MSIL2A.xml").read_text()
    Path(folder.name).mkdir()
    for name in re.findall("<IMAGE_FILE>(.*)</IMAGE_FILE>", text):
        metres, path = int(name[-3:-1]), Path(folder.name, name + ".tif")
        path.parent.mkdir(parents=True, exist_ok=True)
        values = np.full((120 // metres,) * 2, 4 if "SCL" in name else 100 * metres + offset, np.uint16)
        values[:, :60 // metres] = 9 if "SCL" in name else values[0, 0]
        files.write_raster(path, values, transform=(500000, metres, 0, 4000000, 0, -metres))
    return shutil.copy(folder / "MTD_MSIL2A.xml", folder.name)


@pytest.mark.parametrize("name, date, level, bands, expected", [
    ("LT05_L1TP_047027_20101006_20160512_01_T1_MTL.txt", "2010-10-06", "toa", 6, (0.26546 - 0.007230) / sin(radians(35.04073331))),
    ("LE07_L1TP_160031_20110416_20161210_01_T1_MTL.TXT", "2011-04-16", "toa", 6, (0.28628 - 0.017926) / sin(radians(53.22910777))),
    ("LC08_L1TP_193024_20180824_20200831_02_T1_MTL.txt", "2018-08-24", "toa", 8, (0.002 - 0.1) / sin(radians(47.03107233))),
    ("LC08_L2SP_047027_20201204_20210313_02_T1_MTL.txt", "2020-12-04", "surface", 7, 0.00275 - 0.2),
    ("LC09_L2SP_010065_20220129_20220131_02_T1_MTL.txt", "2022-01-29", "surface", 7, 0.00275 - 0.2)])
def test_every_landsat_metadata_file(data, name, date, level, bands, expected):
    mtl = landsat(data / "metadata/landsat" / name)
    result = run("calibrate", input=mtl, level=level, output="o.tif")
    assert (result["date"], len(result["bands"])) == (date, bands)
    np.testing.assert_allclose(files.read("o.tif")[3, 0], [expected, np.nan], rtol=1e-6)
    run("stack", input=mtl, output="s.tif")
    assert files.read("s.tif")[3, 0, 0] == 100 and files.true_values("s.tif")[3, 0, 0] == pytest.approx(expected)


def test_an_old_product_goes_to_radiance_and_reflectance(data):
    mtl, numbers = f"{data / PARA}_MTL.txt", files.read(f"{data / PARA}_B4.TIF").astype(float)
    run("stack", input=mtl, output="s.tif")
    np.testing.assert_array_equal(files.read("s.tif"), files.read(data / "landsat5-para/landsat5_tm_1988-08-14.tif"))
    run("calibrate", input=mtl, level="radiance", output="r.tif")
    np.testing.assert_allclose(files.read("r.tif")[3], 0.876 * numbers - 2.38602, rtol=1e-6)

    # On 14 August the sun is 1.0129 astronomical units away.
    cosine = sin(radians(49.75588889))
    run("calibrate", input=mtl, level="toa", output="t.tif")
    np.testing.assert_allclose(files.read("t.tif")[3], pi * files.read("r.tif")[3] * 1.0129 ** 2 / 1031 / cosine, rtol=1e-3)
    blue = files.read("t.tif")[0]
    for method, transmittance in [("dos1", 1), ("cost", cosine)]:
        run("calibrate", input=mtl, method=method, output="o.tif")
        np.testing.assert_allclose(files.read("o.tif")[0], (blue - np.quantile(blue, 0.0001)) / transmittance + 0.01, atol=1e-6)
    assert "has no QA_PIXEL" in refusal("calibrate", input=mtl, mask_clouds=True, output="o.tif")


@pytest.mark.parametrize("form", ["txt", "xml", "json"])
def test_level_2_takes_its_own_factors_and_masks_clouds(data, form):
    numbers, quality = files.read(f"{data / COLOMBIA}_SR_B4.TIF"), files.read(f"{data / COLOMBIA}_QA_PIXEL.TIF")
    run("calibrate", input=f"{data / COLOMBIA}_MTL.{form}", mask_clouds=True, output="o.tif")
    expected = np.where((numbers > 0) & (quality & 31 == 0), numbers * 2.75e-05 - 0.2, np.nan)
    np.testing.assert_allclose(files.read("o.tif")[3], expected, atol=1e-7)
    assert run("indices", input="o.tif", indices="EVI", output="e.tif")["warnings"] == []
    assert refusal("calibrate", input=f"{data / COLOMBIA}_MTL.{form}", level="toa", output="o.tif").startswith("level:")


@pytest.mark.parametrize("baseline, offset, date", [
    ("N0212", 0, "2019-02-12"), ("N0400", 1000, "2022-04-13"), ("N0509", 1000, "2023-08-21")])
def test_sentinel_2_gives_equal_reflectance_before_and_after_the_offset(data, baseline, offset, date):
    metadata = sentinel(next((data / "metadata/sentinel2").glob(f"*{baseline}*")), offset)
    result = run("calibrate", input=metadata, bands=["B11", "B02", "B8A", "B9"], mask_clouds=True, output="o.tif")
    assert (result["date"], [band["wavelength"] for band in result["bands"]]) == (date, [1610, 490, 865, 945])
    values = files.read("o.tif")
    assert values.shape == (4, 12, 12) and np.isnan(values[:, :, :6]).all()
    np.testing.assert_allclose(values[:, 0, 6], [0.2, 0.1, 0.2, 0.6], rtol=1e-6)
    assert len(run("stack", input=Path(metadata).parent, output="s.tif")["bands"]) == 12


def test_a_missing_band_file_or_key_is_named(data):
    mtl = Path(landsat(data / "metadata/landsat/LC08_L1TP_193024_20180824_20200831_02_T1_MTL.txt"))
    Path(mtl.name.replace("MTL.txt", "B5.TIF")).unlink()
    assert "_T1_B5.TIF'; unpack" in refusal("stack", input=mtl, output="o.tif")
    assert len(run("stack", input=mtl, bands=[2, 3], output="o.tif")["bands"]) == 2
    mtl.write_text(mtl.read_text().replace("REFLECTANCE_ADD_BAND_3", "OTHER"))
    assert "has no REFLECTANCE_ADD_BAND_3" in refusal("calibrate", input=mtl, output="o.tif")


def test_envi_images_and_loose_bands(data):
    folder = data / "metadata/envi"
    run("stack", input=folder / "enmap_tile_converted.hdr", output="o.tif")
    stored = np.fromfile(folder / "enmap_tile_converted.bsq", "<i2").reshape(224, 32, 32)
    np.testing.assert_allclose(files.read("o.tif"), np.where(stored == -32768, np.nan, stored / 10000), atol=1e-7)
    assert [files.bands("o.tif")[0].GetMetadataItem(key) for key in ("wavelength", "fwhm")] == ["418.24", "6.99561"]
    assert run("stack", input=folder / "cubus_gamsberg_subset", output="o.tif")["bands"][1]["wavelength"] == pytest.approx(436.99)

    assert "is not beside it" in refusal("stack", input=shutil.copy(folder / "enmap_berlin.hdr", "."), output="o.tif")
    np.full((177, 400, 220), 2500, "<i2").tofile("enmap_berlin.bsq")
    result = run("stack", input="enmap_berlin.hdr", extent=[381000, 5820000, 381300, 5820300], output="o.tif")
    assert (result["date"], result["bands"][0]["wavelength"], files.read("o.tif").max()) == ("2009-08-20", 460, 0.25)

    result = run("stack", input=[f"{data / PARA}_B{number}.TIF" for number in (4, 3)], output="o.tif")
    assert (result["date"], [band["name"] for band in result["bands"]]) == ("1988-08-14", ["B4 NIR", "B3 red"])
    assert warning(result, "left as they are")


def test_hyperion_numbers_become_radiance():
    result = run("calibrate", input=files.write_raster("h.tif", np.full((242, 2, 2), 400, np.int16)), level="radiance", output="o.tif")
    assert files.read("o.tif")[:, 0, 0].tolist() == [10] * 70 + [5] * 172
    assert [result["bands"][band - 1]["wavelength"] for band in (8, 57, 78)] == pytest.approx([426.82, 925.41, 922.54], abs=0.05)


def test_the_empirical_line_undoes_a_known_atmosphere(scene):
    reflectance = scene.values / 10000
    files.write_raster("seen.tif", reflectance * np.float32([[[300]], [[250]], [[180]]]) + np.float32([[[40]], [[20]], [[5]]]))
    files.write_layer("ground.gpkg", [(files.point(5, 5), "field"), (files.point(70, 5), "lake")])
    np.savetxt("ground.csv", reflectance[:, 5, [70, 5]], delimiter=",", header="lake,field", comments="")
    run("calibrate", input="seen.tif", method="empirical-line", ground="ground.gpkg", ground_field="class", spectra="ground.csv",
        output="o.tif")
    np.testing.assert_allclose(files.read("o.tif"), reflectance, atol=1e-5)
