"""Real pixels, tiled to size with 1% of seeded noise. Each file is made once."""
import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from osgeo import gdal

from support import files, foreign

DATA = Path(os.environ.get("SIDECAR_RS_DATA", "")).resolve()
SLOVENIA, POTSDAM = DATA / "sentinel2-slovenia", DATA / "enmap-potsdam"
TILED, STRIPED = ["TILED=YES", "INTERLEAVE=BAND"], ["INTERLEAVE=PIXEL"]
BAND_NAMES = "B02 B03 B04 B05 B06 B07 B08 B8A B11 B12".split()
WAVELENGTHS = [490, 560, 665, 705, 740, 783, 842, 865, 1610, 2190]


def tiled(path, pattern, side, options=TILED, seed=0, names=()):
    if Path(path).exists():
        return path
    random = np.random.default_rng(seed)
    dataset = gdal.GetDriverByName("GTiff").Create(path + ".part", side, side, len(pattern), gdal.GDT_UInt16, options)
    dataset.SetGeoTransform(files.TRANSFORM)
    dataset.SetSpatialRef(files.crs(32633))
    for number, name in enumerate(names, 1):
        dataset.GetRasterBand(number).SetDescription(name)
    for top in range(0, side, 256):
        rows = pattern[:, np.arange(top, min(side, top + 256)) % pattern.shape[1]][:, :, np.arange(side) % pattern.shape[2]]
        dataset.WriteArray(np.uint16(rows * (1 + 0.01 * random.standard_normal(rows.shape, np.float32))), 0, top)
    del dataset
    os.rename(path + ".part", path)
    return path


def sentinel(side, options=TILED, date=None):
    bands = [0, 1, 2, 6, 8, 9] if date else range(10)
    pattern = files.read(SLOVENIA / "s2_l1c_2015-08-30.tif")[[1, 2, 3, 4, 5, 6, 7, 8, 11, 12]][bands] * 10000
    name = f"s2_{side}_{'tiled' if options == TILED else 'striped'}{f'_2015-{date:02}-15' if date else ''}.tif"
    return tiled(name, pattern, side, options, date or 0, [f"{WAVELENGTHS[band]} nm" for band in bands])


def packed(kind, rows=3072):
    """A strip as wide as a Sentinel-2 tile: as ten files of JPEG 2000 like the agency's, or as one deflated COG."""
    strip = {"srcWin": [0, 0, 10980, rows]}
    if kind == "cog":
        jobs = {"strip_cog.tif": {"format": "COG", "creationOptions": ["COMPRESS=DEFLATE", "PREDICTOR=2", "LEVEL=1", "OVERVIEWS=NONE"]}}
    else:
        options = ["REVERSIBLE=YES", "QUALITY=100", "BLOCKXSIZE=1024", "BLOCKYSIZE=1024"]
        jobs = {f"strip_{name}.jp2": {"format": "JP2OpenJPEG", "bandList": [number], "creationOptions": options}
                for number, name in enumerate(BAND_NAMES, 1)}
    whole = sentinel(10980)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda name: Path(name).exists() or bool(gdal.Translate(name, whole, **strip, **jobs[name])), jobs))
    return list(jobs)


def one_strip(layout, side=4000):
    path, options = f"one_strip_{layout}.tif", [f"BLOCKYSIZE={side}", f"INTERLEAVE={layout}", "COMPRESS=DEFLATE", "ZLEVEL=1"]
    if not Path(path).exists():
        with_cache = gdal.GetCacheMax()
        gdal.SetCacheMax(2 << 30)
        gdal.Translate(path, sentinel(side), creationOptions=options)
        gdal.SetCacheMax(with_cache)
    return path


def product_for_gdal(paths):
    """Lays a strip's files out as a Level 2A product. Gives GDAL's name for its bands of 10 m, and the files of red and near infrared."""
    metadata = next((DATA / "metadata/sentinel2").glob("*T01KAB*")) / "MTD_MSIL2A.xml"
    folder, text = Path(metadata.parent.name), metadata.read_text()
    names = [part.partition("<")[0] for part in text.split("<IMAGE_FILE>")[1:]]
    for name in (name for name in names if name.endswith("_10m")):
        link = folder / f"{name}.jp2"
        link.parent.mkdir(parents=True, exist_ok=True)
        if not link.exists():
            os.link(next((path for path in paths if path[6:9] in name), paths[0]), link)
    first = gdal.Open(paths[0])
    (folder / metadata.name).write_text(text)
    granule = folder / names[0].partition("/IMG_DATA")[0]
    (granule / "MTD_TL.xml").write_text(foreign.sentinel_tile(10 * first.RasterXSize, 10 * first.RasterYSize, files.TRANSFORM[::3], 32633))
    return f"SENTINEL2_L2A:{folder.absolute() / metadata.name}:10m:EPSG_32633", ["strip_B04.jp2", "strip_B08.jp2"]


def stac_item(paths):
    """Makes a Level 2A product of a strip's files, as a catalogue does."""
    bands = [{"name": name} for name in BAND_NAMES]
    by_file = [bands] if len(paths) == 1 else [[band] for band in bands]
    assets = {own[0]["name"]: {"href": path, "roles": ["data"], "eo:bands": own} for path, own in zip(paths, by_file)}
    properties = {
        "platform": "sentinel-2a", "datetime": "2015-08-30T10:00:00Z", "s2:product_type": "S2MSI2A", "s2:processing_baseline": "02.04"}
    Path("item.json").write_text(json.dumps({"type": "Feature", "stac_version": "1.0.0", "properties": properties, "assets": assets}))
    return "item.json"


def level_1c(side):
    """All thirteen bands, each at 10 m."""
    source = SLOVENIA / "s2_l1c_2015-08-30.tif"
    return tiled(f"l1c_{side}.tif", files.read(source) * 10000, side, names=[band.GetDescription() for band in files.bands(source)])


def enmap(side, bands=200):
    values = files.read(POTSDAM / "enmap_potsdam.tif")
    values = values[np.resize(np.flatnonzero((values > -32768).any(axis=(1, 2))), bands)]
    return tiled(f"enmap_{side}_{bands}.tif", np.float32(np.maximum(values, 0) + 100), side)


def labels(source, count, side):
    """A raster with this many labelled pixels in the image's first corner."""
    path = f"labels_{source.name}_{count}_{side}.tif"
    reference = files.read(source / "reference.tif")
    whole = np.tile(reference, (side // len(reference) + 1, side // reference.shape[1] + 1))[:side, :side]

    # Cultivated land has only eleven pixels, too few for the peers' covariances.
    labelled = np.flatnonzero(whole > (1 if source == SLOVENIA else 0))
    kept = np.zeros(whole.size, np.uint8)
    chosen = np.random.default_rng(0).choice(labelled, count, replace=False)
    kept[chosen] = whole.ravel()[chosen]
    return files.write_raster(path, kept.reshape(side, side), nodata=0)


def measurements(count, side):
    """A raster with this many values in the image's first corner: the NDVI of another date."""
    bands = files.read(SLOVENIA / "s2_l1c_2015-07-11.tif")[:, :side, :side]
    ndvi = (bands[7] - bands[3]) / (bands[7] + bands[3])
    ndvi.ravel()[np.random.default_rng(0).permutation(ndvi.size)[count:]] = np.nan
    return files.write_raster(f"measurements_{count}.tif", np.float32(ndvi), nodata=np.nan)


def points(count, side):
    """Labelled points at random all over a Sentinel-2 image of this size."""
    path = f"points_{count}_{side}.gpkg"
    reference = files.read(SLOVENIA / "reference.tif")
    places = np.random.default_rng(0).integers(side, size=(2 * count, 2)).tolist()
    labelled = [(files.point(column, row), int(reference[row % len(reference), column % reference.shape[1]])) for column, row in places]
    Path(path).unlink(missing_ok=True)
    return files.write_layer(path, [point for point in labelled if point[1] > 1][:count])


def patches(path, count, side):
    """Squares of 5 × 5 pixels that do not touch, in the corner of a Sentinel-2 image, each with the class at its centre."""
    reference = files.read(SLOVENIA / "reference.tif")
    cells = np.random.default_rng(0).permutation((side // 10) ** 2).tolist()
    corners = [(10 * (cell % (side // 10)) + 2, 10 * (cell // (side // 10)) + 2) for cell in cells]
    labelled = [(files.box(x, y, 5, 5), int(reference[(y + 2) % len(reference), (x + 2) % reference.shape[1]])) for x, y in corners]
    untyped = files.write_layer(f"{path}.untyped.gpkg", [(box, f"class {code}") for box, code in labelled if code > 1][:count])

    # QGIS would ask what kind of geometry to show.
    gdal.VectorTranslate(str(path), untyped, geometryType="POLYGON")
    return path


def samples(image, label_path):
    classes = files.read(label_path)
    return gdal.Open(image).ReadAsArray(0, 0, *classes.shape)[:, classes > 0].T.astype(np.float32), classes[classes > 0]


def otb_samples(image, label_path):
    """Orfeo ToolBox is handed its samples and their statistics ready made."""
    values, classes = samples(image, label_path)
    names = [f"b{band}" for band in range(values.shape[1])]
    Path("otb.gpkg").unlink(missing_ok=True)
    rows = [("POINT (0 0)", int(label), *map(float, row)) for label, row in zip(classes, values)]
    files.write_layer("otb.gpkg", rows, fields=["c", *names])
    vectors = "".join(
        f'<Statistic name="{name}">' + "".join(f'<StatisticVector value="{value}" />' for value in row) + "</Statistic>"
        for name, row in [("mean", values.mean(axis=0)), ("stddev", values.std(axis=0))])
    Path("otb.xml").write_text(f'<?xml version="1.0" ?><FeatureStatistics>{vectors}</FeatureStatistics>')
    return names
