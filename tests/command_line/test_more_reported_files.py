"""Synthetic files after ten public reports. Each test names the tracker's issue that it follows."""
import numpy as np
import pytest

from support import files, survey
from support.sidecar import refusal, run
from support.survey import FOUND, PLOTS, POINTS, STRIPES

WESTERN = (-84.5, 0.001, 0, 41.4, 0, -0.001)
WESTERN_POINTS = [(round(-84.5 + (column + 0.5) / 1000, 6), round(41.4 - (row + 0.5) / 1000, 6)) for column, row in POINTS]


def accuracy(header, places, separator=","):
    samples = survey.table("points.csv", [*header, "reference"], [(*place, code) for place, code in zip(places, FOUND)], separator)
    return run("assess", input=survey.class_map(transform=WESTERN, epsg=4326), samples=samples)["accuracy"]["overall_accuracy"]


def assert_same_in_another_order(names):
    paths = [files.write_raster(f"{name}.tif", values) for name, values in zip(names, survey.IMAGE[::-1])]
    run("map-values", input=paths, samples=survey.plots(), regressor="pls", output="a.tif", model="m.srsmodel")
    run("predict-values", input=sorted(paths, reverse=True), model="m.srsmodel", output="b.tif")
    np.testing.assert_array_equal(files.read("a.tif"), files.read("b.tif"))


def test_b8a_sorts_after_b12():
    """SemiAutomaticClassificationPlugin 410."""
    assert_same_in_another_order(["B08", "B8A", "B11", "B12"])


def test_one_layers_name_begins_anothers():
    """mlr3spatial 94."""
    assert_same_in_another_order(["test_name", "test_name2", "test"])


def test_r_puts_an_x_before_a_name_that_begins_with_a_digit():
    """CAST 50."""
    rows = [(*survey.IMAGE[2:, row, column], value) for (column, row), value in zip(PLOTS, survey.MEASURED)]
    run(
        "train-regressor", table=survey.table("t.csv", ["X10m_slope", "X2m.height", "agb"], rows), value_field="agb", regressor="pls",
        model="m.srsmodel")
    paths = [files.write_raster("2m height.tif", survey.IMAGE[3]), files.write_raster("10m_slope.tif", survey.IMAGE[2])]
    run("predict-values", input=paths, model="m.srsmodel", output="a.tif")
    np.testing.assert_allclose(files.read("a.tif"), survey.BIOMASS, atol=1)


def test_both_coordinates_with_their_letters_in_one_column():
    """coordinate-conversion-addin-dotnet 430."""
    assert accuracy(["Coordinates"], [[f"{y:.6f}N {-x:010.6f}W"] for x, y in WESTERN_POINTS]) == pytest.approx(0.8)


def test_longitude_and_latitude_in_brackets():
    """here-cli 174."""
    assert accuracy(["Position"], [[f"({x} {y})"] for x, y in WESTERN_POINTS]) == pytest.approx(0.8)


def test_lat_and_lng_hold_each_others_values():
    """Geotrek-admin 4116."""
    assert accuracy(["lat", "lng"], WESTERN_POINTS) == pytest.approx(0.8)


def test_coordinates_with_decimal_commas():
    """Asistente-LADM-COL 153."""
    assert accuracy(
        ["longitud", "latitud"], [[str(number).replace(".", ",") for number in place] for place in WESTERN_POINTS],
        ";") == pytest.approx(0.8)


def test_a_spreadsheet_has_dropped_the_decimal_points():
    """GBIF's portal-feedback 2951."""
    places = [[str(number).replace(".", "") for number in place] for place in survey.in_degrees(PLOTS)]
    samples = survey.plots(header=["decimalLongitude", "decimalLatitude", "agb"], places=places)
    assert "are no longitude and latitude" in refusal("map-values", input=survey.image(), samples=samples, output="a.tif")


def test_the_largest_integer_as_undeclared_fill():
    """python-rasterstats 177."""
    counts = np.int32(survey.IMAGE[3])
    counts[20:24] = 2 ** 31 - 1
    run("indices", input=files.write_raster("people.tif", counts), expressions="band1", output="a.tif")
    assert np.nanmax(files.true_values("a.tif")) <= 4500


def test_255_as_undeclared_fill_beside_high_codes():
    """dea-knowledge-hub 417."""
    values = np.uint8([0, 111, 112, 220])[STRIPES]
    values[:6] = 255
    assert len(run("design-sample", input=survey.class_map(values=values), output="p.gpkg")["strata"]) == 3
