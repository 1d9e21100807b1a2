"""What a release offered and saved must keep working. The files here are only ever added to."""
from pathlib import Path

import numpy as np
import pytest

from support import files, frozen_series, promises, world
from support.frozen_readings import READINGS
from support.promises import read_json
from support.sidecar import run

HERE = Path(__file__).parent
FORMAT_2 = HERE / "format-2"
PLOTS = {"samples": "plots.gpkg", "class_field": "class"}


def with_folder(path):
    return f"{path.parent.name}/{path.name}"


def for_each(argument, pattern):
    return pytest.mark.parametrize(argument, sorted(HERE.glob(pattern)), ids=with_folder)


def use(saved):
    """Applies a saved file as its release did. Returns the result, and the release's record of it."""
    record = read_json(saved.with_name("results.json"))[saved.name]
    parameter = "features" if saved.suffix == ".srsfeatures" else "model"
    frozen_series.write_all()
    return run(record["tool"], **record["arguments"], **{parameter: saved}), record


def assert_holds(found, released, place):
    """Keys may have been added since, and numbers may differ by rounding."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(found[key], value, f"{place}.{key}")
    elif isinstance(released, list):
        assert len(found) == len(released), place
        for one, value in zip(found, released):
            assert_holds(one, value, place)
    elif isinstance(released, float):
        assert found == pytest.approx(released, rel=1e-4, abs=1e-4), place
    else:
        assert found == released, place


@for_each("saved", "format-1/*.srs*")
def test_a_saved_file_gives_what_it_gave_when_it_was_saved(saved):
    images, _ = frozen_series.write_series()
    if saved.suffix == ".srsfeatures":
        run("compute-features", input=images, features=saved, output="o.tif")
    else:
        run("detect" if saved.stem == "detector" else "classify", input=images, model=saved, output="o.tif")
    expected = np.loadtxt(saved.with_suffix(".txt"))
    np.testing.assert_allclose(files.read("o.tif")[..., 10, :], expected, rtol=1e-4, atol=1e-4)


@for_each("saved", "format-[2-9]/*.srs*")
def test_a_saved_file_gives_every_pixel_figure_and_name_that_it_gave(saved):
    result, record = use(saved)
    assert_holds(promises.figures(result, record["arguments"]), record["figures"], "result")
    released = np.load(saved.with_suffix(".npz"))
    for output, values in promises.rasters(record["arguments"]).items():
        np.testing.assert_allclose(values, released[output], rtol=1e-4, atol=1e-5, err_msg=output)


@pytest.mark.parametrize("name", ["rf", "auto-map", "objects", "selected"])
def test_a_saved_classifier_remembers_its_training_samples(name):
    frozen_series.write_all()
    images, _ = frozen_series.write_series()
    run("classify", input=images, model=FORMAT_2 / f"{name}.srsmodel", output="map.tif")
    elsewhere = files.write_layer("new.gpkg", [(files.box(3, 2, 2, 2), "crop"), (files.box(23, 2, 2, 2), "water")])
    assert not run("assess", input="map.tif", **PLOTS)["accuracy"]["independent"]
    assert run("assess", input="map.tif", samples=elsewhere, class_field="class")["accuracy"]["independent"]


def test_a_saved_regressor_remembers_its_plots():
    frozen_series.write_all()
    images, _ = frozen_series.write_series()
    run("predict-values", input=images, model=FORMAT_2 / "regressor-pls.srsmodel", output="depth.tif")
    assert not run("train", input="depth.tif", **PLOTS, classifier="mlc")["accuracy"]["independent"]


def test_a_saved_detector_remembers_its_target():
    frozen_series.write_all()
    images, _ = frozen_series.write_series()
    run("detect", input=images, model=FORMAT_2 / "detector-cem.srsmodel", output="scores.tif")
    assert not run("roc", input="scores.tif", truth="target.gpkg")["independent"]


@pytest.mark.parametrize("name", ["features-selected", "features-selected-table"])
def test_saved_features_remember_the_samples_that_chose_them(name):
    """With one sample fewer, the set is not known by its fingerprint alone."""
    frozen_series.write_all()
    images, _ = frozen_series.write_series()
    Path("fewer.csv").write_text(Path("table.csv").read_text().rpartition("\n")[0])
    samples = {"table": "fewer.csv"} if name.endswith("table") else {"input": images, "samples": "plots.gpkg|subset=fid > 1"}
    result = run("train", **samples, class_field="class", features=FORMAT_2 / f"{name}.srsfeatures", classifier="mlc")
    assert not result["accuracy"]["independent"]


@for_each("saved", "readings-*/*.srsmodel")
def test_a_model_reads_its_files_as_its_release_did(saved):
    run("classify", input=READINGS[saved.stem](), model=saved, output="o.tif")
    np.testing.assert_array_equal(files.read("o.tif")[:6], np.loadtxt(saved.with_suffix(".txt")))


def words(text):
    return set(text.split())


@for_each("path", "**/names.json")
def test_no_tool_parameter_choice_or_result_key_disappears_or_becomes_required(path):
    tools = promises.tools()
    for name, promised in read_json(path).items():
        offered = tools[name]
        assert words(promised["results"]) <= words(offered["results"]), name
        assert words(offered["required"]) <= words(promised["required"]), name
        assert words(promised.get("lists", "")) <= words(offered["lists"]), name
        for key, choices in promised["parameters"].items():
            assert words(choices) <= words(offered["parameters"][key]), (name, key)
        for key, formats in promised.get("formats", {}).items():
            assert words(formats) <= words(offered["formats"][key]), (name, key)


@pytest.mark.parametrize("tool", world.TOOLS)
def test_no_key_inside_a_result_and_no_column_of_a_table_disappears(tool, server, complete):
    offered = promises.result_names(tool, server.run(tool, **complete(tool, world.recipe(tool))))
    for path in HERE.glob("release-*/results.json"):
        for output, names in read_json(path).get(tool, {}).items():
            assert set(names) <= set(offered[output]), output


@for_each("path", "release-*/flags.json")
def test_no_flag_disappears(path):
    for command, promised in read_json(path).items():
        assert set(promised) <= set(promises.flags(command)), command


def assert_takes_the_same_calls(offered, promised, name):
    """In a signature, a colon marks a keyword-only parameter, and an equals sign one that may be left out."""
    by_position = [word.rstrip("=") for word in promised if word[0] not in ":*"]
    assert [word.rstrip("=") for word in offered[:len(by_position)]] == by_position, name
    for word in promised:
        assert word in offered or f"{word}=" in offered, (name, word)
    for word in offered:
        assert word in promised or word.endswith("=") or word.startswith("*"), (name, word)


@for_each("path", "release-*/client.json")
def test_the_python_client_keeps_its_names_and_signatures(path, scene):
    offered = promises.python_client(scene.image)
    for name, signature in read_json(path).items():
        assert name in offered
        if signature is not None:
            assert_takes_the_same_calls(offered[name], signature, name)
