"""Times whole processes, files included, beside the peers. Arguments name the rows to run; by default all."""
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import namedtuple
from pathlib import Path

import numpy as np

from support import borders, files, synthetic
from support.load import send_jobs
from support.server import Server
from support.sidecar import PROGRAM, ROOT, command
from support.window import debians_qgis, run_in_window

from . import inputs
from .inputs import POTSDAM, SLOVENIA

Run = namedtuple("Run", "seconds megabytes output narrow_seconds", defaults=[None])
HAS_AVX512 = "avx512f" in Path("/proc/cpuinfo").read_text()
OTB_OUTPUT = "peer.tif?&gdal:co:COMPRESS=DEFLATE&gdal:co:ZLEVEL=1&gdal:co:TILED=YES"
OTB_SETTINGS = {"rf": "rf -classifier.rf.max 25 -classifier.rf.min 2 -classifier.rf.acc 0 -classifier.rf.nbtrees {}", "mlc": "bayes",
                "svm": "libsvm -classifier.libsvm.k rbf -classifier.libsvm.c 100 -classifier.libsvm.gamma 0.1"}


def timed(*commands):
    start, peak = time.perf_counter(), 0
    for words in commands:
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", "peak.txt", *map(str, words)], capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{words} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
        peak = max(peak, int(Path("peak.txt").read_text()) / 1024)
    return Run(time.perf_counter() - start, peak, done.stdout)


def ours(tool, **parameters):
    return timed(command(tool, json=True, **parameters))


def at_both_widths(tool, **parameters):
    """Most laptops lack AVX-512, so ours is also timed without it. The peers keep it."""
    narrow = timed(["env", "DOTNET_EnableAVX512=0", *command(tool, **parameters)]).seconds if HAS_AVX512 else None
    return ours(tool, **parameters)._replace(narrow_seconds=narrow)


def python(*arguments):
    return timed([sys.executable, "-m", "benchmarks.peers", *arguments])


def show(work, own, peer="", theirs=None, agreement="", per=(1, 1)):
    beside = "| | |"
    if theirs:
        ratios = [f"{theirs.seconds / per[1] * per[0] / seconds:.1f}×" if seconds else "" for seconds in (own.seconds, own.narrow_seconds)]
        beside = " | ".join([peer, f"{theirs.seconds:.1f} s, {theirs.megabytes:.0f} MB", *ratios])
    print(f"| {work} | {own.seconds:.2f} s, {own.megabytes:.0f} MB | {beside} | {agreement} |", flush=True)


def alike():
    return f"{(files.read('ours.tif') == files.read('peer.tif')).mean():.2%} of pixels"


def mapping(work, kind, side, count=3000, trees=100):
    image, labels = inputs.sentinel(side), inputs.labels(SLOVENIA, count, 100 if count < 9000 else 400)
    settings = {"trees": trees} if kind == "rf" else {}
    own = at_both_widths("map-land-cover", input=image, samples=labels, classifier=kind, folds=0, output="ours.tif", **settings)
    show(work, own, "scikit-learn", python("classify", kind, image, labels, trees, "peer.tif"), alike())
    train = ["otbcli_TrainVectorClassifier", "-io.vd", "otb.gpkg", "-io.stats", "otb.xml", "-io.out", "otb.model", "-cfield", "c"]
    train += ["-feat", *inputs.otb_samples(image, labels), "-classifier", *OTB_SETTINGS[kind].format(trees).split()]
    otb = timed(train, ["otbcli_ImageClassifier", "-in", image, "-model", "otb.model", "-imstat", "otb.xml", "-out", OTB_OUTPUT, "uint8"])
    show(work, own, "Orfeo ToolBox", otb, alike())


def regression():
    image, plots = inputs.sentinel(4000), inputs.measurements(3000, 100)
    own = at_both_widths("map-values", input=image, samples=plots, folds=0, output="ours.tif")
    theirs = python("regress", image, plots, "peer.tif")
    correlation = np.corrcoef(files.read("ours.tif").ravel(), files.read("peer.tif").ravel())[0, 1]
    show("Forest regression, 100 trees, 4,000²", own, "scikit-learn", theirs, f"correlates at {correlation:.3f}")


def segments():
    image = inputs.sentinel(1000)
    theirs = timed(borders.mean_shift_command(image, radius=150, smallest=50, output=OTB_OUTPUT))
    count = len(np.unique(files.read("peer.tif")))
    own = at_both_widths("segment", input=image, size=round(1e6 / count), output="ours.tif")
    show("Segmentation, 1,000²", own, "Orfeo ToolBox", theirs, f"{json.loads(own.output)['count']:,} and {count:,} segments")


def clusters():
    for side in (4000, 10980):
        image = inputs.sentinel(side)
        own = at_both_widths("cluster", input=image, clusters=8, output="ours.tif")
        show(f"k-means, 8 clusters, {side:,}²", own, "scikit-learn", python("cluster", image, 8, "peer.tif"))


def objects():
    for tool in ("segment", "cluster"):
        show(f"`{tool}`, a whole tile", ours(tool, input=inputs.sentinel(10980), output=f"{tool}.tif"))
    show("`sieve`, a whole tile", ours("sieve", input="cluster.tif", output="ours.tif"))


def formats():
    inputs.sentinel(10980)
    for work, paths in [("ten files of JPEG 2000", inputs.packed("jp2")), ("a deflated COG", inputs.packed("cog"))]:
        own = ours("map-land-cover", input=paths, samples=inputs.labels(SLOVENIA, 3000, 100), classifier="mlc", folds=0, output="ours.tif")
        show(f"Maximum likelihood, 10,980 × 3,072, from {work}", own, "One plain decoding", python("read", *paths))


def applicability():
    image = inputs.sentinel(4000)
    ours("train", input=image, samples=inputs.labels(SLOVENIA, 3000, 100), folds=0, model="m.srsmodel")
    for work, outputs in [("", {}), (", with applicability", {"applicability": "peer.tif"})]:
        show(f"`classify`, a forest on 4,000²{work}", ours("classify", input=image, model="m.srsmodel", output="ours.tif", **outputs))


def texture():
    image = files.write_raster("band.tif", files.read(inputs.sentinel(2000))[6], options=["TILED=YES"])
    own = at_both_widths("texture", input=image, window=5, levels=32, range=[0, 5000], direction=0, output="ours.tif")
    settings = {"xrad": 2, "yrad": 2, "xoff": 1, "yoff": 0, "min": 0, "max": 5000, "nbbin": 32}
    otb = timed([
        "otbcli_HaralickTextureExtraction", "-in", image, "-texture", "simple", "-out", OTB_OUTPUT,
        *(word for name, value in settings.items() for word in (f"-parameters.{name}", value))])
    correlation = np.corrcoef(files.read("ours.tif")[2].ravel(), files.read("peer.tif")[4].ravel())[0, 1]
    show("GLCM, 8 measures, 5 × 5, 2,000²", own, "Orfeo ToolBox", otb, f"contrast correlates at {correlation:.2f}")


def subsets(work, kind, iterations, count):
    own = at_both_widths(
        "select-features", input=POTSDAM / "enmap_potsdam.tif", samples=POTSDAM / "reference.tif", classifier=kind, method="pso", folds=0,
        iterations=iterations)
    scored = json.loads(own.output)["evaluations"]
    show(work, own, "scikit-learn", python("subsets", kind, count), f"{scored:,} and {count:,} subsets", (scored, count))


def ace():
    image = inputs.enmap(1000)
    np.savetxt("target.csv", files.read(image)[:, 100, 80], header="target", comments="")
    own = at_both_widths("detect", input=image, targets="target.csv", method="ace", output="ours.tif")
    theirs = python("ace", image, "target.csv", "peer.tif")
    show("ACE, 1,000² × 200", own, "Spectral Python", theirs, f"within {np.abs(files.read('ours.tif') - files.read('peer.tif')).max():.0e}")


def training():
    image, labels = inputs.enmap(1000), inputs.labels(POTSDAM, 50000, 600)
    own = at_both_widths("train", input=image, samples=labels, folds=0)
    show("Forest training, 50,000 × 200", own, "scikit-learn", python("train", "rf", image, labels))


def memory():
    labels = inputs.labels(SLOVENIA, 3000, 100)
    for work, image in [
            ("Forest, 5,490² × 10", inputs.sentinel(5490)), ("Forest, a whole tile of 10,980² × 10", inputs.sentinel(10980)),
            ("The same, striped and pixel-interleaved", inputs.sentinel(10980, inputs.STRIPED))]:
        show(work, ours("map-land-cover", input=image, samples=labels, folds=0, output="ours.tif"))
    cube = {"input": inputs.enmap(2000, 224), "samples": inputs.labels(POTSDAM, 3000, 160)}
    show("Forest, 2,000² × 224", ours("map-land-cover", **cube, folds=0, output="ours.tif"))


def atmosphere():
    """With aerosol and water vapour retrieved, and its report."""
    scene = {"input": inputs.level_1c(10980), "quantity": "toa", "sun_zenith": 40, "view_zenith": 6, "relative_azimuth": 50}
    hills = 1200 + 900 * np.outer(*[np.sin(np.arange(3660) / 200)] * 2)
    dem = files.write_raster("dem.tif", np.int16(hills), transform=(500000, 30, 0, 4000000, 0, -30))
    for work, ground in [("", {"elevation": 700}), (", with a DEM of 30 m", {"dem": dem})]:
        own = ours("correct-atmosphere", **scene, **ground, output="ours.tif", report="r.html")
        show(f"`correct-atmosphere`, a whole tile of 13 bands{work}", own)


def automatic():
    """With its five folds, the forest that it is compared with, and its report."""
    corner = inputs.labels(SLOVENIA, 3000, 100)
    for work, side, labels in [
            ("1,000² × 10, samples in one corner", 1000, corner), ("1,000² × 10, points all over", 1000, inputs.points(3000, 1000)),
            ("a whole tile, samples in one corner", 10980, corner), ("a whole tile, points all over", 10980, inputs.points(3000, 10980))]:
        field = {} if labels == corner else {"class_field": "class"}
        own = ours("auto-map", input=inputs.sentinel(side), samples=labels, **field, output="ours.tif", report="r.html")
        show(f"`auto-map`, {work}", own)


def series():
    dates = [inputs.sentinel(2000, date=month) for month in range(1, 11)]
    indices = "NDVI SR SAVI MSAVI EVI STVI1 STVI3 STVI4 MNDVI".split()
    defined = ours("define-features", input=dates, indices=indices, gradients=True, differences="all", output="f.srsfeatures")
    ours("train", input=dates, features="f.srsfeatures", samples=inputs.labels(SLOVENIA, 3000, 100), folds=0, model="m.srsmodel")
    work = f"Ten dates of 2,000², {json.loads(defined.output)['feature_count']:,} features"
    show(work, ours("classify", input=dates, model="m.srsmodel", output="ours.tif"))


def detector():
    image, reference = inputs.enmap(160, 240), files.read(POTSDAM / "reference.tif")[:160]
    targets = files.write_raster("target.tif", np.uint8(np.cumsum(reference == 5).reshape(160, 160) * (reference == 5) == 1), nodata=0)
    own = ours(
        "train-detector", input=image, targets=targets, truth=files.write_raster("truth.tif", np.uint8(reference == 5)), select="pso",
        population=1000, iterations=100, max_features=240)
    scored = json.loads(own.output)["detectors"][0]["evaluations"]
    show("Detector search: 1,000 × 100, 240 features, 10,000 pixels", own, agreement=f"{scored:,} subsets")


def latency():
    print(f"\nIn QGIS: {timed([sys.executable, '-m', 'benchmarks.latency']).output}", flush=True)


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
    show("A whole tile in one process", ours("classify", input=image, model="m.srsmodel", output="peer.tif"))
    shutil.rmtree("ours.tif.parts", ignore_errors=True)
    with Client(LocalCluster(2, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs={"dashboard_address": "127.0.0.1:0"})) as dask:
        start = time.perf_counter()
        run_on_cluster(dask, "classify", input=image, model="m.srsmodel", output="ours.tif", window=2048, threads=1, program=PROGRAM)
        print(f"| The same on two Dask workers, with the mosaic | {time.perf_counter() - start:.2f} s | | | | | {alike()} |", flush=True)


ROWS = {
    "forest": lambda: mapping("Forest, 100 trees, 4,000²", "rf", 4000),
    "svm": lambda: mapping("RBF SVM, 2,000²", "svm", 2000),
    "mlc": lambda: mapping("Maximum likelihood, 4,000²", "mlc", 4000),
    "regression": regression,
    "segments": segments, "clusters": clusters, "objects": objects,
    "formats": formats, "applicability": applicability,
    "texture": texture,
    "svm-subsets": lambda: subsets("SVM subsets", "svm", 100, 300),
    "mlc-subsets": lambda: subsets("Maximum likelihood subsets", "mlc", 400, 1500),
    "ace": ace,
    "training": training,
    "large-forest": lambda: mapping("Forest, 500 trees from 50,000 pixels, 1,000²", "rf", 1000, 50000, 500),
    "atmosphere": atmosphere,
    "auto-map": automatic, "memory": memory, "series": series, "detector": detector, "cluster": cluster, "latency": latency, "live": live,
    "load": load,
}

if __name__ == "__main__":
    if not POTSDAM.is_dir() or set(sys.argv[1:]) - set(ROWS):
        sys.exit(f"SIDECAR_RS_DATA must name the folder of real imagery, and the rows are: {', '.join(ROWS)}.")
    (ROOT / "artifacts/bench").mkdir(exist_ok=True)
    os.chdir(ROOT / "artifacts/bench")
    os.environ.update(PYTHONPATH=os.pathsep.join([str(ROOT / "tests"), str(ROOT / "src/python-client")]), SIDECAR_RS_DATA=str(inputs.DATA))
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    print("| Work | Ours | Peer | Theirs | Ratio | Without AVX-512 | Agreement |\n| --- | --- | --- | --- | --- | --- | --- |")
    for row in sys.argv[1:] or ROWS:
        ROWS[row]()
