import pytest
from threadpoolctl import threadpool_limits


@pytest.fixture(autouse=True)
def peers_on_one_thread():
    """On a busy machine, scikit-learn's OpenMP threads spend most of their time spinning. A variable would reach the sidecar too."""
    with threadpool_limits(1):
        yield
