"""What correct-atmosphere makes of real products, and of what analysts get wrong. tests/peers holds its accuracy."""
import math
from pathlib import Path

import numpy as np
import pytest

from support import files
from support.sidecar import refusal, run, warning

KNOWN = {"quantity": "toa", "sun_zenith": 28, "view_zenith": 0, "elevation": 700}
SENTINEL_ZIP = "downloads/S2A_MSIL1C_20210713T032051_N0301_R032_T48LWP_20210713T054224.zip"


@pytest.fixture
def slovenia(data):
    return data / "sentinel2-slovenia/s2_l1c_2015-07-11.tif"


def copy_of(source, path, change=lambda values: values):
    names = [band.GetDescription() for band in files.bands(source)]
    return files.write_like(path, change(files.read(source)), source, names=names)


def test_a_landsat_product_needs_nothing_but_its_height(data):
    mtl = next((data / "landsat5-para/product").glob("*_MTL.txt"))
    result = run("correct-atmosphere", input=mtl, elevation=100, output="ground.tif", report="r.html")
    assert [band["name"][:2] for band in result["bands"]] == ["B1", "B2", "B3", "B4", "B5", "B7"]
    assert result["aot_source"] == "retrieved" and len(result["warnings"]) == 1 and warning(result, "g/cm² was assumed")
    assert Path("r.html").read_text(encoding="utf-8").count("<svg") == 2

    # Through calibrate, and from a file at the top of the atmosphere that remembers its sun.
    through = run("calibrate", input=mtl, method="radiative-transfer", elevation=100, output="through.tif")
    run("calibrate", input=mtl, level="toa", output="top.tif")
    run("correct-atmosphere", input="top.tif", elevation=100, output="later.tif")
    assert through["atmosphere"]["aot"] == result["aot"]
    for other in ("through.tif", "later.tif"):
        np.testing.assert_allclose(files.read(other), files.read("ground.tif"), atol=2e-4)
    assert "surface reflectance already" in refusal("correct-atmosphere", input="ground.tif", output="twice.tif")


def test_sentinel_2_gives_its_measured_responses(data):
    result = run("correct-atmosphere", input=data / SENTINEL_ZIP, elevation=0, output="o.tif", report="r.html")
    assert len(result["bands"]) == 12 and not any("view" in text for text in result["warnings"])
    assert "responses are those of the product" in Path("r.html").read_text(encoding="utf-8")


def test_an_extent_gets_the_values_of_the_whole_and_stored_numbers_those_of_reflectance(slovenia):
    whole = run("correct-atmosphere", input=slovenia, **KNOWN, output="whole.tif")
    assert whole["bands"][10]["path"] is None and files.bands("whole.tif")[10].GetMetadataItem("bbl") == "0"
    left, width, _, top, _, height = files.bands(slovenia)[0].dataset.GetGeoTransform()
    run("correct-atmosphere", input=slovenia, **KNOWN, extent=[left, top + 9.9 * height, left + 9.9 * width, top], output="part.tif")
    np.testing.assert_array_equal(files.read("part.tif"), files.read("whole.tif")[:, :10, :10])

    stored = copy_of(slovenia, "stored.tif", lambda values: np.uint16(np.rint(values * 10000)))
    assert warning(run("correct-atmosphere", input=stored, **KNOWN, output="o.tif"), "× 10,000")
    np.testing.assert_allclose(files.read("o.tif"), files.read("whole.tif"), atol=2e-4)

    with_offset = copy_of(slovenia, "offset.tif", lambda values: np.uint16(np.rint(values * 10000) + 1000))
    assert warning(run("correct-atmosphere", input=with_offset, **KNOWN, output="o.tif"), "offset seems to be still in")
    run("correct-atmosphere", input=with_offset, offset=-0.1, **KNOWN, output="o.tif")
    np.testing.assert_allclose(files.read("o.tif"), files.read("whole.tif"), atol=2e-4)


@pytest.mark.parametrize("change, parameter", [
    ({"quantity": None}, "quantity"), ({"sun_zenith": None}, "sun-zenith"), ({"sun_zenith": 86}, "sun-zenith"),
    ({"view_zenith": 12}, "relative-azimuth"), ({"view_zenith": -3}, "view-zenith"), ({"ozone": 300}, "ozone"),
    ({"water_vapour": 25}, "water-vapour"), ({"elevation": 12000}, "elevation"), ({"quantity": "radiance"}, "scale"),
    ({"scale": 100}, "scale"), ({"wavelengths": [300, *range(500, 1700, 100)]}, "wavelengths")])
def test_what_is_missing_or_out_of_range_is_refused_by_name(slovenia, change, parameter):
    assert refusal("correct-atmosphere", input=slovenia, **{**KNOWN, **change}, output="o.tif").startswith(f"{parameter}: ")


def test_images_that_cannot_be_corrected_are_refused(data, slovenia):
    def message(image, **settings):
        return refusal("correct-atmosphere", input=image, **{**KNOWN, **settings}, output="o.tif")

    assert message(files.write_raster("bare.tif", files.read(slovenia))).startswith("wavelengths: ")
    assert "one date at a time" in message([slovenia, slovenia.with_name("s2_l1c_2015-08-30.tif")])
    assert "surface reflectance already" in message(next((data / "landsat8-colombia").glob("*_MTL.txt")))
    assert "surface reflectance already" in message(data / "enmap-potsdam/enmap_potsdam.tif", elevation=40)
    assert message(slovenia, dem=slovenia).startswith("dem: ")
    assert message(slovenia, dem=files.write_raster("far.tif", np.float32([[500]]))).startswith("dem: ")


def test_radiance_in_microwatts_is_refused_until_it_is_scaled(slovenia):
    # Sentinel-2's solar irradiances in W/(m² µm), from its metadata.
    irradiance = np.array([1885, 1960, 1823, 1512, 1425, 1288, 1162, 1042, 955, 813, 367, 246, 85])[:, None, None]
    image = copy_of(slovenia, "microwatts.tif", lambda values: np.float32(values * irradiance * math.cos(math.radians(28)) / math.pi / 10))
    settings = {**KNOWN, "quantity": "radiance", "output": "o.tif"}
    assert refusal("correct-atmosphere", input=image, **settings).startswith("scale: ")
    assert warning(run("correct-atmosphere", input=image, scale=10, **settings), "has no date")


def test_what_cannot_be_retrieved_is_assumed_with_a_warning(slovenia):
    four = files.write_like("four.tif", files.read(slovenia)[[1, 2, 3, 7]], slovenia)
    result = run("correct-atmosphere", input=four, sensor="sentinel-2", quantity="toa", sun_zenith=28, output="o.tif")
    assert (result["aot_source"], result["water_vapour_source"]) == ("assumed", "assumed")
    for part in ("give 'aot' if you know it", "g/cm² was assumed", "sea level", "straight down"):
        assert warning(result, part)
    assert warning(run("correct-atmosphere", input=slovenia, aot=1.2, **KNOWN, output="o.tif"), "too much was removed")


def test_holes_in_the_elevation_model_take_its_median(slovenia):
    heights = np.full((101, 100), 700, np.int16)
    heights[:20] = -32768
    run("correct-atmosphere", input=slovenia, **KNOWN, output="level.tif")
    result = run("correct-atmosphere", input=slovenia, **{**KNOWN, "elevation": None}, dem=files.write_like("dem.tif", heights, slovenia),
                 output="o.tif")
    assert warning(result, "no height for about 19.8%")
    np.testing.assert_allclose(files.read("o.tif"), files.read("level.tif"), atol=2e-4)
