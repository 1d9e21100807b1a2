"""On a shared server, a job that asks for too much fails alone. Work that grows steeply has a stated limit."""
import os
import signal

import numpy as np
import pytest
from osgeo import gdal, ogr
from sidecar_rs_client import Client, SidecarError

from support import files, foreign, sidecar, survey
from support.api import failure
from support.server import Server
from support.sidecar import Refused, refusal, run, warning

ENDLESS = "(WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000000000) SELECT count(*) FROM n) > 0"


def test_an_endless_filter_fails_only_its_own_job(start_shared, scene, tmp_path):
    with start_shared("--share", tmp_path) as server:
        with pytest.raises(Refused, match="takes longer than this server allows"):
            server.run("separability", **scene.arguments(samples=f"{scene.samples}|subset={ENDLESS}"))
        assert server.run("separability", **scene.arguments())["warnings"] == []


def test_an_endless_filter_can_be_cancelled_and_does_not_keep_the_server_from_ending(scene):
    with Server("--jobs", 1) as server:
        def start():
            stream = server.start("train", **scene.arguments(samples=f"{scene.samples}|subset={ENDLESS}"), model="m.srsmodel")
            assert any(event.progress.stage == "Reading samples" for event in stream)
            return stream

        start().cancel()
        stream = start()
        server.process.send_signal(signal.SIGTERM)
        assert failure(lambda: list(stream))[0] == "UNAVAILABLE"
        assert server.process.wait(30) == 0


def test_a_job_beyond_the_memory_limit_fails_alone(start_shared, scene, tmp_path):
    wide = gdal.GetDriverByName("GTiff").Create("wide.tif", 400_000, 600, 1, gdal.GDT_Byte, ["SPARSE_OK=YES", "TILED=YES"])
    wide.SetGeoTransform(files.TRANSFORM)
    wide.FlushCache()
    with start_shared("--share", tmp_path, "--memory", 0.2) as server:
        with Client(server.url.replace("127.0.0.1", "localhost"), server.token, certificate=server.certificate) as client:
            with pytest.raises(SidecarError, match="ran out of memory"):
                client.run("sieve", input=os.path.abspath("wide.tif"), min_area=500, unit="pixels", output="a.tif")
        assert server.run("separability", **scene.arguments())["warnings"] == []


def test_a_new_session_sees_a_file_that_was_replaced(server):
    def write(level):
        values = np.random.default_rng(0).integers(1, 5, (3, 1100, 1100), np.uint8)
        values[:, 96:104, 532:532 + level] = 100
        gdal.Translate("cog.tif", files.write_raster("plain.tif", values), format="COG", creationOptions=["OVERVIEWS=NONE"])

    def area_of_the_bright_patch():
        with Client(server.url, server.token, shares_files=True) as client:
            with client.open_session(input=os.path.abspath("cog.tif")) as session:
                return ogr.CreateGeometryFromWkt(session.grow_region((505350, 3999000), 5)).GetArea() / 100

    write(5)
    assert area_of_the_bright_patch() == 40
    write(8)
    assert area_of_the_bright_patch() == 64


def test_segments_of_thousands_of_bands_come_from_some_of_them():
    image = files.write_raster("cube.tif", np.float32(np.random.default_rng(0).normal(size=(2100, 12, 12))))
    warning(run("segment", input=image, output="a.tif"), "500 evenly spread")


def test_too_large_a_mixture_and_too_many_classes_are_refused_by_their_limits():
    image = files.write_raster("cube.tif", np.float32(np.random.default_rng(0).normal(size=(150, 48, 48))))
    assert "limited to 5,000,000" in refusal("cluster", input=image, method="gmm", clusters=255, output="a.tif")
    samples = files.write_layer("s.gpkg", [(files.point(number % 48, number // 48), number // 2) for number in range(2000)])
    assert "1,000 classes, and the limit of an automatic map is 150" in refusal(
        "auto-map", input=survey.image(), samples=samples, class_field="class", output="a.tif")


def test_an_ordinary_netcdf_4_file_leaves_a_short_log():
    foreign.write_netcdf("image.nc", {"red": (survey.IMAGE[2], {}), "nir": (survey.IMAGE[3], {})})
    done = sidecar.call("indices", input="image.nc", output="ndvi.tif")
    assert done.returncode == 0
    assert "HDF5" not in done.stderr
