"""Runs the built command line."""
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
    done = call(tool, json=True, **parameters)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


run = run_process


def refusal(tool, **parameters):
    """The one line that bad input gets, after checking that nothing was written."""
    before = sorted(os.listdir())
    done = call(tool, **parameters)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    assert sorted(os.listdir()) == before
    assert done.stderr.splitlines()[-1].startswith("Error: ")
    return done.stderr.splitlines()[-1][len("Error: "):]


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
