"""A server that several clients share: its start, workspaces, uploads, queue, log and end."""
import json
import os
import signal
from pathlib import Path

import pytest

from support import synthetic
from support.api import Api, failure
from support.load import send_jobs
from support.sidecar import eventually, refusal_of_process


def test_beyond_loopback_it_does_not_start_without_both_tls_and_a_token(certificate, tmp_path):
    # Each is refused before any socket is opened.
    tls = {"certificate": certificate, "key": certificate.with_name("key.pem")}
    assert "no TLS" in refusal_of_process("serve", listen="0.0.0.0:0", env={"SIDECAR_RS_TOKEN": "x" * 32})
    assert "tokens of 16 or more" in refusal_of_process("serve", listen="0.0.0.0:0", env={"SIDECAR_RS_TOKEN": ""}, **tls)
    assert "tokens of 16 or more" in refusal_of_process("serve", listen="0.0.0.0:0", env={"SIDECAR_RS_TOKEN": "short"}, **tls)
    assert "unencrypted key" in refusal_of_process("serve", certificate=certificate)
    assert "read each other's files" in refusal_of_process("serve", share=tmp_path.parent, workspaces=tmp_path)


def test_a_client_cannot_use_anothers_workspace_or_learn_of_its_uploads(shared):
    first, second, data = Api(shared), Api(shared, "second-token"), os.urandom(100)
    first.offer("a.bin", data)
    first.send("a.bin", data)
    assert second.offer("a.bin", data) == 0
    second.workspace = first.workspace
    second.call("DeleteWorkspace", workspace=first.workspace)
    for action in (lambda: second.download("a.bin"), lambda: second.send("a.bin", b"x"), lambda: list(second.run("majority"))):
        assert failure(action)[0] == "NOT_FOUND"
    assert first.download("a.bin") == data


def test_an_upload_resumes_is_not_sent_twice_and_must_be_what_was_offered(shared):
    data, first = os.urandom(3000), Api(shared)
    assert first.offer("a.bin", data) == 0 and first.send("a.bin", data[:1000]).size == 1000
    assert failure(lambda: first.download("a.bin"))[0] == "NOT_FOUND"
    first.call("DeleteWorkspace", workspace=first.workspace)
    again, later = Api(shared), Api(shared)
    assert again.offer("b.bin", data) == 1000 and again.send("b.bin", data[1000:], 1000).size == 3000
    assert later.offer("c.bin", data) == 3000 and later.download("c.bin") == again.download("b.bin") == data
    later.offer("d.bin", b"right")
    assert failure(lambda: later.send("d.bin", b"wrong"))[0] == "DATA_LOSS" and later.offer("d.bin", b"right") == 0


def test_the_quota_holds_for_uploads_and_outputs_and_old_uploads_make_room(start_shared):
    with start_shared("--quota", 0.001) as server:
        api, large = Api(server), os.urandom(600_000)
        api.offer("a.bin", large)
        api.send("a.bin", large)
        for action in (lambda: api.offer("b.bin", large[1:]), lambda: api.send("c.bin", large)):
            code, message = failure(action)
            assert code == "RESOURCE_EXHAUSTED" and "may keep 0.001 GB" in message
        assert Api(server, "second-token").offer("b.bin", large) == 0
        api.call("DeleteWorkspace", workspace=api.workspace)
        api = Api(server)
        assert api.offer("b.bin", large[1:]) == 0 and server.stored() == []
        code, message = failure(lambda: [list(api.run("demo-data", output=f"{n}.tif", samples="s.gpkg")) for n in range(2)])
        assert code == "RESOURCE_EXHAUSTED" and message.startswith("quota: ")


def test_what_is_not_used_expires(start_shared):
    with start_shared("--expiry", 0.0005) as server:
        api = Api(server)
        api.offer("a.bin", b"abc")
        api.send("a.bin", b"abc")
        assert server.stored() and eventually(lambda: not server.stored())
        assert "expired" in failure(lambda: api.download("a.bin"))[1]


def test_the_queue_tells_positions_is_bounded_and_the_end_is_clean_and_logged(start_shared, tmp_path):
    slow = synthetic.slow_job(tmp_path)
    with open("log.txt", "w") as log, start_shared("--jobs", 1, "--queue", 2, "--share", tmp_path, stderr=log) as server:
        def reaches(stream, position):
            return any(event.queue_position == position if position else event.progress.stage == "Training" for event in stream)

        streams = []
        for position in range(3):
            streams.append(server.start("train", **slow))
            assert reaches(streams[-1], position)
        code, message = failure(lambda: server.run("train", **slow))
        assert code == "RESOURCE_EXHAUSTED" and "busy" in message
        assert failure(lambda: Api(server, "wrong-token"))[0] == "UNAUTHENTICATED"
        streams[0].cancel()
        assert reaches(streams[1], 0) and reaches(streams[2], 1)
        Api(server).send("a.bin", b"abc")
        server.process.send_signal(signal.SIGTERM)
        assert [failure(lambda: list(stream))[0] for stream in streams[1:]] == ["UNAVAILABLE"] * 2
        assert server.process.wait(30) == 0 and os.listdir(server.temp) == []
    text = Path("log.txt").read_text()
    records = [json.loads(line)["State"] for line in text.splitlines()]
    assert sorted((one["Client"], one["Tool"], one["Status"]) for one in records if "Tool" in one) == [
        ("first", "train", status) for status in ("Cancelled", "ResourceExhausted", "Unavailable", "Unavailable")]
    assert any("Peer" in one for one in records) and "-token" not in text


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="needs /proc")
@pytest.mark.parametrize("jobs", [96, pytest.param(500, marks=pytest.mark.slow)])
def test_32_clients_send_jobs_and_each_is_right_or_told_busy(start_shared, scene, jobs):
    with start_shared("--queue", 24) as server:
        outcomes = send_jobs(server, [server.token, "second-token"], scene, jobs)
        assert len(outcomes) == jobs
        assert outcomes.count("right") >= 26

        # Nothing stays of a job but each client's two uploads, and no file is open.
        assert eventually(lambda: len(server.stored()) == 4)
        assert [link for link in Path(f"/proc/{server.process.pid}/fd").iterdir() if server.temp in os.path.realpath(link)] == []
