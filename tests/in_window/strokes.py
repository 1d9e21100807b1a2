"""Times the panel on a large image, for the benchmark."""
import time
from pathlib import Path

from hands import canvas, click, drag, iface, open_panel, settle, sidecar_pid, wait, wait_until, window
from qgis.core import QgsRectangle
from qgis.PyQt.QtCore import QPoint

SIDE = 1000


def act(image, samples):
    window.resize(1590, 1190)
    raster = iface.addRasterLayer(image, "tile")
    polygons = iface.addVectorLayer(samples, "", "ogr")
    west, north, size = raster.extent().xMinimum(), raster.extent().yMaximum(), raster.rasterUnitsPerPixelX()
    wait(1)
    canvas.setExtent(QgsRectangle(west, north - SIDE * size, west + SIDE * size, north))
    start = time.perf_counter()
    dock = open_panel()
    opening = time.perf_counter() - start
    tab, pictures, judgements = dock.label, [], []
    tab.preview.drawn.connect(lambda: (canvas.viewport().repaint(), pictures.append(time.perf_counter())))
    tab.preview.judged.connect(lambda: judgements.append(time.perf_counter()))

    def seconds(action):
        """Until the next picture."""
        pictures.clear()
        begun = time.perf_counter()
        action()
        wait_until(lambda: pictures)
        taken = pictures[0] - begun
        settle(dock)
        return taken, judgements[-1] - begun

    first, _ = seconds(lambda: tab.classes.picker.layers.setLayer(polygons))
    view = dock.bench.view()
    outcome = {"pixels": sum(one["pixels"] for one in tab.preview.judgement["classes"])}
    outcome["view"] = f"{(view['xmax'] - view['xmin']) / size:,.0f} × {(view['ymax'] - view['ymin']) / size:,.0f}"

    click(tab.tools.buttons["Brush"])
    centre = canvas.viewport().rect().center()
    strokes = [seconds(lambda: drag(centre + QPoint(15 * step, 0), centre + QPoint(15 * step, 6))) for step in range(20)]
    start = time.perf_counter()
    click(tab.where_next)
    wait_until(lambda: "Label it" in tab.note.text())
    suggesting = time.perf_counter() - start
    settle(dock)
    whole, _ = seconds(lambda: canvas.setExtent(raster.extent()))

    peak = int(Path(f"/proc/{sidecar_pid()}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    return {
        **outcome, "seconds to start the sidecar and open the image": [opening], "to the first preview": [first],
        "from a stroke to its preview": [picture for picture, _ in strokes], "to its accuracy": [judged for _, judged in strokes],
        "to the first place of \"Where next?\"": [suggesting], "to a preview of the whole tile": [whole], "the sidecar's peak MB": [peak]}
