"""Draws the README's picture: the forest's map and the automatic one, from the same labels. The argument is its path."""
import os
import sys
import tempfile
from pathlib import Path

from matplotlib import pyplot
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from support import files
from support.dense import Draw
from support.sidecar import run

from .inputs import DATA

CLASSES = {2: ("forest", "#1b5e34"), 3: ("grassland", "#b5e48c"), 4: ("shrubland", "#c9a227"), 8: ("artificial surface", "#cc3311")}
COLOURS = ListedColormap([CLASSES.get(code, ("", "white"))[1] for code in range(9)])

if __name__ == "__main__":
    target = Path(sys.argv[1]).absolute()
    figure, panels = pyplot.subplots(1, 2, figsize=(8, 4.6), layout="constrained")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        draw = Draw(DATA, "sentinel2-slovenia", seed=0)
        for panel, tool, title in zip(panels, ("map-land-cover", "auto-map"), ("Random forest", "Automatic map")):
            run(tool, **draw.arguments, output="map.tif")
            panel.imshow(files.read("map.tif"), cmap=COLOURS, vmin=-0.5, vmax=8.5, interpolation="nearest")
            panel.set(title=f"{title}: {draw.judge('map.tif')[0]:.0%} right", xticks=[], yticks=[])
    figure.get_layout_engine().set(rect=(0, 0.07, 1, 0.91))
    key = [Patch(color=colour, label=name) for name, colour in CLASSES.values()]
    figure.legend(handles=key, loc="lower center", ncols=4, frameon=False)
    figure.savefig(target, dpi=100)
