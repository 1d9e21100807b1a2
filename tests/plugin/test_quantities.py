"""Mapping a quantity in QGIS."""
from pathlib import Path

import numpy as np

from support import files
from support.sidecar import run


def test_the_map_and_its_bounds_load_with_one_ramp(process, project, data):
    image, plots = data / "enmap-potsdam/enmap_potsdam.tif", data / "enmap-potsdam/vegetation_fraction.gpkg"
    results = process(
        "mapvalues", load=True, INPUT=image, SAMPLES=plots, VALUE_FIELD="vegetation_fraction", OUTPUT="TEMPORARY_OUTPUT",
        LOWER="TEMPORARY_OUTPUT", UPPER="TEMPORARY_OUTPUT", REPORT="TEMPORARY_OUTPUT")
    direct = run("map-values", input=image, samples=plots, output="direct.tif")
    np.testing.assert_array_equal(files.read(results["OUTPUT"]), files.read("direct.tif"))
    assert results["RMSE"] == direct["fit"]["rmse"] and "Observed against predicted" in Path(results["REPORT"]).read_text(encoding="utf-8")

    ends = np.percentile([plot["vegetation_fraction"] for plot in files.read_layer(plots)], [2, 98])
    renderers = [layer.renderer() for layer in project.mapLayers().values()]
    np.testing.assert_allclose([[one.classificationMin(), one.classificationMax()] for one in renderers], [ends] * 3, atol=1e-6)
