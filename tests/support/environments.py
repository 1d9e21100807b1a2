"""Programs that `./build.sh test` keeps outside the checkout: .config/cake/conda.cake says what each holds."""
import os
import subprocess
from pathlib import Path

from .sidecar import unavailable

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "sidecar-rs")


def folder(name):
    if not (CACHE / name).is_dir():
        unavailable(f"'{name}' has not been installed from conda-forge; install micromamba, and run ./build.sh test")
    return CACHE / name


def activated(name):
    """The variables that a conda environment's programs need."""
    command = ["micromamba", "run", "--prefix", folder(name), "env", "-0"]
    entries = subprocess.run(command, check=True, capture_output=True, text=True).stdout.split("\0")

    # Some packages print a line of their own before the first variable.
    pairs = [entry.partition("=") for entry in entries[1:] if entry]
    return {**os.environ, **{name: value for name, _, value in pairs}, "PROJ_NETWORK": "OFF"}
