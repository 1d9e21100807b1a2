"""The plugin's transport on bare Qt. test_qt_versions.py runs this once for each Qt, since they cannot share a process."""
import json
import os
import socket
import threading
from pathlib import Path

import numpy as np
import pytest

from support import bare_qt, files, synthetic
from support.server import Server
from support.sidecar import eventually, run_process

application, channel, client, errors = bare_qt.start()


@pytest.fixture(scope="module", params=["plain", "TLS"])
def start(request, start_shared, tmp_path_factory):
    if request.param == "plain":
        return Server
    return lambda: start_shared("--share", tmp_path_factory.getbasetemp())


@pytest.fixture(scope="module")
def running(start):
    with start() as server:
        yield server


@pytest.fixture
def doomed(start):
    """A server for a test that kills it."""
    with start() as server:
        yield server


def connect(server, token=None, cancelled=lambda: False):
    return client.Client(channel.Channel(server.url, token or server.token, cancelled, str(server.certificate or "")))


def texts(values):
    return {name.replace("_", "-"): [str(value)] for name, value in values.items()}


def test_this_is_the_qt_that_was_asked_for():
    from qgis.PyQt.QtCore import qVersion

    version = [int(part) for part in qVersion().split(".")]
    oldest = [int(part) for part in os.environ["SIDECAR_RS_OLDEST_QT"].split(".")]
    assert version[0] == oldest[0] and version >= oldest


def test_calls_streams_files_and_refusals(running, scene):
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


@pytest.mark.parametrize("field", ["a, b", "a, a", ", ", "0, 0", "100%, نوع"])
def test_a_refusal_with_commas_arrives_once_and_whole(running, scene, field):
    sidecar = connect(running)
    with pytest.raises(errors.SidecarError) as refusal:
        list(sidecar.run("train", texts(scene.arguments(class_field=f"<{field}>")), sidecar.create_workspace()))
    assert str(refusal.value) == f"class-field: 'samples.gpkg' has no field '<{field}>'; choose one of 'class', 'fid'."


def test_a_refusal_before_any_answer_arrives_once_and_whole(running):
    with pytest.raises(errors.SidecarError) as refusal:
        list(connect(running).run("a, a", {}, ""))
    assert str(refusal.value).count("'a, a'") == 1


def test_a_real_image_is_mapped_as_on_the_command_line(running, data):
    inputs = {"input": data / "sentinel2-amazon/sentinel2_l2a.tif", "samples": data / "sentinel2-amazon/training.gpkg"}
    sidecar = connect(running)
    workspace = sidecar.create_workspace()
    for path in inputs.values():
        sidecar.upload(workspace, str(path), path.name, lambda _: None, resumable=True)
    names = {name: path.name for name, path in inputs.items()}

    list(sidecar.run("map-land-cover", texts({**names, "class_field": "class", "output": "map.tif"}), workspace))
    sidecar.download(workspace, "map.tif", "fetched.tif", lambda _: None)

    run_process("map-land-cover", **inputs, class_field="class", output="direct.tif")
    np.testing.assert_array_equal(files.read("fetched.tif"), files.read("direct.tif"))


def test_a_port_that_is_slow_to_refuse_as_on_windows_shows_a_dead_server():
    """While a listener's queue is full, Linux leaves a new connection waiting; it is refused once the listener has closed."""
    with socket.create_server(("127.0.0.1", 0), backlog=0) as listener, socket.socket() as filler:
        accepted = []

        def fall_silent_and_die():
            accepted.append(listener.accept()[0])
            filler.connect(listener.getsockname())
            threading.Timer(channel._DOUBT_SECONDS + 1.5, listener.close).start()

        threading.Thread(target=fall_silent_and_die).start()
        silent = channel.Channel(f"127.0.0.1:{listener.getsockname()[1]}", "", lambda: False)
        with pytest.raises(errors.ConnectionLost, match="it has closed the connection"):
            list(silent.call("/any", b""))
        accepted[0].close()


def test_a_cancel_reaches_the_server_and_its_death_is_noticed(doomed, tmp_path):
    job, stages = texts({**synthetic.slow_job(tmp_path), "model": "m"}), []
    sidecar = connect(doomed, cancelled=lambda: "Training" in stages)
    workspace = sidecar.create_workspace()
    with pytest.raises(errors.Cancelled):
        for event in sidecar.run("train", job, workspace):
            stages.append((event["progress"] or {}).get("stage"))
            working = list(Path(doomed.temp).glob(".*/*/.sidecar-rs-*"))
    assert working and eventually(lambda: application.processEvents() or not working[0].exists())
    with pytest.raises(errors.ConnectionLost):
        for _ in connect(doomed).run("train", job, workspace):
            doomed.process.kill()
