"""The tools for years in QGIS."""
import datetime

import numpy as np

from support import files, long_series
from support.sidecar import run


def test_breaks_load_with_a_colour_for_each_year(process, project):
    dates = long_series.every(16, years=6)
    values = long_series.stable(dates, (10, 20), missed=0)
    values[55:, :, :5] -= 10
    values[80:, :, 5:] += 10
    results = process("findbreaks", load=True, INPUT=long_series.write("ndvi.tif", values, dates), OUTPUT="TEMPORARY_OUTPUT")
    layer, = project.mapLayers().values()
    legend = dict(layer.renderer().legendSymbologyItems())
    assert results["CHANGED_PIXELS"] == 200 and legend["2003"] != legend["2004"]


def test_yearly_maps_load_as_a_layer_each(process, project):
    truth = np.uint8(1 + (np.indices((20, 40))[1] < 20))
    values = np.float32(truth + np.random.default_rng(0).normal(0, 0.1, (3, 20, 40)))
    dates = [datetime.date(year, 7, 1) for year in (2019, 2020, 2021)]
    first = long_series.write("first.tif", values[:1], dates[:1])
    run("train", input=first, samples=files.write_raster("truth.tif", truth), classifier="mlc", model="m.srsmodel")
    process("mapyears", load=True, INPUT=long_series.write("all.tif", values, dates), MODEL="m.srsmodel", OUTPUT="TEMPORARY_OUTPUT")
    layers = sorted(project.mapLayers().values(), key=lambda layer: layer.name())
    assert [(layer.name()[-4:], layer.renderer().band()) for layer in layers] == [("2019", 1), ("2020", 2), ("2021", 3)]
