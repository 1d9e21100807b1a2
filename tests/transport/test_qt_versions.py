import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("qt", ["PyQt5", "PyQt6"])
def test_the_transport_works_under(qt):
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--basetemp=run", Path(__file__).with_name("checks.py")], capture_output=True, text=True,
        env={**os.environ, "SIDECAR_RS_QT": qt})
    assert done.returncode == 0 and "4 passed" in done.stdout, done.stdout + done.stderr
