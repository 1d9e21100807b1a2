"""What an input is taken to be, and what follows when an image is not in its model's units. The files are synthetic."""
import re
from pathlib import Path

import numpy as np
import pytest

from support import files, foreign, world
from support.sidecar import run, warning

NUMBERS = np.uint16(world.counts("image.tif")[:6])
NAMES = ["B02", "B03", "B04", "B08", "B11", "B12"]


def learn(server, image, **more):
    samples = files.write_layer("samples.gpkg", world.polygons())
    server.run("train", input=Path(image), samples=Path(samples), class_field="class", classifier="mlc", model=Path("m.srsmodel"), **more)


def classify(server, image, **more):
    """The result, and whether every pixel is right."""
    result = server.run("classify", input=Path(image), model=Path("m.srsmodel"), output=Path("map.tif"), **more)
    return result, np.array_equal(files.read("map.tif"), world.TRUTH)


def test_each_fact_comes_with_how_it_is_known():
    files.write_raster("x_20200610.tif", foreign.landsat_numbers(NUMBERS / 10000), names=[f"SR_B{band}" for band in range(2, 8)])
    result = run("describe", input="x_20200610.tif", report="r.html")
    assert result["bands"][2] == {
        "name": "SR_B4", "role": "red", "wavelength": 655, "scale": 2.75e-5, "offset": -0.2, "date": "2020-06-10", "fill": [0],
        "basis": {"wavelength": "implied", "scale": "implied", "fill": "implied", "date": "implied"}}
    assert any("Landsat Level 2" in text for text in result["assumptions"])
    page = Path("r.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("655 (implied)", "<img", "<h2>Histograms</h2>", "<svg"))

    told = run("describe", input="x_20200610.tif", scale=1, wavelengths=[1, 2, 3, 4, 5, 6], red=1, dates="2021-01-02")["bands"][0]
    assert (told["role"], told["scale"], told["wavelength"], told["basis"]["wavelength"], told["basis"]["date"]) == (
        "red", 1, 1000, "given", "given")


def test_tables_spectra_maps_and_models_are_described(server):
    world.build(Path.cwd(), server)
    described = {name: server.run("describe", input=Path(name), report=Path("r.html")) for name in (
        "table.csv", "samples.gpkg", "spectra.csv", "map.tif", "model.srsmodel", "set.srsfeatures")}
    assert [one["kind"] for one in described.values()] == ["table", "table", "spectra", "class map", "model", "feature set"]
    assert [(band["role"], band["date"]) for band in described["table.csv"]["bands"]][1:3] == [("nir", "2020-04-01"), ("red", "2020-07-15")]
    assert described[
        "map.tif"]["classes"] == described["model.srsmodel"]["classes"] == described["spectra.csv"]["features"] == world.CLASSES
    assert [band["wavelength"] for band in described["model.srsmodel"]["bands"]] == list(world.BANDS.values())


@pytest.mark.parametrize("trained_on, given", [
    (NUMBERS, NUMBERS + 1000), (NUMBERS + 1000, NUMBERS), (NUMBERS / 10000, NUMBERS), (NUMBERS, NUMBERS / 10000),
    (NUMBERS / 10000, NUMBERS / 10000 + 0.1), (NUMBERS / 10000, foreign.landsat_numbers(NUMBERS / 10000))],
    ids=["offset came", "offset went", "stored", "reflectance", "offset in reflectance", "Landsat"])
def test_other_units_than_the_models_are_named_and_the_advice_gives_the_right_map(server, trained_on, given):
    learn(server, files.write_raster("a.tif", trained_on, names=NAMES))
    assert classify(server, "a.tif")[0]["warnings"] == []
    result, _ = classify(server, files.write_raster("b.tif", given, names=NAMES))
    advice = dict(re.findall(r"'(scale|offset)' to (-?[\d.]*\d)", warning(result, "model's units")))
    result, is_right = classify(server, "b.tif", **advice)
    assert advice and is_right and result["warnings"] == []


def test_a_model_remembers_the_scale_that_it_was_given(server):
    learn(server, files.write_raster("a.tif", NUMBERS + 1000, names=NAMES), scale=0.0001, offset=-0.1)
    result, is_right = classify(server, "a.tif")
    assert is_right and warning(result, "as in training")
    assert classify(server, files.write_raster("calibrated.tif", NUMBERS / 10000, names=NAMES))[1]


def test_a_model_from_a_table_of_stored_numbers_maps_an_image_of_stored_numbers(server):
    names, numbers = [f"SR_B{band}" for band in range(2, 8)], foreign.landsat_numbers(NUMBERS / 10000)
    rows = [[world.CLASSES[column // 24], *numbers[:, row, column]] for row in range(0, 64, 3) for column in range(2, 72, 8)]
    table = Path(world.write_text("t.csv", [["class", *names], *rows]))
    server.run("train", table=table, class_field="class", classifier="mlc", model=Path("m.srsmodel"))
    assert classify(server, files.write_raster("a.tif", numbers, names=names))[1]


def test_zeros_that_are_shadow_or_lie_inside_stay_data(server):
    inside = NUMBERS.copy()
    inside[:, 20:30, 20:30] = 0
    shadowed = np.uint8(NUMBERS[:3] // 10)
    shadowed[:, :20] = np.random.default_rng(0).integers(0, 2, (3, 20, 72))
    shadowed[:, 0, :8] = 0
    for values in (inside, shadowed):
        result = server.run("stack", input=Path(files.write_raster("a.tif", values)), output=Path("o.tif"))
        assert "set 'nodata' to 0" in warning(result, "taken as data") and not np.isnan(files.read("o.tif")).any()


def test_a_zero_in_some_bands_only_is_data_beside_a_border_of_fill(server):
    values = NUMBERS.copy()
    values[:, :, :4], values[2, 30, 30] = 0, 0
    server.run("indices", input=Path(files.write_raster("a.tif", values, names=NAMES)), expressions="red", output=Path("o.tif"))
    red = files.read("o.tif")
    assert red[30, 30] == 0 and np.isnan(red).sum() == 4 * 64


def test_a_class_map_carries_an_attribute_table(server):
    learn(server, files.write_raster("a.tif", NUMBERS, names=NAMES))
    classify(server, "a.tif")
    [band] = files.bands("map.tif")
    table = band.GetDefaultRAT()
    rows = [
        (table.GetValueAsInt(row, 0), table.GetValueAsInt(row, 1), table.GetValueAsString(row, 2)) for row in range(table.GetRowCount())]
    assert rows == [(code, 24 * 64, name) for code, name in enumerate(world.CLASSES, 1)]
