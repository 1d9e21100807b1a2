"""Every tool gives the clean files' result for every spelling of them: over gRPC, from QGIS and on the command line.

The tools share their openers. So a few tools get every spelling, and each tool gets some that only an opener can read.
With --slow, every tool gets every spelling.
"""
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from support import files, world
from support.sidecar import run_process
from support.spellings import SPELLINGS, respelt

# Between them, these take each kind of file, and give back its pixels, its description or what was learnt from it.
WITH_EVERY_SPELLING = ["stack", "describe", "train", "assess", "detect", "georeference", "spectral-change"]

# GDAL alone would refuse or misread each of these.
ONLY_BY_AN_OPENER = [
    "STAC item on a server", "undeclared -9999", "KML folders", "title, capitals, code page, decimal commas", "ArcGIS's table"]

# QGIS looks at a layer before the sidecar does, and each of these takes another way through the plugin.
THROUGH_QGIS = ["alpha band", "CRS in other words", "among layers and filtered", "title, capitals, code page, decimal commas", "XLSX",
                "in a ZIP", "KML folders"]

# The reference's grid is the result's, and each date's map keeps its own.
# Without an image, blocks are drawn in the points' own coordinates.
# Without a class field, a copy of the classes cannot be told from a measurement; training warns of it.
RIGHTLY_DIFFERENT = [("coregister", "south up and wider"), ("study-c", "south up and wider"),
                     ("split-samples", "longitude and latitude"),
                     ("split-samples", "KML folders"), ("define-features", "ids and fill"), ("train-regressor", "ids and fill")]


def tools(usual):
    """Every tool as a parameter. Those that are not among the usual ones run only with --slow."""
    return [pytest.param(tool, marks=[] if tool in usual else pytest.mark.slow) for tool in world.TOOLS]


# A study reads its files through the same code as the tools that it is made of.
each_tool = pytest.mark.parametrize("tool", tools([tool for tool in world.TOOLS if not tool.startswith("study-")]))


def is_comparable(tool, spelling, changed):
    """Some tools take one file only."""
    takes_lists = {one["name"] for one in world.TOOLS[tool]["parameters"] if one.get("list")}
    has_too_many = any(len(world.listed(value)) > 1 and name not in takes_lists for name, value in changed.items())
    return not has_too_many and (tool, spelling) not in RIGHTLY_DIFFERENT


def recipes(tool):
    """With samples as polygons, as points and as a table, as far as the tool takes them."""
    usual, names = world.recipe(tool), [one["name"] for one in world.TOOLS[tool]["parameters"]]
    yield usual, lambda key: True
    if usual.get("samples") == "samples.gpkg" or "truth" in usual:
        yield {**usual, "truth" if "truth" in usual else "samples": "points.gpkg"}, lambda key: "points.gpkg" in key[0]
    if "table" in names and "table" not in world.outputs(tool):
        table = {name: value for name, value in usual.items() if name not in ("input", "samples", "dates", "indices")}
        table.update({"value-field": "nir 2020-07-15"} if "value-field" in table else {})
        yield {**table, "table": "table.csv"}, lambda key: "table.csv" in key[0]


def essence(tool, result):
    """All figures of the result and of its rasters, without what names the files."""
    if tool == "describe":
        # It tells how each spelling differs, but must find the same bands.
        result = {**result, "title": "", "assumptions": [], "crs": "", "crs_wkt": "", "bands": [
            [band[key] for key in ("name", "role", "wavelength")] for band in result["bands"]]}
    if tool == "stack":
        # It keeps a product's stored numbers, and tells their scale. The values that these give are compared.
        result = {**result, "bands": [{**band, "scale": None, "offset": None} for band in result["bands"]]}
    outputs = {name.replace("-", "_") for name in world.outputs(tool)}
    text = json.dumps({key: value for key, value in result.items() if key not in outputs and key != "warnings"}, sort_keys=True)
    text = re.sub(r"\.(gpkg|shp|csv|xlsx|tif|vrt|bil|hdr|zip|kml|nc|json)\b| \([0-9.]+ Micrometers\)|\"seconds\": [0-9.e-]+", "", text)
    number = r"-?\d+\.?\d*(?:e[-+]?\d+)?"
    rasters = [files.true_values(result[key]).ravel() for key in sorted(outputs) if result[key].endswith(".tif")]
    return re.sub(number, "#", text), np.concatenate([[float(one) for one in re.findall(number, text)], *rasters])


def assert_same(tool, result, expected, note):
    (text, numbers), (expected_text, expected_numbers) = essence(tool, result), essence(tool, expected)
    assert text == expected_text, note
    np.testing.assert_allclose(numbers, expected_numbers, rtol=1e-4, atol=1e-5, err_msg=note)


@pytest.fixture
def check_spellings(server, complete, clean):
    def check(tool, keys):
        for recipe, applies in recipes(tool):
            expected = server.run(tool, **complete(tool, recipe, "clean"))
            assert all(Path(expected[name.replace("-", "_")]).is_file() for name in world.outputs(tool))
            for key in filter(applies, keys):
                if (changed := respelt(recipe, key, clean)) and is_comparable(tool, key[1], changed):
                    assert_same(tool, server.run(tool, **complete(tool, changed)), expected, key[1])
            assert_same(tool, server.run(tool, **complete(tool, recipe), threads=1), expected, "one thread")

    return check


@pytest.mark.parametrize("tool", tools(WITH_EVERY_SPELLING))
def test_every_spelling_gives_the_clean_result(tool, check_spellings):
    check_spellings(tool, SPELLINGS)


def test_every_spelling_reaches_a_tool_without_slow(clean):
    reached = set()
    for tool in WITH_EVERY_SPELLING:
        for recipe, applies in recipes(tool):
            for key in filter(applies, SPELLINGS):
                changed = respelt(recipe, key, clean)
                if changed and is_comparable(tool, key[1], changed):
                    reached.add(key)
    assert reached == set(SPELLINGS)
    assert set(ONLY_BY_AN_OPENER) <= {name for _, name in SPELLINGS}


@pytest.mark.parametrize("tool", [tool for tool in world.TOOLS if tool not in WITH_EVERY_SPELLING])
def test_each_tool_reads_through_the_openers(tool, check_spellings):
    check_spellings(tool, [key for key in SPELLINGS if key[1] in ONLY_BY_AN_OPENER])


@each_tool
def test_the_same_from_qgis(tool, server, complete, clean, process):
    for recipe, applies in recipes(tool):
        expected = server.run(tool, **complete(tool, recipe, "clean"))
        spellings = {key[1]: respelt(recipe, key, clean) for key in SPELLINGS if key[1] in THROUGH_QGIS and applies(key)}
        for note, changed in ({note: changed for note, changed in spellings.items() if changed and is_comparable(
                tool, note, changed)} or {"clean": recipe}).items():
            values = {name.upper().replace("-", "_"): value if value[1:] else value[0] for name, value in complete(tool, changed).items()}
            if "EXTENT" in values:
                values["EXTENT"] = "{0},{2},{1},{3}".format(*values["EXTENT"])
            process(tool.replace("-", ""), **values, RESULT="result.json")
            assert_same(tool, json.loads(Path("result.json").read_text(encoding="utf-8")), expected, note)


@each_tool
def test_the_same_on_the_command_line_in_any_script_and_locale(tool, server, complete, clean):
    expected = server.run(tool, **complete(tool, world.recipe(tool), "clean"))
    shutil.copytree(clean, "داده ها", ignore=lambda folder, names: [name for name in names if Path(folder, name).is_dir()])
    arguments = {
        name: [str(one).replace(str(clean), "داده ها") for one in values]
        for name, values in complete(tool, world.recipe(tool), "Çıktı ä").items()}
    locale = ["de_DE.UTF-8", "tr_TR.UTF-8", "fa_IR.UTF-8"][len(tool) % 3]
    assert_same(tool, run_process(tool, env={"LC_ALL": locale, "LANG": locale}, **arguments), expected, locale)


@pytest.mark.parametrize("spelling", ["01.04.2020 15.07.2020", "4/1/2020 7/15/2020", "1-Apr-2020 15-July-2020", "20200401 20200715"])
def test_dates_in_column_names_in_any_spelling(server, complete, spelling):
    header, *rows = world.tables()["table"]
    world.write_text("t.csv", [["class", *(f"{band} {day}" for day in spelling.split() for band in ("red", "nir"))], *rows])
    result = server.run("select-dates", table=Path("t.csv"), class_field="class", max_dates=2, folds=2, trees=10)
    assert "2020-04-01" in json.dumps(result) and "2020-07-15" in json.dumps(result)


def test_dates_that_read_both_ways_are_not_guessed(server):
    world.write_text("t.csv", [["class", "red 01/04/2020", "red 01/07/2020"], *(row[:3] for row in world.tables()["table"][1:])])
    assert any("'01/04/2020'" in text and "day first or month first" in text for text in server.run(
        "train", table=Path("t.csv"), class_field="class", trees=10)["warnings"])
