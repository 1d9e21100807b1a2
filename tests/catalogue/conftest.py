import os

import pytest

from support import world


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
