"""Synthetic files in the layouts that other programs and the agencies write."""
import json
import struct
import tarfile
import zipfile
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr, osr

from . import files


def write_netcdf(path, variables, days=None, axes=("time", "y", "x"), time=None):
    """Each variable is its values and its attributes. With days, the values have a plane for each."""
    dataset = gdal.GetDriverByName("netCDF").CreateMultiDimensional(str(path))
    root, shape = dataset.GetRootGroup(), next(iter(variables.values()))[0].shape
    double, single = (gdal.ExtendedDataType.Create(kind) for kind in (gdal.GDT_Float64, gdal.GDT_Float32))

    def variable(name, dimensions, values, attributes, kind=double):
        array = root.CreateMDArray(name, dimensions, kind)
        for key, text in attributes.items():
            array.CreateAttribute(key, [], gdal.ExtendedDataType.CreateString() if isinstance(text, str) else double).Write(text)
        array.WriteArray(np.ascontiguousarray(values))
        return array

    dimensions = [root.CreateDimension(name, None, None, size) for name, size in zip(axes[-len(shape):], shape)]
    for dimension in dimensions:
        if (name := dimension.GetName()) in ("x", "y"):
            start, step = (500000, 10) if name == "x" else (4000000, -10)
            variable(name, [dimension], start + step * (np.arange(dimension.GetSize()) + 0.5), {
                "standard_name": f"projection_{name}_coordinate", "units": "m"})
    if days is not None:
        variable(axes[0], dimensions[:1], np.float64(days), {"units": "days since 2021-01-01", "standard_name": "time", **(time or {})})
    for name, (values, attributes) in variables.items():
        array = variable(name, dimensions[-values.ndim:], np.float32(values), attributes, single)
        if axes[-1] == "x":
            array.SetSpatialRef(files.crs(32633))
    return str(path)


def in_degrees(wkt):
    geometry = ogr.CreateGeometryFromWkt(wkt)
    geometry.Transform(osr.CoordinateTransformation(files.crs(32633), files.crs(4326)))
    return geometry


def write_kml(path, polygons):
    """A folder for each class. Each placemark has the class as its name and as data."""
    def placemark(wkt, name):
        data = f'<ExtendedData><Data name="class"><value>{name}</value></Data></ExtendedData>'
        return f"<Placemark><name>{name}</name>{data}{in_degrees(wkt).ExportToKML()}</Placemark>"

    folders = [
        f"<Folder><name>{name}</name>{''.join(placemark(*one) for one in polygons if one[1] == name)}</Folder>"
        for name in dict.fromkeys(name for _, name in polygons)]
    Path(path).write_text(f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(folders)}</Document></kml>')
    return str(path)


def geo_cell(wkt):
    """As Earth Engine exports a geometry into a CSV file."""
    return '"{}"'.format(json.dumps({"geodesic": False, **json.loads(in_degrees(wkt).ExportToJson())}).replace('"', '""'))


def write_attribute_table(path, names, by_position=False):
    """By position, the rows count the values from 0, as ERDAS has them."""
    table = gdal.RasterAttributeTable()
    table.CreateColumn("Class_Names", gdal.GFT_String, gdal.GFU_Name)
    if not by_position:
        table.CreateColumn("Value", gdal.GFT_Integer, gdal.GFU_MinMax)
    for row, (code, name) in enumerate(names.items()):
        table.SetValueAsString(row, 0, name)
        if not by_position:
            table.SetValueAsInt(row, 1, code)
    dataset = gdal.Open(str(path), gdal.GA_Update)
    dataset.GetRasterBand(1).SetDefaultRAT(table)


def write_vat(path, names):
    gdal.SetConfigOption("SHAPE_ENCODING", None)
    dataset = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(f"{path}.vat.dbf")
    layer = dataset.CreateLayer("table", geom_type=ogr.wkbNone, options=["ENCODING=UTF-8"])
    for field, kind in (("Value", ogr.OFTInteger), ("Count", ogr.OFTReal), ("Class_name", ogr.OFTString)):
        layer.CreateField(ogr.FieldDefn(field, kind))
    for code, name in names.items():
        feature = ogr.Feature(layer.GetLayerDefn())
        for field, value in enumerate([code, 1, name]):
            feature.SetField(field, value)
        layer.CreateFeature(feature)


def write_envi(path, values, *lines, header=None):
    values = values[None] if values.ndim == 2 else values
    values.tofile(path)
    code = {"uint8": 1, "int16": 2, "float32": 4, "uint16": 12}[values.dtype.name]
    header = Path(header or Path(path).with_suffix(".hdr"))
    header.write_text("\n".join([
        "ENVI", f"samples = {values.shape[2]}", f"lines = {values.shape[1]}", f"bands = {len(values)}", f"data type = {code}",
        "interleave = bsq", "byte order = 0", "map info = {UTM, 1, 1, 500000, 4000000, 10, 10, 33, North, WGS-84}", *lines, ""]))
    return str(header)


def write_landsat_level_2(folder, reflectance, scene="LC08_L2SP_190028_20200610_20200824_02_T1", clouds=None):
    """Six planes become bands 2 to 7, and the first band 1 too. With clouds it has a quality band. Returns the archive."""
    Path(folder).mkdir(exist_ok=True)
    lines = ["GROUP = PRODUCT_CONTENTS", "SPACECRAFT_ID = LANDSAT_8", "SENSOR_ID = OLI_TIRS", "PROCESSING_LEVEL = L2SP"]
    lines += [f"DATE_ACQUIRED = {scene[17:21]}-{scene[21:23]}-{scene[23:25]}", "SUN_ELEVATION = 60", "SUN_AZIMUTH = 140"]
    if clouds is not None:
        files.write_raster(Path(folder, f"{scene}_QA_PIXEL.TIF"), np.uint16(np.where(clouds, 1 << 3, 1 << 6)))
        lines.append(f"FILE_NAME_QUALITY_L1_PIXEL = {scene}_QA_PIXEL.TIF")
    lines += [*(f"FILE_NAME_BAND_{band} = {scene}_SR_B{band}.TIF" for band in range(1, 8)), "GROUP = LEVEL2_SURFACE_REFLECTANCE_PARAMETERS"]
    for band, plane in enumerate([reflectance[0], *reflectance], 1):
        files.write_raster(Path(folder, f"{scene}_SR_B{band}.TIF"), landsat_numbers(plane))
        lines += [f"REFLECTANCE_MULT_BAND_{band} = 2.75e-05", f"REFLECTANCE_ADD_BAND_{band} = -0.2"]
    Path(folder, f"{scene}_MTL.txt").write_text("\n".join(lines))
    with tarfile.open(f"{folder}.tar.gz", "w:gz") as archive:
        for file in sorted(Path(folder).iterdir()):
            archive.add(file, file.name)
    return f"{folder}.tar.gz"


def landsat_numbers(reflectance):
    return np.uint16(np.nan_to_num((reflectance + 0.2) / 2.75e-5).round())


def sentinel_tile(width, height, corner, epsg):
    """Gives the metadata of a granule of so many metres."""
    sizes = "".join(
        f'<Size resolution="{metres}"><NROWS>{height // metres}</NROWS><NCOLS>{width // metres}</NCOLS></Size>'
        f'<Geoposition resolution="{metres}"><ULX>{corner[0]}</ULX><ULY>{corner[1]}</ULY><XDIM>{metres}</XDIM><YDIM>-{metres}</YDIM>'
        "</Geoposition>" for metres in (10, 20, 60))
    return (
        f"<Level-2A_Tile_ID><Geometric_Info><Tile_Geocoding><HORIZONTAL_CS_CODE>EPSG:{epsg}</HORIZONTAL_CS_CODE>"
        f"{sizes}</Tile_Geocoding></Geometric_Info></Level-2A_Tile_ID>")


def write_sentinel_zip(metadata, red, nir, edit=lambda text: text):
    """Real metadata of a product with the offset, and bands of one value whose first row is fill."""
    product, text = metadata.parent.name, edit(metadata.read_text())
    with zipfile.ZipFile(product.replace(".SAFE", ".zip"), "w") as archive:
        archive.writestr(f"{product}/{metadata.name}", text)
        images = [part.partition("<")[0] for part in text.split("<IMAGE_FILE>")[1:]]
        for name in images:
            metres = int(name[-3:-1])
            values = np.full((360 // metres,) * 2, 1000 + 10000 * (nir if "B08" in name else red), np.uint16)
            values[0] = 0
            plain = files.write_raster("band.tif", values, transform=(99960, metres, 0, 8200000, 0, -metres), epsg=32701)
            gdal.Translate("band.jp2", plain, creationOptions=["REVERSIBLE=YES", "QUALITY=100"])
            archive.write("band.jp2", f"{product}/{name}.jp2")
        archive.writestr(f"{product}/{images[0].partition('/IMG_DATA')[0]}/MTD_TL.xml", sentinel_tile(360, 360, (99960, 8200000), 32701))
    return str(Path(archive.filename).absolute()), f"{product}/{metadata.name}"


def write_asd(path, first, step, target, white):
    header = bytearray(484)
    header[:3], header[186], header[199] = b"as7", 1, 2
    struct.pack_into("<ff", header, 191, first, step)
    struct.pack_into("<H", header, 204, len(target))
    reference = struct.pack("<Hdd", 0xFFFF, 0, 0) + struct.pack("<H5s", 5, b"panel") + np.float64(white).tobytes()
    Path(path).write_bytes(header + np.float64(target).tobytes() + reference)
    return str(path)
