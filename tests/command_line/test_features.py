from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import files
from support.sidecar import refusal, run, warning


@pytest.fixture
def chiapas(data):
    folder = data / "landsat7-chiapas"
    return {"input": folder / "landsat7_1999-11-18.tif", "samples": folder / "training.gpkg", "class_field": "class", "folds": 0}


@pytest.fixture
def fitted(chiapas):
    """Every kind of feature that is fitted to the image."""
    return run(
        "define-features", input=chiapas["input"], bands=[2, 3, 4], indices=["MNDVI", "EVI"], pairs=True, components=2,
        textures=["entropy", "gabor", "variogram"], windows=[5], output="f.srsfeatures")


def test_names_read_well(fitted):
    assert fitted["features"][2:9] == [
        "B4 NIR", "MNDVI", "EVI", "ND(B2 green, B3 red)", "ND(B2 green, B4 NIR)", "ND(B3 red, B4 NIR)", "B2 green entropy 5×5"]
    assert fitted["features"][-2:] == ["PC1", "PC2"] and "(nir - red) / (nir + red)" in Path("f.srsfeatures").read_text(encoding="utf-8")


def test_a_model_gives_the_same_answer_on_a_crop_with_its_bands_in_another_order(chiapas, fitted):
    run("map-land-cover", **chiapas, features="f.srsfeatures", classifier="svm", output="whole.tif", model="m.srsmodel")
    gdal.Translate("crop.tif", str(chiapas["input"]), srcWin=[40, 70, 90, 60], bandList=[5, 4, 3, 2, 1])
    run("classify", input="crop.tif", model="m.srsmodel", output="part.tif")
    np.testing.assert_array_equal(files.read("part.tif")[2:-2, 2:-2], files.read("whole.tif")[72:128, 42:128])


def test_features_on_the_fly_give_the_map_of_computed_features(chiapas, fitted):
    run("map-land-cover", **chiapas, features="f.srsfeatures", output="direct.tif", model="m.srsmodel")
    run("compute-features", input=chiapas["input"], features="f.srsfeatures", output="stack.tif")
    run("classify", input="stack.tif", model="m.srsmodel", output="same_model.tif")
    run("map-land-cover", **{**chiapas, "input": "stack.tif"}, output="own_model.tif")
    np.testing.assert_array_equal(files.read("same_model.tif"), files.read("direct.tif"))
    np.testing.assert_array_equal(files.read("own_model.tif"), files.read("direct.tif"))


def test_another_images_components_do_not_pass_for_the_models(chiapas):
    run("define-features", input=chiapas["input"], components=2, without_bands=True, output="f.srsfeatures")
    run("train", **chiapas, features="f.srsfeatures", model="m.srsmodel")
    run("transform", input=chiapas["input"].with_name("landsat7_2002-04-16.tif"), components=2, output="other.tif")
    assert "no band matches" in refusal("classify", input="other.tif", model="m.srsmodel", output="map.tif")


def test_a_band_that_no_feature_needs_is_not_read(scene):
    run("define-features", input=scene.image, indices="NDVI", without_bands=True, output="f.srsfeatures")
    files.write_raster("green.tif", scene.values[0])
    files.write_raster("rest.tif", scene.values[1:])
    source = "<SimpleSource><SourceFilename relativeToVRT='1'>{}</SourceFilename><SourceBand>{}</SourceBand></SimpleSource>"
    band = "<VRTRasterBand dataType='Float32'><Description>{}</Description>" + source + "</VRTRasterBand>"
    parts = [("green", "green.tif", 1), ("red", "rest.tif", 1), ("nir", "rest.tif", 2)]
    Path("all.vrt").write_text(f"<VRTDataset rasterXSize='90' rasterYSize='100'>{''.join(band.format(*p) for p in parts)}</VRTDataset>")
    Path("green.tif").write_bytes(Path("green.tif").read_bytes()[:2000])
    assert "cannot be read" in refusal("transform", input="all.vrt", output="o.tif")
    run("compute-features", input="all.vrt", features="f.srsfeatures", output="o.tif")
    red, nir = scene.values[1:]
    np.testing.assert_allclose(files.read("o.tif"), (nir - red) / (nir + red), atol=1e-6)


def test_samples_on_which_an_index_is_undefined_are_traced_to_it(scene):
    scene.values[1:, 5:7, 70:75] = 0
    files.write_raster(scene.image, scene.values, names=["green", "red", "nir"])
    run("define-features", input=scene.image, indices="NDVI", output="f.srsfeatures")
    assert "10 pixels" in warning(run("train", **scene.arguments(features="f.srsfeatures")), "without a value for 'NDVI'")


def test_faulty_feature_files_are_refused(scene):
    run("define-features", input=scene.image, indices="NDVI", output="f.srsfeatures")
    whole = Path("f.srsfeatures").read_text()
    for text, message in [
            (whole[:400], "is damaged"), (whole.replace('"format_version": 1', '"format_version": 9'), "newer SidecarRs"),
            (whole.replace('"formula"', '"wavelet"'), "newer SidecarRs"), (whole.replace("(nir + red)", "blue"), "recipe of 'NDVI'"),
            ("{}", "is not a feature set")]:
        Path("bad.srsfeatures").write_text(text)
        assert message in refusal("train", **scene.arguments(features="bad.srsfeatures"))
    assert refusal("train", **scene.arguments(features="f.srsfeatures", bands=1)).startswith("bands:")
