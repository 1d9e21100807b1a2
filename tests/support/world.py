"""Synthetic inputs on which every tool runs, and a call of each tool derived from the catalogue."""
from pathlib import Path

import numpy as np

from . import catalogue, files
from .sidecar import TOOLS

CLASSES = ["crop", "forest", "water"]
BANDS = {"blue": 480, "green": 560, "red": 660, "nir": 840, "swir1": 1610, "swir2": 2200, "p": 2310, "q": 2340, "r": 2370, "s": 2400}
STEP = 2.0 ** -13
TRUTH = np.repeat(np.arange(72)[None] // 24 + 1, 64, axis=0)
HOLE = np.zeros(TRUTH.shape, bool)
HOLE[5:7, 6:30] = True
MEANS = np.array([[700, 900, 1500, 2500, 2800, 2000], [300, 500, 300, 3500, 1500, 700], [800, 600, 400, 200, 150, 100]])
MEANS = np.hstack([MEANS, MEANS[:, 5:] - [10, 20, 30, 40]])
PLOTS = [(24 * stripe + 8, row, name) for stripe, name in enumerate(CLASSES) for row in range(4, 60, 12)]

# A required parameter gets its value from here, so a new tool with the usual names is covered as it is.
USUAL = {
    "input": "image.tif", "before": "image.tif", "after": "later.tif", "reference": "later.tif", "other": "map.tif", "dem": "dem.tif",
    "samples": "samples.gpkg", "truth": "samples.gpkg", "targets": "spectra.csv", "endmembers": "spectra.csv", "points": "control.csv",
    "model": "model.srsmodel", "features": "set.srsfeatures", "class-field": "class", "rule": "NDVI > 0.5", "zones": "zones.gpkg"}
LEARNING = {"input": "image.tif", "samples": "samples.gpkg", "class-field": "class", "folds": 2, "trees": 10, "iterations": 2}
SERIES = {"input": ["image.tif", "later.tif"], "dates": ["2020-04-01", "2020-07-01"]}
FURTHER = [f"further_{letter}.tif" for letter in "abcdefghijklmnop"]
YEARS = {"input": ["image.tif", "later.tif", *FURTHER], "dates": [f"{2020 + step // 6}-{1 + 2 * step % 12:02}-15" for step in range(18)]}
MEASURED = {"samples": "plots.gpkg", "value-field": "depth"}
SPECIAL = {
    "assess": {"input": "map.tif"}, "compare-maps": {"input": "map.tif"}, "design-sample": {"input": "map.tif", "standard-error": 0.05},
    "majority": {"input": "map.tif"}, "class-change": {"before": "map.tif", "after": "map.tif"}, "calibrate": {"input": "scene_MTL.txt"},
    "roc": {"positive": "water"}, "correct-terrain": {"sun-elevation": 40, "sun-azimuth": 150}, "demo-data": {"size": 200},
    "define-features": {"indices": ["NDVI", "EVI"]}, "indices": {"indices": ["NDVI", "EVI"]}, "detect": {"targets": "spectra.csv"},
    "georeference": {"crs": "EPSG:32633"}, "train-detector": {"positive": "water", "spectra": "water"},
    "compare-classifiers": {"classifiers": ["rf", "mlc"]}, "select-features": {"classifier": "mlc", "population": 6},
    "sieve": {"input": "map.tif"}, "recode": {"input": "map.tif", "merge": "land = 1 + 2", "corrections": "samples.gpkg"},
    "map-to-polygons": {"input": "map.tif"}, "export-map": {"input": "map.tif", "zones": "zones.gpkg"},
    "unmix": {"endmembers": "spectra.csv"}, "cluster": {"clusters": 3}, "segment": {"size": 1500},
    "map-values": MEASURED, "train-regressor": MEASURED, "predict-values": {"model": "regressor.srsmodel"},
    "find-breaks": YEARS, "trend": YEARS, "seasons": YEARS, "map-years": {**SERIES, "dates": ["2020-04-01", "2021-04-01"]},
    "select-dates": SERIES, "fill-gaps": SERIES, "composite": SERIES,
    "correct-atmosphere": {"quantity": "toa", "sun-zenith": 30, "view-zenith": 0, "elevation": 3000},
    "study-a": {"population": 4, "iterations": 1, "indices": "NDVI", "search-samples": 60},
    "study-b": {**SERIES, "max-dates": 1, "repeats": 1, "indices": "NDVI"}, "study-d": {"best": 2, "bands": [2, 3, 4]},
    "study-c": {"population": 4, "bands": [3, 4], "after-bands": [3, 4], "max-features": 3, "levels": 16},
    "study-e": {"positive": "water", "spectra": "water", "rule": "red < 1", "population": 4, "indices": "NDVI"}}


def kind(parameter):
    return parameter["kind"][len("PARAMETER_KIND_"):]


def outputs(tool):
    """A study writes "prepared" only for a raw product, and a classifier "polygons" only with objects."""
    always = [one for one in TOOLS[tool]["parameters"] if kind(one).endswith("_OUTPUT") and one["name"] != "prepared"]
    always = [one for one in always if one["name"] != "polygons" or tool in ("segment", "export-map")]
    return {one["name"]: f"{one['name']}.{one['extensions'][0]}" for one in always}


def recipe(tool):
    """The arguments but for the outputs, with files by their bare names."""
    parameters = {one["name"]: one for one in TOOLS[tool]["parameters"] if one["name"] not in outputs(tool)}
    if tool == "find-images":
        return catalogue.empty().search()
    required = {name: USUAL[name] for name, one in parameters.items() if one.get("required")}
    return {**{name: value for name, value in LEARNING.items() if name in parameters}, **required, **SPECIAL.get(tool, {})}


def listed(value):
    return value if isinstance(value, list) else [value]


def counts(name):
    """Whole numbers, which times STEP are exact in single precision."""
    noise = np.random.default_rng(len(name) + (name == "later.tif")).normal(0, 15, (10, *TRUTH.shape))
    return (MEANS[TRUTH - 1].transpose(2, 0, 1) + noise + 30 * np.sin(np.arange(64) / 3)[:, None]).round()


def write_image(path, values, nodata=None, edit=None, **options):
    def describe(dataset):
        for number, wavelength in enumerate(BANDS.values(), 1):
            dataset.GetRasterBand(number).SetMetadata({"wavelength": str(wavelength), "wavelength_units": "nm"})
        if edit:
            edit(dataset)

    return files.write_raster(path, values, nodata, [*BANDS, *["extra"] * (len(values) - 10)], edit=describe, **options)


def reflectance(name, fill, dtype=np.float32):
    return np.where(HOLE, fill, counts(name) * STEP).astype(dtype)


def write_map(path, codes=(1, 2, 3), names=CLASSES, nodata=0, dtype=np.uint8, **options):
    categories = [dict(zip(codes, names)).get(code, "") for code in range(max(codes) + 1)]
    return files.write_raster(
        path, np.where(HOLE, nodata, np.array(codes)[TRUTH - 1]).astype(dtype), nodata,
        edit=lambda dataset: dataset.GetRasterBand(1).SetCategoryNames(categories), **options)


def polygons(labels=CLASSES):
    return [(files.box(column, row, 5, 5), labels[CLASSES.index(name)]) for column, row, name in PLOTS]


def tables():
    """As rows under a header: spectra, control points, samples as points, and samples with their values."""
    centres = [(column + step, row + step + 1, name) for column, row, name in PLOTS for step in (2, 3)]
    corners = [(2, 3), (70, 4), (68, 60), (5, 61), (30, 30)]
    spots = [[500000 + 10 * column + 5.5, 4000000 - 10 * row - 5.5, name] for column, row, name in centres]
    values = counts("image.tif") * STEP
    return {
        "spectra": [["wavelength", *CLASSES], *([float(nm), *means] for nm, means in zip(BANDS.values(), (MEANS.T * STEP).tolist()))],
        "control": [["pixelX", "pixelY", "mapX", "mapY"], *([x, y, 500000.5 + 10 * x, 4000000.5 - 10 * y] for x, y in corners)],
        "points": [["x", "y", "class"], *spots],
        "table": [["class", *(f"{band} 2020-{day}" for day in ("04-01", "07-15") for band in ("red", "nir"))], *(
            [name, *values[2:6, row, column].tolist()] for column, row, name in centres)]}


def write_text(path, rows, separator=",", mark=".", encoding="utf-8"):
    lines = [separator.join(str(cell).replace(".", mark) if isinstance(cell, float) else str(cell) for cell in row) for row in rows]
    Path(path).write_bytes("\r\n".join(lines).encode(encoding))
    return str(path)


def build(folder, server):
    for name in ("image.tif", "later.tif", *FURTHER):
        write_image(folder / name, reflectance(name, -9999), -9999)
    write_map(folder / "map.tif")
    rows, columns = np.indices(TRUTH.shape)
    files.write_raster(folder / "dem.tif", np.float32(20 * np.sin(rows / 3) + 10 * np.cos(columns / 5)))
    files.write_layer(folder / "samples.gpkg", polygons())
    files.write_layer(folder / "zones.gpkg", [(files.box(0, 0, 30.5, 64), "west"), (files.box(30.5, 0, 41.5, 64), "east")], fields=["name"])
    for name, table in tables().items():
        write_text(folder / f"{name}.csv", table)
    files.write_layer(folder / "points.gpkg", [(f"POINT ({x} {y})", name) for x, y, name in tables()["points"][1:]])
    files.write_layer(folder / "plots.gpkg", [(box, index / 4) for index, (box, _) in enumerate(polygons())], fields=["depth"])
    write_product(folder)
    image = {"input": folder / "image.tif"}
    server.run("define-features", **image, indices="NDVI", textures="contrast", output=folder / "set.srsfeatures")
    server.run("train", **image, samples=folder / "samples.gpkg", class_field="class", trees=10, model=folder / "model.srsmodel")
    server.run("train-regressor", **image, samples=folder / "plots.gpkg", trees=10, model=folder / "regressor.srsmodel")


def write_product(folder):
    lines = ["GROUP = PRODUCT_CONTENTS", "SPACECRAFT_ID = LANDSAT_5", "SENSOR_ID = TM", "DATE_ACQUIRED = 2005-06-01"]
    lines += ["SUN_ELEVATION = 50", "SUN_AZIMUTH = 140", *(f"FILE_NAME_BAND_{band} = scene_B{band}.TIF" for band in "123457")]
    lines.append("GROUP = RADIOMETRIC_RESCALING")
    for band, values in zip("123457", counts("image.tif")):
        files.write_raster(folder / f"scene_B{band}.TIF", np.uint8(values // 20 * ~HOLE))
        lines += [f"REFLECTANCE_MULT_BAND_{band} = 0.002", f"REFLECTANCE_ADD_BAND_{band} = 0.001"]
    (folder / "scene_MTL.txt").write_text("\n".join(lines))
