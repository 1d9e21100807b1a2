"""The synthetic series that the saved files were made from. It must never change, so it draws no random numbers."""
from pathlib import Path

import numpy as np

from . import files


def write_series():
    rows, columns = np.indices((24, 30))
    truth = columns // 10 + 1
    for step, date in enumerate(["2020-04-01", "2020-07-01"]):
        bands = [
            1000 + 250 * ((truth * (band + 2) + step) % 4) + (rows * 7919 + columns * (104729 + band + step) ** 2) % 601
            for band in range(3)]
        files.write_raster(f"{date}.tif", np.uint16(bands), names=["green (560 nm)", "red (660 nm)", "nir (840 nm)"])
    return ["2020-04-01.tif", "2020-07-01.tif"], files.write_raster("truth.tif", np.uint8(truth * (rows % 3 == 0)), nodata=0)


def write_later_series():
    """The next year's images of the same ground, with larger pixels. They hold mixed, missing and unfamiliar pixels."""
    rows, columns = np.indices((10, 15))
    share = np.clip((columns - 2) / 5, 0, 2)
    transform = (500000, 20, 0, 4000000, 0, -20)
    paths = []
    for step, date in enumerate(["2021-04-01", "2021-07-01"]):
        bands = []
        for band in range(3):
            means = 1000 + 250 * ((np.arange(1, 4) * (band + 2) + step) % 4)
            noise = (rows * 6007 + columns * (15485863 + band + step) ** 2) % 601
            bands.append(np.interp(share, [0, 1, 2], means) + noise)
        values = np.uint16(bands)
        values[:, 8:, :2] *= 3
        values[:, 4, 7] = 0
        names = ["green (560 nm)", "red (660 nm)", "nir (840 nm)"]
        paths.append(files.write_raster(f"{date}.tif", values, nodata=0, names=names, transform=transform))
    return paths


def depth(row, column):
    return 1 + column // 10 * 4 + (row + column) % 7 / 4


def write_samples():
    """Writes polygons with a class and a quantity, a target, parcels, and the first date's values at some pixels as a table."""
    names = ["crop", "forest", "water"]
    plots = []
    for row in range(0, 24, 4):
        for column in range(1, 30, 5):
            plots.append((files.box(column, row, 2, 2), names[column // 10], depth(row, column)))
    files.write_layer("plots.gpkg", plots, fields=["class", "depth"])
    files.write_layer("target.gpkg", [(files.point(21, 0), "water")])

    parcels = []
    for row in range(0, 24, 4):
        for column in range(0, 30, 5):
            parcels.append((files.box(column, row, 5, 4), len(parcels)))
    files.write_layer("parcels.gpkg", parcels, fields=["number"])

    values = files.read("2020-04-01.tif")
    lines = ["class,depth,green (560 nm),red (660 nm),nir (840 nm)"]
    for row in range(0, 24, 4):
        for column in range(0, 30, 2):
            cells = [names[column // 10], depth(row, column), *values[:, row, column]]
            lines.append(",".join(map(str, cells)))
    Path("table.csv").write_text("\n".join(lines))


def write_all():
    write_series()
    write_later_series()
    write_samples()
