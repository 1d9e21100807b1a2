"""The Linux ZIP in a new profile of the QGIS application itself, with its dialog and its canvas."""
import shutil

import pytest

from support import files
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
