"""Every tool on a full disk, cancelled, and twice at once."""
import json
import os
import re
import resource
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from support import world
from support.server import Refused, Server
from support.sidecar import eventually

pytestmark = pytest.mark.parametrize("tool", [tool for tool in world.TOOLS if world.outputs(tool)])


@pytest.fixture(scope="module")
def cramped():
    """No file of its can grow beyond 100 bytes, which is how a full disk looks from inside."""
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    with Server(env={"DOTNET_EnableWriteXorExecute": "0"}, preexec_fn=limit, restore_signals=False) as server:
        yield server


def contents():
    return {path.name: path.is_file() and path.read_bytes() for path in Path().iterdir()}


def older_outputs(tool):
    for file in world.outputs(tool).values():
        Path(file).write_text("older")
    return contents()


def test_a_full_disk_is_explained_and_old_outputs_survive(tool, cramped, complete):
    before = older_outputs(tool)
    with pytest.raises(Refused, match="cannot be written.*the disk has room"):
        cramped.run(tool, **complete(tool, world.recipe(tool)))
    assert contents() == before


def test_a_cancelled_job_replaces_all_of_its_outputs_or_none(tool, server, complete):
    older_outputs(tool)
    stream = server.start(tool, **complete(tool, world.recipe(tool)))
    eventually(lambda: stream.done() or any(name.startswith(".") for name in os.listdir()), seconds=0.5)
    stream.cancel()
    assert eventually(lambda: not any(name.startswith(".") for name in os.listdir()))
    assert len({contents()[file] == b"older" for file in world.outputs(tool).values()}) == 1


def test_two_jobs_at_once_on_the_same_outputs_both_end_well(tool, server, complete):
    arguments = complete(tool, world.recipe(tool))

    def figures(_=None):
        return re.sub(r'"seconds": [0-9.e-]+', "", json.dumps(server.run(tool, **arguments)))

    alone, names = figures(), sorted(os.listdir())
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(figures, range(2))) == [alone, alone]
    assert sorted(os.listdir()) == names
