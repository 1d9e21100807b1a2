"""What the toolbox says, and how it is found. tests/packages/test_window.py has the dialogs themselves."""
import json
from pathlib import Path

import pytest
from qgis.core import QgsFeatureRequest, QgsProcessingException, QgsProcessingFeatureSourceDefinition, QgsRasterLayer, QgsVectorLayer
from qgis.gui import QgsProcessingToolboxProxyModel

from support import files


def found_by(text):
    model = QgsProcessingToolboxProxyModel()
    model.setFilterString(text)
    toolbox = model.toolboxModel()

    def leaves(parent):
        for row in range(model.rowCount(parent)):
            index = model.index(row, 0, parent)
            algorithm = toolbox.algorithmForIndex(model.mapToSource(index))
            yield from [algorithm.id()] if algorithm else leaves(index)

    return {name.partition(":")[2] for name in leaves(model.index(-1, -1)) if name.startswith("sidecarrs:")}


@pytest.mark.parametrize("text, wanted", [
    ("supervised", {"automap", "maplandcover", "train", "classify"}), ("SVM", {"maplandcover", "train", "compareclassifiers"}),
    ("confusion matrix", {"assess", "maplandcover"}), ("GLCM", {"texture"})])
def test_a_search_finds_the_tools_by_an_analysts_words(text, wanted):
    assert wanted <= found_by(text) and "majority" not in found_by(text)


def test_groups_sort_in_the_order_of_work_and_keep_their_ids(plugin):
    groups = sorted({algorithm.group() for algorithm in plugin.provider.algorithms()})
    assert [group.partition(" ")[2] for group in groups] == [
        "Getting started", "Preparation", "Samples", "Features", "Selection", "Classification", "Tidying a map",
        "Objects and clusters", "Quantities",
        "Change", "Through the years", "Detection", "Accuracy", "Export", "Published studies"]
    assert plugin.provider.algorithm("train").groupId() == "classification"


def test_a_message_uses_the_dialogs_labels_and_the_layers_names_but_leaves_field_names(process, project, scene):
    rows = [(wkt, name, "large") for wkt, name in scene.features]
    layer = QgsVectorLayer(files.write_layer("typed.gpkg", rows, fields=["class", "size"]), "Field survey")
    project.addMapLayer(layer)
    with pytest.raises(QgsProcessingException, match="Class field: 'Field survey' has no field 'kind'; choose one of 'class', 'size'"):
        process("maplandcover", INPUT=scene.image, SAMPLES=layer, CLASS_FIELD="kind", OUTPUT="map.tif")

    holed = QgsRasterLayer(files.write_raster("unnamed.tif", scene.values), "Spring")
    project.addMapLayer(holed)
    with pytest.raises(QgsProcessingException, match='"Sensor"'):
        process("indices", INPUT=holed, OUTPUT="ndvi.tif")


@pytest.mark.parametrize("name, driver", [("wrong.shp", "ESRI Shapefile"), ("wrong.gpkg", "GPKG")])
def test_a_sample_to_check_has_the_id_that_qgis_shows_and_a_place_inside_it(process, project, scene, name, driver):
    rows = [(files.box(0, 0, 2, 2), "unused")] * 3 + scene.features + [(files.box(2, 14, 5, 5), "water")]
    layer = QgsVectorLayer(files.write_layer(name, rows, driver=driver))
    project.addMapLayer(layer)
    layer.selectByExpression("class <> 'unused'")
    selected = QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)
    process("train", INPUT=scene.image, SAMPLES=selected, RESULT="result.json", REPORT="report.html")

    suspect, = json.loads(Path("result.json").read_text())["suspect_samples"]
    feature, = layer.getFeatures(QgsFeatureRequest(suspect["id"]))
    assert feature.id() == max(layer.allFeatureIds()) and feature.geometry().boundingBox().contains(suspect["x"], suspect["y"])
    assert f"feature {feature.id()}, at " in Path("report.html").read_text(encoding="utf-8")


def test_a_study_takes_the_class_field_by_itself(process, scene):
    study = "sidecarrs:Study D - SVM kernels and maximum likelihood"
    result = process(study, INPUT=scene.image, SAMPLES=scene.samples, **{"majority:Map": "map.tif"})
    assert (files.read(result["majority:Map"]) == scene.truth).all()
