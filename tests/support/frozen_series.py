"""The synthetic series that the saved files were made from. It must never change, so it draws no random numbers."""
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
