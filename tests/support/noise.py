"""Synthetic scenes in which the labels say nothing about the image, so that any honest figure is that of chance."""
import functools

import numpy as np
from scipy.ndimage import gaussian_filter

from . import files

SIDE = 400
CLASSES = ["a", "b", "c"]


@functools.lru_cache(maxsize=4)
def smooth_values(seed, bands, sigma):
    values = gaussian_filter(np.random.default_rng(seed).normal(size=(bands, SIDE, SIDE)), (0, sigma, sigma))
    return np.float32(values / values.std())


def smooth_image(seed, path="image.tif", bands=6, sigma=8):
    """Neighbours resemble each other, as in any real image."""
    return files.write_raster(path, smooth_values(seed, bands, sigma))


def centres(across=4, down=3):
    """Far apart, each with a class."""
    places = [(int((column + 0.5) * SIDE / across), int((row + 0.5) * SIDE / down)) for row in range(down) for column in range(across)]
    return [(column, row, CLASSES[(number + number // across) % 3]) for number, (column, row) in enumerate(places)]


def clumped_pixels(seed, spread=3, count=30):
    random, found = np.random.default_rng(seed), {}
    for column, row, name in centres():
        found.update({(column + int(x), row + int(y)): name for x, y in random.normal(0, spread, (count, 2))})
    return found


def write_clumps(kind, seed):
    """Twelve clumps, in each of the forms that samples take."""
    pixels = clumped_pixels(seed)
    if kind == "points":
        return files.write_layer("clumps.gpkg", [(files.point(*place), name) for place, name in pixels.items()])
    if kind == "buffered points":
        return files.write_layer("clumps.gpkg", [(files.box(*place, 1, 1), name) for place, name in pixels.items()])
    if kind == "adjoining polygons":
        return files.write_layer("clumps.gpkg", [
            (files.box(column + 3 * x, row + 3 * y, 3, 3), name) for column, row, name in centres() for x in range(3) for y in range(3)])
    labels = np.zeros((SIDE, SIDE), np.uint8)
    for column, row, name in centres():
        labels[row - 7:row + 7, column - 7:column + 7] = CLASSES.index(name) + 1
    return files.write_raster("clumps.tif", labels, nodata=0)


def polygons(across=6, down=6, side=4, shift=0):
    return [(files.box(column + shift, row + shift, side, side), name) for column, row, name in centres(across, down)]
