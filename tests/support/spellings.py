"""The same inputs as analysts have them. Each writes its version of a clean file, and returns where it is."""
import json
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
from osgeo import gdal, ogr, osr

from . import files, foreign, web, world
from .world import CLASSES, HOLE, STEP


def filled(value, nodata=None, dtype=np.float32):
    return lambda path: world.write_image(path, world.reflectance(path.name, value, dtype), nodata)


def mask_band(path):
    def add(dataset):
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        dataset.GetRasterBand(1).GetMaskBand().WriteArray(255 * ~HOLE)

    return world.write_image(path, world.reflectance(path.name, 0.5), edit=add)


def alpha_band(path, opaque=255):
    values = np.array([*world.reflectance(path.name, 0.5), opaque * ~HOLE], np.float32)
    world.write_image(path, values, edit=lambda dataset: dataset.GetRasterBand(11).SetColorInterpretation(gdal.GCI_AlphaBand))
    return str(path)


def nodata_by_band(path):
    stored = world.write_image(path, np.where(HOLE, -np.arange(1, 11)[:, None, None], world.reflectance(path.name, 0)).astype(np.float32))
    dataset = gdal.Translate(str(path.with_suffix(".vrt")), stored, format="VRT")
    for number in range(1, 11):
        dataset.GetRasterBand(number).SetNoDataValue(-number)
    return str(path.with_suffix(".vrt"))


def scale_and_offset(path):
    def tag(dataset):
        for number in range(1, 11):
            dataset.GetRasterBand(number).SetScale(STEP)
            dataset.GetRasterBand(number).SetOffset(-1000 * STEP)

    return world.write_image(path, np.uint16((world.counts(path.name) + 1000) * ~HOLE), 0, tag)


def envi_in_micrometres(path):
    stored = files.write_raster(path, world.reflectance(path.name, -9999), -9999, list(world.BANDS))
    gdal.Translate(str(path.with_suffix(".bil")), stored, format="ENVI", creationOptions=["INTERLEAVE=BIL"])
    with open(path.with_suffix(".hdr"), "a") as header:
        header.write(f"wavelength units = Micrometers\nwavelength = {{{', '.join(str(nm / 1000) for nm in world.BANDS.values())}}}\n")
    return str(path.with_suffix(".bil"))


def tiled(path):
    return world.write_image(path, world.reflectance(path.name, -9999), -9999, options=["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16"])


def usual(path):
    return world.write_image(path, world.reflectance(path.name, -9999), -9999)


def zipped(path, *members):
    with zipfile.ZipFile(path.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        for member in members:
            archive.write(member, f"download/{Path(member).name}")
    return str(path.with_suffix(".zip"))


def control_points(path):
    corners = [gdal.GCP(*gdal.ApplyGeoTransform(files.TRANSFORM, x, y), 0, x, y) for x in (0, 72) for y in (0, 64)]
    return world.write_image(
        path, world.reflectance(path.name, -9999), -9999, lambda dataset: dataset.SetGCPs(corners, files.crs(32633)), transform=None,
        epsg=None)


def two_tiles(path):
    values = world.reflectance(path.name, -9999)
    return [
        world.write_image(path.with_name(f"{path.stem}-0000000000-{start:010}.tif"), values[..., start:start + 40], -9999, transform=(
            500000 + 10 * start, *files.TRANSFORM[1:])) for start in (40, 0)]


def wavelengths_in_one_list(path):
    def add(dataset):
        dataset.SetMetadata({"wavelength": f"{{{', '.join(str(nm / 1000) for nm in world.BANDS.values())}}}"})

    return files.write_raster(path, world.reflectance(path.name, -9999), -9999, list(world.BANDS), edit=add)


def netcdf_variables(path):
    variables = {name: (plane, {"wavelength": str(nm)}) for (name, nm), plane in zip(world.BANDS.items(), world.reflectance(
        path.name, np.nan))}
    return foreign.write_netcdf(path.with_suffix(".nc"), variables)


def stac_item_on_a_server(path):
    files.write_raster(path, np.uint16((world.counts(path.name) + 1000) * ~HOLE))
    path.with_suffix(".json").write_text(json.dumps({"stac_version": "1.1.0", "properties": {}, "assets": {"data": {
        "href": f"./{path.name}", "type": "image/tiff", "nodata": 0, "raster:scale": STEP, "raster:offset": -1000 * STEP,
        "bands": [{"name": name, "eo:center_wavelength": nm / 1000} for name, nm in world.BANDS.items()]}}}))
    return web.url_of(path.with_suffix(".json"))


def south_up_and_wider(path):
    values = np.pad(world.reflectance(path.name, -9999), [(0, 0), (0, 0), (3, 0)], mode="edge")[:, ::-1]
    return world.write_image(path, values, -9999, transform=(499970, 10, 0, 4000000 - 640, 0, 10))


def layer(features=None, **options):
    return lambda path: files.write_layer(path, features or world.polygons(), **options)


def in_degrees(path):
    gdal.VectorTranslate(str(path), files.write_layer(path.with_name("metres.gpkg"), world.polygons()), dstSRS="EPSG:4326")
    return str(path)


def crs_in_other_words(path):
    stored = files.write_layer(path.with_suffix(".shp"), world.polygons(), driver="ESRI Shapefile", options=["ENCODING=CP1256"])
    unnamed = osr.SpatialReference()
    unnamed.ImportFromProj4("+proj=tmerc +lon_0=15 +k=0.9996 +x_0=500000 +datum=WGS84")
    path.with_suffix(".prj").write_text(unnamed.ExportToWkt())
    return stored


def among_layers_and_filtered(path):
    files.write_layer(path, [*world.polygons(), (files.box(1, 30, 4, 4), "rubbish")])
    ogr.Open(str(path), 1).CreateLayer("roads")
    return f"{path}|layername=samples|subset=class <> 'rubbish'"


def measured_multipolygons(path):
    plain = files.write_layer(path.with_name("plain.gpkg"), world.polygons())
    gdal.VectorTranslate(str(path), plain, options="-nlt MULTISURFACE -dim XYZM")
    return str(path)


def zipped_shapefile(path):
    files.write_layer(path.with_suffix(".shp"), world.polygons(), driver="ESRI Shapefile")
    return zipped(path, *(path.with_suffix(ending) for ending in (".shp", ".shx", ".dbf", ".prj")))


def multipolygon_per_class(path):
    parts = {name: [wkt[len("POLYGON "):] for wkt, label in world.polygons() if label == name] for name in CLASSES}
    return files.write_layer(path, [(f"MULTIPOLYGON ({', '.join(rings)})", name) for name, rings in parts.items()])


def wkt_column(path):
    rows = [[f'"{wkt}"', name] for wkt, name in world.polygons()]
    return world.write_text(path.with_suffix(".csv"), [["WKT", "class"], *rows]) + "|crs=EPSG:32633"


def with_ids_and_fill(path):
    header, *rows = world.tables()["table"]
    extra = [[number, 3 * number + 7, CLASSES.index(row[0]) + 1, *row] for number, row in enumerate([*rows, ["crop", *[-9999] * 4]])]
    return world.write_text(path, [["system:index", "nr", "kind", *header], *extra])


def map_with(write_legend):
    def write(path):
        files.write_raster(path, np.uint8(world.TRUTH * ~HOLE), 0)
        write_legend(path, dict(enumerate(CLASSES, 1)))
        return str(path)

    return write


def text(**options):
    return lambda path: world.write_text(path.with_suffix(".csv"), world.tables()[path.stem], **options)


def untidy(rows):
    return [["Relevé, 2020"], [], [f" {name.upper() if name not in CLASSES and '2020' not in name else name} " for name in rows[0]],
            rows[1], [], *rows[2:], []]


def titled(path):
    return world.write_text(path.with_suffix(".csv"), untidy(world.tables()[path.stem]), ";", ",", "cp1252")


def workbook(path):
    book = openpyxl.Workbook()
    for row in untidy(world.tables()[path.stem]):
        book.active.append([None, *row])
    book.create_sheet("Empty")
    book.save(path.with_suffix(".xlsx"))
    return str(path.with_suffix(".xlsx"))


def longitude_and_latitude(path):
    transform = osr.CoordinateTransformation(files.crs(32633), files.crs(4326))
    rows = [[*transform.TransformPoint(x, y)[1::-1], name] for x, y, name in world.tables()["points"][1:]]
    return world.write_text(path.with_suffix(".csv"), [["Lat", "Longitude (deg)", "class"], *rows])


IMAGES = {
    "undeclared NaN": filled(np.nan), "undeclared -3.4e38": filled(-3.4e38), "-9.2e18": filled(-9.2e18, -9.2e18, np.float64),
    "mask band": mask_band, "alpha band": alpha_band, "nodata by band": nodata_by_band, "scale and offset": scale_and_offset,
    "ENVI in micrometres": envi_in_micrometres, "tiled": tiled, "undeclared -9999": filled(-9999),
    "alpha of 0 and 1": lambda path: alpha_band(path, 1), "in a ZIP": lambda path: zipped(path, usual(path)),
    "ENVI header": lambda path: envi_in_micrometres(path)[:-len("bil")] + "hdr", "control points": control_points,
    "two tiles": two_tiles, "wavelengths in one list": wavelengths_in_one_list, "NetCDF variables": netcdf_variables,
    "STAC item on a server": stac_item_on_a_server}
SAMPLES = {
    "in degrees": in_degrees, "CRS in other words": crs_in_other_words, "no CRS": layer(epsg=None),
    "among layers and filtered": among_layers_and_filtered, "measured multipolygons": measured_multipolygons,
    "field in capitals": layer(fields=["CLASS"]),
    "labels in two cases": layer([(wkt, name.upper() + " " * index if index % 5 == 1 else name) for index, (wkt, name) in enumerate(
        world.polygons())]),
    "empty labels and shapes": layer([*world.polygons(), (files.box(1, 30, 4, 4), ""), (None, "crop")]),
    "zipped shapefile": zipped_shapefile, "a multipolygon per class": multipolygon_per_class, "WKT column": wkt_column,
    "KML folders": lambda path: foreign.write_kml(path.with_suffix(".kml"), world.polygons())}
TABLES = {
    "UTF-8 with a mark": text(encoding="utf-8-sig"), "UTF-16 with tabs": text(separator="\t", encoding="utf-16"),
    "title, capitals, code page, decimal commas": titled, "XLSX": workbook}
MAPS = {
    "16 bits": lambda path: world.write_map(path, nodata=-9999, dtype=np.int16),
    "floats": lambda path: world.write_map(path, nodata=np.nan, dtype=np.float32),
    "attribute table": map_with(foreign.write_attribute_table), "ArcGIS's table": map_with(foreign.write_vat)}

# By the clean files that they stand in for.
SPELLINGS = {
    **{("image.tif later.tif", name): write for name, write in IMAGES.items()},
    ("later.tif", "south up and wider"): south_up_and_wider,
    **{("samples.gpkg", name): write for name, write in SAMPLES.items()},
    **{("spectra.csv control.csv points.gpkg table.csv", name): write for name, write in TABLES.items()},
    ("points.gpkg", "longitude and latitude"): longitude_and_latitude,
    ("table.csv", "ids and fill"): with_ids_and_fill,
    ("spectra.csv", "spectra in rows"): lambda path: world.write_text(path, [
        ["name", *(f"{wavelength:.4E}" if wavelength > 600 else wavelength for wavelength in world.BANDS.values())],
        *list(zip(*world.tables()["spectra"]))[1:]]),
    **{("map.tif", name): write for name, write in MAPS.items()}}


def respelt(arguments, key, folder):
    """None where the tool has no such input."""
    def respell(value):
        target = Path(folder, key[1], str(value))
        target.parent.mkdir(exist_ok=True)
        written = target.with_name(target.name + ".location")
        if not written.exists():
            written.write_text("\n".join(world.listed(SPELLINGS[key](target))))
        return written.read_text().split("\n")

    changed = {
        name: [file for one in world.listed(value) for file in (respell(one) if one in key[0].split() else [one])]
        for name, value in arguments.items() if set(world.listed(value)) & set(key[0].split())}
    return {**arguments, **changed} if changed else None
