"""Reads and writes test files through GDAL's Python bindings."""
import csv

import numpy as np
from osgeo import gdal, gdal_array, ogr, osr

gdal.UseExceptions()
ogr.UseExceptions()

TRANSFORM = (500000, 10, 0, 4000000, 0, -10)


def crs(epsg):
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(epsg)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def read(path):
    return gdal.Open(str(path)).ReadAsArray()


def bands(path):
    """Each band keeps its dataset alive."""
    dataset = gdal.Open(str(path))
    dataset.GetGeoTransform()  # GDAL reads the side file only when asked for something like this.
    found = [dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount)]
    for band in found:
        band.dataset = dataset
    return found


def true_values(path):
    """Scaled, with NaN for nodata; one plane a band."""
    return np.array([
        np.where(band.ReadAsArray() == band.GetNoDataValue(), np.nan, band.ReadAsArray().astype(float))
        * (band.GetScale() or 1.0) + (band.GetOffset() or 0)
        for band in bands(path)])


def write_raster(path, values, nodata=None, names=(), transform=TRANSFORM, epsg=32633, options=(), edit=None):
    values = values[None] if values.ndim == 2 else values
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(path), values.shape[2], values.shape[1], len(values), gdal_array.NumericTypeCodeToGDALTypeCode(values.dtype), list(options))
    if transform:
        dataset.SetGeoTransform(transform)
    if epsg:
        dataset.SetSpatialRef(crs(epsg))
    for index, plane in enumerate(values):
        band = dataset.GetRasterBand(index + 1)
        band.WriteArray(plane)
        band.SetDescription(names[index] if names else "")
        if nodata is not None:
            band.SetNoDataValue(nodata)
    if edit:
        edit(dataset)
    return str(path)


def write_like(path, values, template, **options):
    source = gdal.Open(str(template))
    return write_raster(
        path, values, transform=source.GetGeoTransform(), epsg=None, edit=lambda new: new.SetProjection(source.GetProjection()), **options)


def write_layer(path, features, epsg=32633, fields=("class",), driver="GPKG", options=()):
    """Each feature is its WKT followed by its values."""
    # QGIS, once loaded in this process, turns off the recoding of shapefiles.
    gdal.SetConfigOption("SHAPE_ENCODING", None)
    dataset = ogr.GetDriverByName(driver).CreateDataSource(str(path))
    layer = dataset.CreateLayer("samples", crs(epsg) if epsg else None, options=list(options))
    for name, value in zip(fields, features[0][1:]):
        layer.CreateField(ogr.FieldDefn(name, {str: ogr.OFTString, int: ogr.OFTInteger64, float: ogr.OFTReal}[type(value)]))
    layer.StartTransaction()
    for wkt, *values in features:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt) if wkt else None)
        for name, value in zip(fields, values):
            feature.SetField(name, value)
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return str(path)


def read_layer(path):
    dataset = ogr.Open(str(path))
    return [
        {**feature.items(), "wkt": feature.GetGeometryRef() and feature.GetGeometryRef().ExportToWkt()} for feature in dataset.GetLayer()]


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def place(column, row, transform=TRANSFORM):
    return "{} {}".format(*gdal.ApplyGeoTransform(transform, column, row))


def point(column, row):
    return f"POINT ({place(column + 0.5, row + 0.5)})"


def box(column, row, width, height, transform=TRANSFORM):
    corners = [(0, 0), (width, 0), (width, height), (0, height), (0, 0)]
    return f"POLYGON (({', '.join(place(column + x, row + y, transform) for x, y in corners)}))"
