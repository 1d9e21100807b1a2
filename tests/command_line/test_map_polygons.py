"""A map as polygons. GEOS judges them, and GDAL's polygoniser says what they should be."""
import numpy as np
import pytest
from osgeo import gdal, ogr
from scipy import ndimage

from support import files
from support.sidecar import run

NAMES = ["", "water", "forest", "crop"]


def write_map(blur, seed=0):
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(4, 60, 70)), (0, blur, blur))
    codes = np.uint8(noise.argmax(axis=0))
    return files.write_raster("map.tif", codes, 0, edit=lambda new: new.GetRasterBand(1).SetCategoryNames(NAMES)), codes


def polygons(path, **more):
    result = run("map-to-polygons", input=path, output="out.gpkg", **more)
    rows = files.read_layer("out.gpkg")
    assert result["polygons"] == len(rows)
    return rows, [ogr.CreateGeometryFromWkt(row["wkt"]) for row in rows]


def union_of(shapes):
    together = ogr.Geometry(ogr.wkbMultiPolygon)
    for shape in shapes:
        together.AddGeometry(shape)
    return together.UnionCascaded()


def corners_of(shapes):
    return sum(ring.GetPointCount() for shape in shapes for ring in shape)


def farthest_corner(exact, simple):
    border = simple.Boundary()
    return max(border.Distance(ogr.CreateGeometryFromWkt(f"POINT ({x} {y})")) for ring in exact for x, y in ring.GetPoints())


@pytest.mark.parametrize("blur", [0, 0.7, 3])
def test_the_polygons_are_gdals_with_names_and_hectares(blur):
    path, _ = write_map(blur)
    rows, shapes = polygons(path)
    band, memory = files.bands(path)[0], ogr.GetDriverByName("Memory").CreateDataSource("")
    layer = memory.CreateLayer("peer")
    layer.CreateField(ogr.FieldDefn("code", ogr.OFTInteger))
    gdal.Polygonize(band, band.GetMaskBand(), layer, 0)
    theirs = [(one["code"], one.GetGeometryRef().GetEnvelope(), one.GetGeometryRef().Area()) for one in layer]
    assert sorted((row["code"], shape.GetEnvelope(), shape.Area()) for row, shape in zip(rows, shapes)) == sorted(theirs)
    assert all(shape.IsValid() for shape in shapes)
    assert all(row["class"] == NAMES[row["code"]] for row in rows)
    assert [row["hectares"] for row in rows] == pytest.approx([shape.Area() / 10000 for shape in shapes])


@pytest.mark.parametrize("blur, tolerance", [(0, 1), (0.7, 1), (0.7, 20), (1.5, 3), (3, 1), (3, 100)])
def test_simplified_polygons_are_valid_and_leave_no_gap_and_no_overlap(blur, tolerance):
    _, codes = write_map(blur, seed=1)
    path = files.write_raster("whole.tif", codes + 1)
    exact_rows, exact = polygons(path)
    rows, shapes = polygons(path, simplify=tolerance)
    assert all(shape.IsValid() and shape.Area() > 0 for shape in shapes)
    assert sum(shape.Area() for shape in shapes) == pytest.approx(codes.size * 100)
    assert union_of(shapes).Area() == pytest.approx(codes.size * 100)
    assert [row["hectares"] for row in rows] == [row["hectares"] for row in exact_rows]
    assert max(map(farthest_corner, exact[:50], shapes)) <= 10 * tolerance + 1e-6
    assert sum(shape.Boundary().Length() for shape in shapes) < sum(shape.Boundary().Length() for shape in exact)


def test_a_slanting_border_becomes_nearly_straight():
    rows, columns = np.indices((40, 40))
    _, shapes = polygons(files.write_raster("map.tif", np.uint8(1 + (columns > rows + 3))), simplify=1)
    assert corners_of(shapes) <= 12


def test_hectares_are_true_in_degrees():
    """A band of the ellipsoid from 59.9 to 60 degrees north and 0.1 degrees wide has 6,226.1 ha."""
    path = files.write_raster("map.tif", np.ones((100, 100), np.uint8), transform=(10, 0.001, 0, 60, 0, -0.001), epsg=4326)
    assert polygons(path)[0][0]["hectares"] == pytest.approx(6226.1, rel=1e-4)
