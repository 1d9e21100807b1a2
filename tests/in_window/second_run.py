"""Maps an image twice to one file through the tool's dialog."""
import shutil
from pathlib import Path

import processing
from hands import canvas, project, wait, wait_until
from qgis.core import QgsApplication, QgsProcessingOutputLayerDefinition, QgsRasterLayer

FOLDER = Path.cwd()


def run_dialog(image, samples):
    output = QgsProcessingOutputLayerDefinition(str(FOLDER / "map.tif"), project)
    values = {"INPUT": image, "SAMPLES": str(FOLDER / samples), "CLASS_FIELD": "class", "OUTPUT": output}
    dialog = processing.createAlgorithmDialog("sidecarrs:maplandcover", values)
    dialog.show()
    dialog.runAlgorithm()
    wait_until(dialog.wasExecuted)
    dialog.close()


def save_canvas(name):
    """As it is once QGIS has drawn what it was going to draw, without a refresh."""
    wait(1)
    canvas.saveAsImage(str(FOLDER / name))


def legends():
    return [[one.label for one in layer.renderer().classes()] for layer in project.mapLayers().values()]


def open_a_study():
    from sidecar_rs import modeler

    study = QgsApplication.processingRegistry().algorithmById("sidecarrs:Study D - SVM kernels and maximum likelihood")
    return len(modeler.open_copy(study).model().childAlgorithms())


def act(image):
    run_dialog(image, "first.gpkg")
    save_canvas("first.png")
    run_dialog(image, "second.gpkg")
    save_canvas("second.png")
    shown, extent = legends(), canvas.extent()

    project.removeAllMapLayers()
    for path in list(FOLDER.glob("map.*")):
        shutil.copy(path, FOLDER / path.name.replace("map", "fresh"))
    project.addMapLayer(QgsRasterLayer(str(FOLDER / "fresh.tif")))
    save_canvas("fresh.png")
    assert canvas.extent() == extent
    return {"legends": shown, "steps in the modeler": open_a_study()}
