"""The Windows sidecar as a program."""
import html
import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from support import files, synthetic
from support.server import Server
from support.sidecar import eventually, run
from support.wine import windows_path

SCENES = {
    "sentinel2-amazon": "sentinel2_l2a.tif", "landsat5-para": "landsat5_tm_1988-08-14.tif", "landsat7-chiapas": "landsat7_1999-11-18.tif"}


@pytest.fixture
def job(scene):
    return {"input": Path(scene.image), "samples": Path(scene.samples), "class_field": "class", "output": "map.tif"}


@contextmanager
def moved(source, target):
    target.parent.mkdir(exist_ok=True)
    source.rename(target)
    try:
        yield
    finally:
        target.rename(source)


@pytest.mark.parametrize("classifier", ["rf", "svm", "mlc", "gbt", "min-distance", "sam", "extra-trees", "lda", "logistic"])
@pytest.mark.parametrize("name", SCENES)
def test_the_map_equals_linuxs(windows, data, name, classifier):
    job = {"input": data / name / SCENES[name], "samples": data / name / "training.gpkg", "class_field": "class", "classifier": classifier}
    here = run("map-land-cover", **job, output="linux.tif")
    there = windows.run("map-land-cover", **job, output="نقشه é.tif")
    np.testing.assert_array_equal(files.read("نقشه é.tif"), files.read("linux.tif"))
    assert there["kappa"] == pytest.approx(here["kappa"], abs=1e-12)


@pytest.mark.parametrize("held", ["map.tif", "map.tif.ovr", "report.html"])
def test_an_output_that_is_held_open_is_refused_before_the_work(windows, tmp_path, held):
    """The job would train for many minutes."""
    job = {name: Path(value) if name in ("input", "samples") else value for name, value in synthetic.slow_job(tmp_path).items()}
    Path(held).write_text("older")
    with windows.holding(held):
        before = sorted(os.listdir())
        done = windows.call("map-land-cover", **job, output="map.tif", report="report.html")
    assert done.returncode == 2
    assert f"'{windows_path(held)}' is open in another program" in done.stderr
    assert sorted(os.listdir()) == before and Path(held).read_text() == "older"


def test_an_output_that_no_one_holds_is_replaced(windows, job, scene):
    Path("map.tif").write_text("older")
    windows.run("map-land-cover", **job)
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth)


def test_gdal_is_found_in_the_newest_qgis_past_a_library_that_is_not_gdal(windows):
    installed = windows.drive / "Program Files/QGIS 3.40.1"
    older = windows.drive / "Program Files/QGIS 3.8"
    shutil.copytree(windows.drive / "OSGeo4W", older)
    Path("other").mkdir()
    shutil.copy(windows.drive / "OSGeo4W/bin/sqlite3.dll", "other/gdal_plugin.dll")
    Path("other/gdal999.dll").write_text("no library")

    # As PostGIS leaves it.
    Path("other/proj.db").write_text("not this GDAL's")
    with moved(windows.drive / "OSGeo4W", installed):
        result = windows.run("check-installation", env={"WINEPATH": windows_path("other"), "PROJ_LIB": windows_path("other")})
    shutil.rmtree(older)

    findings = {check["name"]: check["finding"] for check in result["checks"]}
    assert "Program Files\\QGIS 3.40.1\\bin\\gdal" in findings["GDAL"]
    assert findings["Coordinate systems"] == "EPSG:4326 is WGS 84"


def test_without_gdal_the_remedy_is_one_for_windows(windows, job):
    with moved(windows.drive / "OSGeo4W", windows.drive / "elsewhere"):
        done = windows.call("map-land-cover", **job)
    assert done.returncode == 2 and "install QGIS 3.22 or later, or set SIDECAR_RS_GDAL" in done.stderr


def test_the_reports_command_repeats_the_run_in_the_command_prompt(windows, job, scene):
    samples = Path(files.write_layer("it's & echo run (1) ^ ! %PATH%.gpkg", scene.features))
    windows.run("map-land-cover", **{**job, "samples": samples}, seed=7, model="my model.srsmodel", report="r.html")
    [command] = map(html.unescape, re.findall(r"<pre>(.*)</pre>", Path("r.html").read_text(encoding="utf-8")))
    model = Path("my model.srsmodel").read_bytes()
    Path("my model.srsmodel").unlink()

    done = windows.execute(["cmd"], {"WINEPATH": windows_path(windows.program.parent)}, typed=f"{command}\r\nexit\r\n")

    assert Path("my model.srsmodel").exists(), done.stdout + done.stderr
    assert Path("my model.srsmodel").read_bytes() == model


def test_working_folders_are_hidden(windows, tmp_path):
    """Wine calls every name with a leading dot hidden, so this reads the mark that it stores when a program asks for it."""
    def is_marked(folder):
        return "user.DOSATTRIB" in os.listxattr(folder) and int(os.getxattr(folder, "user.DOSATTRIB"), 16) & 0x2

    job = {name: Path(value) if name in ("input", "samples") else value for name, value in synthetic.slow_job(tmp_path).items()}
    with windows.start(windows.sidecar("map-land-cover", **job, output="map.tif")) as running:
        try:
            assert eventually(lambda: any(is_marked(folder) for folder in Path().glob(".sidecar-rs-*")))
        finally:
            running.kill()


def test_a_linux_servers_shared_path_can_be_named(windows, scene):
    with Server() as server:
        windows.run(
            "map-land-cover", {"SIDECAR_RS_TOKEN": server.token}, input=str(scene.image), samples=str(scene.samples),
            class_field="class", output="map.tif", server=server.url)
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth)


def test_a_shared_folder_may_be_spelled_in_other_letters(windows, scene):
    job = {"samples": windows_path(scene.samples).upper(), "class_field": "class"}
    serve = windows.sidecar("serve", listen="127.0.0.1:0", exit_with_stdin=True, share=Path.cwd())
    with windows.start(serve, {"SIDECAR_RS_TOKEN": Server.token}) as server:
        url = server.stdout.readline().split()[-1]
        result = run("train", env={"SIDECAR_RS_TOKEN": Server.token}, **job, input=windows_path(scene.image).lower(), server=url)
    assert result["kappa"] == 1
