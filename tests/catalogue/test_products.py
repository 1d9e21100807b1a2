"""Every tool that reads an image takes a download as it comes, with the result that a tidy file of the same values gives."""
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from support import files, foreign, world
from support.server import Refused
from support.world import HOLE

IMAGES = ("image.tif", "later.tif")
TOOLS = [tool for tool in world.TOOLS if any(one in IMAGES for value in world.recipe(tool).values() for one in world.listed(value))]
NAMES = ["B1 coastal", "B2 blue", "B3 green", "B4 red", "B5 NIR", "B6 SWIR1", "B7 SWIR2"]
WAVELENGTHS = [440, 480, 560, 655, 865, 1610, 2200]
MISSING = HOLE | (np.indices(HOLE.shape)[0] < 2)

# These need another kind of image than Landsat's, or are there to tell the spellings apart.
NOT_COMPARED = ["clean-hyperspectral", "correct-atmosphere", "describe", "stack"]
WITH_EVERY_SPELLING = ["indices", "map-land-cover", "classify", "detect", "spectral-change"]


def reflectance(name):
    return np.where(MISSING, np.nan, world.counts(name)[:6] / 10000)


def true_values(name):
    """As the product's numbers give them, in single precision."""
    numbers = foreign.landsat_numbers(reflectance(name)[[0, *range(6)]])
    return np.where(MISSING, np.nan, numbers * np.float32(2.75e-5) + np.float32(-0.2)).astype(np.float32)


def tidy(path, values, nodata=None):
    def describe(dataset):
        for number, wavelength in enumerate(WAVELENGTHS, 1):
            dataset.GetRasterBand(number).SetMetadataItem("wavelength", str(wavelength))

    return files.write_raster(path, values, nodata, NAMES, edit=describe)


def spellings(folder, name):
    stem = folder / Path(name).stem
    scene = f"LC08_L2SP_190028_20200{'610' if name == IMAGES[0] else '712'}_20200824_02_T1"
    archive = foreign.write_landsat_level_2(stem, reflectance(name), scene)
    loose = shutil.copytree(stem, f"{stem}-loose", ignore=shutil.ignore_patterns("*.txt"))
    exported = files.write_raster(f"{stem}-export.tif", foreign.landsat_numbers(reflectance(name)[[0, *range(6)]]), names=[
        f"SR_B{band}" for band in range(1, 8)])
    return {
        "tidy": [tidy(f"{stem}-tidy.tif", true_values(name))], "archive": [archive], "metadata file": [str(stem / f"{scene}_MTL.txt")],
        "band files": sorted(map(str, Path(loose).iterdir()), reverse=True), "Earth Engine export": [exported],
        "zero border": [tidy(f"{stem}-zero.tif", np.nan_to_num(true_values(name)))]}


@pytest.fixture(scope="session")
def landsat(tmp_path_factory, server, clean):
    """For each spelling, the files that stand for each of the clean ones."""
    folder = tmp_path_factory.mktemp("landsat")
    images = {name: spellings(folder, name) for name in IMAGES}
    image = {"input": images["image.tif"]["tidy"]}
    server.run("define-features", **image, indices="NDVI", textures="contrast", output=folder / "set.srsfeatures")
    server.run("train", **image, samples=clean / "samples.gpkg", class_field="class", trees=10, model=folder / "model.srsmodel")
    server.run("train-regressor", **image, samples=clean / "plots.gpkg", trees=10, model=folder / "regressor.srsmodel")
    world.write_text(folder / "spectra.csv", [["wavelength", *world.CLASSES], *zip(WAVELENGTHS, *world.MEANS[:, [0, *range(6)]] / 10000)])
    others = {name: [str(folder / name)] for name in ("set.srsfeatures", "model.srsmodel", "regressor.srsmodel", "spectra.csv")}
    others.update({name: [tidy(folder / name, true_values(name))] for name in world.FURTHER})
    return {spelling: {**others, **{name: images[name][spelling] for name in IMAGES}} for spelling in images["image.tif"]}


def with_files(tool, replacements):
    """None if the tool takes only one file where there are several."""
    recipe = {
        name: [file for one in world.listed(value) for file in replacements.get(one, [one])] for name, value in world.recipe(tool).items()}
    takes_lists = {one["name"] for one in world.TOOLS[tool]["parameters"] if one.get("list")}
    return recipe if all(len(values) == 1 or name in takes_lists for name, values in recipe.items()) else None


def figures(tool, result):
    """Its rasters and accuracy. The names of the bands differ, as they should."""
    rasters = [files.true_values(result[name.replace("-", "_")]).ravel() for name, file in world.outputs(tool).items() if ".tif" in file]
    scalars = [result[one["key"]] for one in world.TOOLS[tool].get("scalar_results", []) if "sun" not in one["key"]]
    return np.concatenate([np.array(scalars, float), [len(result.get("features") or [])], *rasters])


def cases():
    """The tools share one opener. So each gets the archive, and the other spellings go to a few, or with --slow to all."""
    for tool in TOOLS:
        if tool not in NOT_COMPARED:
            yield pytest.param(tool, "archive")
            yield pytest.param(tool, "others", marks=[] if tool in WITH_EVERY_SPELLING else pytest.mark.slow)


@pytest.mark.parametrize("tool, which", cases())
def test_a_download_gives_the_tidy_files_result(tool, which, server, complete, landsat):
    expected = figures(tool, server.run(tool, **complete(tool, with_files(tool, landsat["tidy"]), "tidy")))
    others = [spelling for spelling in landsat if spelling not in ("tidy", "archive")]
    for spelling in others if which == "others" else [which]:
        # The numbers of bands count loose files in the order given, which is reversed here.
        if spelling == "band files" and "bands" in world.recipe(tool):
            continue
        if recipe := with_files(tool, landsat[spelling]):
            np.testing.assert_allclose(figures(tool, server.run(tool, **complete(tool, recipe))), expected, 1e-3, 1e-4, err_msg=spelling)


@pytest.mark.parametrize("tool", TOOLS)
def test_the_advice_of_a_warning_can_be_followed_in_the_same_tool(tool):
    assert {"sensor", "wavelengths", "scale", "offset", "nodata", "keep-fill"} <= {one["name"] for one in world.TOOLS[tool]["parameters"]}


@pytest.mark.parametrize("tool", TOOLS)
def test_an_envi_file_that_is_cut_short_is_refused(tool, server, complete):
    foreign.write_envi("cut.bsq", world.reflectance("image.tif", 0))
    os.truncate("cut.bsq", os.path.getsize("cut.bsq") - 400)
    with pytest.raises(Refused, match="cut short"):
        server.run(tool, **complete(tool, with_files(tool, {name: [os.path.abspath("cut.bsq")] for name in IMAGES})))


@pytest.mark.parametrize("tool", [tool for tool in TOOLS if "report" in world.outputs(tool) and tool not in NOT_COMPARED])
def test_every_report_says_what_was_assumed(tool, server, complete, landsat):
    report = server.run(tool, **complete(tool, with_files(tool, landsat["archive"])))["report"]
    assumptions = Path(report).read_text(encoding="utf-8").partition("<h2>Assumptions</h2>")[2]
    assert "read as surface reflectance" in assumptions
