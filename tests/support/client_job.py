"""A finished job on real data: a map of sentinel2-slovenia, validation points labelled from its land-use register, and two districts."""
import os

from osgeo import gdal, ogr

from . import files
from .sidecar import run

PERSIAN = {
    "cultivated land": "زمین کشاورزی", "forest": "جنگل", "grassland": "مرتع ۲", "schrubland": "بوته‌زار", "artificial surface": "=شهر"}


def finish(data, names=None):
    """Gives the map, the points and the districts. The classes may get other names."""
    folder = data / "sentinel2-slovenia"
    named = {int(row["value"]): (names or {}).get(row["name"], row["name"]) for row in files.read_csv(folder / "classes.csv")}
    reference = gdal.Open(str(folder / "reference.tif"))
    truth, place = reference.ReadAsArray(), reference.GetGeoTransform()
    pixels = [(column, row) for row in range(1, truth.shape[0], 4) for column in range(1, truth.shape[1], 4) if truth[row, column]]
    training = [(f"POINT ({files.place(column + 0.5, row + 0.5, place)})", named[truth[row, column]]) for column, row in pixels]
    scenes = [folder / f"s2_l1c_2015-{day}.tif" for day in ("07-11", "08-30", "09-09")]
    run("composite", input=scenes, output="composite.tif")
    run("train", input="composite.tif", samples=files.write_layer("training.gpkg", training), trees=50, folds=0, model="forest.srsmodel")
    run("classify", input="composite.tif", model="forest.srsmodel", output="raw.tif")
    run("sieve", input="raw.tif", min_area=0.05, output="map.tif")
    run("design-sample", input="map.tif", size=300, output="points.gpkg")

    points = ogr.Open("points.gpkg", 1)
    for point in list(points.GetLayer()):
        column, row = gdal.ApplyGeoTransform(gdal.InvGeoTransform(place), *point.GetGeometryRef().GetPoint_2D())
        point["reference"] = named.get(truth[int(row), int(column)]) if truth[int(row), int(column)] else None
        points.GetLayer().SetFeature(point)
    del points

    height, width = truth.shape
    west = [(0, 0), (0.6 * width, 0), (0.35 * width, height), (0, height), (0, 0)]
    east = [(0.6 * width, 0), (width, 0), (width, height), (0.35 * width, height), (0.6 * width, 0)]
    shapes = [f"POLYGON (({', '.join(files.place(*corner, place) for corner in ring)}))" for ring in (west, east)]
    files.write_layer(
        "districts.gpkg", list(zip(shapes, ["منطقه غربی", "=East [% 1+1 %]"] if names else ["West", "East"])), fields=["name"])
    return [os.path.abspath(name) for name in ("map.tif", "points.gpkg", "districts.gpkg")]
