"""Missing data, scaling and alignment."""
import numpy as np
import pytest
from osgeo import gdal

from support import files, synthetic
from support.sidecar import refusal, run, warning

HOLE = np.zeros((100, 90), bool)
HOLE[5:7, 10:45] = True


def with_value(value, nodata=None, dtype=np.float32):
    def write(scene):
        values = scene.values.astype(dtype)
        values[1, HOLE] = value
        return files.write_raster("holed.tif", values, nodata=nodata)
    return write


def with_mask_band(scene):
    def add_mask(dataset):
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        dataset.GetRasterBand(1).GetMaskBand().WriteArray(255 * ~HOLE)

    return files.write_raster("holed.tif", scene.values, edit=add_mask)


def with_alpha(scene):
    return files.write_raster("holed.tif", np.array([*scene.values / 20, 255 * ~HOLE], np.uint8))


def with_nodata_by_band(scene):
    scene.values[0, 5, 10:45], scene.values[2, 6, 10:45] = -1, -2
    dataset = gdal.Translate("holed.vrt", files.write_raster("source.tif", scene.values), format="VRT")
    dataset.GetRasterBand(1).SetNoDataValue(-1)
    dataset.GetRasterBand(3).SetNoDataValue(-2)
    return "holed.vrt"


@pytest.mark.parametrize("write", [
    with_value(np.nan), with_value(np.inf), with_value(-3.4e38), with_value(-9.2e18), with_value(-9999, -9999, np.int16),
    with_value(-1.7e308, -1.7e308, np.float64), with_value(-9999.9, -9999.9), with_mask_band, with_alpha, with_nodata_by_band])
def test_missing_pixels_neither_train_nor_get_a_class(scene, write):
    result = run("map-land-cover", **scene.arguments(input=write(scene), output="map.tif", confidence="c.tif"))
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth * ~HOLE)
    np.testing.assert_array_equal(np.isnan(files.read("c.tif")), HOLE)
    assert "20 pixels on missing or masked pixels ('crop' 10, 'forest' 10)" in warning(result, "Left out")
    assert len(result["features"]) == 3


def test_near_infrared_that_gdal_labelled_as_alpha_is_still_data(scene):
    files.write_raster("rgbn.tif", np.array([*scene.values / 20, scene.values[2] / 30], np.uint8))
    assert files.bands("rgbn.tif")[3].GetColorInterpretation() == gdal.GCI_AlphaBand
    assert len(run("train", **scene.arguments(input="rgbn.tif"))["features"]) == 4


def test_useless_bands_are_named_and_not_needed_later(scene):
    extra = [np.full((100, 90), np.nan), np.ones((100, 90)), scene.values[0], scene.values[1] + 1]
    files.write_raster(
        "more.tif", np.array([*scene.values, *extra], np.float32), names=[*synthetic.BANDS, "void", "flat", "copy", "bad"],
        edit=lambda dataset: dataset.GetRasterBand(7).SetMetadataItem("bbl", "0"))
    result = run("train", **scene.arguments(input="more.tif", classifier="mlc", model="m.srsmodel"))
    assert result["features"] == synthetic.BANDS
    assert "'void'" in warning(result, "missing everywhere") and "'bad'" in warning(result, "flagged as bad")
    assert "'flat' (constant), 'copy' (a duplicate of 'green')" in warning(result, "add nothing")
    run("classify", input=scene.image, model="m.srsmodel", output="map.tif")
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth)


def test_scale_and_offset_are_applied(scene):
    def tag(dataset):
        for number in (1, 2, 3):
            dataset.GetRasterBand(number).SetScale(0.5)
            dataset.GetRasterBand(number).SetOffset(-1000)

    run("train", **scene.arguments(classifier="mlc", model="m.srsmodel"))
    files.write_raster("stored.tif", (2 * (scene.values + 1000)).astype(np.uint16), names=synthetic.BANDS, edit=tag)
    run("classify", input="stored.tif", model="m.srsmodel", output="map.tif")
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth)


def test_wavelengths_in_any_spelling_match(scene):
    def in_metadata(dataset):
        for number, micrometres in enumerate(["0.56", "0.665", "0.842"], 1):
            dataset.GetRasterBand(number).SetMetadata({"wavelength": micrometres, "wavelength_units": "Micrometers"})

    run("train", **scene.arguments(input=files.write_raster("a.tif", scene.values, edit=in_metadata), model="m.srsmodel"))
    files.write_raster("b.tif", scene.values[::-1], names=["842 nm", "B4 (665.0 Nanometers)", "0.56 µm"])
    gdal.Translate("c.bsq", files.write_raster("c.tif", scene.values[::-1]), format="ENVI")
    with open("c.hdr", "a") as header:
        header.write("wavelength units = Nanometers\nwavelength = {842, 665, 560}\n")
    for image in ("b.tif", "c.bsq"):
        assert run("classify", input=image, model="m.srsmodel", output="map.tif")["warnings"] == []
        np.testing.assert_array_equal(files.read("map.tif"), scene.truth)


@pytest.mark.parametrize("transform, epsg", [
    ((499950, 10, 0, 4000030, 0, -10), 32633), ((499993, 23, 0, 4000007, 0, -23), 32633), ((500003, 10, 0, 3999001, 0, 10), 32633),
    ((499801, 9, 3, 3999903, 3, -9), 32633), ((14.9991, 0.00011, 0, 36.1451, 0, -0.00009), 4326)],
    ids=["shifted", "coarser", "south up", "rotated", "degrees"])
def test_a_further_file_is_aligned_as_gdal_warps_it(scene, transform, epsg):
    files.write_raster("later.tif", np.arange(1, 8001, dtype=np.float32).reshape(100, 80), transform=transform, epsg=epsg)
    warped = gdal.Warp(
        "", "later.tif", format="MEM", dstSRS="EPSG:32633", outputBounds=(500000, 3999000, 500900, 4000000), width=90, height=100,
        errorThreshold=0).ReadAsArray()
    files.write_raster("everywhere.tif", scene.truth.astype(np.uint8))
    run("extract-samples", input=[scene.image, "later.tif"], samples="everywhere.tif", output="t.csv")
    assert [float(row["later"]) for row in files.read_csv("t.csv")] == warped[warped > 0].tolist()


def test_a_date_elsewhere_is_refused_by_name(scene):
    files.write_raster("elsewhere.tif", scene.values, transform=(600000, 10, 0, 4000000, 0, -10))
    message = refusal("train", **scene.arguments(input=[scene.image, "elsewhere.tif"]))
    assert "'elsewhere.tif' has no valid pixel over 'image.tif'" in message
