import json
import os
import socket
import sys
from pathlib import Path

import pytest

from support import sidecar, synthetic
from support.sidecar import Refused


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


def directly(tool, **parameters):
    """With the GDAL that this QGIS has."""
    own = Path(sys.prefix, "lib/libgdal.so")
    if not own.exists():
        return sidecar.run(tool, **parameters)
    variables = {"SIDECAR_RS_GDAL": str(own), "LD_LIBRARY_PATH": str(own.parent)}
    done = sidecar.call(tool, env=variables, json=True, **parameters)
    if done.returncode == 2:
        raise Refused(done.stderr)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture(params=[pytest.param("directly", marks=pytest.mark.one_qgis), "QGIS"])
def run(request, process):
    """Runs a tool in both ways, and gives its whole result."""
    from qgis.core import QgsProcessingException, QgsProcessingFeedback

    def absolute(value):
        is_file = isinstance(value, str) and (os.path.exists(value.split("|")[0]) or value.endswith((".tif", ".srsmodel", ".gpkg")))
        return os.path.abspath(value) if is_file and ":" not in value.split("|")[0] else value

    def in_qgis(tool, **parameters):
        values = {
            name.upper(): [*map(absolute, value)] if isinstance(value, list) else absolute(value) for name, value in parameters.items()}
        try:
            process(tool.replace("-", ""), QgsProcessingFeedback(), **values, RESULT=os.path.abspath("result.json"))
        except QgsProcessingException as refusal:
            raise Refused(str(refusal)) from None
        return json.loads(Path("result.json").read_text(encoding="utf-8"))

    return in_qgis if request.param == "QGIS" else directly
