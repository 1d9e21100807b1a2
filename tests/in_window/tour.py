"""Every tool and tab of the panel, and an analyst's ordinary mistakes. It checks as it goes, and photographs each state."""
import os
from pathlib import Path

from hands import RIGHT, canvas, click, click_map, drag, enter_text, iface, on_screen, open_panel, photograph, press, project, settle
from hands import wait, wait_until
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtGui import QColor

CONTROL = Qt.KeyboardModifier.ControlModifier


def colour_at(point):
    picture = canvas.viewport().grab().toImage()
    return QColor(picture.pixel(point * picture.devicePixelRatio())).name()


class Tour:
    def __init__(self, image, places):
        # The first spot of each class is its clearest. It goes last, and is left unlabelled to test the preview on.
        self.path, self.places = image, {name: spots[::-1] for name, spots in places.items()}
        self.dock = open_panel()
        self.tab = self.dock.label
        assert "Add an image" in self.dock.image_bar.state.text()
        photograph("no image")
        self.image = iface.addRasterLayer(image, "amazon")
        wait(0.5)
        settle(self.dock)

    def spot(self, name, index):
        return on_screen(*self.places[name][index], self.image.crs())

    def saved(self):
        """As another program finds them in the file."""
        layer = QgsVectorLayer(os.path.join(os.path.dirname(self.path), "amazon samples.gpkg"))
        return sorted((feature["class"], round(feature.geometry().area() * 1e10)) for feature in layer.getFeatures())

    def previewed_at(self, name, index):
        self.tab.preview.opacity.setValue(100)
        colour = colour_at(self.spot(name, index))
        self.tab.preview.opacity.setValue(45)
        return next((own for own, one in self.tab.classes.colours.items() if one.name() == colour), colour)

    def check_preview(self, index):
        shown = [self.previewed_at(name, index) for name in self.places]
        assert shown == list(self.places), shown

    def choose(self, box, text):
        box.setCurrentText(text)
        box.activated.emit(box.currentIndex())
        settle(self.dock)

    def show_all(self):
        iface.setActiveLayer(self.image)
        iface.zoomToActiveLayer()
        settle(self.dock)

    def label(self):
        click(self.tab.tools.buttons["Brush"])
        drag(self.spot("forest", 0))
        assert "Name a class" in self.tab.note.text()
        for name in self.places:
            enter_text(self.tab.classes.new_name, name)
            for index in range(4):
                drag(self.spot(name, index))
            settle(self.dock)
            photograph(f"labelled {name}")
        self.check_preview(4)
        self.first_colours = dict(self.tab.classes.colours)

    def correct(self):
        before = self.saved()
        press(Qt.Key.Key_2)
        click(self.tab.tools.buttons["Polygon"])
        for corner in (QPoint(-12, -12), QPoint(12, -12), QPoint(12, 12), QPoint(-12, 12)):
            click_map(self.spot("forest", 1) + corner)
        click_map(self.spot("forest", 1), RIGHT)
        settle(self.dock)
        assert [name for name, _ in self.saved()].count("forest") == 3

        click(self.tab.check)
        settle(self.dock)
        photograph("check")
        assert "labelled 'village', and looks like 'forest'" in self.tab.note.text()
        assert self.dock.bench.marker.asGeometry().contains(QgsGeometry.fromPointXY(QgsPointXY(*self.places["forest"][1])))

        self.show_all()
        click(self.tab.tools.buttons["Erase"])
        self.tab.tools.size.setValue(1)
        drag(self.spot("water", 0) - QPoint(20, 0), self.spot("water", 0) + QPoint(20, 0))
        assert sum(area for name, area in self.saved() if name == "water") < sum(area for name, area in before if name == "water")
        canvas.setFocus()
        press(Qt.Key.Key_Z, CONTROL)
        press(Qt.Key.Key_Z, CONTROL)
        assert self.saved() == before

    def misspell(self):
        enter_text(self.tab.classes.new_name, "forrest")
        click(self.tab.tools.buttons["Region"])
        click_map(self.spot("forest", 4) + QPoint(60, 0))
        settle(self.dock)
        photograph("misspelt")
        assert "'forest' and 'forrest' differ by one letter" in self.tab.preview.warnings.text()
        self.tab.classes.rename("forrest", "Forest")
        settle(self.dock)
        assert list(self.tab.classes.colours) == list(self.places) and not self.tab.preview.warnings.text()

        click_map(QPoint(3, 3))
        settle(self.dock)
        assert "outside the image" in self.tab.note.text()

    def edit_in_qgis(self):
        layer, before = self.tab.classes.training.layer, self.saved()
        layer.startEditing()
        canvas.setFocus()
        press(Qt.Key.Key_4)
        click_map(self.spot("water", 4))
        settle(self.dock)
        assert self.saved() == before and self.tab.classes.table.topLevelItem(3).text(2) == "5"
        layer.rollBack()
        settle(self.dock)
        assert self.tab.classes.table.topLevelItem(3).text(2) == "4"

    def look_around(self):
        click(self.tab.where_next)
        settle(self.dock)
        photograph("where next")
        assert "Label it if you can tell" in self.tab.note.text()
        assert canvas.extent().contains(self.dock.bench.marker.asGeometry().boundingBox())

        project.setCrs(QgsCoordinateReferenceSystem("EPSG:32719"))
        self.show_all()
        self.check_preview(4)
        for colours in ("False colour", "Principal components"):
            self.choose(self.dock.image_bar.colours, colours)
            photograph(colours)
        assert self.image.renderer().usesBands() == [8, 4, 3] and self.dock.bench.backdrop.is_showing
        self.choose(self.dock.image_bar.colours, "True colour")
        project.setCrs(self.image.crs())
        self.show_all()

    def validate(self):
        click(self.tab.make_map)
        photograph("mapping")
        wait_until(lambda: not self.tab.runner.is_running)
        wait(0.3)
        photograph("mapped")
        class_map, = project.mapLayersByName("amazon map")
        assert self.dock.bench.image is self.image

        tab = self.dock.validation
        self.dock.tabs.setCurrentWidget(tab)
        photograph("validation")
        tab.size.setValue(40)
        click(tab.draw)
        wait_until(lambda: not tab.runner.is_running)
        click(tab.start)
        wait(0.3)
        photograph("judging")
        assert project.layerTreeRoot().checkedLayers() == [self.image] and not self.dock.bench.overlay.is_showing

        # A slip, taken back. Then every answer agrees with the map, so the areas must be the map's own.
        press(Qt.Key.Key_0)
        press(Qt.Key.Key_Z, CONTROL)
        name_of = {one.value: one.label for one in class_map.renderer().classes()}
        for _ in range(40):
            marked = self.dock.bench.marker.asGeometry().centroid().asPoint()
            name = name_of[class_map.dataProvider().sample(marked, 1)[0]]
            press(Qt.Key(Qt.Key.Key_1 + list(self.places).index(name)))
        wait_until(lambda: not tab.runner.is_running)
        wait(0.3)
        photograph("areas")
        rows = [tab.findings.areas.topLevelItem(index) for index in range(4)]
        assert all(row.text(1) == row.text(2) for row in rows) and "100%" in tab.note.text() and "40 points" in tab.note.text()
        assert class_map in project.layerTreeRoot().checkedLayers()
        project.removeMapLayers([class_map.id(), tab.points.currentLayer().id()])

    def seek_target(self):
        tab = self.dock.targets
        self.dock.tabs.setCurrentWidget(tab)
        self.show_all()
        on_target, on_forest = colour_at(self.spot("dryout", 4)), colour_at(self.spot("forest", 4))
        click_map(self.spot("dryout", 4))
        settle(self.dock)
        photograph("target")
        assert colour_at(self.spot("dryout", 4)) != on_target and colour_at(self.spot("forest", 4)) == on_forest

        click(tab.detect)
        tab.dialog.runAlgorithm()
        wait_until(tab.dialog.wasExecuted)
        assert gdal.Open(tab.dialog.results()["OUTPUT"]).RasterCount == 1
        tab.dialog.close()
        self.dock.tabs.setCurrentWidget(self.tab)

    def zoom_far_out(self):
        large = os.path.join(os.path.dirname(self.path), "large.tif")
        gdal.Translate(large, self.path, widthPct=800, heightPct=800, creationOptions=["TILED=YES"])
        self.image = iface.addRasterLayer(large, "large")
        self.dock.image_bar.images.setLayer(self.image)
        self.tab.preview.shown.setChecked(True)
        self.show_all()
        photograph("approximate")
        assert "Approximate" in self.tab.preview.state.text()
        self.check_preview(1)

    def take_over_a_shapefile(self):
        folder = os.path.dirname(self.path)
        shapefile = os.path.join(folder, "survey.shp")
        gdal.VectorTranslate(shapefile, os.path.join(folder, "amazon samples.gpkg"), layers=["samples"], dstSRS="EPSG:32721")
        before = Path(shapefile).read_bytes()
        layer = iface.addVectorLayer(shapefile, "survey", "ogr")
        classes = self.tab.classes
        classes.picker.layers.setLayer(layer)
        settle(self.dock)
        assert layer.renderer().type() == "singleSymbol" and len({colour.name() for colour in classes.colours.values()}) == 4

        colours, counts = dict(classes.colours), classes.training.counts()
        click(self.tab.tools.buttons["Erase"])
        self.tab.tools.size.setValue(99)
        drag(self.spot("water", 2))
        settle(self.dock)
        photograph("copy")
        assert classes.training.counts() == {**counts, "water": counts["water"] - 1} and classes.colours == colours
        assert classes.training.layer is not layer and Path(shapefile).read_bytes() == before

        classes.rename("dryout", "sand")
        canvas.setFocus()
        for _ in range(2):
            press(Qt.Key.Key_Z, CONTROL)
        settle(self.dock)
        assert classes.training.counts() == counts and list(classes.colours.items()) == list(colours.items())

        drag(self.spot("water", 2))
        iface.actionPan().trigger()
        press(Qt.Key.Key_Z, CONTROL)
        assert classes.training.can_undo

        project.removeMapLayer(classes.training.layer)
        settle(self.dock)
        assert classes.training is None and not self.dock.bench.overlay.is_showing

    def start_again(self):
        colours = self.first_colours
        project.clear()
        settle(self.dock)
        assert not self.dock.bench.overlay.is_showing and not self.tab.make_map.isEnabled()

        self.image = iface.addRasterLayer(self.path, "amazon")
        samples = iface.addVectorLayer(os.path.join(os.path.dirname(self.path), "amazon samples.gpkg|layername=samples"), "", "ogr")
        wait(0.5)
        settle(self.dock)
        assert self.tab.classes.training.layer is samples
        assert len(self.tab.classes.training.counts()) == len(colours)
        assert self.tab.classes.colours == colours
        assert self.dock.bench.overlay.is_showing, self.tab.preview.state.text()

        self.dock.close()
        assert not self.dock.bench.overlay.is_showing and self.dock.bench.link is None


def act(image, places):
    tour = Tour(image, places)
    stops = [
        tour.label, tour.correct, tour.misspell, tour.edit_in_qgis, tour.look_around, tour.validate, tour.seek_target, tour.zoom_far_out,
        tour.take_over_a_shapefile, tour.start_again]
    for stop in stops:
        stop()

    import qgis.utils
    assert qgis.utils.unloadPlugin("sidecar_rs")
    wait(0.3)
    return {"stops": len(stops)}
