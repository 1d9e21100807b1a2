"""What a client gets: the workbook, the report and the paragraph on the method."""
import html
import os
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from osgeo import gdal

from support import client_job, files, world
from support.sidecar import refusal, run, warning


@pytest.fixture(scope="module")
def finished(data, tmp_path_factory):
    before = os.getcwd()
    os.chdir(tmp_path_factory.mktemp("finished"))
    try:
        return dict(zip(["input", "samples", "zones"], client_job.finish(data, client_job.PERSIAN)))
    finally:
        os.chdir(before)


def sheets_of(path):
    """Each sheet's rows, down to the empty one above its note."""
    tables = {}
    for sheet in openpyxl.load_workbook(path):
        rows = [*sheet.iter_rows(values_only=True), (None,)]
        tables[sheet.title] = rows[:next(index for index, row in enumerate(rows) if row[0] is None)]
    return tables


def text_of(path):
    return html.unescape(re.sub("<[^>]+>", " ", Path(path).read_text().partition("<body>")[2]))


def test_the_workbook_keeps_counted_and_estimated_hectares_apart(finished):
    run("export-map", **finished, workbook="book.xlsx", polygons="polygons.gpkg", report="r.html")
    sheets, assessed = sheets_of("book.xlsx"), run("assess", **finished)
    assert list(sheets) == [
        "Counted areas", "Estimated areas", "Counted by district", "Estimated by district", "Accuracy", "Error matrix", "About this map"]
    codes = files.read(finished["input"])
    _, across, _, _, _, down = gdal.Open(finished["input"]).GetGeoTransform()
    whole = np.count_nonzero(codes) * across * -down / 10000
    _, *counted, total = sheets["Counted areas"]
    assert [row[2] for row in counted] == pytest.approx([np.mean(codes == row[1]) * whole for row in counted], abs=0.05)
    assert [total[2], sheets["Estimated areas"][-1][1], sheets["Counted by district"][-1][-2]] == pytest.approx([whole] * 3, abs=0.05)
    expected = [(area["name"], *(round(area[key], 1) for key in ("estimated_ha", "low_ha", "high_ha"))) for area in assessed["areas"]]
    assert sheets["Estimated areas"][1:-1] == expected
    assert [row[0] for row in sheets["Counted by district"][1:]] == ["منطقه غربی", "=East [% 1+1 %]", "Total"]
    assert not [cell for sheet in openpyxl.load_workbook("book.xlsx") for row in sheet for cell in row if cell.data_type == "f"]
    assert sum(row["hectares"] for row in files.read_layer("polygons.gpkg")) == pytest.approx(whole)


def test_the_method_tells_the_whole_chain_in_order_with_its_references(finished):
    method = run("export-map", **finished, report="r.html")["method"]
    steps = ["3 scenes", "median", "random forest (Breiman 2001)", "was applied", "minimum mapping unit of 0.05 ha", "Olofsson et al. 2014"]
    assert sorted(steps, key=method.index) == steps and method.count("median") == 1
    assert "Random forests. Machine Learning 45" in text_of("r.html")
    heading = re.search("<h1>(.*)</h1>", Path("r.html").read_text())[1]
    assert "Sentinel-2" in heading and "2015-07-11 to 2015-09-09" in heading


def test_the_method_claims_no_mask_that_was_not_used(finished):
    method = run("export-map", input=finished["input"], report="r.html")["method"]
    assert "No clouds were masked" in method and "clear" not in method


def test_the_method_of_a_change_says_which_date_went_through_a_step(finished):
    run("majority", input=finished["input"], output="later.tif")
    run("class-change", before=finished["input"], after="later.tif", output="change.tif")
    earlier, later = run("export-map", input="change.tif", report="r.html")["method"].split("Later date: ")
    assert earlier.startswith("Earlier date: ") and "majority" not in earlier and "majority" in later and "mapping unit" in later


def test_one_map_as_both_dates_is_warned_of(finished):
    assert warning(run("class-change", before=finished["input"], after=finished["input"], output="change.tif"), "the same file")


def test_a_client_gets_no_estimate_that_is_larger_than_its_district(finished):
    place = gdal.Open(finished["input"]).GetGeoTransform()
    cells = [(files.box(column, row, 20, 20, place), f"{column} {row}") for column in range(0, 100, 20) for row in range(0, 100, 20)]
    result = run("export-map", **{**finished, "zones": files.write_layer("cells.gpkg", cells, fields=["name"])}, workbook="book.xlsx")
    rows = sheets_of("book.xlsx")["Estimated by district"][1:]
    assert max(figure for row in rows for figure in row[2:5] if figure) == 4 and warning(result, "larger than its district")
    assert {row[6] for row in rows if row[2] is None} <= {"Too few labelled points"}
    assert "Cut to the district's area" in [row[6] for row in rows]


def test_a_map_without_points_claims_no_accuracy_and_no_estimate(finished):
    result = run("export-map", input=finished["input"], workbook="book.xlsx")
    assert "not been measured" in result["accuracy"] and list(sheets_of("book.xlsx")) == ["Counted areas", "About this map"]


def test_the_training_samples_are_not_handed_on_as_a_validation(finished):
    training = Path(finished["input"]).with_name("training.gpkg")
    result = run("export-map", input=finished["input"], samples=training, workbook="book.xlsx")
    assert "too high" in result["accuracy"] and "too high" in result["method"]
    assert "Warning" in [row[0] for row in sheets_of("book.xlsx")["About this map"]]


def test_the_scale_bar_is_true_in_web_mercator():
    """At 60 degrees north, 200 pixels of 20 m are 2 km on the ground."""
    path = files.write_raster("map.tif", np.ones((100, 200), np.uint8), transform=(0, 20, 0, 8_400_738, 0, -20), epsg=3857)
    run("export-map", input=path, report="r.html")
    share, label = re.search(r'class="scale" style="width: ([\d.]+)%"></div><span>([^<]+)', Path("r.html").read_text()).groups()
    assert (label, float(share)) == ("500 m", pytest.approx(25, abs=0.1))


def test_a_report_names_tools_by_their_titles_and_cuts_wide_tables(scene):
    codes = np.uint8(np.indices((40, 40))[0] + 1)
    points = files.write_layer("points.gpkg", [(files.point(3, row), row + 1) for row in range(40)])
    run("assess", input=files.write_raster("many.tif", codes), samples=points, report="r.html")
    assert max(row.count("<th ") for row in Path("r.html").read_text().splitlines()) < 22
    run("map-land-cover", **scene.arguments(output="map.tif", report="r.html"))
    assert "draw points with “Design a validation sample” and give them to “Assess a map's accuracy”" in text_of("r.html")


def test_a_change_has_one_colour_and_the_report_names_both_dates():
    for year, name in [(2015, "image.tif"), (2020, "later.tif")]:
        image = world.write_image(f"scene_{year}-06-01.tif", world.reflectance(name, -9999), -9999)
        labels = world.CLASSES if year == 2015 else world.CLASSES[::-1]
        run("map-land-cover", input=image, samples=files.write_layer(f"{year}.gpkg", world.polygons(labels)), folds=0, output=f"{year}.tif")
    run("class-change", before="2015.tif", after="2020.tif", output="change.tif", report="r.html")
    band = files.bands("change.tif")[0]
    on_map = {"#%02x%02x%02x" % band.GetColorTable().GetColorEntry(int(code))[:3] for code in np.unique(band.ReadAsArray()) if code}
    assert set(re.findall(r'<path d="M[^"]*" fill="(#\w+)"', Path("r.html").read_text())) == on_map
    assert "2015-06-01 → 2020-06-01" in text_of("r.html")


def legend_of(path):
    style = Path(path).with_suffix(".qml").read_text()
    return re.findall(r'paletteEntry value="(\d+)" color="(#\w+)" alpha="255" label="([^"]*)"', style)


def test_a_known_scheme_gives_its_codes_and_colours_by_name_or_by_code():
    named = world.write_map("named.tif", names=["water", "Forest", "quarry"])
    result = run("recode", input=named, scheme="worldcover", output="out.tif")
    assert [entry[::2] for entry in legend_of("out.tif")] == [("10", "Forest"), ("80", "water"), ("3", "quarry")]
    assert legend_of("out.tif")[0][1] == "#006400" and warning(result, "'quarry'")
    np.testing.assert_array_equal(files.read("out.tif"), np.array([0, 80, 10, 3])[files.read(named)])
    result = run("recode", input=files.write_raster("bare.tif", np.uint8([[1, 5]])), scheme="corine-1", output="out.tif")
    assert warning(result, "1 is 'Artificial surfaces', 5 is 'Water bodies'")
    assert [entry[2] for entry in legend_of("out.tif")] == ["Artificial surfaces", "Water bodies"]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_an_own_scheme_goes_through_a_model_and_is_saved_again(extension):
    rows = [[code, name, colour] for code, name, colour in zip([30, 5, 200], world.CLASSES, ["#112233", "#ff0000", "#00ff00"])]
    own = world.write_text("scheme.csv", [["Code", "Name", "Color"], *rows], separator=";")
    image = world.write_image("image.tif", world.reflectance("image.tif", -9999), -9999)
    run("train", input=image, samples=files.write_layer("s.gpkg", world.polygons()), scheme_file=own, trees=10, folds=0, model="m")
    run("classify", input=image, model="m", output="map.tif")
    assert legend_of("map.tif") == [(str(code), colour, name) for code, name, colour in rows]
    np.testing.assert_array_equal(files.read("map.tif"), np.where(world.HOLE, 0, np.array([30, 5, 200])[world.TRUTH - 1]))
    run("recode", input="map.tif", output="copy.tif", saved_scheme=f"saved.{extension}")
    run("recode", input=world.write_map("other.tif"), scheme_file=f"saved.{extension}", output="again.tif")
    assert legend_of("again.tif") == legend_of("map.tif")


@pytest.mark.parametrize("rows, message", [
    ([[1, "water", "blue"]], "'blue' in 'scheme.csv' is no colour"), ([[1, "water", ""], [1, "forest", ""]], "lists '1' twice"),
    ([[1, "ice", ""]], "none of the classes")])
def test_a_faulty_scheme_is_refused(rows, message):
    own = world.write_text("scheme.csv", [["code", "class", "colour"], *rows])
    assert message in refusal("recode", input=world.write_map("map.tif"), scheme_file=own, output="out.tif")


def test_default_colours_differ_to_the_eye_and_none_of_an_unknown_class_is_dark():
    from skimage.color import deltaE_ciede2000, rgb2lab

    names = ["water", "forest", "developed", "herbaceous", "barren", "class x", "class y", "class z"]
    path = files.write_raster("m.tif", np.uint8([range(1, 9)]), edit=lambda new: new.GetRasterBand(1).SetCategoryNames(["", *names]))
    run("majority", input=path, output="out.tif")
    looks = rgb2lab(np.uint8([[list(bytes.fromhex(colour[1:])) for _, colour, _ in legend_of("out.tif")]]))[0]
    assert min(deltaE_ciede2000(one, other) for index, one in enumerate(looks) for other in looks[:index]) > 15
    assert (looks[2:, 0] > 30).all()
