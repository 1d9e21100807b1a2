"""Files whose blocks are too large for each thread to decode its own. They must give the plain file's values."""
import os
import tempfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from support import files
from support.sidecar import call, refusal, run


def write_strips(kind, layout, rows=2100):
    """Each file holds over 24 MB, and packs to little."""
    side = 2100
    values = np.stack([(np.indices((side, side))[band % 2] + 7 * band) % 251 for band in range(6 // kind().itemsize + 1)]).astype(kind)
    options = [f"BLOCKYSIZE={rows}", f"INTERLEAVE={layout}", "COMPRESS=DEFLATE", "ZLEVEL=1"]
    return files.write_raster("strip.tif", values, options=options), values


@pytest.mark.parametrize("kind, layout, rows", [(np.uint16, "PIXEL", 2100), (np.uint16, "BAND", 2000), (np.uint8, "BAND", 2100)])
def test_huge_strips_give_their_values_and_leave_no_copy(kind, layout, rows):
    path, values = write_strips(kind, layout, rows)
    with tempfile.TemporaryDirectory() as temporary:
        assert call("stack", env={"TMPDIR": temporary}, input=path, output="out.tif").returncode == 0
        assert not list(Path(temporary).glob(".sidecar-rs*"))
    np.testing.assert_array_equal(files.read("out.tif"), values)


def test_a_huge_strip_that_is_cut_short_is_named():
    path, _ = write_strips(np.uint16, "PIXEL")
    gdal.Translate("copy.tif", path, creationOptions=["BLOCKYSIZE=2100", "COMPRESS=DEFLATE", "COPY_SRC_OVERVIEWS=YES"])
    os.truncate("copy.tif", os.path.getsize("copy.tif") // 2)
    assert "'copy.tif' cannot be read" in refusal("stack", input="copy.tif", output="out.tif")


def test_a_vrt_over_jpeg_2000_is_read_anew_after_its_files_change():
    options = ["REVERSIBLE=YES", "QUALITY=100", "BLOCKXSIZE=512", "BLOCKYSIZE=512"]
    for step in (1, 2):
        values = np.uint16(np.indices((700, 600)) * step + 1)
        for index, plane in enumerate(values):
            gdal.Translate(f"{index}.jp2", files.write_raster("plain.tif", plane), creationOptions=options)
        gdal.BuildVRT("both.vrt", ["0.jp2", "1.jp2"], separate=True).FlushCache()
        run("stack", input="both.vrt", output="out.tif")
        np.testing.assert_array_equal(files.read("out.tif"), values)
