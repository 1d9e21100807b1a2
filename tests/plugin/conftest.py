import pytest


@pytest.fixture(autouse=True)
def in_qgis(project):
    return project
