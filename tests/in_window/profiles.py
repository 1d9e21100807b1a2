"""Several files or many bands in the panel: their profiles, their dates, and a map from points."""
import os
import time
from pathlib import Path

from dialogs import open_dialog, run
from hands import actions, click, click_map, iface, on_screen, open_panel, photograph, press, project, settle, wait, wait_until, window
from qgis.core import QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication
from sidecar_rs.panel import chart_files


def choose(dock, box, text):
    assert box.findText(text) >= 0, [box.itemText(index) for index in range(box.count())]
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())
    settle(dock)


def pixel_line(chart):
    return {"axis": chart.plot.x_title, "points": [point[:2] for point in chart.plot.lines[-1].points], "lines": len(chart.plot.lines)}


def take(paths):
    window.resize(1366, 768)
    layers = project.addMapLayers([QgsRasterLayer(path, Path(path).stem) for path in paths])
    wait(0.3)
    iface.layerTreeView().selectAll()
    actions.extend(["click the first layer", "click the last with Shift"])
    dock = open_panel()
    assert len(dock.bench.images) == len(layers)
    return dock


def band_files(paths):
    dock = take(paths)
    actions.append("typing")
    QTest.keyClicks(QApplication.focusWidget(), "forest")
    press(Qt.Key.Key_Return)
    settle(dock)
    photograph("band files")
    return {"actions": len(actions), "ready": dock.label.tools.is_in_hand(), "colours": dock.image_bar.colours.currentText()}


def with_points(dock, samples, subset, class_field):
    points = project.addMapLayer(QgsVectorLayer(samples, "points"))
    points.setSubsetString(subset)
    picker = dock.label.classes.picker
    picker.layers.setLayer(points)
    choose(dock, picker.fields, class_field)
    photograph("points")


def profile_at(dock, place):
    dock.tabs.setCurrentWidget(dock.profile)
    click_map(on_screen(*place, dock.bench.crs()))
    settle(dock)


def series(paths, samples, subset, place):
    dock = take(paths)
    with_points(dock, samples, subset, "label")
    profile_at(dock, place)
    photograph("index over time")
    choose(dock, dock.profile.shown, "nir over time")
    outcome = {"over time": pixel_line(dock.profile.chart)}
    chart_files.save(dock.profile.chart.plot, "nir.csv")
    chart_files.save(dock.profile.chart.plot, "nir.png")

    dock.image_bar.dates.slider.setValue(7)
    choose(dock, dock.profile.shown, "Spectrum")
    outcome["spectrum"] = pixel_line(dock.profile.chart)
    outcome["shown"] = project.mapLayer(dock.bench.backdrop.layer_id).name()
    photograph("spectrum")
    click(dock.image_bar.dates.flip)
    choose(dock, dock.profile.shown, "Scatter plot")
    outcome["flipped"] = project.mapLayer(dock.bench.backdrop.layer_id).name()
    photograph("scatter")

    dock.tabs.setCurrentWidget(dock.label)
    counts = dock.label.classes.training.counts()
    dock.label.classes.choose(2)
    dock.label.classes.move_up()
    settle(dock)
    assert dock.label.classes.training.counts() == counts and dock.label.classes.training.layer.name() == "points copy"
    click(dock.label.make_map)
    wait_until(lambda: not dock.label.runner.is_running)
    class_map = dock.bench.job.map.layer
    assert class_map is not None, dock.label.note.text()
    outcome.update(map=class_map.source(), names={int(one.value): one.label for one in class_map.renderer().classes()})
    wait(0.3)
    order = [layer.id() for layer in project.layerTreeRoot().layerOrder()]
    assert order.index(class_map.id()) < order.index(dock.bench.backdrop.layer_id) == len(order) - len(paths) - 1
    photograph("mapped")

    # The whole of a correction is one class, whatever the map says there.
    click(dock.label.corrections)
    dock.label.classes.choose(0)
    click_map(on_screen(*place, dock.bench.crs()))
    for tab in (dock.validation, dock.label):
        dock.tabs.setCurrentWidget(tab)
    click(dock.label.corrections)
    wait_until(lambda: not dock.label.runner.is_running)
    outcome.update(corrected=dock.bench.job.map.layer.source(), painted=dock.label.classes.current())

    assert [one.label for one in dock.bench.job.map.layer.renderer().classes()] == list(dock.label.classes.colours)

    tab = dock.validation
    polygons, = run(open_dialog("maptopolygons", INPUT=class_map))
    dock.tabs.setCurrentWidget(tab)
    tab.size.setValue(50)
    click(tab.draw)
    wait_until(lambda: not tab.runner.is_running)
    click(tab.start)
    settle(dock)
    photograph("judging")
    assert polygons not in project.layerTreeRoot().checkedLayers()
    outcome["judged by"] = pixel_line(tab.chart)

    return outcome


def cube(paths, samples, class_field, place):
    dock = take(paths)
    with_points(dock, samples, "", class_field)
    profile_at(dock, place)
    photograph("spectrum")
    outcome = {"spectrum": pixel_line(dock.profile.chart)}

    tab = dock.targets
    dock.tabs.setCurrentWidget(tab)
    click_map(on_screen(*place, dock.bench.crs()))
    settle(dock)
    chart_files.save(tab.chart.plot, "target.csv")
    outcome["from the image"] = pixel_line(tab.chart)
    dock.bench.set_library(os.path.abspath("target.csv"))
    settle(dock)
    choose(dock, tab.library.names, "the target")
    photograph("target")
    outcome["from the library"] = pixel_line(tab.chart)
    click(tab.detect)
    tab.dialog.runAlgorithm()
    wait_until(tab.dialog.wasExecuted)
    detections = QgsVectorLayer(tab.dialog.results()["DETECTIONS"])
    scores = [one["score"] for one in detections.getFeatures()]
    outcome.update(threshold=tab.dialog.createProcessingParameters()["THRESHOLD"], scores=scores)
    tab.dialog.close()

    tab.library.find_in_image(3)
    wait_until(lambda: not tab.library.runner.is_running)
    settle(dock)
    choose(dock, tab.library.names, "endmember 3")
    photograph("endmember")
    assert tab.library.names.count() == 1 + 3
    assert dock.bench.overlay.is_showing
    return outcome


def timed(paths):
    """For the benchmark: clicks all over the image."""
    dock, seconds, drawn = take(paths), [], []
    dock.tabs.setCurrentWidget(dock.profile)
    dock.profile.drawn.connect(lambda: drawn.append(True))
    box = dock.bench.image.extent()
    for share in (step / 11 for step in range(1, 11)):
        settle(dock)
        drawn.clear()
        start = time.perf_counter()
        click_map(on_screen(box.xMinimum() + share * box.width(), box.yMinimum() + share * box.height(), dock.bench.crs()))
        wait_until(lambda: drawn)
        dock.profile.chart.repaint()
        seconds.append(time.perf_counter() - start)
    assert len(dock.profile.chart.plot.lines[-1].points) == len(paths)
    return {"seconds": seconds}


def act(kind, **given):
    return {"timed": timed, "band files": band_files, "series": series, "cube": cube}[kind](**given)
