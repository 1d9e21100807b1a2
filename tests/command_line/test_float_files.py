"""Readers that share no code with GDAL must find the same values in our rasters of floats."""
import numpy as np
import pytest
import tifffile
from osgeo import gdal

from support import files
from support.sidecar import run


@pytest.mark.parametrize("shape, options", [
    ((1, 1, 1), []), ((2, 7, 3), []), ((3, 333, 1001), []), ((3, 333, 1001), ["TILED=YES"]), ((2, 300, 4100), ["TILED=YES"])])
def test_another_reader_finds_every_bit(shape, options):
    values = np.float32(np.random.default_rng(0).normal(size=shape).round(2) + 0.001)
    values[:, 2::5, 1::3] = np.nan
    run("stack", input=files.write_raster("plain.tif", values, options=options), output="ours.tif")
    np.testing.assert_array_equal(tifffile.imread("ours.tif").reshape(shape), values)
    assert files.bands("ours.tif")[0].GetOverviewCount() == (shape[2] > 4096)


def test_a_result_beyond_two_gigabytes_is_a_whole_bigtiff():
    corner = np.float32(np.random.default_rng(0).normal(size=(300, 300)))
    far = (500000 + 230000, 10, 0, 4000000 - 230000, 0, -10)
    files.write_raster("near.tif", corner, nodata=np.nan)
    files.write_raster("far.tif", corner, nodata=np.nan, transform=far)
    gdal.BuildVRT("large.vrt", ["near.tif", "far.tif"]).FlushCache()
    run("stack", input="large.vrt", output="ours.tif")
    with tifffile.TiffFile("ours.tif") as written:
        assert written.is_bigtiff
    np.testing.assert_array_equal(files.bands("ours.tif")[0].ReadAsArray(23000, 23000, 300, 300), corner)
