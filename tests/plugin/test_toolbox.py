"""The tools as an analyst meets them in QGIS."""
import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from qgis.core import (
    QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback,
    QgsProcessingModelChildParameterSource as Source, QgsProcessingOutputLayerDefinition, QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile, QgsProcessingParameterRasterLayer)

from support import files, peer_accuracy, synthetic
from support.models import saved_model
from support.sidecar import ROOT, eventually, run


def algorithm(name):
    return QgsApplication.processingRegistry().algorithmById(f"sidecarrs:{name}")


IMAGES = ["landsat5-para/landsat5_tm_1988-08-14.tif", "landsat7-chiapas/landsat7_1999-11-18.tif", "sentinel2-amazon/sentinel2_l2a.tif"]
each_image = pytest.mark.parametrize("image, classifier", [
    pytest.param(image, classifier, marks=[] if row == column else pytest.mark.slow)
    for row, image in enumerate(IMAGES) for column, classifier in enumerate(["mlc", "svm", "rf"])])


@each_image
def test_real_imagery_is_mapped_as_without_qgis(process, data, image, classifier):
    image, samples = data / image, (data / image).with_name("training.gpkg")
    results = process(
        "maplandcover", INPUT=image, SAMPLES=samples, CLASS_FIELD="class", CLASSIFIER=classifier,
        OUTPUT="TEMPORARY_OUTPUT", REPORT="TEMPORARY_OUTPUT")
    direct = run("map-land-cover", input=image, samples=samples, class_field="class", classifier=classifier, output="direct.tif")
    print(f"overall accuracy {results['OVERALL_ACCURACY']:.3f}, kappa {results['KAPPA']:.3f}")
    np.testing.assert_array_equal(files.read(results["OUTPUT"]), files.read("direct.tif"))
    assert (results["OVERALL_ACCURACY"], results["KAPPA"]) == (direct["overall_accuracy"], direct["kappa"])
    assert "Error matrix" in Path(results["REPORT"]).read_text(encoding="utf-8")


@pytest.mark.one_qgis
@each_image
def test_real_imagery_is_mapped_as_well_as_by_scikit_learn(data, image, classifier):
    given = {"input": data / image, "samples": (data / image).with_name("training.gpkg"), "class_field": "class"}
    direct = run("map-land-cover", **given, classifier=classifier, output="direct.tif")
    run("extract-samples", **given, output="table.csv")
    assert direct["overall_accuracy"] >= peer_accuracy.lowest_of_five("table.csv", classifier, direct["features"]) - 0.02


def test_every_tool_has_native_widgets_and_help(plugin):
    catalogue = json.loads((ROOT / "qgis-plugin/sidecar_rs/catalogue.json").read_text(encoding="utf-8"))
    for tool in catalogue["tools"]:
        found = algorithm(tool["name"].replace("-", ""))
        for parameter in tool["parameters"]:
            definition = found.parameterDefinition(parameter["name"].upper().replace("-", "_"))
            assert definition.help() and bool(definition.flags() & definition.FlagAdvanced) == parameter.get("advanced", False)
    found = algorithm("maplandcover")
    assert [found.parameterDefinition(key).type() for key in ("INPUT", "SAMPLES", "CLASS_FIELD", "BANDS", "CLASSIFIER", "EXTENT")] == [
        "raster", "source", "field", "band", "enum", "extent"]
    assert found.outputDefinition("REPORT").type() == "outputHtml" and "The random forest does well" in found.shortHelpString()


def test_the_loaded_map_has_its_legend(process, project, scene):
    names = ["<b>crop</b>", "جنگل", "water"]
    files.write_layer("named.gpkg", scene.polygons(names))
    process(
        "maplandcover", load=True, INPUT=scene.image, SAMPLES="named.gpkg", CLASS_FIELD="class", OUTPUT="TEMPORARY_OUTPUT",
        CONFIDENCE="confidence.tif")
    renderers = {layer.renderer().type(): layer.renderer() for layer in project.mapLayers().values()}
    classes = renderers["paletted"].classes()
    assert [(one.value, one.label) for one in classes] == list(enumerate(sorted(names), 1))
    assert classes[1].color.blue() > max(classes[1].color.red(), classes[1].color.green())
    assert (renderers["singlebandpseudocolor"].classificationMin(), renderers["singlebandpseudocolor"].classificationMax()) == (0, 1)


@pytest.mark.parametrize("image, samples", [("a.tif", "b.gpkg"), ("b.tif", "a.gpkg")])
def test_a_loaded_raster_does_not_hide_the_layer_that_came_with_it(process, project, image, samples):
    process("demodata", load=True, SIZE=200, OUTPUT=image, SAMPLES=samples)
    assert [node.layer().source()[-4:] for node in project.layerTreeRoot().children()] == ["gpkg", ".tif"]


@pytest.mark.parametrize("tool", ["maplandcover", "automap"])
def test_a_background_task_as_the_dialog_runs_it_loads_its_styled_map(project, scene, tool):
    from processing.gui.Postprocessing import handleAlgorithmResults

    context, feedback, endings = QgsProcessingContext(), QgsProcessingFeedback(), []
    context.setProject(project)
    values = {"INPUT": scene.image, "SAMPLES": scene.samples, "CLASS_FIELD": "class"}
    values["OUTPUT"] = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project)
    values["CONFIDENCE"] = QgsProcessingOutputLayerDefinition("", project)  # As an empty cell of the batch dialog.
    task = QgsProcessingAlgRunnerTask(algorithm(tool), values, context, feedback)
    task.executed.connect(lambda succeeded, _: endings.append(succeeded))
    QgsApplication.taskManager().addTask(task)
    assert eventually(lambda: QgsApplication.processEvents() or endings) == [True]
    assert len(context.layersToLoadOnCompletion()) == 1
    handleAlgorithmResults(algorithm(tool), context, feedback)
    [layer] = project.mapLayers().values()
    assert [one.label for one in layer.renderer().classes()] == synthetic.NAMES


def test_a_saved_model_chains_train_classify_majority_and_polygonize(process, project, scene):
    image, fixed, after = Source.fromModelParameter("image"), Source.fromStaticValue, Source.fromChildOutput
    steps = {
        "train": ("sidecarrs:train", {
            "INPUT": image, "SAMPLES": Source.fromModelParameter("samples"), "CLASS_FIELD": fixed("class"), "CLASSIFIER": fixed("svm")}),
        "classify": ("sidecarrs:classify", {"INPUT": image, "MODEL": after("train", "MODEL")}),
        "majority": ("sidecarrs:majority", {"INPUT": after("classify", "OUTPUT"), "SIZE": fixed(3)}),
        "pixels": ("native:pixelstopolygons", {
            "INPUT_RASTER": after("majority", "OUTPUT"), "RASTER_BAND": fixed(1), "FIELD_NAME": fixed("DN")}),
        "polygons": ("gdal:polygonize", {
            "INPUT": after("majority", "OUTPUT"), "BAND": fixed(1), "FIELD": fixed("DN"), "EIGHT_CONNECTEDNESS": fixed(False)}),
    }
    inputs = [QgsProcessingParameterRasterLayer("image"), QgsProcessingParameterFeatureSource("samples")]
    reopened = saved_model(inputs, steps, ["majority", "pixels", "polygons"])
    scene.values[:, 50, 3] = synthetic.MEANS[2]
    files.write_raster(scene.image, scene.values)
    outputs = {"majority:out": "TEMPORARY_OUTPUT", "pixels:out": Path("pixels.gpkg").resolve(), "polygons:out": Path("p.gpkg").resolve()}
    process(reopened, load=True, image=scene.image, samples=scene.samples, **outputs)
    assert sorted(row["DN"] for row in files.read_layer("p.gpkg")) == [1, 2, 3]
    assert np.bincount([int(row["DN"]) for row in files.read_layer("pixels.gpkg")]).tolist() == [0, 3000, 3000, 3000]
    [smoothed] = [layer for layer in project.mapLayers().values() if layer.providerType() == "gdal"]
    assert [one.label for one in smoothed.renderer().classes()] == synthetic.NAMES


def test_one_model_goes_from_a_landsat_product_to_a_land_cover_map(process, data):
    given, after = Source.fromModelParameter, Source.fromChildOutput
    model = saved_model([QgsProcessingParameterFile("product"), QgsProcessingParameterFeatureSource("samples")], {
        "calibrate": ("sidecarrs:calibrate", {"INPUT_FILE": given("product")}),
        "features": ("sidecarrs:definefeatures", {"INPUT": after("calibrate", "OUTPUT"), "INDICES": ["EVI", "NDMI"]}),
        "map": ("sidecarrs:maplandcover", {
            "INPUT": after("calibrate", "OUTPUT"), "FEATURES": after("features", "OUTPUT"), "SAMPLES": given("samples"),
            "CLASS_FIELD": "class"}),
    }, ["map"])
    parts = process(
        "splitsamples", SAMPLES=data / "landsat5-para/training.gpkg", CLASS_FIELD="class", OUTPUT="a.gpkg", VALIDATION_OUTPUT="b.gpkg")
    product = data / "landsat5-para/product/LT52240631988227CUB02_MTL.txt"
    made = process(model, product=product, samples=parts["OUTPUT"], **{"map:out": "map.tif"})
    assert process("assess", INPUT=made["map:out"], SAMPLES=parts["VALIDATION_OUTPUT"], CLASS_FIELD="class")["OVERALL_ACCURACY"] > 0.97


def test_a_script_may_give_several_images_a_label_raster_and_an_extent_in_any_crs(process, scene):
    labels = files.write_raster("labels.tif", scene.truth.astype(np.uint8))
    later = files.write_raster("later.tif", scene.values + np.random.default_rng(1).normal(size=scene.values.shape))
    results = process(
        "maplandcover", INPUT=[scene.image, later], SAMPLES=labels, BANDS=[1, 3], CLASSIFIER="mlc", OUTPUT="map.tif", RESULT="r.json",
        EXTENT="15.00001,15.0032,36.1,36.2 [EPSG:4326]")
    assert json.loads(Path(results["RESULT"]).read_text())["features"] == ["green t1", "nir t1", "band 1 t2", "band 3 t2"]
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth[:, :29])


def test_the_sample_tools_chain_and_their_tables_load(process, project, scene):
    parts = process(
        "splitsamples", SAMPLES=scene.samples, CLASS_FIELD="class", OUTPUT="TEMPORARY_OUTPUT", VALIDATION_OUTPUT="TEMPORARY_OUTPUT")
    table = process("extractsamples", load=True, INPUT=scene.image, SAMPLES=parts["OUTPUT"], CLASS_FIELD="class", OUTPUT="TEMPORARY_OUTPUT")
    [layer] = project.mapLayers().values()
    assert layer.featureCount() == table["ROWS"] and layer.fields().field("nir").isNumeric()
    assert process("separability", TABLE=layer, TABLE_CLASS_FIELD="class")["LOWEST_JEFFRIES_MATUSITA"] == pytest.approx(2)
    best = process("compareclassifiers", TABLE=layer, CLASSIFIERS=["mlc", "sam"], MODEL="TEMPORARY_OUTPUT", OUTPUT="table.csv")
    assert len(files.read_csv("table.csv")) == 2
    mapped = process("classify", INPUT=scene.image, MODEL=best["MODEL"], OUTPUT="TEMPORARY_OUTPUT")
    assert process("assess", INPUT=mapped["OUTPUT"], SAMPLES=parts["VALIDATION_OUTPUT"], CLASS_FIELD="class")["KAPPA"] == 1


def test_bad_input_reads_as_one_sentence(process, scene):
    with pytest.raises(QgsProcessingException, match="^Class field: 'samples.gpkg' has no field 'نوع'; choose one of 'class', 'fid'.$"):
        process("maplandcover", INPUT=scene.image, SAMPLES=scene.samples, CLASS_FIELD="نوع", OUTPUT="map.tif")
    assert not Path("map.tif").exists()


def test_the_batch_dialog_can_list_reports(plugin):
    from processing.core.ProcessingResults import resultsList
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from sidecar_rs.batch import let_reports_be_listed

    restore, algorithm = let_reports_be_listed(), plugin.provider.algorithm("maplandcover")
    load = getattr(BatchAlgorithmDialog, "loadHtmlResults", None) or BatchAlgorithmDialog.loadHTMLResults
    load(SimpleNamespace(algorithm=lambda: algorithm), {"REPORT": "first.html"}, 0)
    restore()
    assert resultsList.getResults()[-1].filename == "first.html" and resultsList.getResults()[-1].timestamp
