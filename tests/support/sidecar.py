"""Runs the built program."""
import atexit
import functools
import importlib.util
import json
import os
import re
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(ROOT / "artifacts" / "sidecar-rs" / ("sidecar-rs.exe" if os.name == "nt" else "sidecar-rs"))
VERSION = re.search("<Version>(.*)</Version>", (ROOT / "src/Directory.Build.props").read_text())[1]
TOOLS = {tool["name"]: tool for tool in json.loads((ROOT / "qgis-plugin/sidecar_rs/catalogue.json").read_text(encoding="utf-8"))["tools"]}

# A test may have changed some variables by the time that the warm server starts.
FIRST_VARIABLES = dict(os.environ)


class Refused(Exception):
    """INVALID_ARGUMENT; any other failure stays a gRPC error."""


def unavailable(reason):
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def package(name):
    path = ROOT / "artifacts" / name
    return path if path.exists() else unavailable(f"{name} has not been packed")


def command(tool, **parameters):
    words = [PROGRAM, tool]
    for name, value in parameters.items():
        values = [] if value is True else value if isinstance(value, (list, tuple, range)) else [value]
        words += [] if value is None else ["--" + name.replace("_", "-"), *map(str, values)]
    return words


def call(tool, env=None, **parameters):
    # Without a place for start-up profiles, tests leave none in the user's folder. With every core busy they would not help.
    variables = {**os.environ, "XDG_DATA_HOME": "/nonexistent", **(env or {})}
    return subprocess.run(command(tool, **parameters), capture_output=True, encoding="utf-8", timeout=600, env=variables)


def run_process(tool, **parameters):
    """The result of a job on the command line, in a process of its own."""
    done = call(tool, json=True, **parameters)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def refusal_of_process(tool, **parameters):
    """The one line that bad input gets on the command line, after checking that nothing was written."""
    before = sorted(os.listdir())
    done = call(tool, **parameters)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    assert sorted(os.listdir()) == before
    assert done.stderr.splitlines()[-1].startswith("Error: ")
    return done.stderr.splitlines()[-1][len("Error: "):]


@functools.lru_cache(maxsize=None)
def warm_server():
    """One server for all jobs of this Python process. A new process would spend most of a small job on compiling itself."""
    # Imported late, since that module imports this one.
    from .server import Server

    server = Server(env=FIRST_VARIABLES, cwd=ROOT).__enter__()
    atexit.register(server.__exit__)
    return server


def needs_process(parameters):
    """Variables are set for a whole process. The Pythons from conda-forge have no protocol compiler, and so no client."""
    return "env" in parameters or importlib.util.find_spec("grpc_tools") is None


def run(tool, **parameters):
    """The result of a job on the warm server. It takes what the command line takes, relative paths included."""
    if needs_process(parameters):
        return run_process(tool, **parameters)
    return warm_server().run(tool, **parameters)


def refusal(tool, **parameters):
    """The one line that bad input gets from the warm server, after checking that nothing was written."""
    if needs_process(parameters):
        return refusal_of_process(tool, **parameters)
    before = sorted(os.listdir())
    with pytest.raises(Refused) as refused:
        warm_server().run(tool, **parameters)
    assert sorted(os.listdir()) == before
    assert "\n" not in str(refused.value)
    return str(refused.value)


def warning(result, part):
    found = [text for text in result["warnings"] if part in text]
    assert len(found) == 1, result["warnings"]
    return found[0]


def eventually(condition, seconds=30):
    """The limit only keeps a failing test from hanging."""
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()
