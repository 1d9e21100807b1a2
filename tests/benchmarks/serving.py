"""The sidecar behind QGIS, as a server and on a cluster."""
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from osgeo import gdal

from support import synthetic
from support.load import send_jobs
from support.server import Server
from support.sidecar import PROGRAM, ROOT
from support.window import debians_qgis, run_in_window

from . import inputs
from .inputs import SLOVENIA
from .timing import alike, once, ours, seconds, show


def latency():
    print(f"\nIn QGIS: {once([[sys.executable, '-m', 'benchmarks.latency']]).output}", flush=True)


def live():
    """In QGIS's own window, from the mouse's release to the new picture on the canvas."""
    tile = Path(inputs.sentinel(10980)).absolute()
    with tempfile.TemporaryDirectory(dir=".") as folder:
        samples = inputs.patches(Path(folder, "samples.gpkg").absolute(), count=200, side=1000)
        plugin = ROOT / "artifacts/plugin/sidecar_rs"
        measured = run_in_window(debians_qgis, "strokes", Path(folder).absolute(), plugin=plugin, image=tile, samples=samples)
    print(f"\nThe panel on a whole tile, with {measured.pop('pixels'):,} labelled pixels and a view of {measured.pop('view')}:")
    for step, values in measured.items():
        print(f"  {step}: {np.median(values):.2f}" + (f", at most {max(values):.2f}" if len(values) > 1 else ""), flush=True)


def profile():
    with tempfile.TemporaryDirectory(dir=".") as folder:
        days = np.datetime64("2023-01-01") + 5 * np.arange(100)
        paths = [Path(folder, f"scene_{day}.tif").absolute() for day in days]
        packed = ["TILED=YES", "COMPRESS=DEFLATE"]
        gdal.Translate(str(paths[0]), inputs.sentinel(1000), bandList=[1, 2, 3, 7], creationOptions=packed)
        for path in paths[1:]:
            shutil.copy(paths[0], path)
        plugin = ROOT / "artifacts/plugin/sidecar_rs"
        taken = run_in_window(debians_qgis, "profiles", Path(folder).absolute(), plugin=plugin, kind="timed", paths=paths)["seconds"]
    print(f"\nFrom a click to the profile of 100 dates of four bands: {np.median(taken):.2f} s, at most {max(taken):.2f}", flush=True)


def load():
    scene = synthetic.Scene(Path(tempfile.mkdtemp(dir=".")).absolute())
    with Server("--share", scene.image.rpartition("/")[0], "--queue", 24, stderr=subprocess.DEVNULL) as server:
        for _ in range(5):
            start, endings = time.perf_counter(), send_jobs(server, [server.token], scene)
            resident = int(Path(f"/proc/{server.process.pid}/status").read_text().split("VmRSS:")[1].split()[0]) / 1024
            print(f"32 clients, 500 jobs: {endings.count('right')} right, {endings.count('busy')} busy, "
                  f"{time.perf_counter() - start:.1f} s; then the server has {resident:.0f} MB", flush=True)


def cluster():
    from distributed import Client, LocalCluster
    from sidecar_rs_client.cluster import run_on_cluster

    image = inputs.sentinel(10980)
    ours("train", input=image, samples=inputs.labels(SLOVENIA, 3000, 100), folds=0, model="m.srsmodel")
    show("`classify`, a whole tile", ours("classify", input=image, model="m.srsmodel", output="peer.tif"))
    shutil.rmtree("ours.tif.parts", ignore_errors=True)
    with Client(LocalCluster(2, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs={"dashboard_address": "127.0.0.1:0"})) as dask:
        start = time.perf_counter()
        run_on_cluster(dask, "classify", input=image, model="m.srsmodel", output="ours.tif", window=2048, threads=1, program=PROGRAM)
        print(f"| The same on two Dask workers, with the mosaic | {seconds(time.perf_counter() - start)} | | | | | {alike()} |", flush=True)
