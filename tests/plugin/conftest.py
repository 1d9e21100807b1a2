import pytest
from qgis.core import QgsProject

from support import headless


@pytest.fixture(scope="session")
def plugin(tmp_path_factory):
    application, loaded = headless.start(tmp_path_factory.mktemp("profile"))
    loaded.application = application
    yield loaded
    loaded.unload()


@pytest.fixture(autouse=True)
def project(plugin):
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def process(plugin):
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
