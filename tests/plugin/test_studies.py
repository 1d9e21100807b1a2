"""The five studies' models in QGIS, with their defaults, on public imagery. tests/command_line checks their tables."""
import re
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsVectorLayer

from support import files, foreign, peer_accuracy, world
from support.sidecar import run

NEW = "TEMPORARY_OUTPUT"
A, B, C, D, E = (f"sidecarrs:Study {name}" for name in (
    "A - Hyperspectral selection by swarms", "B - Crops from a time series", "C - Change from texture and a GA",
    "D - SVM kernels and maximum likelihood", "E - A target below pixel size"))
TABLES = {"compare:Comparison": "table.csv", "compare:Report": "report.html"}
MAP = {"classify:Map": "map.tif"}


def report():
    text = Path("report.html").read_text(encoding="utf-8")
    assert not re.search(r"\bset \d", text), "every feature set is named in words"
    return text


def accuracies():
    return {row["name"]: float(row["overall_accuracy"]) for row in files.read_csv("table.csv")}


@pytest.mark.one_qgis
@pytest.mark.parametrize("quick", [{"ITERATIONS": 1, "FOLDS": 2}, pytest.param({}, marks=pytest.mark.slow)], ids=["quick", "defaults"])
def test_study_a_searches_lose_little(process, data, quick):
    folder = data / "enmap-potsdam"
    process(A, INPUT=folder / "enmap_potsdam.tif", SAMPLES_RASTER=folder / "reference.tif", **quick, **TABLES, **MAP)
    rows = accuracies()
    assert min(rows["Chosen by PSO"], rows["Chosen by GSA"]) >= rows["Bands with indices and components"] - 0.03
    assert "Chosen features" in report() and len(np.unique(files.read("map.tif"))) == 6 + 1


@pytest.mark.one_qgis
@pytest.mark.parametrize("quick", [{"REPEATS": 1, "FOLDS": 3}, pytest.param({}, marks=pytest.mark.slow)], ids=["quick", "defaults"])
def test_study_b_from_23_dates_to_a_crop_map(process, data, quick):
    dates = [str(path) for path in sorted((data / "modis-mato-grosso/2011-12").glob("*.tif"))]
    season = QgsVectorLayer(str(data / "modis-mato-grosso/samples.gpkg"), "crops")
    assert season.setSubsetString("date_from = '2011-09-01'")
    process(B, INPUT=dates[0], INPUT_SERIES=dates[1:], SAMPLES=season, CLASS_FIELD="label", **quick, **TABLES, **MAP)
    assert all(part in report() for part in ("cannot give them: STVI1", "With classes merged", "Accuracy by the last date used"))

    process("extractsamples", INPUT=dates, SAMPLES=season, CLASS_FIELD="label", OUTPUT="samples.csv")
    columns = [name for name in files.read_csv("samples.csv")[0] if re.search(r"201\d", name)]
    assert len(accuracies()) == 4 and max(accuracies().values()) >= peer_accuracy.lowest_of_five("samples.csv", "rf", columns) - 0.05
    assert len(set(files.read("map.tif").ravel()) - {0}) == 4


def test_study_b_from_downloads(process):
    archives = []
    for month, name in ((4, "image.tif"), (6, "later.tif")):
        scene = f"LC08_L2SP_190028_20200{month}10_20200824_02_T1"
        folder = Path(name).absolute().with_suffix("")
        archives.append(foreign.write_landsat_level_2(folder, world.counts(name)[:6] / 10000, scene, world.HOLE))
    samples = files.write_layer("samples.gpkg", world.polygons())
    process(B, INPUT=archives[0], INPUT_SERIES=archives[1:], SAMPLES=samples, **TABLES, **MAP)
    assert "2 products were read as surface reflectance" in report() and (files.read("map.tif") == world.TRUTH * ~world.HOLE).all()


def both_dates(before, after, samples, fields):
    return {"BEFORE": before, "AFTER": after, "BEFORE_SAMPLES": samples, "AFTER_SAMPLES": samples, "BEFORE_FIELD": fields[0],
            "AFTER_FIELD": fields[1], "before_map:Earlier map": "before.tif", "after_map:Later map": "after.tif",
            "change:From-to map": "change.tif", "change:Change report": "report.html"}


def test_study_c_gives_the_from_to_kappa_of_its_own_maps(process, data):
    folder = data / "landsat5-costa-rica"
    values = both_dates(folder / "1986.tif", folder / "2001.tif", folder / "polygons.gpkg", ["class_1986", "class_2001"])
    process(C, **values, **{"before_selection:Earlier report": "earlier.html"})
    np.testing.assert_array_equal(files.read("change.tif"), 100 * np.int32(files.read("before.tif")) + files.read("after.tif"))
    tool = run("study-c", before=values["BEFORE"], after=values["AFTER"], samples=folder / "polygons.gpkg", class_field="class_1986",
               after_field="class_2001", output="tool.tif")
    assert f"<b>{tool['kappa']:.2f}</b>Kappa of the from-to map" in report()
    assert ", ".join(tool["rows"][-1]["before"]["selected"]) in report()
    mapped = next(row for row in tool["rows"] if row["name"] == tool["mapped"])
    assert f"A model of {mapped['before']['feature_count']} features" in Path("earlier.html").read_text(encoding="utf-8")


def test_study_c_leaves_clouds_out_of_the_change(process, data):
    folder = data / "landsat7-chiapas"
    clear = process("mask", INPUT=folder / "fmask_2002-04-16.tif", RULE="Fmask < 2", OUTPUT=NEW)["OUTPUT"]
    values = both_dates(folder / "landsat7_1999-11-18.tif", folder / "landsat7_2002-04-16.tif", folder / "training.gpkg", ["class"] * 2)
    process(C, **values, BEFORE_BANDS=[2, 3, 4], AFTER_BANDS=[2, 3, 4], AFTER_MASK=clear, ITERATIONS=3)
    clouds = files.read(folder / "fmask_2002-04-16.tif") >= 2
    assert clouds.any() and (files.read("change.tif")[clouds] == 0).all() and (files.read("change.tif")[~clouds] > 0).mean() > 0.99
    assert "No sample changes its class" in report()


def test_study_d_from_a_level_1_product(process, data):
    inputs = {"input": next((data / "landsat5-para/product").glob("*_MTL.txt")), "samples": data / "landsat5-para/training.gpkg"}
    process(D, INPUT=inputs["input"], SAMPLES=inputs["samples"], **TABLES, **{"majority:Map": "map.tif"})
    assert len(accuracies()) == report().count("<h2>Error matrix: ") == 5 and "thermal bands were not used" in report()
    run("study-d", **inputs, output="tool.tif")
    np.testing.assert_array_equal(files.read("map.tif"), files.read("tool.tif"))


def test_each_rows_map_is_loaded_as_a_layer_that_other_tools_take(project, process, data):
    folder = data / "landsat7-chiapas"
    samples = {"SAMPLES": str(folder / "training.gpkg"), "CLASS_FIELD": "class"}
    process("studyd", load=True, INPUT=folder / "landsat7_1999-11-18.tif", **samples, MAPS=Path("maps.tif").resolve())
    layers = {layer.name().partition(": ")[2]: layer for layer in project.mapLayers().values()}
    assert len(layers) == 5
    process("majority", INPUT=layers["SVM, rbf kernel"], SIZE=3, OUTPUT="from layer.tif")
    run("majority", input="maps.tif|band=4", size=3, output="from file.tif")
    run("majority", input="maps.tif|band=1", size=3, output="first.tif")
    np.testing.assert_array_equal(files.read("from layer.tif"), files.read("from file.tif"))
    assert (files.read("from layer.tif") != files.read("first.tif")).any()


def test_study_e_finds_roofs_among_ground_without_vegetation(process, data):
    folder = data / "enmap-potsdam"
    image, reference = folder / "enmap_potsdam.tif", files.read(folder / "reference.tif")
    roof = 1
    bare = files.read(process("mask", INPUT=image, RULE="NDVI <= 0.3 and not NDWI > 0", OUTPUT=NEW)["OUTPUT"]) == 1
    places, dataset = np.argwhere((reference == roof) & bare), files.bands(image)[0].dataset
    points = [(f"POINT ({files.place(x + 0.5, y + 0.5, dataset.GetGeoTransform())})", "roof") for y, x in places[[0, len(places) // 2, -1]]]
    process(E, INPUT=image, TARGETS=files.write_layer("targets.gpkg", points), TRUTH_RASTER=folder / "reference.tif", POSITIVE=str(roof),
            **{"train:Scores": "scores.tif", "train:Report": "report.html"})
    assert all(f"<bdi>{name}</bdi>" in report() for name in ("CEM", "MF", "ACE", "ASMF"))
    np.testing.assert_array_equal(np.isfinite(files.read("scores.tif")), bare)
