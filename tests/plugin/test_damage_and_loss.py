"""Half a download is refused, and no file of the analyst's is destroyed. Each test runs directly and through QGIS."""
import json
import os
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr

from support import files, foreign, survey, web
from support.sidecar import Refused, warning


def flip_a_bit(path, place):
    data = bytearray(Path(path).read_bytes())
    data[place] ^= 4
    Path(path).write_bytes(data)


def write_series(count=6):
    return [survey.image(f"scene_2023-0{month}-01.tif") for month in range(1, count + 1)]


def write_tar(paths):
    """Gives the place of each member's header."""
    with tarfile.open("series.tar", "w", format=tarfile.USTAR_FORMAT) as archive:
        for path in paths:
            archive.add(path)
    with tarfile.open("series.tar") as archive:
        return [member.offset for member in archive]


def product():
    foreign.write_landsat_level_2("scene", np.repeat(survey.IMAGE[:3] / 10000, 2, axis=0), clouds=survey.STRIPES == 1)
    return str(next(Path("scene").glob("*MTL.txt"))), sorted(map(str, Path("scene").glob("*.TIF")))


def band_folder():
    os.mkdir("bands")
    return "bands", [files.write_raster(f"bands/{name}.tif", plane) for name, plane in zip(survey.BANDS, survey.IMAGE)]


def item():
    _, paths = band_folder()
    assets = {name: {"href": path, "type": "image/tiff", "eo:bands": [{"common_name": name}]} for name, path in zip(survey.BANDS, paths)}
    Path("item.json").write_text(json.dumps(
        {"type": "Feature", "stac_version": "1.0.0", "id": "a", "properties": {"datetime": "2023-01-01T00:00:00Z"}, "assets": assets}))
    return "item.json", paths


def nested_vrt():
    _, paths = band_folder()
    gdal.BuildVRT("inner.vrt", paths, separate=True).FlushCache()
    gdal.BuildVRT("outer.vrt", ["inner.vrt"]).FlushCache()
    return "outer.vrt", paths


@pytest.mark.parametrize("make", [product, band_folder, item, nested_vrt])
def test_no_file_of_an_input_is_written(run, make):
    source, own_files = make()
    for path in (own_files[0], own_files[-1]):
        before = Path(path).read_bytes()
        with pytest.raises(Refused, match="is also the input"):
            run("indices", input=source, expressions=["band3 * 2"], output=path)
        assert Path(path).read_bytes() == before


def test_a_result_in_a_products_folder_can_be_made_again(run):
    source, _ = product()
    for _ in range(2):
        assert run("indices", input=source, output=os.path.abspath("scene/ndvi.tif"))["features"] == ["NDVI"]


def test_the_style_of_samples_with_the_maps_name_survives(run):
    samples = files.write_layer("landcover.gpkg", survey.polygons())
    style = '<qgis version="3.28.0-Firenze" styleCategories="Symbology"><renderer-v2 type="singleSymbol"/></qgis>'
    Path("landcover.qml").write_text(style)
    for _ in range(2):
        result = run("map-land-cover", input=survey.image(), samples=samples, trees=10, output="landcover.tif")
    assert Path("landcover.qml").read_text() == style
    assert "'landcover.tif.qml'" in warning(result, "a style of your own")
    assert 'label="water"' in Path("landcover.tif.qml").read_text()


def test_the_other_layers_of_a_geopackage_survive(run):
    files.write_layer("project.gpkg", survey.polygons())
    for size in (60, 45):
        result = run("design-sample", input=survey.class_map(), size=size, min_per_class=5, output="project.gpkg")
    warning(result, "also holds 'samples'")
    package = ogr.Open("project.gpkg")
    assert {layer.GetName(): layer.GetFeatureCount() for layer in package} == {"samples": 12, "project": 45}


def test_an_output_may_begin_with_a_bracket(run):
    run("design-sample", input=survey.class_map(), size=60, min_per_class=5, output="(1) objects.gpkg")
    assert len(files.read_layer("(1) objects.gpkg")) == 60


@pytest.mark.parametrize("form", ["NC", "NC2"])
def test_a_classic_netcdf_file_that_is_cut_short_is_refused(run, form):
    gdal.Translate("whole.nc", survey.image(), format="netCDF", creationOptions=[f"FORMAT={form}"])
    assert len(run("describe", input="whole.nc")["bands"]) == 4
    whole = Path("whole.nc").read_bytes()
    for length in (int(0.62 * len(whole)), len(whole) - 8):
        Path(f"{length}.nc").write_bytes(whole[:length])
        with pytest.raises(Refused, match="is cut short"):
            run("describe", input=f"{length}.nc")


def test_a_tar_file_that_ends_at_a_members_border_is_refused(run):
    headers = write_tar(write_series())
    assert len(run("indices", input="series.tar", output="a.tif")["dates"]) == 6
    Path("cut.tar").write_bytes(Path("series.tar").read_bytes()[:headers[4]])
    with pytest.raises(Refused, match="cut short"):
        run("indices", input="cut.tar", output="b.tif")


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_flipped_bit_in_a_zip_file_is_refused(run, method):
    with zipfile.ZipFile("scene.zip", "w", method) as archive:
        archive.write(survey.image())
    flip_a_bit("scene.zip", os.path.getsize("scene.zip") // 2)
    with pytest.raises(Refused, match="checksum is wrong"):
        run("indices", input="scene.zip", output="a.tif")


def test_a_jpeg_2000_file_whose_tail_is_zeros_is_refused(run):
    source = files.write_raster("a.tif", np.uint16(survey.IMAGE))
    gdal.Translate("a.jp2", source, format="JP2OpenJPEG", creationOptions=["REVERSIBLE=YES", "QUALITY=100"])
    whole = Path("a.jp2").read_bytes()
    Path("b.jp2").write_bytes(whole[:-2000] + bytes(2000))
    with pytest.raises(Refused, match="ends in zeros"):
        run("indices", input="b.jp2", expressions=["band1"], output="b.tif")


# The standard calendar is Julian before 1582, and its 1 January of the year 1 lies 737,792 days before 1 January 2021.
@pytest.mark.parametrize("units, first", [("hours since 1-1-1 00:00:0.0", 24 * 737792), ("days since 0001-01-01", 737792)])
def test_time_that_is_counted_from_the_year_1(run, units, first):
    step = 24 if units.startswith("hours") else 1
    path = foreign.write_netcdf("t.nc", {"ndvi": (survey.IMAGE[:2], {})}, days=[first, first + 31 * step], time={"units": units})
    assert [band["date"] for band in run("describe", input=path)["bands"]] == ["2021-01-01", "2021-02-01"]


@pytest.fixture
def store():
    with web.WebServer() as server:
        yield server


def test_a_failed_reply_for_a_members_header_is_tried_again_and_then_refused(run, store):
    headers = write_tar(write_series())
    url = store.publish("series.tar")
    store.failures = [web.Failure("series.tar", 500, times=1, byte=headers[4])]
    assert len(run("indices", input=url, output="a.tif")["dates"]) == 6
    store.failures = [web.Failure("series.tar", 500, times=1000, byte=headers[4])]
    with pytest.raises(Refused, match="did not arrive"):
        run("indices", input=store.publish("series.tar"), output="b.tif")


@pytest.mark.parametrize("status", [500, 429])
def test_a_failed_reply_for_a_side_file_is_tried_again_and_then_refused(run, store, status):
    files.write_raster("a.tif", np.full((8, 8), 100, np.uint16))
    Path("a.tif.aux.xml").write_text('<PAMDataset><PAMRasterBand band="1"><Scale>0.5</Scale></PAMRasterBand></PAMDataset>')
    store.failures = [web.Failure("a.tif.aux.xml", status, times=2)]
    assert run("describe", input=store.publish("a.tif"))["bands"][0]["scale"] == 0.5
    store.failures = [web.Failure("a.tif.aux.xml", status, times=1000)]
    with pytest.raises(Refused, match=f"a.tif.aux.xml.*{status}"):
        run("describe", input=store.publish("a.tif"))


def test_a_signed_archive_is_read_and_its_key_is_never_shown(run, store):
    with zipfile.ZipFile("b.zip", "w") as archive:
        archive.write(survey.image())
    result = run("indices", input=store.publish("b.zip") + "?sig=secret", output="a.tif")
    red, nir = survey.IMAGE[2:]
    np.testing.assert_allclose(files.read("a.tif"), (nir - red) / (nir + red), rtol=1e-5)
    assert "secret" not in json.dumps(result) + str(gdal.Open("a.tif").GetMetadata())

    for name in ("b.zip", "image.tif"):
        store.failures = [web.Failure(name, 403, times=1000, byte=20000)]
        with pytest.raises(Refused) as refusal:
            run("indices", input=store.publish(name) + "?sig=secret", output="b.tif")
        assert "secret" not in str(refusal.value)
