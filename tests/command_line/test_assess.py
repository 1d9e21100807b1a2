import numpy as np
import pytest

from support import files
from support.sidecar import refusal, run, warning

# The RBF error matrix of Arekhi and Adibnejad; rows are the map.
STUDY_D = [
    [111, 0, 8, 3, 2, 0], [0, 67, 0, 0, 0, 0], [0, 0, 95, 0, 0, 0], [0, 0, 0, 72, 0, 0], [6, 0, 0, 0, 23, 0], [0, 0, 0, 0, 0, 50]]


@pytest.mark.parametrize("kind", ["points", "raster", "points that share pixels"])
def test_the_published_matrix_gives_the_published_figures(kind):
    mapped, truth = np.repeat(np.indices((6, 6)).reshape(2, -1) + 1, np.ravel(STUDY_D), axis=1).astype(np.uint8)
    columns = np.searchsorted(mapped, mapped) if "share" in kind else range(len(mapped))
    samples = files.write_raster("truth.tif", truth[None]) if kind == "raster" else files.write_layer(
        "truth.gpkg", [(files.point(int(column), 0), int(label)) for column, label in zip(columns, truth)])
    result = run("assess", input=files.write_raster("map.tif", mapped[None]), samples=samples, class_field="class")
    accuracy, classes = result["accuracy"], result["accuracy"]["classes"]
    assert accuracy["matrix"] == STUDY_D
    assert (round(accuracy["overall_accuracy"], 4), round(accuracy["kappa"], 4)) == (0.9565, 0.9459)
    assert [round(100 * one["commission_error"], 2) for one in classes] == [10.48, 0, 0, 0, 20.69, 0]
    assert [round(100 * one["omission_error"], 2) for one in classes] == [5.13, 0, 7.77, 4, 8, 0]
    assert classes[0]["f1"] == pytest.approx(2 * 111 / (124 + 117))
    assert (result["overall_accuracy"], result["kappa"]) == (accuracy["overall_accuracy"], accuracy["kappa"])


def test_classes_are_matched_by_name_and_the_union_is_reported():
    def name_classes(dataset):
        dataset.GetRasterBand(1).SetCategoryNames(["", "water", "forest", "urban"])

    files.write_raster("map.tif", np.array([[1, 1, 2, 2, 3, 0]], np.uint8), nodata=0, edit=name_classes)
    labels = ["Water", "Water", "forest", "snow", "forest", "forest"]
    files.write_layer("truth.gpkg", [(files.point(column, 0), label) for column, label in enumerate(labels)])
    result = run("assess", input="map.tif", samples="truth.gpkg", class_field="class", report="r.html")
    classes = {one["name"]: one for one in result["accuracy"]["classes"]}
    assert list(classes) == ["water", "forest", "urban", "snow"]
    assert result["accuracy"]["matrix"] == [[2, 0, 0, 0], [0, 1, 0, 1], [0, 1, 0, 0], [0, 0, 0, 0]]
    assert classes["urban"]["producers_accuracy"] is None and classes["snow"]["users_accuracy"] is None
    assert "'forest' 1" in warning(result, "on the map's nodata")
    assert "n/a" in open("r.html", encoding="utf-8").read()


def test_a_continuous_raster_is_not_a_class_map(scene):
    assert "'image.tif' is not a class map: it has 3 bands" in refusal("assess", **scene.arguments())
    files.write_raster("ndvi.tif", scene.values[0] / 10000)
    assert "'ndvi.tif' is not a class map" in refusal("majority", input="ndvi.tif", output="out.tif")
