"""Tests of the built program and plugin. Run `./build.sh build` first."""
import os
import subprocess
from pathlib import Path

import pytest

from support import headless, selection, sidecar, synthetic, world
from support.server import Server

# These folders and modules go first, or one worker would be left with them at the end.
LONG_TESTS = ["packages", "transport", "test_studies.py", "test_atmosphere.py"]


def pytest_addoption(parser):
    parser.addoption("--only", default="", help="folders or files of the checkout, with commas between: runs the tests that they need")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    choices = [selection.needed_by(name) for name in config.getoption("only").split(",") if name]
    if choices:
        kept, left_out = [], []
        for item in items:
            is_needed = any(needs(item) for needs in choices)
            (kept if is_needed else left_out).append(item)
        config.hook.pytest_deselected(items=left_out)
        items[:] = kept
    items[:] = with_long_tests_early(items)


def with_long_tests_early(items):
    """xdist begins by cutting the first quarter of the list into one piece for each worker. Each piece gets some long modules."""
    long_modules, ordered = {}, []
    for item in items:
        if item.path.parent.name in LONG_TESTS or item.path.name in LONG_TESTS:
            long_modules.setdefault(item.path, []).append(item)
        else:
            ordered.append(item)

    for number, module in enumerate(long_modules.values()):
        place = number * (len(items) // 4) // len(long_modules)
        ordered[place:place] = module
    return ordered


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
    return sidecar.warm_server()


@pytest.fixture(scope="session")
def clean(tmp_path_factory, server):
    folder = tmp_path_factory.mktemp("world")
    world.build(folder, server)
    return folder


@pytest.fixture
def complete(clean):
    """A recipe with its files' paths, and with every output in a folder."""
    def arguments(tool, recipe, folder="."):
        os.makedirs(folder, exist_ok=True)
        inputs = {
            name: [str(clean / one) if isinstance(one, str) and (clean / one).is_file() else one for one in world.listed(value)]
            for name, value in recipe.items()}
        return {**{name: [os.path.abspath(os.path.join(folder, file))] for name, file in world.outputs(tool).items()}, **inputs}

    return arguments


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def plugin(tmp_path_factory):
    application, loaded = headless.start(tmp_path_factory.mktemp("profile"))
    loaded.application = application
    yield loaded
    loaded.unload()


@pytest.fixture
def project(plugin):
    from qgis.core import QgsProject

    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def process(project):
    """Runs an algorithm of ours, or any other by its full id, as a script would."""
    import processing

    def run(name, feedback=None, load=False, **parameters):
        algorithm = f"sidecarrs:{name}" if isinstance(name, str) and ":" not in name else name
        values = {key: str(value) if hasattr(value, "__fspath__") else value for key, value in parameters.items()}
        return (processing.runAndLoadResults if load else processing.run)(algorithm, values, feedback=feedback)

    return run


@pytest.fixture
def setting(plugin):
    from processing.core.ProcessingConfig import ProcessingConfig

    changed = []

    def change(name, value):
        changed.append(name)
        ProcessingConfig.setSettingValue(name, value)

    yield change
    for name in changed:
        ProcessingConfig.setSettingValue(name, "")


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    """For localhost, with key.pem beside it."""
    folder = tmp_path_factory.mktemp("tls")
    subprocess.run(
        "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1 "
        "-keyout key.pem -out certificate.pem".split(), cwd=folder, check=True, capture_output=True)
    return folder / "certificate.pem"


@pytest.fixture(scope="session")
def start_shared(certificate):
    """A TLS server for the clients "first", whose token is the usual one, and "second"."""
    tokens = certificate.with_name("tokens.txt")
    tokens.write_text(f"# name and token\nfirst {Server.token}\nsecond second-token\n")
    return lambda *flags, **options: Server(
        "--certificate", certificate, "--key", certificate.with_name("key.pem"), "--tokens", tokens, *flags, certificate=certificate,
        **{"stderr": subprocess.DEVNULL, **options})


@pytest.fixture(scope="session")
def shared(start_shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("shared")
    with start_shared("--share", folder) as running:
        running.folder = folder
        yield running
