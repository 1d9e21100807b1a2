"""QGIS against a TLS server that shares no folder with it."""
import os
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsApplication, QgsProcessingException, QgsProcessingModelChildParameterSource as Source, QgsProcessingParameterFeatureSource,
    QgsProcessingParameterRasterLayer, QgsRasterLayer, QgsRasterRange, QgsSettings)

from support import files, synthetic, world
from support.feedback import AtStage
from support.models import saved_model
from support.spellings import SPELLINGS


@pytest.fixture
def use(setting, certificate):
    assert QgsApplication.authManager().setMasterPassword("master", True)

    def connect(server):
        setting("SIDECARRS_SERVER", server.url if server else "")
        setting("SIDECARRS_CERTIFICATE", str(certificate))
        setting("SIDECARRS_TOKEN", server.token if server else "")

    return connect


def test_a_model_chain_gives_the_local_result_with_its_style(process, project, use, shared, data):
    folder = data / "landsat7-chiapas"
    image = Source.fromModelParameter("image")
    model = saved_model([QgsProcessingParameterRasterLayer("image"), QgsProcessingParameterFeatureSource("samples")], {
        "features": ("sidecarrs:definefeatures", {"INPUT": image, "TEXTURES": ["contrast"], "BANDS": [3, 4]}),
        "train": ("sidecarrs:train", {
            "INPUT": image, "SAMPLES": Source.fromModelParameter("samples"), "CLASS_FIELD": "class",
            "FEATURES": Source.fromChildOutput("features", "OUTPUT")}),
        "classify": ("sidecarrs:classify", {"INPUT": image, "MODEL": Source.fromChildOutput("train", "MODEL")}),
        "majority": ("sidecarrs:majority", {"INPUT": Source.fromChildOutput("classify", "OUTPUT")})}, ["majority"])
    legends = []
    for name, server in (("here", None), ("there", shared)):
        use(server)
        project.clear()
        process(model, load=True, image=folder / "landsat7_1999-11-18.tif", samples=folder / "training.gpkg", **{
            "majority:out": os.path.abspath(f"{name}.tif")})
        [layer] = project.mapLayers().values()
        legends.append([(one.value, one.label, one.color.name()) for one in layer.renderer().classes()])
    np.testing.assert_array_equal(files.read("there.tif"), files.read("here.tif"))
    assert legends[0] == legends[1] and len(legends[0]) == 5 and shared.stored()


def test_the_token_is_in_the_credential_store_and_in_no_file_as_text(use, shared):
    from processing.core.ProcessingConfig import ProcessingConfig

    use(shared)
    QgsSettings().sync()
    assert ProcessingConfig.getSetting("SIDECARRS_TOKEN") == "(in the credential store)"
    assert QgsApplication.authManager().authSetting("SIDECARRS_TOKEN", "", True) == shared.token
    for path in (QgsSettings().fileName(), QgsApplication.authManager().authenticationDatabasePath()):
        assert shared.token.encode() not in Path(path).read_bytes()


@pytest.mark.parametrize("edited", [False, True], ids=["file", "nodata set in QGIS"])
def test_only_the_needed_extent_is_sent_and_the_results_are_the_local_ones(process, use, start_shared, scene, edited):
    noise = np.random.default_rng(0).normal(0, 500, (3, 2000, 1800))
    values = np.int16(np.tile(scene.values, (1, 20, 20)) + noise)
    layer = QgsRasterLayer(files.write_raster("wide.tif", values, -9999, synthetic.BANDS), "wide")
    if edited:
        layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(0, 9)])
    points = [(files.point(900 + n % 90, 1000 + 7 * n % 100), synthetic.NAMES[n % 90 // 30]) for n in range(300)]
    learning = {"INPUT": layer, "SAMPLES": files.write_layer("points.gpkg", points), "CLASS_FIELD": "class", "TREES": 10}
    learning["FEATURES"] = process("definefeatures", INPUT=layer, TEXTURES=["mean"], WINDOWS="9", OUTPUT="f.srsfeatures")["OUTPUT"]
    extent, results = "510005,510500,3989000,3989500 [EPSG:32633]", []
    with start_shared() as server:
        for name, chosen in (("here", None), ("there", server)):
            use(chosen)
            results.append([
                process("train", **learning)["KAPPA"],
                process("maplandcover", **learning, EXTENT=extent, SIZE=5, OUTPUT=f"{name}.tif")["KAPPA"]])
        sent = max(os.path.getsize(os.path.join(folder, name)) for folder, _, names in os.walk(server.temp) for name in names)
    assert results[0] == results[1] and sent < os.path.getsize("wide.tif") / 10
    np.testing.assert_array_equal(files.read("there.tif"), files.read("here.tif"))
    assert files.bands("there.tif")[0].dataset.GetGeoTransform() == files.bands("here.tif")[0].dataset.GetGeoTransform()


def test_an_automatic_map_of_an_extent_still_learns_from_the_whole_image(process, use, shared, scene):
    values = np.tile(scene.values, (1, 6, 6)) + np.random.default_rng(0).normal(0, 900, (3, 600, 540))
    values[:, 400:] *= 3
    learning = {"INPUT": files.write_raster("wide.tif", np.int16(values)), "SAMPLES": scene.samples, "CLASS_FIELD": "class", "FOLDS": 0}
    for name, server in (("here", None), ("there", shared)):
        use(server)
        process("automap", **learning, EXTENT="500000,500900,3999000,4000000 [EPSG:32633]", OUTPUT="map.tif", PROBABILITIES=f"{name}.tif")
    np.testing.assert_array_equal(files.read("there.tif"), files.read("here.tif"))


@pytest.mark.parametrize("spelling", [
    "mask band", "alpha band", "nodata by band", "scale and offset", "ENVI in micrometres", "undeclared -9999", "in a ZIP", "ENVI header",
    "two tiles", "control points"])
def test_what_is_missing_and_what_bands_mean_survives_the_journey(process, use, shared, spelling):
    image = SPELLINGS["image.tif later.tif", spelling](Path("image.tif").absolute())
    use(shared)
    red, nir = world.reflectance("image.tif", np.nan)[2:4]
    np.testing.assert_allclose(
        files.read(process("indices", INPUT=image, EXPRESSIONS="R840 - R660", OUTPUT="o.tif")["OUTPUT"]), nir - red, atol=1e-6)


def test_products_legends_and_folders_survive_the_journey(process, use, shared, data):
    use(shared)
    [item] = (data / "stac").glob("S2A*/*.json")
    red, nir = (files.read(item.with_name(f"{band}.tif")).astype(float) for band in ("B04", "B08"))
    dvi = files.read(process("indices", INPUT=item, INDICES=["DVI"], OUTPUT="o.tif")["OUTPUT"])
    np.testing.assert_allclose(dvi, np.where(red * nir == 0, np.nan, (nir - red) / 10000), atol=1e-6)

    classes = SPELLINGS["map.tif", "ArcGIS's table"](Path("map.tif").absolute())
    samples = SPELLINGS["samples.gpkg", "KML folders"](Path("samples.gpkg").absolute())
    assert process("assess", INPUT=classes, SAMPLES=samples, CLASS_FIELD="folder")["OVERALL_ACCURACY"] == 1


def test_progress_is_shown_for_uploads_and_downloads(process, use, shared):
    use(shared)
    image, seen = files.write_raster("a.tif", np.random.default_rng(os.getpid()).random((2, 1000, 1000), np.float32)), {}
    feedback = AtStage(None, None)
    feedback.setProgressText = lambda text: seen.update({text: []})
    feedback.progressChanged.connect(lambda percent: list(seen.values())[-1].append(percent))
    process("stack", feedback=feedback, INPUT=image, OUTPUT="o.tif")
    for stage in ("Sending a layer to the sidecar", "Fetching the results"):
        assert len([percent for percent in seen[stage] if 0 < percent < 100]) >= 2


def test_faults_of_the_connection_are_explained(process, use, setting, start_shared, quick, slow, closed_port):
    with start_shared() as server:
        for name, value, message in [
                ("TOKEN", "wrong", "token: it is missing or wrong"), ("CERTIFICATE", "", "SSL.*check its address and certificate"),
                ("CERTIFICATE", quick["INPUT"], "holds no PEM certificate"), ("SERVER", f"127.0.0.1:{closed_port}", "does not answer")]:
            use(server)
            setting(f"SIDECARRS_{name}", value)
            with pytest.raises(QgsProcessingException, match=message):
                process("maplandcover", **quick)
        use(server)
        with pytest.raises(QgsProcessingException, match="the connection was lost.*run the tool again"):
            process("maplandcover", feedback=AtStage("Training", lambda _: server.process.kill()), **slow)
    assert not os.path.exists("slow.tif")
