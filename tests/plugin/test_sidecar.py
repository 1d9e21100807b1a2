"""Starting, cancelling, losing and leaving the sidecar."""
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingException
from qgis.PyQt.QtNetwork import QNetworkProxy

from support.feedback import AtStage
from support.sidecar import ROOT, eventually

needs_proc = pytest.mark.skipif(not os.path.isdir("/proc"), reason="needs /proc")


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
def test_a_gdal_that_brings_its_own_cpp_library_gets_it(plugin, process, quick, tmp_path, monkeypatch):
    loaded = Path("/proc/self/maps").read_text().split()
    for name in ["libgdal.so", "libstdc++.so.6"]:
        original = Path(next(path for path in loaded if "/" + name in path))
        shutil.copy(original, tmp_path / name)
    monkeypatch.setenv("SIDECAR_RS_GDAL", str(tmp_path / "libgdal.so"))
    monkeypatch.setenv("LD_LIBRARY_PATH", str(original.parent))
    plugin.provider.connector.local.stop()
    try:
        assert process("maplandcover", **quick)["KAPPA"] == 1
        assert str(tmp_path / "libstdc++.so.6") in Path(f"/proc/{pid(plugin)}/maps").read_text()
    finally:
        plugin.provider.connector.local.stop()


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
