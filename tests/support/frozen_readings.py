"""Synthetic files that format 1 read otherwise than later ones do. They must never change, so no random numbers are drawn."""
import numpy as np
from osgeo import gdal

from . import files, foreign

ROWS, COLUMNS = np.indices((24, 30))
TRUTH = COLUMNS // 10 + 1
NUMBERS = np.uint16([8000 + 250 * ((TRUTH * (band + 2)) % 4) + (ROWS * 7919 + COLUMNS * (104729 + band) ** 2) % 601 for band in range(4)])


def alpha(dataset):
    dataset.GetRasterBand(dataset.RasterCount).SetColorInterpretation(gdal.GCI_AlphaBand)


def with_reflectance_gains():
    foreign.write_envi("a.bsq", NUMBERS, "data reflectance gain values = {0.0001, 0.0001, 0.0001, 0.0001}")
    return "a.bsq"


READINGS = {
    "landsat-names": lambda: files.write_raster("a.tif", NUMBERS, names=["SR_B2", "SR_B3", "SR_B4", "SR_B5"]),
    "band-files": lambda: [files.write_raster(f"{name}.tif", plane) for name, plane in zip(["B11", "B04", "B8A", "B08"], NUMBERS)],
    "planet": lambda: files.write_raster("20240601_101500_12_24a1_3B_AnalyticMS_SR.tif", NUMBERS),
    "infrared-as-alpha": lambda: files.write_raster("a.tif", NUMBERS, edit=alpha),
    "alpha-of-1": lambda: files.write_raster("a.tif", np.float32([*NUMBERS, ROWS > 2]), edit=alpha),
    "zero-border": lambda: files.write_raster("a.tif", NUMBERS * (COLUMNS > 2)),
    "dates-as-digits": lambda: files.write_raster("ndvi_2021-01-01.tif", NUMBERS, names=["20210301", "20210311", "20210609", "20210619"]),
    "scene-ids": lambda: files.write_raster("a_2024-06-01.tif", NUMBERS, names=[
        f"202406{day}T101559_202406{day}T102207_T33UUP_{band}" for day in ("01", "11") for band in ("B4", "B8")]),
    "day-first": lambda: [files.write_raster(f"n_{day}-2021.tif", plane) for day, plane in zip(["15-06", "17-03", "27-03"], NUMBERS)],
    "netcdf-time": lambda: foreign.write_netcdf("a.nc", {"ndvi": (NUMBERS, {})}, days=[59, 69, 159, 169]),
    "reflectance-gains": with_reflectance_gains}


def write_truth():
    return files.write_raster("truth.tif", np.uint8(TRUTH * (ROWS % 3 == 0) * (COLUMNS > 2)), nodata=0)
