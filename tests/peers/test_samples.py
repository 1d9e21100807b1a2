"""Sample pixels beside GDAL's rasteriser, and separability beside its formulas in NumPy."""
from itertools import combinations

import numpy as np
import pytest
from osgeo import gdal

from support import files
from support.sidecar import run

SCENES = ["landsat5-para/landsat5_tm_1988-08-14.tif", "landsat7-chiapas/landsat7_1999-11-18.tif", "sentinel2-amazon/sentinel2_l2a.tif"]


def burnt(image, layer, name):
    target = gdal.Open(files.write_like("burnt.tif", np.zeros(files.read(image).shape[1:], np.uint8), image), gdal.GA_Update)
    gdal.Rasterize(target, str(layer), burnValues=[1], where=f"class = '{name}'")
    return target.ReadAsArray() == 1


@pytest.mark.parametrize("name", SCENES)
def test_a_polygon_takes_the_pixels_that_gdal_burns(data, name):
    image, layer = data / name, (data / name).with_name("training.gpkg")
    result = run("extract-samples", input=image, samples=layer, class_field="class", output="table.csv")
    table, values = files.read_csv("table.csv"), files.true_values(image)
    to_pixels = gdal.InvGeoTransform(gdal.Open(str(image)).GetGeoTransform())
    for entry in result["samples"]:
        own = [row for row in table if row["class"] == entry["name"]]
        columns, rows = np.array([gdal.ApplyGeoTransform(to_pixels, float(row["x"]), float(row["y"])) for row in own]).astype(int).T
        assert sorted(zip(rows, columns)) == sorted(zip(*np.nonzero(burnt(image, layer, entry["name"]))))
        np.testing.assert_allclose([[float(row[band]) for row in own] for band in result["features"]], values[:, rows, columns], rtol=1e-6)


def distances(first, second):
    (one, other), difference = (np.atleast_2d(np.cov(pixels)) for pixels in (first, second)), first.mean(axis=1) - second.mean(axis=1)
    mean, inverse, det = (one + other) / 2, np.linalg.inv, np.linalg.det
    bhattacharyya = difference @ inverse(mean) @ difference / 8 + np.log(det(mean) / np.sqrt(det(one) * det(other))) / 2
    divergence = (np.trace((one - other) @ (inverse(other) - inverse(one))) + difference @ (inverse(one) + inverse(other)) @ difference) / 2
    return 2 * (1 - np.exp(-bhattacharyya)), 2 * (1 - np.exp(-divergence / 8))


def test_separability_follows_its_formulas(data):
    image, layer = data / SCENES[0], data / "landsat5-para/training.gpkg"
    result = run("separability", input=image, samples=layer, class_field="class", bands=[1, 2, 3], best=2, report="r.html")
    values = files.true_values(image)[:3]
    pixels = {name: values[:, burnt(image, layer, name)] for name in sorted({row["class"] for row in files.read_layer(layer)})}
    assert [(pair["a"], pair["b"]) for pair in result["pairs"]] == list(combinations(pixels, 2))
    for pair in result["pairs"]:
        assert (pair["jeffries_matusita"], pair["transformed_divergence"]) == pytest.approx(distances(pixels[pair["a"]], pixels[pair["b"]]))
    scores = [
        np.mean([distances(pixels[a][list(chosen)], pixels[b][list(chosen)])[1] for a, b in combinations(pixels, 2)])
        for chosen in combinations(range(3), 2)]
    assert result["best"]["mean_divergence"] == pytest.approx(max(scores))
    assert "<svg" in open("r.html", encoding="utf-8").read()
