"""A run leaves a list of the methods that it compiled for the next one, which must never do harm."""
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from support import files
from support.sidecar import call

pytestmark = pytest.mark.skipif(sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="It needs Linux and two cores.")


def stack(number):
    done = call("stack", env={"XDG_DATA_HOME": os.path.abspath("data")}, input="plain.tif", output=f"{number}.tif")
    assert done.returncode == 0, done.stderr
    assert (files.read(f"{number}.tif") == 7).all()


@pytest.fixture(autouse=True)
def image():
    Path("data").mkdir()
    files.write_raster("plain.tif", np.full((8, 8), 7, np.float32))


def test_runs_side_by_side_leave_one_profile_without_any_path():
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(stack, range(5)))
    profile, = Path("data/sidecar-rs/startup").iterdir()
    assert b"plain.tif" not in profile.read_bytes()


def test_a_run_needs_no_place_for_its_profile():
    Path("data/sidecar-rs").write_text("in the way")
    stack(0)
