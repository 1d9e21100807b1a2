"""The rows without a peer: what analysts wait for, and how time and memory grow."""
import json
import os

import numpy as np

from support import files

from . import inputs
from .inputs import POTSDAM, SLOVENIA
from .timing import floor, ours, show


def mapped(work, image, tool="map-land-cover", **parameters):
    own = ours(tool, input=image, output="ours.tif", **parameters)
    show(work, own, floor(image, "ours.tif"))


def small():
    image, labels = inputs.sentinel(100), inputs.labels(SLOVENIA, 3000, 100)
    ours("train", input=image, samples=labels, classifier="mlc", folds=0, model="m.srsmodel")
    mapped("Fixed cost: an index of 100²", image, "indices", indices="NDVI")
    mapped("Fixed cost: `classify` of 100²", image, "classify", model="m.srsmodel")


def defaults():
    """With five folds and the report."""
    labels = inputs.labels(SLOVENIA, 3000, 100)
    for work, kind, side in [("Forest", "rf", 4000), ("RBF SVM", "svm", 2000), ("Maximum likelihood", "mlc", 4000)]:
        mapped(f"{work} with its folds and report, {side:,}²", inputs.sentinel(side), samples=labels, classifier=kind, report="r.html")


def swarms():
    """Study A with its defaults, beside the same pixels averaged to Landsat 8's six bands."""
    cube = POTSDAM / "enmap_potsdam.tif"
    values, centres = files.true_values(cube), np.array([float(band.GetMetadataItem("wavelength")) for band in files.bands(cube)])
    ranges = [(450, 510), (530, 590), (640, 670), (850, 880), (1570, 1650), (2110, 2290)]
    broad = files.write_like("broad.tif", np.float32([values[(centres > a) & (centres < b)].mean(axis=0) for a, b in ranges]), cube)
    own = ours("study-a", input=cube, multispectral=broad, multispectral_sensor="landsat-oli", samples=POTSDAM / "reference.tif",
               output="ours.tif", report="study-a.html")
    rows = json.loads(own.output)["rows"]
    show("Study A on Potsdam", own, notes=", ".join(f"{row['overall_accuracy']:.1%} ({row['feature_count']})" for row in rows))


def applicability():
    image = inputs.sentinel(4000)
    ours("train", input=image, samples=inputs.labels(SLOVENIA, 3000, 100), folds=0, model="m.srsmodel")
    mapped("`classify`, a forest on 4,000²", image, "classify", model="m.srsmodel")
    mapped("The same with `applicability`", image, "classify", model="m.srsmodel", applicability="peer.tif")


def pixels():
    labels = inputs.labels(SLOVENIA, 3000, 100)
    for work, image in [
            ("Forest, a quarter of a tile", inputs.sentinel(5490)), ("Forest, a whole tile", inputs.sentinel(10980)),
            ("The same, striped and pixel-interleaved", inputs.sentinel(10980, inputs.STRIPED))]:
        mapped(work, image, samples=labels, folds=0)
    mapped("Forest, 2,000² × 224", inputs.enmap(2000, 224), samples=inputs.labels(POTSDAM, 3000, 160), folds=0)


def samples():
    for work, kind in [("Forest", "rf"), ("RBF SVM", "svm")]:
        for count in (3000, 30000):
            own = ours("train", input=inputs.sentinel(1000), samples=inputs.labels(SLOVENIA, count, 400), classifier=kind, folds=0)
            show(f"{work} training, {count:,} samples", own)


def objects():
    mapped("`segment`, a whole tile", inputs.sentinel(10980), "segment")
    mapped("`cluster`, a whole tile", inputs.sentinel(10980), "cluster")
    os.replace("ours.tif", "cluster.tif")
    mapped("`sieve`, a whole tile", "cluster.tif", "sieve")


def atmosphere():
    """With aerosol and water vapour retrieved, a DEM of 30 m, and its report."""
    scene = {"quantity": "toa", "sun_zenith": 40, "view_zenith": 6, "relative_azimuth": 50}
    hills = 1200 + 900 * np.outer(*[np.sin(np.arange(3660) / 200)] * 2)
    dem = files.write_raster("dem.tif", np.int16(hills), transform=(500000, 30, 0, 4000000, 0, -30))
    own = ours("correct-atmosphere", input=inputs.level_1c(10980), **scene, dem=dem, output="ours.tif", report="r.html")
    show("`correct-atmosphere` with a DEM, a whole tile of 13 bands", own)


def automatic():
    """With its five folds, the forest that it is compared with, and its report."""
    for work, side in [("1,000²", 1000), ("a whole tile", 10980)]:
        labels = {"samples": inputs.points(3000, side), "class_field": "class"}
        mapped(f"`auto-map` with its report, {work}", inputs.sentinel(side), "auto-map", **labels, report="r.html")


def series():
    dates = [inputs.sentinel(2000, date=month) for month in range(1, 11)]
    indices = "NDVI SR SAVI MSAVI EVI STVI1 STVI3 STVI4 MNDVI".split()
    defined = ours("define-features", input=dates, indices=indices, gradients=True, differences="all", output="f.srsfeatures")
    ours("train", input=dates, features="f.srsfeatures", samples=inputs.labels(SLOVENIA, 3000, 100), folds=0, model="m.srsmodel")
    work = f"Ten dates of 2,000², {json.loads(defined.output)['feature_count']:,} features"
    show(work, ours("classify", input=dates, model="m.srsmodel", output="ours.tif"), floor(dates, "ours.tif"))


def detector():
    image, reference = inputs.enmap(160, 240), files.read(POTSDAM / "reference.tif")[:160]
    targets = files.write_raster("target.tif", np.uint8(np.cumsum(reference == 5).reshape(160, 160) * (reference == 5) == 1), nodata=0)
    own = ours(
        "train-detector", input=image, targets=targets, truth=files.write_raster("truth.tif", np.uint8(reference == 5)), select="pso",
        population=1000, iterations=100, max_features=240)
    scored = json.loads(own.output)["detectors"][0]["evaluations"]
    show("Detector search: 1,000 × 100, 240 features, 10,000 pixels", own, notes=f"{scored:,} subsets")
