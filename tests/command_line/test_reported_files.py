"""Synthetic files made after faults that people have reported elsewhere. Each test names its report on GitHub."""
import json
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr

from support import files, foreign
from support.server import Refused
from support.sidecar import warning

OUT = Path("o.tif")


def flat(*numbers, dtype=np.uint16):
    return np.array(numbers, dtype)[:, None, None] * np.ones((1, 20, 20), dtype)


def test_an_unnamed_stack_may_have_b8a_last(server):
    """torchgeo/torchgeo 2458."""
    result = server.run("indices", input=Path(files.write_raster("a.tif", flat(*range(400, 413)))), sensor="sentinel-2", output=OUT)
    assert "give 'wavelengths'" in warning(result, "B8A last")


def test_band_10_sorts_before_band_2(server):
    """GeoscienceAustralia/wagl 92."""
    given = sorted(Path(files.write_raster(f"LC81150752014287LGN00_B{band}.TIF", flat(band))) for band in range(1, 12))
    result = server.run("describe", input=given)
    assert [band["name"] for band in result["bands"]] == [f"B{band}" for band in (1, 2, 3, 4, 5, 6, 7, 9, 10, 11)]
    assert "_B8.TIF" in warning(result, "panchromatic")


def test_fill_values_that_differ_from_band_to_band(server):
    """Applied-GeoSolutions/gips 31."""
    values = flat(400, 3600, dtype=np.int16)
    values[0, :2], values[1, -2:] = -32768, 32767
    server.run("indices", input=Path(files.write_raster("a.tif", values, names=["red", "nir"])), output=OUT)
    ndvi = files.read(OUT)
    assert np.isnan(ndvi).sum() == 4 * 20 and ndvi[2:-2] == pytest.approx(0.8)


@pytest.mark.parametrize("units, calendar, positions, dates", [
    ("months since 1995-1-1 00:00:00", "360_day", [64, 69], ["2000-05-01", "2000-10-01"]),
    ("days since 1995-01-01", "360_day", [1920, 2070], ["2000-05-01", "2000-10-01"]),
    ("seconds since 1900-01-01 00:00:00", "365_day", [118 * 365 * 86400, (120 * 365 + 59) * 86400], ["2018-01-01", "2020-03-01"])])
def test_months_and_other_calendars(server, units, calendar, positions, dates):
    """r-spatial/stars 158 and OpenDrift/opendrift 731."""
    cube = foreign.write_netcdf("a.nc", {"ndvi": (flat(1, 2), {})}, days=positions, time={"units": units, "calendar": calendar})
    assert [band["date"] for band in server.run("describe", input=Path(cube))["bands"]] == dates


def test_a_valid_range_that_is_given_after_scaling(server):
    """OSGeo/gdal 7167."""
    cube = foreign.write_netcdf("a.nc", {"ndvi": (flat(7000)[0], {"scale_factor": 0.0001, "valid_min": -0.2, "valid_max": 1.0})})
    server.run("stack", input=Path(cube), output=OUT)
    assert files.read(OUT) == pytest.approx(0.7)


def test_the_vegetation_index_of_modis_saved_as_a_geotiff(server):
    """rspatial/terra 1354."""
    files.write_raster("ndvi.tif", flat(7014, dtype=np.int16), -3000, edit=lambda dataset: dataset.GetRasterBand(1).SetScale(10000))
    warning(server.run("stack", input=Path("ndvi.tif"), output=OUT), "factor divides")
    assert files.read(OUT) == pytest.approx(0.7014)


def test_an_attribute_table_whose_values_have_gaps(server):
    """xarray-contrib/xarray-spatial 3591."""
    foreign.write_attribute_table(files.write_raster("a.tif", np.uint8([[1, 2, 5]])), {5: "urban", 1: "water", 2: "forest"})
    assert server.run("describe", input=Path("a.tif"))["classes"] == ["water", "forest", "urban"]


def test_a_table_of_arcgis_that_only_counts_is_no_legend(server):
    """rspatial/terra 915."""
    layer = (table := ogr.GetDriverByName("ESRI Shapefile").CreateDataSource("a.tif.vat.dbf")).CreateLayer("a", geom_type=ogr.wkbNone)
    for name in ("Value", "Count", "Area"):
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTInteger))
    feature = ogr.Feature(layer.GetLayerDefn())
    for field, value in enumerate([3, 400, 40000]):
        feature.SetField(field, value)
    layer.CreateFeature(feature)
    del layer, table
    result = server.run("majority", input=Path(files.write_raster("a.tif", flat(3))), output=OUT)
    assert [entry["name"] for entry in result["classes"]] == ["3"]


@pytest.mark.parametrize("platform, nir", [("landsat-8", "B05"), ("sentinel-2a", "B8A")])
def test_items_of_hls_whose_common_names_are_wrong_or_absent(server, platform, nir):
    """microsoft/PlanetaryComputerDataCatalog 506."""
    for name, number in (("B04", 0), (nir, 3600)):
        files.write_raster(f"{name}.tif", flat(number, dtype=np.int16), -9999, edit=lambda new: new.GetRasterBand(1).SetScale(0.0001))
    assets = {name: {"href": f"{name}.tif", "type": "image/tiff", "eo:bands": [{"name": name}]} for name in (nir, "B04")}
    Path("item.json").write_text(json.dumps({"stac_version": "1.0.0", "properties": {"platform": platform}, "assets": assets}))
    server.run("indices", input=Path("item.json"), indices="DVI", output=OUT)
    assert gdal.Open(str(OUT)).ReadAsArray() == pytest.approx(0.36)


def test_bands_of_oli_that_were_given_the_names_of_tm(server):
    """jdbcode/LLR-LandTrendr 1."""
    image = Path(files.write_raster("LC08_046028_20200610.tif", flat(300, 600, 400, 3600, 1600, 700), names="B1 B2 B3 B4 B5 B7".split()))
    with pytest.raises(Refused, match="give 'sensor'"):
        server.run("indices", input=image, output=OUT)
    warning(server.run("indices", input=image, sensor="landsat-oli", output=OUT), "another sensor's")
    server.run("indices", input=image, sensor="landsat-tm", output=OUT)
    assert files.read(OUT) == pytest.approx(0.8)
