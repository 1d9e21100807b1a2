"""Maps with known errors, and designed points that are labelled from the truth as an analyst would label them."""
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr

from . import files, noise
from .sidecar import run

RELEASED_FIELDS = ["map_class", "map_code", "stratum", "stratum_w", "stratum_ha"]
FIELDS = [*RELEASED_FIELDS, "stratum_n", "weight_ha", "draw_order"]

# The synthetic maps have pixels of 10 m.
PIXELS_PER_HECTARE = 100


def landscape(seed=0, error=0.25):
    """The truth and a map of 400 × 400 pixels, with classes of 70%, 25% and 5%. The map is wrong near the classes' borders."""
    height, disturbance = noise.smooth_values(seed, 2, 10)
    height = height + np.linspace(-1, 1, noise.SIDE)
    limits = np.quantile(height, [0.7, 0.95])
    return [np.uint8(np.digitize(values, limits) + 1) for values in (height, height + error * disturbance)]


def hectares(classes, code):
    return (classes == code).sum() / PIXELS_PER_HECTARE


def design(class_map, truth, **settings):
    """Each designed point as its fields, with its pixel and its true class in 'reference'."""
    run("design-sample", input=class_map, output="design.gpkg", **settings)
    to_pixels = gdal.InvGeoTransform(gdal.Open(str(class_map)).GetGeoTransform())
    points = files.read_layer("design.gpkg")
    for point in points:
        column, row = gdal.ApplyGeoTransform(to_pixels, *ogr.CreateGeometryFromWkt(point["wkt"]).GetPoint_2D())
        point.update(column=int(column), row=int(row), reference=str(truth[int(row), int(column)]))
    return points


def write(points, fields=FIELDS, path="points.gpkg", epsg=32633, driver="GPKG"):
    """Gives the arguments for the labelled layer."""
    Path(path).unlink(missing_ok=True)
    features = [(point["wkt"], point["reference"], *(point[name] for name in fields)) for point in points]
    return {"samples": files.write_layer(path, features, epsg, ["reference", *fields], driver), "class_field": "reference"}


def unlabelled(point):
    return {**point, "reference": ""}


def covers(area, truth):
    return area["low_ha"] <= truth <= area["high_ha"]
