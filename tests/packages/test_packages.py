"""What `./build.sh package` made, used away from the checkout as someone who downloaded it would."""
import ast
import configparser
import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest

from support import files
from support.sidecar import PROGRAM, ROOT, VERSION, package, run

SAMPLES = {"SAMPLES": "samples.gpkg", "CLASS_FIELD": "class"}
SERIES = {"INPUT": "scene.tif", "INPUT_SERIES": "scene2.tif"}


class Profile:
    """A new QGIS profile, and a PATH with the system's Python and nothing else."""

    def __init__(self, folder, zip_name):
        self.folder, settings = folder, folder / "profiles/default/QGIS/QGIS3.ini"
        # As "Install from ZIP" does, this drops the run bits.
        zipfile.ZipFile(package(zip_name)).extractall(folder / "profiles/default/python/plugins")
        settings.parent.mkdir()
        settings.write_text("[PythonPlugins]\nsidecar_rs=true\n")
        (folder / "path").mkdir()
        (folder / "path/python3").symlink_to("/usr/bin/python3")

    def start(self, algorithm, **values):
        variables = {
            "PATH": self.folder / "path", "HOME": self.folder, "QGIS_CUSTOM_CONFIG_PATH": self.folder, "QT_QPA_PLATFORM": "offscreen",
            "PROJ_NETWORK": "OFF"}
        given = [f"{key}={self.folder / one if (self.folder / str(one)).suffix in ('.tif', '.gpkg', '.html') else one}"
                 for key, value in values.items() for one in (value if isinstance(value, list) else [value])]
        program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
        return subprocess.run(
            [program, "--json", "run", f"sidecarrs:{algorithm}", "--", *given], env=variables, capture_output=True, text=True)

    def run(self, algorithm, **values):
        done = self.start(algorithm, **values)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout[done.stdout.index("{"):])["results"]


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    installed = Profile(tmp_path_factory.mktemp("qgis"), f"sidecar_rs-{VERSION}-linux-x64.zip")
    installed.run("demodata", SIZE=200, OUTPUT="scene.tif", SAMPLES="all.gpkg")
    installed.run("splitsamples", SAMPLES="all.gpkg", CLASS_FIELD="class", OUTPUT="samples.gpkg", VALIDATION_OUTPUT="unseen.gpkg")

    # A second date, in which a block of 40 by 40 pixels has become water, and the samples that still hold then.
    path = str(installed.folder / "scene2.tif")
    values, noise = files.read(shutil.copy(installed.folder / "scene.tif", path)), np.random.default_rng(0)
    values[:, 150:190, 10:50] = noise.choice(values[:, values[3] < 0.05], (40, 40), axis=1)
    files.gdal.Open(path, files.gdal.GA_Update).WriteArray(values + noise.normal(0, 0.002, values.shape))
    flood = files.ogr.CreateGeometryFromWkt("POINT (400900 4494900)").Buffer(950)
    files.write_layer(installed.folder / "samples2.gpkg", [
        (row["wkt"], row["class"]) for row in files.read_layer(installed.folder / "samples.gpkg")
        if not flood.Intersects(files.ogr.CreateGeometryFromWkt(row["wkt"]))], epsg=32628)
    return installed


def test_check_installation_finds_the_bundled_sidecar_and_qgiss_gdal(profile):
    result = profile.run("checkinstallation", REPORT="check.html")
    page = Path(result["REPORT"]).read_text(encoding="utf-8")
    assert result["PROBLEM_COUNT"] == 0 and f"{profile.folder}/profiles/default/python/plugins/sidecar_rs/bin/sidecar-rs" in page
    assert f"{files.gdal.__version__}, from /" in page


def test_check_installation_gives_remedies():
    result = run("check-installation", env={"SIDECAR_RS_GDAL": "/nonexistent/libgdal.so", "TMPDIR": "/nonexistent"})
    assert result["problem_count"] == 2 and "correct SIDECAR_RS_GDAL" in result["warnings"][0] and "set TMPDIR" in result["warnings"][1]
    assert "set PROJ_DATA" in run("check-installation", env={"PROJ_DATA": "/nonexistent", "PROJ_LIB": "/nonexistent"})["warnings"][0]


@pytest.mark.parametrize("model, values, output", [
    ("Study A - Hyperspectral selection by swarms", {"INPUT": "scene.tif", **SAMPLES, "INDICES": ["NDVI", "EVI"], "ITERATIONS": 2},
     "classify:Map"),
    ("Study B - Crops from a time series", {**SERIES, **SAMPLES}, "classify:Map"),
    ("Study D - SVM kernels and maximum likelihood", {"INPUT": "scene.tif", **SAMPLES}, "majority:Map")], ids="ABD")
def test_a_classifying_model_maps_plots_that_it_never_saw(profile, model, values, output):
    others = {"compare:Comparison": "table.gpkg", "compare:Report": "report.html", "separability:Separability": "s.html"}
    result = profile.run(model, **values, **others, **{output: "map.tif"})
    judged = run("assess", input=result[output], samples=profile.folder / "unseen.gpkg", class_field="class")
    assert judged["overall_accuracy"] > 0.9 and len(files.read_layer(result["compare:Comparison"])) >= 4


def test_the_change_model_finds_the_new_water(profile):
    dates = {
        f"{date}{key}": value for date, end in (("BEFORE", ""), ("AFTER", "2"))
        for key, value in {"": f"scene{end}.tif", "_BANDS": [3, 4, 5], "_SAMPLES": f"samples{end}.gpkg", "_FIELD": "class"}.items()}
    outputs = {"before_map:Earlier map": "1.tif", "after_map:Later map": "2.tif", "change:From-to map": "change.tif"}
    outputs.update({name: "TEMPORARY_OUTPUT" for name in (
        "before_selection:Earlier report", "after_selection:Later report", "change:Change report", "change:Transitions")})
    change = profile.run("Study C - Change from texture and a GA", **dates, **outputs)["change:From-to map"]
    names = np.array(files.bands(change)[0].GetCategoryNames())[files.read(change)[155:185, 15:45]]
    assert np.char.endswith(names, "→ water").mean() > 0.9


def test_the_detection_model_ranks_its_target_first(profile):
    plots = [row for row in files.read_layer(profile.folder / "samples.gpkg") if row["class"] == "forest"]
    files.write_layer(profile.folder / "targets.gpkg", [(row["wkt"], "forest") for row in plots[:2]], epsg=32628)
    result = profile.run(
        "Study E - A target below pixel size", **SERIES, RULE="not NDWI > 0 on any date", TARGETS="targets.gpkg", TRUTH="samples.gpkg",
        CLASS_FIELD="class", POSITIVE="forest",
        **{"train:Scores": "scores.tif", "train:Detections": "visit.gpkg", "train:Report": "e.html", "train:Detector": "TEMPORARY_OUTPUT"})
    judged = run("roc", input=result["train:Scores"], truth=profile.folder / "unseen.gpkg", class_field="class", positive="forest")
    assert judged["auc"] > 0.9 and files.read_layer(result["train:Detections"])[0]["rank"] == 1


def test_the_source_zip_has_no_binary_is_python_3_8_and_says_where_the_sidecar_is(tmp_path):
    archive, metadata = zipfile.ZipFile(package(f"sidecar_rs-{VERSION}-source.zip")), configparser.ConfigParser()
    for name in archive.namelist():
        assert name.startswith("sidecar_rs/") and "/." not in name and "__pycache__" not in name
        is_picture = name.startswith("sidecar_rs/manual/images/") and archive.read(name).startswith(b"\x89PNG")
        assert is_picture or b"\0" not in archive.read(name)
        if name.endswith(".py"):
            ast.parse(archive.read(name), feature_version=(3, 8))
    metadata.read_string(archive.read("sidecar_rs/metadata.txt").decode())
    assert metadata["general"]["version"] == VERSION and {"sidecar_rs/LICENSE", "sidecar_rs/README.txt"} <= set(archive.namelist())
    assert f'version = "{VERSION}"' in (ROOT / "src/python-client/pyproject.toml").read_text()
    done = Profile(tmp_path, f"sidecar_rs-{VERSION}-source.zip").start("checkinstallation")
    assert done.returncode and "install the plugin ZIP that is named for your system" in done.stdout + done.stderr


def test_the_dotnet_tool_installed_elsewhere_classifies_landsat(data):
    shutil.copy(package(f"SidecarRs.{VERSION}.nupkg"), ".")
    Path("nuget.config").write_text('<configuration><packageSources><clear/><add key="here" value="."/></packageSources></configuration>')
    subprocess.run("dotnet tool install SidecarRs --tool-path tool --configfile nuget.config".split(), check=True, capture_output=True)
    words = [
        "map-land-cover", "--input", data / "landsat5-para/landsat5_tm_1988-08-14.tif", "--samples", data / "landsat5-para/training.gpkg",
        "--class-field", "class", "--json", "--output"]
    variables = {"DOTNET_ROOT": str(Path(shutil.which("dotnet")).resolve().parent), **os.environ}
    assert json.loads(subprocess.check_output(["tool/sidecar-rs", *words, "tool.tif"], env=variables))["overall_accuracy"] > 0.95
    subprocess.run([PROGRAM, *words, "built.tif"], check=True, capture_output=True)
    np.testing.assert_array_equal(files.read("tool.tif"), files.read("built.tif"))
