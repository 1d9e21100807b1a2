"""The least that any program must do through GDAL, on two cores: python -m benchmarks.floor OUTPUT INPUT...

Prints the seconds for decoding each block of the inputs once, and for writing the output's values as a deflated GeoTIFF.
"""
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from osgeo import gdal, gdal_array

gdal.UseExceptions()


def rows_of_blocks(path):
    source = gdal.Open(path)
    height = max(256, source.GetRasterBand(1).GetBlockSize()[1])
    return [(path, top, min(height, source.RasterYSize - top)) for top in range(0, source.RasterYSize, height)]


def decode(path, top, height):
    source = gdal.Open(path)
    width = max(512, source.GetRasterBand(1).GetBlockSize()[0])

    # A block at a time into the same memory, which is quicker than whole rows.
    buffer = None
    for left in range(0, source.RasterXSize, width):
        if left + width > source.RasterXSize:
            gdal_array.DatasetReadAsArray(source, left, top, source.RasterXSize - left, height)
        else:
            buffer = gdal_array.DatasetReadAsArray(source, left, top, width, height, buf_obj=buffer)
        source.FlushCache()


def read(paths):
    start = time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda row: decode(*row), [row for path in paths for row in rows_of_blocks(path)]))
    return time.perf_counter() - start


def write(path):
    source = gdal.Open(path)
    options = ["COMPRESS=DEFLATE", "ZLEVEL=1", "TILED=YES", "INTERLEAVE=BAND", "NUM_THREADS=2", "BIGTIFF=IF_SAFER"]
    shape = source.RasterXSize, source.RasterYSize, source.RasterCount, source.GetRasterBand(1).DataType
    copy = gdal.GetDriverByName("GTiff").Create("floor.tif", *shape, options)
    spent = 0
    for _, top, height in rows_of_blocks(path):
        values = source.ReadRaster(0, top, source.RasterXSize, height)
        start = time.perf_counter()
        copy.WriteRaster(0, top, source.RasterXSize, height, values)
        copy.FlushCache()
        spent += time.perf_counter() - start
    return spent


if __name__ == "__main__":
    gdal.SetConfigOption("GDAL_NUM_THREADS", "1")
    gdal.SetConfigOption("GDAL_DISABLE_READDIR_ON_OPEN", "EMPTY_DIR")
    output, *inputs = sys.argv[1:]
    print(read([f"/vsicurl/{path}" if path.startswith("http") else path for path in inputs]), write(output) if output else 0)
