"""Downloads under Windows paths, which GDAL's own paths have to be joined with."""
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from support import files, foreign, world
from support.sidecar import run
from support.spellings import zipped_shapefile


@pytest.mark.parametrize("pattern", ["downloads/LT05*.tar.gz", "downloads/LC09*.tar", "landsat8-colombia"])
def test_a_download_gives_linuxs_result(windows, data, pattern):
    [given] = data.glob(pattern)
    if given.parent.name == "downloads":
        Path("داده ها {1}").mkdir()
        given = Path(shutil.copy(given, "داده ها {1}"))
    run("indices", input=given, output="linux.tif")
    windows.run("indices", input=given, output="windows.tif")
    np.testing.assert_array_equal(files.read("windows.tif"), files.read("linux.tif"))


def test_a_stac_item_finds_its_assets_on_the_disk(windows):
    """Synthetic, because the real item's assets are JPEG 2000, which the GDAL built for these tests lacks."""
    Path("item/bands").mkdir(parents=True)
    assets = {}
    for name, stored in (("red", 1400), ("nir", 4600)):
        files.write_raster(f"item/bands/{name}.tif", np.full((4, 4), stored, np.uint16))
        assets[name] = {"href": f"./bands/{name}.tif", "type": "image/tiff", "eo:bands": [{"common_name": name}],
                        "raster:bands": [{"scale": 0.0001, "offset": -0.1}]}
    Path("item/item.json").write_text(json.dumps({"stac_version": "1.0.0", "properties": {}, "assets": assets}))
    windows.run("indices", input="item\\item.json", output="o.tif")
    np.testing.assert_allclose(files.read("o.tif"), (0.36 - 0.04) / (0.36 + 0.04), rtol=1e-5)


def test_band_files_and_a_zipped_shapefile(windows):
    foreign.write_landsat_level_2("scene", world.counts("image.tif")[:6] / 10000)
    bands = [f"scene\\{path.name}" for path in Path("scene").glob("*.TIF")]
    result = windows.run("map-land-cover", input=bands, samples=Path(zipped_shapefile(Path("s.gpkg"))), class_field="class", output="o.tif")
    assert any("_MTL.txt" in text for text in result["warnings"])
    np.testing.assert_array_equal(files.read("o.tif"), world.TRUTH)
