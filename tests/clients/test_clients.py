"""The Python client, the Node.js example and --server, against a TLS server that shares none of their folders."""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from google.protobuf import descriptor_pb2

from sidecar_rs_client import ARRAY, BadInput, Client, LocalSidecar, SidecarError
from support import files, stubs, world
from support.sidecar import PROGRAM, ROOT, refusal, run


@pytest.fixture
def client(shared, certificate):
    with Client(shared.url, shared.token, certificate) as connected:
        yield connected


@pytest.fixture(params=["python", "command line"])
def remotely(request, client, shared, certificate):
    flags = {"server": shared.url, "certificate": certificate, "env": {"SIDECAR_RS_TOKEN": shared.token}}
    return client.run if request.param == "python" else lambda tool, **parameters: run(tool, **flags, **parameters)


def test_files_of_several_parts_and_equal_names_go_up_and_styled_results_come_back(remotely, scene):
    os.mkdir("later")
    files.gdal.Translate("later/image.bsq", scene.image, format="ENVI")
    samples = files.write_layer("image.shp", scene.features, driver="ESRI Shapefile")
    arguments = scene.arguments(input=[scene.image, "later/image.bsq"], samples=samples + "|subset=class <> 'none'", balance=True)
    Path("later/image.tif.ovr").touch()
    here, there = run("map-land-cover", **arguments, output="here.tif"), remotely("map-land-cover", **arguments, output="later/image.tif")
    assert there == {**here, "output": os.path.abspath("later/image.tif")}
    np.testing.assert_array_equal(files.read("later/image.tif"), scene.truth)
    assert Path("later/image.qml").read_text() == Path("here.qml").read_text() and not os.path.exists("later/image.tif.ovr")


def test_a_landsat_product_goes_up_with_its_bands(remotely, tmp_path):
    world.write_product(tmp_path)
    here, there = run("calibrate", input="scene_MTL.txt", output="a.tif"), remotely("calibrate", input="scene_MTL.txt", output="b.tif")
    np.testing.assert_array_equal(files.read(there["output"]), files.read(here["output"]))


def test_the_command_line_explains_what_went_wrong_and_writes_nothing(shared, certificate, scene):
    def message(token=shared.token, **changes):
        arguments = scene.arguments(**{"server": shared.url, "certificate": certificate, "output": "map.tif", **changes})
        return refusal("map-land-cover", env={"SIDECAR_RS_TOKEN": token}, **arguments)

    assert message(class_field="kind").startswith("class-field: 'samples.gpkg' has no field 'kind'")
    assert "is also the input" in message(output="image.tif")
    assert "token: it is missing or wrong" in message("wrong")
    assert "--certificate" in message(certificate=None)


def test_a_file_is_sent_once_and_refusals_are_typed(client, shared, scene):
    image = files.write_raster("once.tif", np.random.default_rng(os.getpid()).random((2, 900, 900), np.float32))
    stages = set()
    for _ in range(2):
        client.run("stack", input=image, output="o.tif", progress=lambda _, stage: stages.add(stage))
    assert client.bytes_sent == os.path.getsize(image) and stages
    with pytest.raises(BadInput, match="trees: 0 is too small"):
        client.run("train", **scene.arguments(trees=0))
    with pytest.raises(BadInput, match="is also given for 'input'"):
        client.run("stack", input=image, output=image)
    with pytest.raises(SidecarError, match="check its address and certificate"):
        Client(shared.url, shared.token)


def test_arrays_go_in_and_come_out_with_their_masks(client, scene):
    image = np.ma.masked_array(np.int16(scene.values), np.broadcast_to(np.arange(100)[:, None] < 3, scene.values.shape))
    labels = np.ma.masked_where(np.indices((100, 90))[0] % 7 > 0, scene.truth)
    with LocalSidecar(PROGRAM) as local:
        for sidecar in (client, local):
            result = sidecar.run("map-land-cover", input=image, samples=labels, output=ARRAY, probabilities=ARRAY, bands=np.arange(1, 4))
            np.testing.assert_array_equal(result["output"].filled(99), np.where(image.mask[0], 99, scene.truth))
            np.testing.assert_array_equal(result["probabilities"].argmax(axis=0)[3:] + 1, scene.truth[3:])
    assert not local.is_running


def test_pip_installs_the_client_and_it_runs_from_there(scene):
    shutil.copytree(ROOT / "src/python-client", "source")
    subprocess.run([
        sys.executable, "-m", "pip", "install", "-q", "--no-index", "--no-deps", "--no-build-isolation", "--target", "site", "./source"],
        check=True)
    script = f"import sidecar_rs_client as s; print(s.LocalSidecar({PROGRAM!r}).run('train', **{scene.arguments()!r})['kappa'])"
    assert subprocess.check_output([sys.executable, "-c", script], cwd="site", text=True) == "1\n"
    assert Path("site/sidecar_rs_client/py.typed").exists()


def test_the_clients_descriptors_are_current():
    def outline(file):
        return {one.name: [(field.name, field.number, field.type) for field in one.field] for one in file.message_type}

    stored = descriptor_pb2.FileDescriptorSet.FromString((ROOT / "src/python-client/sidecar_rs_client/api.binpb").read_bytes())
    api, sessions = (stubs.modules(service)[0].DESCRIPTOR for service in ("sidecar", "session"))
    sources = [*api.dependencies, api, sessions]
    assert list(map(outline, stored.file)) == [
        outline(descriptor_pb2.FileDescriptorProto.FromString(one.serialized_pb)) for one in sources], "run generate"


def test_the_node_example(shared, certificate, scene):
    words = [shared.address.replace("127.0.0.1", "localhost"), scene.image, scene.samples, "class", "map.tif", certificate]
    printed = subprocess.check_output(
        ["node", ROOT / "src/node-example/map-land-cover.js", *words], text=True, env={**os.environ, "SIDECAR_RS_TOKEN": shared.token})
    assert printed == "Overall accuracy: 1\n"
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth)
