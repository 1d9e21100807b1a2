import os
import socket

import pytest

from support import synthetic


@pytest.fixture(autouse=True)
def in_qgis(project):
    return project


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
