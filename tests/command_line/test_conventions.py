"""Messages, exit statuses and what is left on disk."""
import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import files, synthetic
from support.sidecar import ROOT, call, command, refusal_of_process, run, run_process


@pytest.mark.parametrize("changes, expected", [
    ({"input": "absent.tif"}, "input: 'absent.tif' does not exist"),
    ({"input": "samples.gpkg"}, "input: 'samples.gpkg' cannot be read as a raster"),
    ({"input": None}, "input: 'map-land-cover' cannot run without it"),
    ({"class_field": "kind"}, "class-field: 'samples.gpkg' has no field 'kind'; choose one of 'class'"),
    ({"classifier": "knn"},
     "classifier: there is no choice 'knn'; use one of rf, svm, mlc, gbt, min-distance, sam, extra-trees, lda, logistic"),
    ({"trees": 0}, "trees: 0 is too small; give 1 or more"),
    ({"trees": 2.5}, "trees: '2.5' is not a whole number"),
    ({"c": "0,5"}, "c: '0,5' is not a number"),
    ({"trees": [1, 2]}, "trees: it takes one value"),
    ({"tres": 5}, "--tres: this is not a parameter"),
    ({"size": 4}, "size: a window of 4 has no centre pixel"),
    ({"folds": 1}, "folds: one fold holds nothing out"),
    ({"bands": [1, 9]}, "bands: 'image.tif' has no band 9"),
    ({"extent": [-10, -10, 10, 10]}, "extent: the rectangle misses the image"),
    ({"samples": "samples.gpkg|subset=class = 'crop'"}, "samples: the only class with usable samples"),
    ({"samples": "samples.gpkg|subset=class = 'none'"}, "samples: 'samples.gpkg' has no sample with a label"),
    ({"output": "image.tif"}, "is also the input 'input'"),
    ({"confidence": "./map.tif"}, "is also the output 'output'"),
    ({"output": "nowhere/map.tif"}, "nowhere' does not exist"),
    ({"output": "map.png"}, "output: 'map.png' is not a format that this tool writes"),
])
def test_bad_input_gets_one_sentence_and_leaves_nothing(scene, changes, expected):
    assert expected in refusal_of_process("map-land-cover", **scene.arguments(**{"output": "map.tif", "report": "r.html", **changes}))


def test_an_unknown_tool_and_a_wrong_model_are_refused(scene):
    assert "this is not a tool" in refusal_of_process("clasify")
    assert "'image.tif' is not a model file" in refusal_of_process("classify", input=scene.image, model=scene.image, output="map.tif")


def test_a_missing_gdal_is_explained(scene):
    for library, reason in [("/nonexistent/libgdal.so", "No such file"), ("libm.so.6", "it is not GDAL")]:
        message = refusal_of_process("train", env={"SIDECAR_RS_GDAL": library}, **scene.arguments())
        assert reason in message and "correct SIDECAR_RS_GDAL" in message


def test_a_truncated_image_fails_and_the_old_output_survives(scene):
    run("map-land-cover", **scene.arguments(output="map.tif", model="m.srsmodel"))
    old = Path("map.tif").read_bytes()
    files.gdal.Translate("cut.tif", scene.image)
    os.truncate("cut.tif", os.path.getsize("cut.tif") * 9 // 10)
    assert "'cut.tif' cannot be read" in refusal_of_process("classify", input="cut.tif", model="m.srsmodel", output="map.tif")
    assert Path("map.tif").read_bytes() == old


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits")
def test_a_write_that_runs_out_of_room_is_an_error_not_a_short_file(scene):
    import resource

    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))

    run("train", **scene.arguments(classifier="svm", model="m.srsmodel"))
    before = sorted(os.listdir())
    done = subprocess.run(
        command("classify", input=scene.image, model="m.srsmodel", output="map.tif", probabilities="p.tif"), capture_output=True, text=True,
        preexec_fn=limit_file_size, restore_signals=False, env={**os.environ, "DOTNET_EnableWriteXorExecute": "0"})
    assert done.returncode == 2 and "probabilities: 'p.tif' cannot be written" in done.stderr
    assert sorted(os.listdir()) == before


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_an_interrupt_gives_130_and_leaves_nothing(tmp_path):
    words = command("map-land-cover", output="map.tif", **synthetic.slow_job(tmp_path))
    before = sorted(os.listdir())
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as job:
        assert any(line.startswith("Training") for line in job.stderr)
        job.send_signal(signal.SIGINT)
        assert job.wait(30) == 130
    assert sorted(os.listdir()) == before


def test_the_next_run_removes_what_a_killed_one_left_but_not_what_a_running_one_uses(scene, tmp_path):
    with subprocess.Popen(command("train", model="m", **synthetic.slow_job(tmp_path)), stderr=subprocess.PIPE, text=True) as job:
        assert any(line.startswith("Training") for line in job.stderr)
        run_process("train", **scene.arguments(model="other"))
        working = list(Path().glob(".sidecar-rs-*"))
        job.kill()
    run_process("train", **scene.arguments(model="other"))
    assert len(working) == 1 and not list(Path().glob(".sidecar-rs-*"))


def test_paths_in_any_script_and_a_turkish_locale(scene):
    os.mkdir("نقشه ها")
    image = files.write_raster("نقشه ها/görüntü 1.tif", scene.values)
    locale = {"LANG": "tr_TR.UTF-8", "LC_ALL": "tr_TR.UTF-8"}
    run("map-land-cover", env=locale, **scene.arguments(input=image, classifier="MIN-DISTANCE", output="نقشه ها/ı.TIF"))
    np.testing.assert_array_equal(files.read("نقشه ها/ı.TIF"), scene.truth)


@pytest.mark.parametrize("flag, path", [("json", "qgis-plugin/sidecar_rs/catalogue.json"), ("markdown", "docs/tools.md")])
def test_generated_files_are_current(flag, path):
    assert call("tools", **{flag: True}).stdout == (ROOT / path).read_text(encoding="utf-8"), "run ./build.sh generate"


def test_the_demo_scene_can_be_mapped():
    run_process("demo-data", output="demo.tif", samples="demo.gpkg")
    result = run_process("map-land-cover", input="demo.tif", samples="demo.gpkg", class_field="class", output="map.tif")
    assert len(result["classes"]) == 6 and result["overall_accuracy"] > 0.9 and result["warnings"] == []
