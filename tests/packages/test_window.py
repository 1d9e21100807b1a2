"""The Linux ZIP in a new profile of the QGIS application itself, with its dialog and its canvas."""
import os
import shutil

import openpyxl
import pytest

from support import client_job, files
from support.window import current_qgis, debians_qgis, run_in_window


@pytest.mark.parametrize("qgis", [debians_qgis, current_qgis])
def test_after_a_class_is_added_the_canvas_equals_that_of_a_fresh_load(qgis, data, tmp_path):
    samples = data / "sentinel2-amazon/training.gpkg"
    classes = sorted({row["class"] for row in files.read_layer(samples)})

    # Without the first class, every other has another code.
    files.gdal.VectorTranslate("first.gpkg", str(samples), where=f"class <> '{classes[0]}'")
    shutil.copy(samples, "second.gpkg")
    outcome = run_in_window(qgis, "second_run", tmp_path, image=samples.with_name("sentinel2_l2a.tif"))

    assert outcome["legends"] and all(legend == classes for legend in outcome["legends"])
    assert (files.read("second.png") == files.read("fresh.png")).all()
    assert (files.read("first.png") != files.read("fresh.png")).any()
    assert outcome["steps in the modeler"] > 1


@pytest.mark.parametrize("qgis", [debians_qgis, current_qgis])
def test_the_dialogs_run_as_they_open_and_each_has_its_page_in_the_manual(qgis, data, tmp_path):
    samples = shutil.copy(data / "sentinel2-amazon/training.gpkg", tmp_path)
    outcome = run_in_window(qgis, "dialogs", tmp_path, image=data / "sentinel2-amazon/sentinel2_l2a.tif", samples=samples)

    # It was 2,778 with its advanced parameters.
    assert outcome["height"] < 1200
    assert len(outcome["help"]) > 40 and all(outcome["help"].values()), outcome["help"]


@pytest.mark.parametrize("qgis", [debians_qgis, current_qgis])
def test_a_finished_map_gives_all_that_a_client_gets_in_six_actions(qgis, data, tmp_path):
    class_map, points, districts = client_job.finish(data)
    decoys = {"image": tmp_path / "composite.tif", "training": tmp_path / "training.gpkg"}
    outcome = run_in_window(qgis, "handing_on", tmp_path, class_map=class_map, points=points, districts=districts, decoys=decoys)

    assert outcome["actions"] <= 6 and outcome["layouts"] == 1
    assert all(path and os.path.getsize(path) for path in outcome["files"].values()), outcome["files"]
    assert "Estimated by district" in openpyxl.load_workbook(outcome["files"]["WORKBOOK"]).sheetnames
