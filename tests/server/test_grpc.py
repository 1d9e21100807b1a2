"""A personal server, through a stock client."""
import json
import os
from pathlib import Path

import numpy as np
import pytest

from support import files, synthetic
from support.api import Api, failure, pb
from support.server import Server
from support.sidecar import call, eventually, refusal_of_process


@pytest.fixture
def api(server):
    before, client = server.stored(), Api(server)
    yield client
    client.call("DeleteWorkspace", workspace=client.workspace)
    client.channel.close()
    assert eventually(lambda: server.stored() == before)


def test_a_stock_client_uploads_classifies_and_downloads(api, scene):
    events = list(api.run(
        "map-land-cover", input=api.upload(scene.image), samples=api.upload(scene.samples), class_field="class", output="map.tif"))
    fractions = [event.progress.fraction for event in events if event.HasField("progress")]
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert any("Overall accuracy 100.0%" in event.log for event in events)
    result, [output] = json.loads(events[-1].result.json), events[-1].result.outputs
    assert (result["output"], result["accuracy"]["overall_accuracy"]) == ("map.tif", 1)
    assert list(output.files) == ["map.tif", "map.qml", "map.tif.aux.xml"]
    Path("fetched.tif").write_bytes(api.download("map.tif"))
    np.testing.assert_array_equal(files.read("fetched.tif"), scene.truth)


def test_the_catalogue_and_the_handshake(api):
    assert [tool.name for tool in api.call("ListTools").catalogue.tools] == [
        tool["name"] for tool in json.loads(call("tools", json=True).stdout)["tools"]]
    assert api.call("Handshake", api_revision=1).version == call("--version").stdout.strip()
    assert failure(lambda: api.call("Handshake", api_revision=999))[0] == "FAILED_PRECONDITION"


def test_bad_input_is_an_invalid_argument(api, scene):
    code, message = failure(lambda: list(api.run("train", **scene.arguments(class_field="نوع"))))
    assert code == "INVALID_ARGUMENT" and message.startswith("class-field: 'samples.gpkg' has no field 'نوع'")
    assert failure(lambda: list(api.run("train", colour="red")))[1].startswith("colour: 'train' has no such parameter")
    code, message = failure(lambda: list(api.run("train", **scene.arguments(class_field="ن" * 20000))))
    assert code == "INVALID_ARGUMENT" and message.endswith("choose one of 'class', 'fid'.")


@pytest.mark.parametrize("auth", [[], [("authorization", "Bearer wrong")]])
def test_every_method_demands_the_token(api, auth):
    for method in pb.DESCRIPTOR.services_by_name["SidecarService"].methods:
        request = getattr(pb, method.input_type.name)()
        assert failure(lambda: list(getattr(api.stub, method.name)(request, metadata=auth)))[0] == "UNAUTHENTICATED"


def test_health_and_reflection(api):
    # Written out by hand, since Debian has no package of their stubs: status SERVING, and list_services.
    assert api.channel.unary_unary("/grpc.health.v1.Health/Check")(b"") == b"\x08\x01"
    reflect = api.channel.stream_stream("/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
    assert b"sidecar_rs.v1.SidecarService" in next(reflect(iter([b"\x3a\x00"]), metadata=api.auth))
    assert failure(lambda: next(reflect(iter([b"\x3a\x00"]))))[0] == "UNAUTHENTICATED"


def test_uploads_are_checked(api):
    assert failure(lambda: api.send("a.bin", b"abc", digest=b"x" * 32))[0] == "DATA_LOSS"
    assert failure(lambda: api.send("a.bin", b"abc", offset=5))[0] == "INVALID_ARGUMENT"
    assert failure(lambda: api.send("../a.bin", b"abc"))[0] == "INVALID_ARGUMENT"
    assert failure(lambda: api.download("a.bin"))[0] == "NOT_FOUND"
    large = os.urandom(3 << 20)
    assert api.send("a.bin", large).size == len(large) and api.download("a.bin") == large


def test_dropping_the_stream_cancels_the_job_after_a_heartbeat(api, tmp_path):
    job = synthetic.slow_job(tmp_path)
    before = sorted(os.listdir())
    stream = api.run("map-land-cover", output=tmp_path / "map.tif", **job)
    assert any(event.HasField("heartbeat") for event in stream)
    assert sorted(os.listdir()) != before
    stream.cancel()
    assert eventually(lambda: sorted(os.listdir()) == before)


def test_stopping_the_server_in_a_job_leaves_nothing(tmp_path):
    job = synthetic.slow_job(tmp_path)
    before = sorted(os.listdir())
    with Server() as server:
        stream = Api(server).run("map-land-cover", output=tmp_path / "map.tif", **job)
        assert any(event.progress.stage == "Training" for event in stream)
        server.process.stdin.close()
        assert failure(lambda: list(stream))[0] == "UNAVAILABLE"
        assert server.process.wait(30) == 0 and os.listdir(server.temp) == []
    assert sorted(os.listdir()) == before


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="needs /proc")
def test_no_file_stays_open_between_jobs(api, server, scene, tmp_path):
    list(api.run("map-land-cover", **scene.arguments(output=tmp_path / "map.tif", size=3, report=tmp_path / "r.html")))
    failure(lambda: list(api.run("train", **scene.arguments(class_field="wrong"))))
    assert [link for link in Path(f"/proc/{server.process.pid}/fd").iterdir() if str(tmp_path) in os.path.realpath(link)] == []


def test_an_address_that_is_taken_is_refused(server):
    assert "choose another port" in refusal_of_process("serve", listen=server.address)
