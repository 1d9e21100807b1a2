"""A Dask scheduler and two worker processes on loopback."""
import os
import signal
import threading
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster

from sidecar_rs_client import BadInput
from sidecar_rs_client.cluster import run_on_cluster
from support import catalogue, files, long_series
from support.sidecar import PROGRAM, eventually, run


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path_factory.mktemp("dask"))) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def trained(tmp_path_factory, data):
    """Real pixels, with a corner blanked so that some parts are all nodata, and a model that needs textures."""
    folder, source = tmp_path_factory.mktemp("trained"), data / "landsat7-chiapas/landsat7_1999-11-18.tif"
    values = np.float32(files.read(source))
    values[:, :70, :70] = np.nan
    image = {"input": files.write_like(folder / "image.tif", values, source)}
    features = run("define-features", **image, bands=[3, 4], textures=["contrast", "entropy"], windows=9, output=folder / "f")["output"]
    labelled = {"samples": source.with_name("training.gpkg"), "class_field": "class", "features": features, **image}
    run("train", **labelled, trees=20, folds=0, model=folder / "classifier")
    truth = files.write_like(folder / "truth.tif", np.uint8(values[3] > np.nanpercentile(values[3], 98)), source)
    target = files.write_like(folder / "target.tif", np.uint8(values[3] == np.nanmax(values[3])), source, nodata=0)
    run("train-detector", **image, features=features, targets=target, truth=truth, iterations=2, model=folder / "detector")
    heights = files.write_like(folder / "heights.tif", values[4], source)
    run("train-regressor", **image, features=features, samples=heights, max_samples=500, trees=20, model=folder / "regressor")
    return {"classify": {**image, "model": folder / "classifier"}, "detect": {**image, "model": folder / "detector"},
            "compute-features": {**image, "features": features}, "predict-values": {**image, "model": folder / "regressor"}}


def assert_equal_rasters(ours, single):
    np.testing.assert_array_equal(files.read(ours), files.read(single))
    first, second = (files.bands(path)[-1] for path in (ours, single))
    for look in ("GetDescription", "GetCategoryNames", "GetMetadata"):
        assert getattr(first, look)() == getattr(second, look)()
    assert first.dataset.GetGeoTransform() == second.dataset.GetGeoTransform()
    assert first.dataset.GetMetadata() == second.dataset.GetMetadata()


def test_an_automatic_model_leaves_no_seams(dask, trained, data):
    image, samples = trained["classify"]["input"], data / "landsat7-chiapas/training.gpkg"
    run("auto-map", input=image, samples=samples, class_field="class", folds=0, output="single.tif", model="m")
    run_on_cluster(dask, "classify", input=image, model="m", output="mosaic.tif", window=64, program=PROGRAM)
    np.testing.assert_array_equal(files.read("mosaic.tif"), files.read("single.tif"))


@pytest.mark.parametrize("tool", ["classify", "detect", "compute-features", "predict-values"])
def test_the_mosaic_equals_the_single_machines_result_and_a_rerun_resumes(dask, trained, tool):
    run(tool, **trained[tool], output="single.tif")
    first = run_on_cluster(dask, tool, **trained[tool], output="mosaic.tif", window=64, program=PROGRAM)
    assert (first.parts, first.reused) == (16, 0)
    assert_equal_rasters("mosaic.tif", "single.tif")
    next(Path("mosaic.tif.parts").glob("*.tif")).unlink()
    assert run_on_cluster(dask, tool, **trained[tool], output="mosaic.tif", window=64, program=PROGRAM).reused == 15
    assert_equal_rasters("mosaic.tif", "single.tif")


def test_a_worker_killed_in_mid_run_changes_no_pixel(dask, trained):
    run("classify", **trained["classify"], output="single.tif")
    victim, finished_then = next(iter(dask.run(os.getpid).values())), []

    def kill():
        eventually(lambda: len(list(Path("mosaic.tif.parts").glob("*.tif"))) >= 5)
        os.kill(victim, signal.SIGKILL)
        finished_then.append(len(list(Path("mosaic.tif.parts").glob("*.tif"))))

    threading.Thread(target=kill).start()
    outcome = run_on_cluster(dask, "classify", **trained["classify"], output="mosaic.tif", window=32, program=PROGRAM)
    assert 5 <= finished_then[0] < outcome.parts
    assert_equal_rasters("mosaic.tif", "single.tif")
    assert Path("mosaic.qml").read_text() == Path("single.qml").read_text()


def test_scenes_join_and_a_changed_one_is_mapped_anew(dask, scene):
    run("train", **scene.arguments(model="m"))
    scenes = [files.gdal.Translate(f"{left}.tif", scene.image, srcWin=[left, 0, 50, 100]).GetDescription() for left in (40, 0)]
    arguments = {"scenes": scenes, "model": "m", "output": "mosaic.tif", "program": PROGRAM}
    run_on_cluster(dask, "classify", **arguments)
    np.testing.assert_array_equal(files.read("mosaic.tif"), scene.truth)
    os.remove("0.tif")
    files.gdal.Warp("0.tif", files.gdal.Translate("", scene.image, format="MEM", srcWin=[0, 0, 50, 100]), format="GTiff",
                    dstSRS="+proj=tmerc +lon_0=15 +k=0.9996 +x_0=1000 +datum=WGS84")
    assert run_on_cluster(dask, "classify", **arguments).reused == 1
    np.testing.assert_array_equal(files.read("mosaic.tif"), scene.truth)


def test_scenes_of_oblong_pixels_join_without_loss(dask):
    values = np.random.default_rng(0).integers(1, 9, (480, 480), np.uint8)
    scenes = [
        files.write_raster(f"{start}.tif", values[:, start:end], transform=(5e5 + 10 * start, 10, 0, 4e6, 0, -30))
        for start, end in [(0, 303), (303, 480)]]
    run("define-features", input=scenes[0], output="f")
    run_on_cluster(dask, "compute-features", scenes=scenes, features="f", output="mosaic.tif", program=PROGRAM)
    np.testing.assert_array_equal(files.read("mosaic.tif"), values)


@pytest.mark.parametrize("grid", [{}, {"resolution": 70}, {"crs": "EPSG:4326"}], ids=["own", "coarser", "degrees"])
def test_composites_over_two_zones_equal_the_single_machines_and_resume(dask, grid):
    with catalogue.Catalogue(".") as api:
        run("find-images", **api.search(), output="items.json")
        arguments = {"input": "items.json", "period": "month", **grid}
        run("composite", **arguments, output="single.tif", count="single_count.tif")
        arguments.update(output="mosaic.tif", count="count.tif", window=24 if "resolution" in grid else 48, program=PROGRAM)
        first = run_on_cluster(dask, "composite", **arguments)
        again = run_on_cluster(dask, "composite", **arguments)
    assert first.parts >= 4 and again.reused == first.parts
    assert again.warnings == first.warnings and any("wholly cloudy" in text for text in first.warnings)
    assert_equal_rasters("mosaic.tif", "single.tif")
    assert_equal_rasters("count.tif", "single_count.tif")


@pytest.mark.parametrize("tool", ["find-breaks", "trend", "seasons"])
def test_curves_in_parts_equal_the_single_machines(dask, tool):
    """One part has no clear observation."""
    dates = long_series.every(16, years=6)
    values = long_series.stable(dates, (20, 30))
    values[70:, :, :, 8:20] -= 6
    values[..., :16, :16] = np.nan
    image = long_series.write("series.tif", values, dates)
    run(tool, input=image, output="single.tif")
    assert run_on_cluster(dask, tool, input=image, output="mosaic.tif", window=16, program=PROGRAM).parts == 4
    assert_equal_rasters("mosaic.tif", "single.tif")


@pytest.mark.parametrize("tool, seasons", [("classify", "2012-*"), ("map-years", "201[0-2]-*")])
def test_all_parts_are_adapted_as_the_whole_image_is(dask, data, tool, seasons):
    folder = data / "modis-mato-grosso"
    samples = f"{folder}/samples.gpkg|subset=date_from = '2011-09-01'"
    run("train", input=sorted(folder.glob("2011-*/*.tif")), samples=samples, class_field="label", trees=20, folds=0, model="m")
    arguments = {"input": sorted(folder.glob(f"{seasons}/*.tif")), "model": "m", "adapt": "auto"}
    run(tool, **arguments, output="single.tif")
    assert run_on_cluster(dask, tool, **arguments, output="mosaic.tif", window=27, program=PROGRAM).parts == 2
    assert_equal_rasters("mosaic.tif", "single.tif")


def test_a_composite_without_a_clear_pixel_is_refused(dask):
    path = files.write_raster("s_2023-04-01.tif", np.full((2, 20, 20), 9, np.float32), names=["red", "SCL"])
    with pytest.raises(BadInput, match="no pixel is clear"):
        run_on_cluster(dask, "composite", input=path, window=10, output="o.tif", program=PROGRAM)


def test_what_cannot_be_split_or_is_refused_by_the_tool_says_so(dask, scene):
    with pytest.raises(BadInput, match="with a model"):
        run_on_cluster(dask, "detect", input=scene.image, method="rx", output="o.tif")
    with pytest.raises(BadInput, match="is not a model file"):
        run_on_cluster(dask, "classify", input=scene.image, model=scene.samples, output="o.tif", program=PROGRAM)
    assert not os.path.exists("o.tif")
