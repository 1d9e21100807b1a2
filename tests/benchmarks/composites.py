"""The median of many scenes, beside odc-stac. The scenes are synthetic: real pixels tiled to size, under made-up clouds."""
import json
import os
from pathlib import Path

import numpy as np
from osgeo import gdal
from scipy import ndimage

from support import files

from . import inputs
from .timing import ours, show, timed

# Further scenes are links to the files of these, under names of their own, so each is decoded anew.
DISTINCT = 5
PACKED = ["TILED=YES", "BLOCKXSIZE=1024", "BLOCKYSIZE=1024", "COMPRESS=DEFLATE", "PREDICTOR=2", "ZLEVEL=1"]
X0, Y0 = files.TRANSFORM[0], files.TRANSFORM[3]


def assets(scene, side):
    number = scene % DISTINCT
    pattern = files.read(inputs.SLOVENIA / "s2_l1c_2015-08-30.tif")[[3]] * 10000
    red, classes = inputs.tiled(f"red_{side}_{number}.tif", pattern, side, PACKED, seed=number), f"SCL_{side}_{number}.tif"
    if not Path(classes).exists():
        clouds = ndimage.gaussian_filter(np.random.default_rng(number).normal(size=(side // 20, side // 20)), 3) > 0.05
        dataset = gdal.GetDriverByName("GTiff").Create(classes, side // 2, side // 2, 1, gdal.GDT_Byte, PACKED)
        dataset.SetGeoTransform((X0, 20, 0, Y0, 0, -20))
        dataset.SetSpatialRef(files.crs(32633))
        dataset.WriteArray(np.uint8(np.where(clouds, 9, 4)).repeat(10, axis=0).repeat(10, axis=1))
        del dataset

    def asset(path, band, pixel, kind):
        link = Path(f"scene_{scene}", path)
        link.parent.mkdir(exist_ok=True)
        if not link.exists():
            os.link(path, link)
        return {
            "href": os.path.abspath(link), "type": "image/tiff; application=geotiff", "roles": ["data"], "eo:bands": [{"name": band}],
            "raster:bands": [{"nodata": 0, "data_type": kind}], "proj:shape": [side * 10 // pixel] * 2,
            "proj:transform": [pixel, 0, X0, 0, -pixel, Y0]}

    return {"red": asset(red, "B04", 10, "uint16"), "scl": asset(classes, "SCL", 20, "uint8")}


def item(number, side):
    properties = {
        "datetime": f"{np.datetime64('2021-03-01') + 2 * number}T10:00:00Z", "platform": "sentinel-2a", "s2:product_type": "S2MSI2A",
        "s2:processing_baseline": "03.01", "proj:epsg": 32633}
    return {
        "type": "Feature", "stac_version": "1.0.0", "id": f"scene_{number}", "properties": properties, "links": [],
        "stac_extensions": [f"https://stac-extensions.github.io/{name}/v1.1.0/schema.json" for name in ("projection", "raster")],
        "bbox": [15, 35, 16, 36], "geometry": {"type": "Polygon", "coordinates": [[[15, 35], [16, 35], [16, 36], [15, 35]]]},
        "assets": assets(number, side)}


def median(scenes, side=10980):
    Path("items.json").write_text(json.dumps({"type": "FeatureCollection", "features": [item(number, side) for number in range(scenes)]}))
    own = ours("composite", input="items.json", cloud_margin=0, output="ours.tif")
    assert json.loads(own.output)["periods"][0]["scenes"] == scenes
    home = os.environ["SIDECAR_RS_ODC"]
    theirs = timed(["env", f"PROJ_DATA={home}/share/proj", f"{home}/bin/python", "-m", "benchmarks.odc_median", "items.json"])
    alike = np.isclose(files.read("ours.tif"), files.read("peer.tif"), atol=1e-6, equal_nan=True).mean()
    show(f"Median of {scenes} scenes, one band, {side:,}²", own, peers=[("odc-stac", theirs, f"{alike:.2%} of pixels agree")])
