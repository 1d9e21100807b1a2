"""Zonal statistics beside exactextract, and polygons beside GDAL's. The map and the parcels are synthetic."""
import os
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr
from scipy import ndimage

from support import files

from . import inputs
from .timing import ours, show, timed

SIDE = 10980


def class_map():
    """Five classes in patches of about 400 pixels."""
    if not Path("patches.tif").exists():
        random = np.random.default_rng(0)
        best, codes = np.full((SIDE, SIDE), -np.inf, np.float32), np.zeros((SIDE, SIDE), np.uint8)
        for code in range(1, 6):
            field = ndimage.gaussian_filter(random.standard_normal((SIDE, SIDE), np.float32), 5)
            codes[field > best] = code
            np.maximum(best, field, out=best)
        names = ["", "water", "forest", "crop", "grass", "urban"]
        files.write_raster(
            "patches.tif", codes, 0, options=["TILED=YES", "COMPRESS=DEFLATE"],
            edit=lambda new: new.GetRasterBand(1).SetCategoryNames(names))
    return "patches.tif"


def parcels(count=100_000):
    """Irregular heptagons of about 500 pixels, one in each cell of a lattice."""
    if not Path("parcels.gpkg").exists():
        random, across = np.random.default_rng(1), int(np.ceil(np.sqrt(count)))
        cell, features = SIDE / across, []
        for number in range(count):
            angles, radii = (np.arange(7) + random.uniform(0, 0.9, 7)) * 2 * np.pi / 7, random.uniform(0.3, 0.5, 7) * cell
            columns, rows = (number % across + 0.5) * cell + radii * np.cos(angles), (
                number // across + 0.5) * cell + radii * np.sin(angles)
            corners = [files.place(*corner) for corner in zip(columns.tolist(), rows.tolist())]
            features.append((f"POLYGON (({', '.join([*corners, corners[0]])}))", f"parcel {number}"))
        files.write_layer("parcels.gpkg", features, fields=["name"])
    return "parcels.gpkg"


def exactextract(raster, *statistics):
    """It has two orders of work, and the quicker counts."""
    home = os.environ["SIDECAR_RS_EXACT"]
    words = ["env", f"PROJ_DATA={home}/share/proj", f"{home}/bin/python", "-m", "benchmarks.exact_zones", raster, parcels()]
    return min((timed([*words, order, *statistics]) for order in ("feature-sequential", "raster-sequential")), key=lambda run: run.seconds)


def largest_difference(own, theirs):
    return f"{np.max(np.abs(own - theirs) / np.maximum(np.abs(theirs), 1e-3)):.5%}"


def zones():
    own = ours("zone-statistics", input=class_map(), zones=parcels(), output="ours.csv")
    theirs = exactextract(class_map(), "unique", "frac", "count")
    hectares = np.array([list(row.values())[2:7] for row in files.read_csv("ours.csv")], float)
    note = f"Hectares differ by at most {largest_difference(hectares, np.load('peer.npy') / 100)}"
    show("Hectares of 100,000 parcels on a whole tile", own, peers=[("exactextract", theirs, note)])

    if not Path("floats.tif").exists():
        band = gdal.Open(inputs.sentinel(SIDE)).ReadAsArray(band_list=[7])
        files.write_raster("floats.tif", (band + np.random.default_rng(2).random(band.shape, np.float32)) / 10000, options=["TILED=YES"])
    own = ours("zone-statistics", input="floats.tif", zones=parcels(), output="ours.csv")
    theirs = exactextract("floats.tif", "mean", "median", "stdev")
    figures = np.array([list(row.values())[2:5] for row in files.read_csv("ours.csv")], float)
    differences = [largest_difference(*pair) for pair in zip(figures.T, np.load("peer.npy").T)]
    show(
        "Their mean, median and deviation in one band", own,
        peers=[("exactextract", theirs, f"They differ by at most {', '.join(differences)}")])


def polygons():
    own = ours("map-to-polygons", input=class_map(), output="ours.gpkg")
    Path("peer.gpkg").unlink(missing_ok=True)
    theirs = timed(["gdal_polygonize.py", "-q", class_map(), "peer.gpkg"])
    layers = [ogr.Open(path) for path in ("ours.gpkg", "peer.gpkg")]
    counts = " and ".join(f"{layer.GetLayer().GetFeatureCount():,}" for layer in layers)
    show("Polygons of a whole tile", own, peers=[("gdal_polygonize", theirs, f"{counts} polygons")])
    show("The same, simplified by one pixel", ours("map-to-polygons", input=class_map(), simplify=1, output="simple.gpkg"))
