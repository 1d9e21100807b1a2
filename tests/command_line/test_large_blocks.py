"""Files whose compressed blocks are larger than our tiles give what a plain file gives."""
import os

import numpy as np
import pytest
from osgeo import gdal

from support import files
from support.server import Refused
from support.sidecar import run
from support.web import WebServer

FORMATS = {
    "blocks.jp2": ("JP2OpenJPEG", ["REVERSIBLE=YES", "QUALITY=100", "BLOCKXSIZE=1024", "BLOCKYSIZE=1024"]),
    "cog.tif": ("COG", ["COMPRESS=DEFLATE"]),
    "bands.tif": ("GTiff", ["COMPRESS=LZW", "TILED=YES", "INTERLEAVE=BAND", "BLOCKXSIZE=640", "BLOCKYSIZE=512"])}


def write(name, seed):
    plain = files.write_raster("plain.tif", np.random.default_rng(seed).integers(1, 4000, (3, 1100, 1300)).astype(np.uint16))
    gdal.Translate(name, plain, format=FORMATS[name][0], creationOptions=FORMATS[name][1])
    return os.path.abspath(name)


@pytest.mark.parametrize("name", FORMATS)
def test_windows_with_a_margin_read_the_same_values(name):
    settings = {"band": 3, "measures": "contrast", "range": [0, 4000]}
    run("texture", input=write(name, seed=0), **settings, output="ours.tif")
    run("texture", input="plain.tif", **settings, output="expected.tif")
    np.testing.assert_array_equal(files.read("ours.tif"), files.read("expected.tif"))


@pytest.mark.parametrize("name", FORMATS)
def test_tiles_that_follow_the_blocks_end_up_in_their_places(name):
    run("stack", input=write(name, seed=0), output="ours.tif")
    np.testing.assert_array_equal(files.read("ours.tif"), files.read("plain.tif"))


def test_no_byte_of_a_remote_cog_is_fetched_twice():
    """Decoded, it is larger than the blocks that are kept."""
    files.write_raster("plain.tif", np.random.default_rng(0).integers(1, 4000, (10, 1536, 4096)).astype(np.uint16))
    gdal.Translate("cog.tif", "plain.tif", format="COG", creationOptions=["COMPRESS=DEFLATE", "LEVEL=1", "OVERVIEWS=NONE"])
    with WebServer() as web:
        run("stack", input=web.publish("cog.tif"), output="ours.tif")
    assert os.path.getsize("cog.tif") * 0.999 < web.sent <= os.path.getsize("cog.tif") * 1.002


def test_a_server_reads_a_file_anew_when_it_has_changed_or_broken(server):
    arguments = {"input": os.path.abspath("cog.tif"), "output": os.path.abspath("copy.tif")}
    for seed in (1, 2):
        write("cog.tif", seed)
        server.run("stack", **arguments)
        np.testing.assert_array_equal(files.read("copy.tif"), files.read("plain.tif"))
    os.truncate("cog.tif", os.path.getsize("cog.tif") * 3 // 4)
    with pytest.raises(Refused, match="input: "):
        server.run("stack", **arguments)
