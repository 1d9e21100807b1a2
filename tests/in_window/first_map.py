"""From an image alone to a saved map, with the sidecar killed on the way."""
import os
import signal

from hands import actions, click, click_map, drag, enter_text, iface, on_screen, open_panel, photograph, project, settle, sidecar_pid
from hands import wait, wait_until
from qgis.PyQt.QtCore import QPoint


def act(image, places):
    """places has, for each class, five spots where an analyst would see it."""
    layer = iface.addRasterLayer(image, "amazon")
    actions.append("adding the image")
    wait(0.5)
    dock = open_panel()
    tab, told = dock.label, []
    dock.bench.lost.connect(lambda _: told.append(dock.image_bar.state.text()))
    photograph("opened")

    for number, (name, spots) in enumerate(places.items()):
        enter_text(tab.classes.new_name, name)
        if number == 3:
            click(tab.tools.buttons["Region"])
        for index, spot in enumerate(spots):
            point = on_screen(*spot, layer.crs())
            if (number, index) == (2, 2):
                os.kill(sidecar_pid(), signal.SIGKILL)
            if number == 3:
                click_map(point)
            else:
                drag(point - QPoint(2, 0), point, point + QPoint(2, 1))
            settle(dock)
            if (number, index) == (2, 2):
                told.append(dock.image_bar.state.text())
                photograph("recovered")
        photograph(f"class {number + 1}")

    outcome = {"previewed": dock.bench.overlay.is_showing, "accuracy": tab.preview.accuracy.text(), "told": told}
    outcome["colours"] = {name: colour.name() for name, colour in tab.classes.colours.items()}
    click(tab.make_map)
    wait_until(lambda: not tab.runner.is_running)
    wait(0.5)
    photograph("mapped")

    made, = project.mapLayersByName("amazon map")
    outcome["legend"] = {one.label: one.color.name() for one in made.renderer().classes()}
    outcome["codes"] = {one.label: one.value for one in made.renderer().classes()}
    return {**outcome, "actions": len(actions), "map": made.source()}
