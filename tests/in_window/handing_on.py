"""From a finished map to a client's files, in the toolbox's dialog as it opens."""
from pathlib import Path

from dialogs import open_dialog
from hands import actions, click, iface, photograph, project, wait, wait_until
from processing.tools.dataobjects import createContext
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtWidgets import QTextEdit


def act(class_map, points, districts, decoys):
    iface.addRasterLayer(class_map, "map")
    validation, zones = (project.addMapLayer(QgsVectorLayer(path, Path(path).stem)) for path in (points, districts))
    iface.addRasterLayer(decoys["image"], "composite")
    project.addMapLayer(QgsVectorLayer(decoys["training"], "training"))

    actions.extend(["search the toolbox", "open the tool"])
    dialog = open_dialog("exportmap")
    photograph("export", dialog)
    assert project.mapLayer(dialog.createProcessingParameters()["SAMPLES"]) is validation

    actions.extend(["open the list of zones", "choose the districts"])
    dialog.mainWidget().wrappers["ZONES"].setParameterValue(zones.id(), createContext())
    click(dialog.runButton())
    wait_until(dialog.wasExecuted, seconds=60)
    wait(0.5)
    assert dialog.results(), dialog.findChild(QTextEdit, "txtLog").toPlainText()
    photograph("exported", dialog)
    photograph("window")
    files = {key: dialog.results().get(key) for key in ("WORKBOOK", "POLYGONS", "REPORT", "PDF")}
    return {"actions": len(actions), "files": files, "layouts": len(project.layoutManager().layouts())}
