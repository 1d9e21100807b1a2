"""The rows that have a peer. Each side trains once, so ours runs without its folds."""
import json

import numpy as np

from support import borders, files

from . import inputs
from .inputs import POTSDAM, SLOVENIA
from .timing import alike, floor, intel, ours, python, show, timed

OTB_OUTPUT = "peer.tif?&gdal:co:COMPRESS=DEFLATE&gdal:co:ZLEVEL=1&gdal:co:TILED=YES"
OTB_SETTINGS = {"rf": "rf -classifier.rf.max 25 -classifier.rf.min 2 -classifier.rf.acc 0 -classifier.rf.nbtrees {}", "mlc": "bayes",
                "svm": "libsvm -classifier.libsvm.k rbf -classifier.libsvm.c 100 -classifier.libsvm.gamma 0.1"}
SCIKIT = {"scikit-learn": python, "Intel's extension": intel}


def orfeo_map(kind, image, labels, trees):
    train = ["otbcli_TrainVectorClassifier", "-io.vd", "otb.gpkg", "-io.stats", "otb.xml", "-io.out", "otb.model", "-cfield", "c"]
    train += ["-feat", *inputs.otb_samples(image, labels), "-classifier", *OTB_SETTINGS[kind].format(trees).split()]
    return timed(train, ["otbcli_ImageClassifier", "-in", image, "-model", "otb.model", "-imstat", "otb.xml", "-out", OTB_OUTPUT, "uint8"])


def mapping(work, kind, side, count=3000, trees=100):
    image, labels = inputs.sentinel(side), inputs.labels(SLOVENIA, count, 100 if count < 9000 else 400)
    settings = {"trees": trees} if kind == "rf" else {}
    own = ours("map-land-cover", input=image, samples=labels, classifier=kind, folds=0, output="ours.tif", **settings)

    # Intel's extension has no maximum likelihood. Orfeo ToolBox takes minutes over a large forest, and is never the fastest there.
    runners = {"scikit-learn": python} if kind == "mlc" else SCIKIT
    peers = [(name, run("classify", kind, image, labels, trees, "peer.tif"), alike()) for name, run in runners.items()]
    if trees <= 100:
        peers.append(("Orfeo ToolBox", orfeo_map(kind, image, labels, trees), alike()))
    show(work, own, floor(image, "ours.tif"), peers)


def correlation(own_band=0, their_band=0):
    own, theirs = (files.bands(path)[band].ReadAsArray().ravel() for path, band in [("ours.tif", own_band), ("peer.tif", their_band)])
    return f"correlates at {np.corrcoef(own, theirs)[0, 1]:.3f}"


def regression():
    image, plots = inputs.sentinel(4000), inputs.measurements(3000, 100)
    own = ours("map-values", input=image, samples=plots, folds=0, output="ours.tif")
    peers = [(name, run("regress", image, plots, "peer.tif"), f"The map {correlation()}") for name, run in SCIKIT.items()]
    show("Forest regression, 100 trees, 4,000²", own, floor(image, "ours.tif"), peers)


def segments():
    image = inputs.sentinel(1000)
    theirs = timed(borders.mean_shift_command(image, radius=150, smallest=50, output=OTB_OUTPUT))
    count = len(np.unique(files.read("peer.tif")))
    own = ours("segment", input=image, size=round(1e6 / count), output="ours.tif")
    notes = f"{json.loads(own.output)['count']:,} and {count:,} segments"
    show("Segmentation, 1,000²", own, floor(image, "ours.tif"), [("Orfeo ToolBox", theirs, notes)])


def clusters():
    image = inputs.sentinel(4000)
    own = ours("cluster", input=image, clusters=8, output="ours.tif")
    peers = [(name, run("cluster", image, 8, "peer.tif"), "") for name, run in SCIKIT.items()]
    show("k-means, 8 clusters, 4,000²", own, floor(image, "ours.tif"), peers)


def texture():
    image = files.write_raster("band.tif", files.read(inputs.sentinel(2000))[6], options=["TILED=YES"])
    own = ours("texture", input=image, window=5, levels=32, range=[0, 5000], direction=0, output="ours.tif")
    settings = {"xrad": 2, "yrad": 2, "xoff": 1, "yoff": 0, "min": 0, "max": 5000, "nbbin": 32}
    otb = timed([
        "otbcli_HaralickTextureExtraction", "-in", image, "-texture", "simple", "-out", OTB_OUTPUT,
        *(word for name, value in settings.items() for word in (f"-parameters.{name}", value))])
    show("GLCM, 8 measures, 5 × 5, 2,000²", own, floor(image, "ours.tif"), [("Orfeo ToolBox", otb, f"Contrast {correlation(2, 4)}")])


def subsets(work, kind, iterations, count):
    image, labels = POTSDAM / "enmap_potsdam.tif", POTSDAM / "reference.tif"
    own = ours("select-features", input=image, samples=labels, classifier=kind, method="pso", folds=0, iterations=iterations)
    scored = json.loads(own.output)["evaluations"]
    runners = {"scikit-learn": python} if kind == "mlc" else SCIKIT
    peers = [(name, run("subsets", kind, count), f"{scored:,} and {count:,} subsets") for name, run in runners.items()]
    show(work, own, floor(image), peers, per=(scored, count))


def ace():
    image = inputs.enmap(1000)
    np.savetxt("target.csv", files.read(image)[:, 100, 80], header="target", comments="")
    own = ours("detect", input=image, targets="target.csv", method="ace", output="ours.tif")
    theirs = python("ace", image, "target.csv", "peer.tif")
    notes = f"Within {np.abs(files.read('ours.tif') - files.read('peer.tif')).max():.0e}"
    show("ACE, 1,000² × 200", own, floor(image, "ours.tif"), [("Spectral Python", theirs, notes)])


def training():
    image, labels = inputs.enmap(1000), inputs.labels(POTSDAM, 50000, 600)
    own = ours("train", input=image, samples=labels, folds=0)
    peers = [(name, run("train", "rf", image, labels), "") for name, run in SCIKIT.items()]
    show("Forest training, 50,000 × 200", own, floor(image), peers)
