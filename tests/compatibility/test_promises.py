"""What a release offered and saved must keep working. A folder here holds one format version, and is never edited."""
import json
from pathlib import Path

import numpy as np
import pytest

from support import files
from support.frozen_readings import READINGS
from support.frozen_series import write_series
from support.sidecar import call, run

HERE = Path(__file__).parent


@pytest.mark.parametrize("saved", sorted(HERE.glob("format-*/*.srs*")), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_saved_file_gives_what_it_gave_when_it_was_saved(saved):
    images, _ = write_series()
    if saved.suffix == ".srsfeatures":
        run("compute-features", input=images, features=saved, output="o.tif")
    else:
        run("detect" if saved.stem == "detector" else "classify", input=images, model=saved, output="o.tif")
    expected = np.loadtxt(saved.with_suffix(".txt"))
    np.testing.assert_allclose(files.read("o.tif")[..., 10, :], expected, rtol=1e-4, atol=1e-4)


def test_no_tool_parameter_choice_or_result_key_disappears_or_becomes_required():
    offered = {tool["name"]: tool for tool in json.loads(call("tools", json=True).stdout)["tools"]}
    for name, promised in json.loads((HERE / "names.json").read_text(encoding="utf-8")).items():
        parameters = {one["name"]: one for one in offered[name]["parameters"]}
        assert set(promised["results"].split()) <= set(offered[name]["result_keys"]), name
        assert {key for key, one in parameters.items() if one.get("required")} <= set(promised["required"].split()), name
        for key, choices in promised["parameters"].items():
            assert set(choices.split()) <= {choice["value"] for choice in parameters[key].get("choices", [])}, (name, key)


@pytest.mark.parametrize("name", READINGS)
def test_a_model_of_format_1_reads_its_files_as_it_did_then(name):
    run("classify", input=READINGS[name](), model=HERE / f"readings-1/{name}.srsmodel", output="o.tif")
    np.testing.assert_array_equal(files.read("o.tif")[:6], np.loadtxt(HERE / f"readings-1/{name}.txt"))
