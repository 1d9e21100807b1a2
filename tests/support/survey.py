"""A synthetic field survey whose right results are known: an image, plots with a measurement, and a map with validation points."""
import csv

import numpy as np
from osgeo import osr
from scipy import ndimage

from . import files

SIDE = 48
BANDS = ["blue", "green", "red", "nir"]
PLOTS = [(column, row) for row in range(3, SIDE, 6) for column in range(3, SIDE, 6)]
STRIPES = np.repeat(np.arange(SIDE)[None] // 16 + 1, SIDE, axis=0).astype(np.uint8)
NAMES = {1: "forest", 2: "crop", 3: "water"}

# The true class differs from the map's at every fifth point, so the map's accuracy is 0.8.
POINTS = [(column, row) for row in range(2, SIDE, 5) for column in range(2, 47, 5)]
MAPPED = [int(STRIPES[row, column]) for column, row in POINTS]
FOUND = [code % 3 + 1 if number % 5 == 0 else code for number, code in enumerate(MAPPED)]


def field(seed, low=0, high=100):
    """Smooth values that fill a range."""
    values = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(SIDE, SIDE)), 2)
    return np.float32(low + (high - low) * (values - values.min()) / np.ptp(values))


IMAGE = np.array([field(1, 400, 700), field(2, 600, 900), field(3, 500, 900), field(4, 1500, 4500)])
BIOMASS = IMAGE[3] / 25
MEASURED = [round(float(BIOMASS[row, column]), 1) for column, row in PLOTS]


def image(path="image.tif", **options):
    return files.write_raster(path, IMAGE, **{"names": BANDS, **options})


def class_map(path="map.tif", values=STRIPES, **options):
    return files.write_raster(path, values, **options)


def in_metres(places):
    return [tuple(map(float, files.place(column + 0.5, row + 0.5).split())) for column, row in places]


def in_degrees(places):
    transform = osr.CoordinateTransformation(files.crs(32633), files.crs(4326))
    return [tuple(round(number, 7) for number in transform.TransformPoint(x, y)[:2]) for x, y in in_metres(places)]


def table(path, header, rows, separator=","):
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows([header, *rows])
    return str(path)


def plots(path="plots.csv", values=MEASURED, header=("lon", "lat", "agb"), places=None, separator=","):
    return table(path, header, [(*place, value) for place, value in zip(places or in_degrees(PLOTS), values)], separator)


def points(header, *columns, places=None, path="points.csv"):
    return table(path, header, [(*place, *cells) for place, *cells in zip(places or in_degrees(POINTS), *columns)])


def sexagesimal(degrees):
    """Gives whole degrees, whole minutes and seconds, without the sign."""
    minutes, seconds = divmod(round(abs(degrees) * 3600, 2), 60)
    return int(minutes // 60), int(minutes % 60), round(seconds, 2)


def hill():
    """Gives heights in metres, and an image of ground that reflects 0.3, lit from 35 degrees above the south-south-east."""
    rows, columns = np.mgrid[:SIDE, :SIDE]
    heights = 1000 + 40 * (1 + np.sin(columns / 7) * np.cos(rows / 9))
    southward, eastward = np.gradient(heights, 10)
    elevation, azimuth = np.radians([35, 150])
    towards_sun = eastward * np.sin(azimuth) - southward * np.cos(azimuth)
    lit = (np.sin(elevation) - np.cos(elevation) * towards_sun) / np.sqrt(1 + eastward ** 2 + southward ** 2)
    return np.float32(heights), files.write_raster("lit.tif", np.float32(0.3 * (lit + 0.3) / (np.sin(elevation) + 0.3)))


def backscatter(seed=0):
    """Two polarisations of three stripes as linear power, with speckle and a few bright targets."""
    random = np.random.default_rng(seed)
    power = np.array([[0.2, 0.05, 0.005], [0.04, 0.01, 0.001]])[:, STRIPES - 1] * random.gamma(5, 0.2, (2, SIDE, SIDE))
    power[:, 5, 5:8] = 60
    return np.float32(power)


def polygons(labels=NAMES.values()):
    return [(files.box(16 * stripe + 5, row, 5, 5), label) for stripe, label in enumerate(labels) for row in (3, 15, 27, 39)]
