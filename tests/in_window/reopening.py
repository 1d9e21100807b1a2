"""A job that is saved in the middle of its validation, among layers that could be taken for its own."""
import os
import zipfile

from hands import click, enter_text, drag, iface, on_screen, open_panel, photograph, press, project, settle, wait, wait_until
from osgeo import gdal
from qgis.core import QgsRasterLayer
from qgis.PyQt.QtCore import Qt

POINTS = 40


def run(tab, button):
    click(button)
    wait_until(lambda: not tab.runner.is_running)
    wait(0.2)


def label(dock, places, indices):
    for name, spots in places.items():
        enter_text(dock.label.classes.new_name, name)
        for index in indices:
            drag(on_screen(*spots[index], dock.bench.crs()))
    settle(dock)


def judge(dock, numbers):
    """The answers depend only on the points' order."""
    click(dock.validation.start)
    for number in numbers:
        press(Qt.Key(Qt.Key.Key_1 + number % 4))
    wait_until(lambda: not dock.validation.runner.is_running)
    wait(0.2)


def figures(dock):
    tables = (dock.validation.findings.areas, dock.validation.findings.matrix)
    rows = [[table.topLevelItem(row).text(column) for column in range(4)] for table in tables for row in range(table.topLevelItemCount())]
    return [dock.label.preview.accuracy.text(), dock.validation.note.text(), dock.validation.maps.currentText(), *rows]


def act(image, places):
    iface.addRasterLayer(image, "amazon")
    wait(0.3)
    dock = open_panel()
    tab = dock.validation
    for indices in ([0], [1, 2, 3]):
        label(dock, places, indices)
        run(dock.label, dock.label.make_map)
    band = os.path.abspath("a band.tif")
    gdal.Translate(band, image, bandList=[1])
    project.addMapLayer(QgsRasterLayer(band, "a band"))
    dock.image_bar.colours.setCurrentText("Principal components")
    dock.image_bar.colours.activated.emit(dock.image_bar.colours.currentIndex())
    settle(dock)

    dock.tabs.setCurrentWidget(tab)
    tab.size.setValue(POINTS)
    run(tab, tab.draw)
    judge(dock, range(POINTS // 2))
    assert dock.bench.backdrop.is_showing and project.write(os.path.abspath("job.qgz"))
    with zipfile.ZipFile("job.qgz") as saved:
        assert b"/vsimem/" not in saved.read("job.qgs")
    for number in range(POINTS // 2, POINTS):
        press(Qt.Key(Qt.Key.Key_1 + number % 4))
    wait_until(lambda: not tab.runner.is_running)
    settle(dock)
    unbroken = figures(dock)
    photograph("areas")

    # The answers since the project was saved are taken out of the file again.
    points = tab.points.currentLayer()
    later = sorted(points.allFeatureIds())[POINTS // 2:]
    assert points.dataProvider().changeAttributeValues({one: {points.fields().indexOf("reference"): None} for one in later})
    project.clear()
    iface.addRasterLayer(band, "other")
    settle(dock)
    assert project.write(os.path.abspath("other.qgz"))
    for name in ("other.qgz", "job.qgz"):
        iface.addProject(os.path.abspath(name))
        settle(dock)
    photograph("reopened")
    judge(dock, range(POINTS // 2, POINTS))
    settle(dock)
    reopened = figures(dock)

    first_map, = project.mapLayersByName("amazon map")
    tab.maps.setLayer(first_map)
    of_another_map = tab.note.text()
    tab.take_map_of_points()
    project.removeMapLayers([tab.maps.currentLayer().id(), dock.bench.image.id()])
    settle(dock)
    photograph("gone")
    assert dock.bench.image is None and tab.maps.currentLayer() is None
    return {"unbroken": unbroken, "reopened": reopened, "other": of_another_map, "gone": [tab.note.text(), dock.image_bar.state.text()]}
