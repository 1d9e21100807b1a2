"""Starting, cancelling, losing and leaving the sidecar, and using one elsewhere."""
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback, QgsRasterLayer)
from qgis.PyQt.QtNetwork import QNetworkProxy

from support import files, synthetic
from support.sidecar import ROOT, eventually

needs_proc = pytest.mark.skipif(not os.path.isdir("/proc"), reason="needs /proc")


class AtStage(QgsProcessingFeedback):
    def __init__(self, stage, action):
        super().__init__()
        self.stage, self.action = stage, action

    def setProgressText(self, text):
        if text == self.stage:
            self.action(self)


@pytest.fixture
def quick(scene):
    return {"INPUT": scene.image, "SAMPLES": scene.samples, "CLASS_FIELD": "class", "OUTPUT": os.path.abspath("map.tif")}


@pytest.fixture
def slow(tmp_path):
    return {**{name.upper(): value for name, value in synthetic.slow_job(tmp_path).items()}, "OUTPUT": os.path.abspath("slow.tif")}


@pytest.fixture
def closed_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


def pid(plugin):
    return plugin.provider.connector.local.pid


def is_running(process_id):
    try:
        return Path(f"/proc/{process_id}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def test_cancelling_a_background_task_stops_the_job_and_keeps_the_sidecar(plugin, process, quick, slow):
    process("maplandcover", **quick)
    before, first = sorted(os.listdir()), pid(plugin)
    stages, endings, context = [], [], QgsProcessingContext()
    feedback = AtStage("Training", stages.append)
    task = QgsProcessingAlgRunnerTask(QgsApplication.processingRegistry().algorithmById("sidecarrs:maplandcover"), slow, context, feedback)
    task.executed.connect(lambda succeeded, _: endings.append(succeeded))
    QgsApplication.taskManager().addTask(task)
    assert eventually(lambda: QgsApplication.processEvents() or stages)
    assert feedback.progress() > 0

    # Another job runs beside it.
    assert process("maplandcover", **quick)["KAPPA"] == 1
    task.cancel()
    assert eventually(lambda: QgsApplication.processEvents() or endings) == [False]
    assert eventually(lambda: sorted(os.listdir()) == before)
    assert process("maplandcover", **quick)["KAPPA"] == 1 and pid(plugin) == first


def test_a_sidecar_killed_between_two_runs_is_replaced(plugin, process, quick):
    process("maplandcover", **quick)
    first = pid(plugin)
    os.kill(first, signal.SIGKILL)
    assert process("maplandcover", **quick)["KAPPA"] == 1 and pid(plugin) != first


def test_a_sidecar_killed_in_a_job_gives_a_message_and_leaves_nothing(plugin, process, quick, slow):
    Path("slow.tif").write_text("older")
    before = sorted(os.listdir())
    with pytest.raises(QgsProcessingException, match="stopped in the middle of the job.*run the tool again"):
        process("maplandcover", feedback=AtStage("Training", lambda _: os.kill(pid(plugin), signal.SIGKILL)), **slow)
    assert sorted(os.listdir()) == before and Path("slow.tif").read_text() == "older"
    assert process("maplandcover", **quick)["KAPPA"] == 1


@needs_proc
def test_the_sidecar_has_qgiss_gdal_and_no_token_on_its_command_line(plugin, process, quick):
    process("maplandcover", **quick)
    variables = dict(entry.split("=", 1) for entry in Path(f"/proc/{pid(plugin)}/environ").read_text().split("\0") if entry)
    assert os.path.realpath(variables["SIDECAR_RS_GDAL"]) in Path("/proc/self/maps").read_text()
    token = variables["SIDECAR_RS_TOKEN"]
    assert len(token) >= 32 and token not in Path(f"/proc/{pid(plugin)}/cmdline").read_text()


@needs_proc
@pytest.mark.parametrize("ending", ["application.exitQgis()", "os.kill(os.getpid(), 9)"])
def test_no_process_outlives_qgis(quick, tmp_path, ending):
    script = f"""
import os
from support import headless
application, plugin = headless.start({str(tmp_path / 'profile')!r})
assert plugin.provider.connector.local.pid is None
import processing
processing.run("sidecarrs:maplandcover", {quick!r})
print(plugin.provider.connector.local.pid, flush=True)
{ending}
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT / "tests", capture_output=True, text=True, timeout=120)
    assert done.stdout.strip().isdigit(), done.stderr
    assert eventually(lambda: not is_running(int(done.stdout)))


@needs_proc
def test_qgis_killed_in_a_job_leaves_no_process_and_no_file(slow, tmp_path_factory):
    script = f"""
import os
from support import headless
application, plugin = headless.start({str(tmp_path_factory.mktemp('profile'))!r})
import processing, qgis.core
class Fatal(qgis.core.QgsProcessingFeedback):
    def setProgressText(self, text):
        if text == "Training":
            print(plugin.provider.connector.local.pid, flush=True)
            os.kill(os.getpid(), 9)
processing.run("sidecarrs:maplandcover", {slow!r}, feedback=Fatal())
"""
    before = sorted(os.listdir())
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT / "tests", capture_output=True, text=True, timeout=120)
    assert done.returncode == -9 and eventually(lambda: not is_running(int(done.stdout)))
    assert sorted(os.listdir()) == before


def test_a_proxy_does_not_get_loopback_calls(process, quick, closed_port):
    QNetworkProxy.setApplicationProxy(QNetworkProxy(QNetworkProxy.ProxyType.HttpProxy, "127.0.0.1", closed_port))
    try:
        assert process("maplandcover", **quick)["KAPPA"] == 1
    finally:
        QNetworkProxy.setApplicationProxy(QNetworkProxy())


def test_a_wrong_sidecar_path_says_where_to_mend_it(process, setting, quick, scene):
    Path("moved").touch()
    setting("SIDECARRS_SIDECAR_PATH", os.path.abspath("moved"))
    os.remove("moved")
    with pytest.raises(QgsProcessingException, match="was not found.*Providers > SidecarRs"):
        process("maplandcover", **quick)
    setting("SIDECARRS_SIDECAR_PATH", scene.image)
    with pytest.raises(QgsProcessingException, match="did not start"):
        process("maplandcover", **quick)


def test_a_remote_server_gets_every_layer_streamed_and_styles_come_back(process, setting, project, server, scene, quick):
    setting("SIDECARRS_SERVER", server.address)
    setting("SIDECARRS_TOKEN", server.token)

    # Several chunks long, and in a format of two files.
    wide = files.write_raster("wide.tif", np.tile(scene.values, (1, 8, 8)), names=synthetic.BANDS)
    files.gdal.Translate("wide.bsq", wide, format="ENVI")
    process("train", **{**quick, "MODEL": "m.srsmodel", "REPORT": "r.html"})
    assert os.getcwd() not in Path("r.html").read_text(encoding="utf-8")
    process("classify", load=True, INPUT=QgsRasterLayer("wide.bsq", "wide"), MODEL="m.srsmodel", OUTPUT=os.path.abspath("wide.v2.tif"))
    np.testing.assert_array_equal(files.read("wide.v2.tif"), np.tile(scene.truth, (8, 8)))
    [layer] = project.mapLayers().values()
    assert [one.label for one in layer.renderer().classes()] == files.bands("wide.v2.tif")[0].GetCategoryNames()[1:] == synthetic.NAMES
    assert process("assess", INPUT="wide.v2.tif", SAMPLES=scene.samples, CLASS_FIELD="class")["KAPPA"] == 1
    assert eventually(lambda: not os.listdir(server.temp))


def test_a_remote_servers_faults_are_explained(process, setting, server, quick, closed_port):
    setting("SIDECARRS_SERVER", server.address)
    setting("SIDECARRS_TOKEN", "wrong")
    with pytest.raises(QgsProcessingException, match="token: it is missing or wrong"):
        process("maplandcover", **quick)
    setting("SIDECARRS_SERVER", f"127.0.0.1:{closed_port}")
    with pytest.raises(QgsProcessingException, match="does not answer"):
        process("maplandcover", **quick)
