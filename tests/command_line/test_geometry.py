from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from scipy import ndimage

from support import files
from support.sidecar import refusal, run, warning


@pytest.fixture
def real(data):
    return data / "landsat7-taizhou/taizhou_2000-03-17.tif"


@pytest.mark.parametrize("right, down", [(0.3, -0.45), (-7.6, 12.25), (0, 0)])
def test_a_known_shift_is_found_and_removed(real, right, down):
    values = files.true_values(real)
    moved = np.fft.ifft2(ndimage.fourier_shift(np.fft.fft2(values), (0, down, right))).real
    files.write_like("moved.tif", np.float32(1.3 * moved + 20), real, names=["blue", "green", "red", "nir", "swir1", "swir2"])
    result = run("coregister", input="moved.tif", reference=real, output="o.tif")
    print(np.subtract(result["shift"], [right, down]))
    assert result["shift"] == pytest.approx([right, down], abs=0.1)
    assert np.corrcoef(files.read("o.tif")[2, 20:-20, 20:-20].ravel(), values[2, 20:-20, 20:-20].ravel())[0, 1] > 0.99


def test_a_shift_in_the_georeferencing_alone_is_found_and_unrelated_images_are_refused(real):
    west, _, _, north, _, _ = gdal.Open(str(real)).GetGeoTransform()
    gdal.Translate("moved.tif", str(real), outputBounds=[west + 40, north - 10, west + 12040, north - 12010])
    assert run("coregister", input="moved.tif", reference=real, output="o.tif")["shift"] == pytest.approx([4 / 3, 1 / 3], abs=0.1)
    files.write_like("noise.tif", np.random.default_rng(0).normal(size=(400, 400)), real)
    assert "no part of 'noise.tif' matches" in refusal("coregister", input="noise.tif", reference=real, output="o.tif")


@pytest.mark.parametrize("method", ["c", "minnaert"])
def test_known_shading_no_longer_correlates_with_illumination(real, method):
    rows, columns = np.indices((400, 400))
    heights = 120 * np.sin(columns / 9) * np.cos(rows / 13)
    east, north = 120 / 270 * np.cos(columns / 9) * np.cos(rows / 13), 120 / 390 * np.sin(columns / 9) * np.sin(rows / 13)
    sun, elevation = np.radians(150), np.radians(40)
    light = (np.sin(elevation) - np.cos(elevation) * (east * np.sin(sun) + north * np.cos(sun))) / np.sqrt(1 + east ** 2 + north ** 2)
    shading = (light + 0.3) / (np.sin(elevation) + 0.3) if method == "c" else (light / np.sin(elevation)) ** 0.6
    flat = files.true_values(real)
    arguments = {
        "input": files.write_like("shaded.tif", np.float32(flat * shading), real), "dem": files.write_like("dem.tif", heights, real)}
    result = run("correct-terrain", **arguments, method=method, sun_elevation=40, sun_azimuth=150, output="o.tif", illumination="i.tif")
    np.testing.assert_allclose(files.read("i.tif")[1:-1, 1:-1], light[1:-1, 1:-1], atol=0.02)
    after = [np.corrcoef(band.ravel(), light.ravel())[0, 1] for band in files.read("o.tif")]
    print([round(band["correlation_before"], 2) for band in result["bands"]], np.round(after, 3))
    before = [np.corrcoef(band.ravel(), light.ravel())[0, 1] for band in flat * shading]
    assert [band["correlation_before"] for band in result["bands"]] == pytest.approx(before, abs=0.01) and np.abs(after).max() < 0.02
    assert np.abs(files.read("o.tif") / flat - 1).mean() < 0.02
    assert refusal("correct-terrain", **arguments, output="o.tif").startswith("sun-elevation:")


@pytest.mark.parametrize("name, order", [
    ("1954-avon-present-zoning-ROTATED_modified.tif.points", 1), ("1958-bloomfield-zoning_modified.tif.points", 2),
    ("1958-bloomfield-zoning_modified.tif.points", 3), ("ubr05510_5776.tif.points", 1)])
def test_real_control_points_give_the_residuals_of_least_squares(data, name, order):
    path = data / "metadata/georeferencer" / name
    x, y, column, row = np.array([list(one.values())[:4] for one in files.read_csv(path) if one["enable"] == "1"], float).T
    image = files.write_raster("scan.tif", np.ones((60, 60), np.uint8), transform=None, epsg=None)
    result = run("georeference", input=image, points=path, order=order, crs="EPSG:3857", output="o.tif", report="r.html")
    u, v = (x - x.mean()) / x.std(), (y - y.mean()) / y.std()
    terms = np.column_stack([u ** i * v ** j for i in range(order + 1) for j in range(order + 1 - i)])
    places = np.column_stack([column, -row])
    distances = np.linalg.norm(terms @ np.linalg.lstsq(terms, places, rcond=None)[0] - places, axis=1)
    np.testing.assert_allclose([one["distance"] for one in result["residuals"]], distances, atol=1e-3)
    assert result["rmse"] == pytest.approx(np.sqrt((distances ** 2).mean()), abs=1e-3) and warning(result, "beyond the image")


@pytest.mark.parametrize("kind", ["points", "layer"])
def test_a_turned_scan_comes_back_to_its_place(scene, kind):
    files.write_raster("scan.tif", np.rot90(scene.values, axes=(1, 2)).copy(), transform=None, epsg=None, names=["green", "red", "nir"])
    places = [(10, 10), (80, 20), (30, 90), (70, 70)]
    lines = [f"{files.place(column, row).replace(' ', ',')},{row},{column - 90},1" for column, row in places]
    header = f"#CRS: {files.crs(32633).ExportToWkt()}\nmapX,mapY,sourceX,sourceY,enable\n0,0,5,-5,0\n0,0,6,-6,0.0\n"
    Path("scan.points").write_text(header + "\n".join(lines))
    files.write_layer("gcp.gpkg", [(f"POINT ({files.place(c, r)})", r, 90 - c) for c, r in places], fields=("column", "row"))
    arguments = {"input": "scan.tif", "points": "scan.points" if kind == "points" else "gcp.gpkg", "output": "o.tif"}
    assert run("georeference", **arguments)["rmse"] < 1e-6
    np.testing.assert_array_equal(files.read("o.tif"), scene.values)
    placed = gdal.Open("o.tif")
    assert placed.GetGeoTransform() == pytest.approx(files.TRANSFORM) and placed.GetSpatialRef().GetAuthorityCode(None) == "32633"
    assert "order 2 needs 6 or more points" in refusal("georeference", **arguments, order=2)


@pytest.mark.parametrize("method", ["cubic", "bilinear"])
def test_onto_a_coarser_grid_coregistration_averages_as_gdalwarp_does(real, method):
    gdal.Warp("coarse.tif", str(real), xRes=120, yRes=120, resampleAlg=method, outputType=gdal.GDT_Float32)
    result = run("coregister", input=real, reference="coarse.tif", resampling=method, output="out.tif")
    theirs, ours = (files.read(path)[:, 3:-3, 3:-3] for path in ("coarse.tif", "out.tif"))
    assert result["shift"] == pytest.approx([0, 0], abs=0.02)
    assert np.sqrt(((ours - theirs) ** 2).mean()) < 0.01 * theirs.std(axis=(1, 2)).mean()
