"""The objects of xarray, pandas and GeoPandas in place of files."""
import geopandas
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from osgeo import osr

from sidecar_rs_client import ARRAY, FRAME, XARRAY, BadInput, Client, LocalSidecar
from support import files, world
from support.sidecar import PROGRAM

DAYS = np.array(["2023-04-05", "2023-05-20", "2023-04-25"], "datetime64[ns]")


@pytest.fixture(scope="module", params=["local", "server"])
def client(request):
    if request.param == "local":
        connected = LocalSidecar(PROGRAM)
    else:
        shared = request.getfixturevalue("shared")
        connected = Client(shared.url, shared.token, request.getfixturevalue("certificate"))
    with connected:
        yield connected


def placed(values, dims, **coordinates):
    array = xr.DataArray(values, dims=dims, coords=coordinates)
    centres = {"x": 500005 + 10 * np.arange(array.sizes["x"]), "y": 3999995 - 10 * np.arange(array.sizes["y"])}
    return array.assign_coords(**centres, spatial_ref=((), 0, {"crs_wkt": files.crs(32633).ExportToWkt()}))


def image():
    return placed(np.float32(world.counts("image.tif") * world.STEP), ("band", "y", "x"), band=list(world.BANDS))


def samples():
    shapes, names = zip(*world.polygons())
    return geopandas.GeoDataFrame({"class": pd.Categorical(names)}, geometry=geopandas.GeoSeries.from_wkt(shapes), crs=32633)


@pytest.mark.parametrize("form", ["bands last", "rows upwards", "dataset"])
def test_a_series_comes_back_with_its_crs_names_and_dates(client, form):
    values = np.float32(np.random.default_rng(0).uniform(0.1, 0.5, (3, 2, 20, 30)))
    cube = placed(values, ("time", "band", "y", "x"), time=DAYS, band=["red", "nir"])
    given = {"bands last": cube.transpose("x", "time", "y", "band"), "rows upwards": cube.sortby("y"), "dataset": cube.to_dataset("band")}
    months = client.run("composite", input=given[form], period="month", output=XARRAY)["output"]
    assert months.dims == ("time", "band", "y", "x") and list(months.band.values) == ["red", "nir"]
    assert list(months.time.dt.strftime("%F").values) == ["2023-04-01", "2023-05-01"]
    assert osr.SpatialReference(months.spatial_ref.attrs["crs_wkt"]).GetAuthorityCode(None) == "32633"
    np.testing.assert_allclose(months.sel(x=cube.x, y=cube.y), [values[[0, 2]].mean(axis=0), values[1]], rtol=1e-6)


def test_a_map_goes_from_tool_to_tool_with_its_classes_and_ends_in_frames(client):
    mapped = client.run("map-land-cover", input=image(), samples=samples().to_crs(4326), folds=0, output=XARRAY)["output"]
    names = np.vectorize(mapped.attrs["classes"].get)(mapped.values)
    np.testing.assert_array_equal(names, np.array(world.CLASSES)[world.TRUTH - 1])

    polygons = client.run("map-to-polygons", input=mapped, output=FRAME)["output"]
    assert polygons.crs.to_epsg() == 32633 and set(polygons["class"]) == set(world.CLASSES)
    zones = samples().head(2).assign(name=["007", "=a"])
    table = client.run("zone-statistics", input=mapped, zones=zones, output=FRAME)["output"]
    assert list(table["zone"]) == ["007", "=a"] and list(table["total (ha)"]) == [0.25, 0.25]


def test_a_map_that_was_changed_says_so_and_takes_the_names_of_its_attribute(client):
    mapped = client.run("map-land-cover", input=image(), samples=samples(), folds=0, output=XARRAY)["output"]
    assert "Python" not in client.run("export-map", input=mapped.T, polygons=FRAME)["method"]
    mask = mapped.copy(data=np.uint8(mapped.values == 1))
    mask.attrs["classes"] = {0: "other", 1: "wanted"}
    result = client.run("export-map", input=mask, polygons=FRAME)
    assert set(result["polygons"]["class"]) == {"other", "wanted"} and "changed in Python" in result["method"]
    assert any("still names its codes" in text for text in result["warnings"])


def test_a_data_frame_is_a_table_and_a_table_comes_back_as_one(client):
    header, *rows = world.tables()["points"]
    extracted = client.run("extract-samples", input=image(), samples=pd.DataFrame(rows, columns=header), output=FRAME)["output"]
    assert type(extracted) is pd.DataFrame and sorted(extracted["class"]) == sorted(row[2] for row in rows)


def test_an_array_with_its_bands_last_is_not_misread(client):
    values = image().values
    result = client.run("stack", input=np.moveaxis(values, 0, -1), output=ARRAY)
    np.testing.assert_array_equal(result["output"], values)
    assert "10 bands were taken to come last" in result["warnings"][0]
    assert "If its bands come last" in client.run("stack", input=np.ones((40, 40, 50)), output=ARRAY)["warnings"][0]


def test_what_is_no_grid_is_refused_by_name(client):
    with pytest.raises(BadInput, match="input: the array has the dimensions band, y, column"):
        client.run("stack", input=image().rename(x="column"), output=XARRAY)
    with pytest.raises(BadInput, match="not evenly spaced"):
        client.run("stack", input=image().isel(x=[0, 1, 5]), output=XARRAY)
    with pytest.raises(BadInput, match="output: this output cannot be returned so"):
        client.run("stack", input=image(), output=FRAME)
