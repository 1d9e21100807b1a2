"""docs/tutorial.md, word for word. The demo's polygons stand in for the analyst's eyes, and the map for better imagery."""
from dialogs import open_dialog, run
from hands import activate, click, click_map, enter_text, on_screen, photograph, press, project, settle, wait, wait_until, window
from hands import iface, plugins
from qgis.gui import QgsCheckableComboBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox


def label(dock, polygons):
    tab, places = dock.label, {"water": [], "forest": []}
    for feature in polygons.getFeatures():
        places.setdefault(feature["class"], []).append(feature.geometry().pointOnSurface().asPoint())
    for name, points in places.items():
        enter_text(tab.classes.new_name, name)
        for point in points[:5]:
            click_map(on_screen(point.x(), point.y(), polygons.crs()))
        settle(dock)
        assert dock.bench.overlay.is_showing == (name != "water")
    photograph("labelled")
    return list(places)


def validate(dock, class_map, classes):
    tab = dock.validation
    dock.tabs.setCurrentWidget(tab)
    click(tab.draw)
    wait_until(lambda: not tab.runner.is_running)
    click(tab.start)
    name_of = {one.value: one.label for one in class_map.renderer().classes()}
    for _ in range(60):
        code, _ = class_map.dataProvider().sample(dock.bench.marker.asGeometry().centroid().asPoint(), 1)
        press(Qt.Key(Qt.Key.Key_1 + classes.index(name_of[code])))
    click(tab.estimate)
    wait_until(lambda: not tab.runner.is_running)
    photograph("areas")
    return tab.findings.areas.topLevelItemCount()


def use_the_toolbox():
    dialog = open_dialog("definefeatures")
    indices = next(box for box in dialog.findChildren(QgsCheckableComboBox) if box.findData("NDVI") >= 0)
    for name in ("NDVI", "NDWI"):
        indices.toggleItemCheckState(indices.findData(name))
    run(dialog)

    dialog = open_dialog("compareclassifiers")
    made = next(box for box in dialog.findChildren(QComboBox) if box.isVisible() and "just made" in box.itemText(0))
    made.activated.emit(1)
    photograph("compare", dialog)
    values = dialog.createProcessingParameters()
    assert values["FEATURES"].endswith(".srsfeatures") and "image" in values["SAMPLES"].replace("_", " "), values
    run(dialog)
    return [layer.name() for layer in run(open_dialog("classify"))]


def act(**_):
    polygons, = [layer for layer in run(open_dialog("demodata")) if hasattr(layer, "fields")]
    activate(window)
    menu, = [action.menu() for action in iface.rasterMenu().actions() if action.text() == "SidecarRs"]
    menu.actions()[0].trigger()
    dock = plugins["sidecar_rs"].opener.dock
    settle(dock)
    classes = label(dock, polygons)

    click(dock.label.make_map)
    wait_until(lambda: not dock.label.runner.is_running)
    wait(0.3)
    photograph("mapped")
    class_map, = [layer for layer in project.mapLayers().values() if layer.name().endswith(" map")]
    return {"saved": class_map.source(), "areas": validate(dock, class_map, classes), "classified": use_the_toolbox()}
