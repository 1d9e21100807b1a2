"""Compressed and remote files, beside one plain reading of them."""
from pathlib import Path

from osgeo import gdal

from support.sidecar import command
from support.web import WebServer

from . import inputs
from .inputs import SLOVENIA
from .timing import floor, once, ours, seconds, show


def beside_reading(work, own, paths, notes=""):
    reading, writing = floor(paths, "ours.tif")
    notes = f"{own.seconds / reading:.2f} times the reading of {seconds(reading)}{notes}"
    show(work, own, (reading, writing), notes=notes)


def likelihood(paths):
    return {"input": paths, "samples": inputs.labels(SLOVENIA, 3000, 100), "classifier": "mlc", "folds": 0, "output": "ours.tif"}


def on_disk(kind, name):
    paths = inputs.packed(kind)
    beside_reading(f"Maximum likelihood, {name}", ours("map-land-cover", **likelihood(paths)), paths)
    beside_reading(f"`calibrate`, {name}", ours("calibrate", input=inputs.stac_item(paths), output="ours.tif"), paths)


def virtual():
    """The reading is that of the loose files, so the multiples are decodings."""
    paths = inputs.packed("jp2")
    gdal.BuildVRT("strip.vrt", paths, separate=True).FlushCache()
    beside_reading("Maximum likelihood, a VRT over those files", ours("map-land-cover", **likelihood("strip.vrt")), paths)
    product, of_10_metres = inputs.product_for_gdal(paths)
    own = ours("indices", input=product, indices="ndvi", output="ours.tif")
    beside_reading("NDVI, two of those files through GDAL's Sentinel-2 driver", own, of_10_metres)


def one_strip():
    for layout in ("BAND", "PIXEL"):
        path = inputs.one_strip(layout)
        own = ours("map-land-cover", **likelihood(path))
        plain = ours("map-land-cover", **likelihood(inputs.sentinel(4000)))
        work = f"Maximum likelihood, 4,000² deflated in one strip, {layout.lower()}-interleaved"
        show(work, own, notes=f"{own.seconds / plain.seconds:.1f} times as long as on the plain file")


def behind_url():
    path, = inputs.packed("cog")
    with WebServer() as server:
        url = server.publish(path)
        jobs = [
            ("Maximum likelihood", "map-land-cover", likelihood(url)),
            ("`calibrate`", "calibrate", {"input": inputs.stac_item([url]), "output": "ours.tif"})]
        for work, tool, parameters in jobs:
            server.sent = 0
            once([command(tool, **parameters)])
            notes = f"; fetches {server.sent / Path(path).stat().st_size:.1%} of the file"
            beside_reading(f"{work}, the COG behind a loopback URL", ours(tool, **parameters), [url], notes)
