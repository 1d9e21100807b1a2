"""Records what the built program offers and saves, as a release. docs/testing.md says when and how to run it."""
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from support import files, frozen_series, headless, promises, world
from support.frozen_readings import READINGS, write_truth
from support.server import Server
from support.sidecar import ROOT, run_process

HERE = Path(__file__).resolve().parent
SERIES = ["2020-04-01.tif", "2020-07-01.tif"]
LATER = ["2021-04-01.tif", "2021-07-01.tif"]

# A scale of the analyst's gives any model format 2, and images in tiles do the same for a feature set.
TILES = {"input": [f"{side}_{date}" for date in SERIES for side in ("west", "east")], "scale": 0.0001}
IMAGES = {"input": SERIES, "scale": 0.0001}
CLASSES = {**IMAGES, "samples": "plots.gpkg", "class_field": "class"}
QUANTITY = {**IMAGES, "samples": "plots.gpkg", "value_field": "depth"}
TABLE = {"table": "table.csv", "columns": "* nm)"}
TARGET = {**IMAGES, "targets": "target.gpkg", "truth": "plots.gpkg", "class_field": "class", "positive": "water"}
SEARCH = {"population": 6, "iterations": 2, "max_features": 3}
TEXTURES = ["mean", "variance", "contrast", "dissimilarity", "entropy", "homogeneity", "correlation", "asm", "gabor", "variogram"]
STATISTICS = ["minimum", "maximum", "mean", "median", "amplitude", "peak-date"]

# Each is the tool that saves it, with its arguments. A model may use a feature set that stands before it.
FEATURE_SETS = {
    "features-spectral": ("define-features", {
        **TILES, "indices": ["NDVI", "SAVI"], "expressions": "ratio = r840 / red", "pairs": True, "gradients": True}),
    "features-temporal": ("define-features", {
        **TILES, "bands": [2, 3], "gradients": True, "differences": "all", "statistics": STATISTICS}),
    "features-textures": ("define-features", {**TILES, "bands": 3, "textures": TEXTURES, "windows": 3, "without_bands": True}),
    "features-one-direction": ("define-features", {
        **TILES, "bands": 2, "textures": "contrast", "direction": 45, "distance": 2, "levels": 8, "range": [0.1, 0.2]}),
    "features-pca": ("define-features", {**TILES, "components": 2, "without_bands": True}),
    "features-mnf": ("define-features", {**TILES, "components": 2, "component_method": "mnf", "without_bands": True}),
    "features-context": ("define-features", {"input": SERIES, "bands": [2, 3], "context": 1}),
    "features-offset": ("define-features", {**TILES, "offset": -0.05, "indices": "SAVI"}),
    "features-selected": ("select-features", {**CLASSES, **SEARCH, "classifier": "mlc"}),
    # These two call themselves format 1, but hold what the first release did not write.
    "features-plain": ("define-features", {**IMAGES, "indices": "NDVI"}),
    "features-selected-table": ("select-features", {**TABLE, **SEARCH, "class_field": "class", "classifier": "mlc"})}

MODELS = {
    **{name: ("train", {**CLASSES, "classifier": name, "trees": 5}) for name in (
        "rf", "svm", "mlc", "gbt", "min-distance", "sam", "extra-trees", "lda", "logistic")},
    **{f"svm-{name}": ("train", {**CLASSES, "classifier": "svm", "kernel": name}) for name in ("linear", "polynomial", "sigmoid")},
    "codes": ("train", {**IMAGES, "samples": "truth.tif", "classifier": "lda", "folds": 0}),
    "smoothing": ("train", {**CLASSES, "trees": 5, "smoothing": 2}),
    "context": ("train", {**CLASSES, "scale": None, "classifier": "lda", "features": "features-context.srsfeatures"}),
    "selected": ("train", {**CLASSES, "classifier": "mlc", "features": "features-selected.srsfeatures"}),
    "objects": ("train", {**CLASSES, "trees": 5, "objects": "parcels.gpkg"}),
    "table": ("train", {**TABLE, "class_field": "class", "classifier": "lda"}),
    "auto-map": ("auto-map", {**CLASSES, "output": "map.tif"}),
    **{f"cluster-{name}": ("cluster", {**IMAGES, "method": name, "clusters": 3, "output": "map.tif"}) for name in ("kmeans", "gmm")},
    **{f"regressor-{name}": ("train-regressor", {**QUANTITY, "regressor": name, "trees": 5}) for name in ("rf", "svr", "gbt", "pls")},
    **{f"regressor-{name}-table": ("train-regressor", {**TABLE, "value_field": "depth", "regressor": name, "trees": 5}) for name in (
        "rf", "svr", "gbt", "pls")},
    "regressor-context": ("train-regressor", {**QUANTITY, "scale": None, "regressor": "pls", "features": "features-context.srsfeatures"}),
    **{f"detector-{name}": ("train-detector", {**TARGET, "method": name, "select": "none"}) for name in (
        "cem", "mf", "ace", "asmf", "sam", "osp")},
    "detector-joint": ("train-detector", {**TARGET, **SEARCH, "method": ["cem", "ace"], "joint": True})}


def write_json(path, entries):
    """One entry a line."""
    lines = [f" {json.dumps(name)}: {json.dumps(entry, ensure_ascii=False)}" for name, entry in entries.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def freeze_names(folder):
    folder.mkdir()
    write_json(folder / "names.json", promises.tools())
    write_json(folder / "flags.json", {command: promises.flags(command) for command in ("serve", "tools", "majority")})
    buf = ROOT / ".config/node_modules/.bin/buf"
    subprocess.run([buf, "build", ROOT / "protos", "--exclude-source-info", "-o", folder / "api.binpb"], check=True)

    results = {}
    with Server() as server:
        world.build(Path.cwd(), server)
    os.mkdir("outputs")
    for tool in world.TOOLS:
        outputs = {name: f"outputs/{file}" for name, file in world.outputs(tool).items()}
        result = run_process(tool, **world.recipe(tool), **outputs)
        results[tool] = promises.result_names(tool, result)
    write_json(folder / "results.json", results)
    write_json(folder / "client.json", promises.python_client("image.tif"))

    application, plugin = headless.start(Path.cwd() / "profile")
    algorithms = sorted(plugin.provider.algorithms(), key=lambda algorithm: algorithm.name())
    write_json(folder / "models.json", {algorithm.name(): promises.qgis_names(algorithm) for algorithm in algorithms})
    plugin.unload()
    application.exitQgis()


def use_of(name, tool, arguments):
    """The tool that applies a saved file, with its arguments."""
    inputs = {"input": LATER[:1] if "table" in arguments else LATER, "output": "output.tif"}
    if name in FEATURE_SETS:
        return "compute-features", inputs
    if tool == "train-detector":
        return "detect", {**inputs, "detections": "detections.gpkg"}
    if tool == "train-regressor":
        return "predict-values", {**inputs, "lower": "lower.tif", "upper": "upper.tif", "applicability": "applicability.tif"}
    inputs.update(probabilities="probabilities.tif", confidence="confidence.tif", applicability="applicability.tif")
    if "objects" in arguments:
        inputs.update(objects=arguments["objects"])
    return "classify", inputs


def freeze_saved_files(folder):
    folder.mkdir()
    frozen_series.write_all()
    for date in SERIES:
        files.gdal.Translate(f"west_{date}", date, srcWin=[0, 0, 15, 24])
        files.gdal.Translate(f"east_{date}", date, srcWin=[15, 0, 15, 24])

    uses = {}
    for name, (tool, arguments) in {**FEATURE_SETS, **MODELS}.items():
        saved = f"{name}.srsfeatures" if name in FEATURE_SETS else f"{name}.srsmodel"
        run_process(tool, **arguments, **{"output" if name in FEATURE_SETS else "model": saved})
        shutil.copy(saved, folder)

        user, given = use_of(name, tool, arguments)
        result = run_process(user, **given, **{"features" if name in FEATURE_SETS else "model": saved})
        pixels = {output: np.float32(values) for output, values in promises.rasters(given).items()}
        np.savez_compressed(folder / f"{name}.npz", **pixels)
        uses[saved] = {"tool": user, "arguments": given, "figures": promises.figures(result, given)}
    write_json(folder / "results.json", uses)


def freeze_readings(folder):
    folder.mkdir()
    for name, write in READINGS.items():
        os.chdir(tempfile.mkdtemp(dir=".."))
        images = write()
        run_process("train", input=images, samples=write_truth(), classifier="mlc", folds=0, model="m.srsmodel")
        run_process("classify", input=images, model="m.srsmodel", output="o.tif")
        shutil.copy("m.srsmodel", folder / f"{name}.srsmodel")
        np.savetxt(folder / f"{name}.txt", files.read("o.tif")[:6], fmt="%d")


def main(release, new_format=None):
    with tempfile.TemporaryDirectory() as work:
        if new_format:
            os.chdir(tempfile.mkdtemp(dir=work))
            freeze_saved_files(HERE / f"format-{new_format}")
            freeze_readings(HERE / f"readings-{new_format}")
        os.chdir(tempfile.mkdtemp(dir=work))
        freeze_names(HERE / f"release-{release}")


if __name__ == "__main__":
    main(*sys.argv[1:])
