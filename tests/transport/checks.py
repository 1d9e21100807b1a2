"""The plugin's transport on bare Qt. test_qt_versions.py runs this once for each PyQt, since they cannot share a process."""
import importlib
import json
import os
import sys
import types
from pathlib import Path

import pytest

from support import synthetic
from support.server import Server
from support.sidecar import ROOT, eventually

QT = os.environ["SIDECAR_RS_QT"]
sys.modules["qgis"] = types.ModuleType("qgis")
for module in ("", ".sip", ".QtCore", ".QtNetwork"):
    sys.modules["qgis.PyQt" + module] = importlib.import_module(QT + module)
sys.path.insert(0, str(ROOT / "qgis-plugin"))
channel, client, errors = (importlib.import_module(f"sidecar_rs.rpc.{name}") for name in ("channel", "client", "errors"))
application = sys.modules["qgis.PyQt.QtCore"].QCoreApplication([])


@pytest.fixture(params=["plain", "TLS"])
def running(request, start_shared, tmp_path):
    with Server() if request.param == "plain" else start_shared("--share", tmp_path) as server:
        yield server


def connect(server, token=None, cancelled=lambda: False):
    return client.Client(channel.Channel(server.url, token or server.token, cancelled, str(server.certificate or "")))


def texts(values):
    return {name.replace("_", "-"): [str(value)] for name, value in values.items()}


def test_calls_streams_files_and_refusals(running, scene):
    assert channel.QEventLoop.__module__ == f"{QT}.QtCore"
    sidecar, large = connect(running), os.urandom(7 << 20)
    sidecar.handshake()
    workspace = sidecar.create_workspace()
    Path("large").write_bytes(large)
    sidecar.upload(workspace, "large", "large", lambda _: None, resumable=True)
    sidecar.download(workspace, "large", "fetched", lambda _: None)
    assert Path("fetched").read_bytes() == large
    *events, last = sidecar.run("train", texts(scene.arguments()), workspace)
    assert json.loads(last["result"]["json"])["kappa"] == 1 and any(event["progress"] for event in events)
    with pytest.raises(errors.SidecarError, match="has no field 'نوع'"):
        list(sidecar.run("train", texts(scene.arguments(class_field="نوع")), workspace))
    with pytest.raises(errors.SidecarError, match="token: it is missing or wrong"):
        connect(running, "wrong").handshake()


def test_a_cancel_reaches_the_server_and_its_death_is_noticed(running, tmp_path):
    job, stages = texts({**synthetic.slow_job(tmp_path), "model": "m"}), []
    sidecar = connect(running, cancelled=lambda: "Training" in stages)
    workspace = sidecar.create_workspace()
    with pytest.raises(errors.Cancelled):
        for event in sidecar.run("train", job, workspace):
            stages.append((event["progress"] or {}).get("stage"))
            working = list(Path(running.temp).glob(".*/*/.sidecar-rs-*"))
    assert working and eventually(lambda: application.processEvents() or not working[0].exists())
    with pytest.raises(errors.ConnectionLost):
        for _ in connect(running).run("train", job, workspace):
            running.process.kill()
