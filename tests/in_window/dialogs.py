"""The toolbox's dialogs as a newcomer meets them: nothing is typed, and every run is the one before it again."""
from pathlib import Path

import processing
from hands import iface, photograph, project, wait, wait_until
from qgis.core import (
    QgsApplication, QgsCategorizedSymbolRenderer, QgsFillSymbol, QgsProcessingModelAlgorithm, QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource, QgsRendererCategory)
from qgis.gui import QgsCheckableComboBox, QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QScrollArea, QTextEdit

COLOURS = {"dryout": "#ffaa00", "forest": "#00ff00", "village": "#ff00ff", "water": "#00ffff"}


def open_dialog(name, **values):
    dialog = processing.createAlgorithmDialog(f"sidecarrs:{name}", values)
    dialog.resize(900, 900)
    dialog.show()
    wait(0.1)
    return dialog


def run(dialog):
    """The layers that it adds."""
    before = set(project.mapLayers())
    dialog.runAlgorithm()
    wait_until(dialog.wasExecuted, seconds=60)
    wait(0.2)
    assert dialog.results(), dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    return [layer for key, layer in project.mapLayers().items() if key not in before]


def legend(layer):
    return {one.label: one.color.name() for one in layer.renderer().classes()}


def labels(dialog):
    return [label.text() for label in dialog.mainWidget().findChildren(QLabel) if label.isVisible()]


def first_run():
    dialog = open_dialog("maplandcover")
    photograph("map land cover", dialog)
    assert {"Image", "Training samples", "Class field", "Classifier"} <= set(labels(dialog))
    assert "Random forest" in [box.currentText() for box in dialog.findChildren(QComboBox)]
    sections = [box for box in dialog.findChildren(QgsCollapsibleGroupBoxBasic) if box.isVisible()]
    assert len(sections) > 5 and all(box.isCollapsed() for box in sections)
    content = dialog.mainWidget().findChild(QScrollArea).widget()
    height = content.sizeHint().height()
    for box in sections:
        box.setCollapsed(False)
    wait(0.2)
    photograph("all sections", content)

    class_map, = run(dialog)
    assert class_map.name() == "amazon: Land cover (Random forest)" and legend(class_map) == COLOURS
    return class_map, height


def later_runs(image, class_map):
    iface.setActiveLayer(class_map)
    for name in ("automap", "Study D - SVM kernels and maximum likelihood"):
        dialog = open_dialog(name)
        photograph(name, dialog)
        values = dialog.createProcessingParameters()
        assert project.mapLayer(values["INPUT"]) is image or values["INPUT"] == image.source(), values["INPUT"]
        assert values["CLASS_FIELD"] == "class"
        dialog.close()

    renderer = class_map.renderer()
    classes = renderer.classes()
    classes[0].color = QColor("#123456")
    class_map.setRenderer(type(renderer)(class_map.dataProvider(), 1, classes))
    iface.setActiveLayer(image)
    filtered, = run(open_dialog("majority"))
    assert legend(filtered) == {**COLOURS, "dryout": "#123456"}

    dialog = open_dialog("classchange")
    values = dialog.createProcessingParameters()
    assert values["BEFORE"] != values["AFTER"]
    dialog.close()

    run(open_dialog("train", CLASSIFIER="mlc"))
    dialog = open_dialog("classify")
    photograph("classify", dialog)
    assert [legend(layer) for layer in run(dialog)] == [COLOURS]


def choices_keep_their_values():
    dialog = open_dialog("indices", INDICES=["NDWI", "NDVI"])
    photograph("indices", dialog)
    box = dialog.findChild(QgsCheckableComboBox)
    box.toggleItemCheckState(box.findText("NBR: Normalised burn ratio"))
    assert len(box.checkedItems()) == 3 and dialog.createProcessingParameters()["INDICES"] == ["NDWI", "NDVI", "NBR"]
    dialog.close()


def every_dialog_opens():
    algorithms = QgsApplication.processingRegistry().providerById("sidecarrs").algorithms()
    for algorithm in algorithms:
        open_dialog(algorithm.name()).close()
    return [QUrl(algorithm.helpUrl()) for algorithm in algorithms]


def leads_somewhere(url):
    page = Path(url.toLocalFile())
    return page.is_file() and (not url.fragment() or f'id="{url.fragment()}"' in page.read_text(encoding="utf-8"))


def batch_and_modeler():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog

    registry = QgsApplication.processingRegistry()
    batch = BatchAlgorithmDialog(registry.createAlgorithmById("sidecarrs:maplandcover"))
    wait(0.1)
    assert "Random forest" in [box.currentText() for box in batch.findChildren(QComboBox)]

    model, step = QgsProcessingModelAlgorithm("comparison"), QgsProcessingModelChildAlgorithm("sidecarrs:compareclassifiers")
    step.setChildId("compare")
    step.addParameterSources("CLASSIFIERS", [QgsProcessingModelChildParameterSource.fromStaticValue(["svm", "mlc"])])
    model.addChildAlgorithm(step)
    dialog = ModelerParametersDialog(step.algorithm(), model, "compare")
    # A modal window would be taken for a question that no one answers.
    dialog.setModal(False)
    dialog.show()
    wait(0.2)
    photograph("modeler", dialog)
    assert dialog.createAlgorithm().parameterSources()["CLASSIFIERS"] == step.parameterSources()["CLASSIFIERS"]
    dialog.close()


def act(image, samples):
    polygons = iface.addVectorLayer(samples, "", "ogr")
    categories = [QgsRendererCategory(name, QgsFillSymbol.createSimple({"color": colour}), name) for name, colour in COLOURS.items()]
    polygons.setRenderer(QgsCategorizedSymbolRenderer("class", categories))
    raster = iface.addRasterLayer(image, "amazon")

    class_map, height = first_run()
    later_runs(raster, class_map)
    choices_keep_their_values()
    batch_and_modeler()
    return {"height": height, "help": {url.toString(): leads_somewhere(url) for url in every_dialog_opens()}}
