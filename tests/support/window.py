"""Runs a script inside the QGIS application itself, with the plugin in a new profile."""
import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

from . import environments
from .sidecar import ROOT, VERSION, package


def debians_qgis():
    # QGIS looks for its Python on the PATH, and fails if another comes first.
    return shutil.which("qgis.bin") or "qgis", {**os.environ, "PATH": f"/usr/bin:{os.environ['PATH']}"}


def current_qgis():
    return environments.folder("qgis") / "bin/qgis", environments.activated("qgis")


def install_in_new_profile(folder, theme, plugin):
    profile = folder / "profiles/default"
    if plugin:
        shutil.copytree(plugin, profile / "python/plugins/sidecar_rs")
    else:
        zipfile.ZipFile(package(f"sidecar_rs-{VERSION}-linux-x64.zip")).extractall(profile / "python/plugins")
    (profile / "QGIS").mkdir()

    # The news feed and the font downloads would reach for the network.
    (profile / "QGIS/QGIS3.ini").write_text(
        f"[PythonPlugins]\nprocessing=true\nsidecar_rs=true\n[fonts]\ndownloadMissingFonts=false\n[UI]\nUITheme={theme}\n"
        "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[app]\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n")


def run_in_window(qgis, script, folder, theme="default", plugin=None, **given):
    """Returns what the script's act() does. That gets the other arguments, and works in the folder. The plugin is by default the ZIP's."""
    program, variables = qgis()
    install_in_new_profile(folder, theme, plugin)
    starter = folder / "start.py"
    starter.write_text(
        f"import sys\nsys.path.insert(0, {str(ROOT / 'tests/in_window')!r})\nimport hands\n"
        f"hands.start({script!r}, {str(folder)!r}, {json.dumps(given, default=str)!r})\n")
    variables.update(QT_QPA_PLATFORM="xcb", HOME=str(folder), PYTHONDONTWRITEBYTECODE="1")

    # The window of QGIS 3.22 crashes without a display.
    display = ["xvfb-run", "--auto-servernum", "--server-args", "-screen 0 1600x1200x24"]
    done = subprocess.run(
        [*display, program, "--nologo", "--noversioncheck", "--profiles-path", folder, "--code", starter],
        env=variables, capture_output=True, text=True, timeout=600)

    path = Path(folder, "outcome.json")
    assert path.exists(), done.stderr[-3000:]
    outcome = json.loads(path.read_text())
    assert "failure" not in outcome, outcome["failure"]
    return outcome
