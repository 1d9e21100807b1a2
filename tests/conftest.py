"""Tests of the built program and plugin. Run `./build.sh build` first."""
import os
from pathlib import Path

import pytest

from support import sidecar, synthetic
from support.server import Server


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("SIDECAR_RS_DATA") or "/nonexistent")
    if not (folder / "enmap-potsdam").is_dir():
        sidecar.unavailable("SIDECAR_RS_DATA does not name the folder of real imagery")
    return folder.resolve()


@pytest.fixture
def scene(tmp_path):
    return synthetic.Scene(tmp_path)


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
