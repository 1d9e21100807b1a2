"""Keeps the copies of layers that jobs have read, so that the command in a report can be run again.

A layer is copied if its file does not hold just what QGIS shows: it has a selection, a filter or edits, or lives in memory.
"""
import os
import shutil
import tempfile
import time
from pathlib import Path

from qgis.core import QgsApplication

_MOST_BYTES = 2 << 30

# Another job may still be reading a copy that is younger than so many seconds.
_YOUNGEST = 24 * 60 * 60


def new_folder() -> str:
    """The oldest copies make room for it."""
    home = Path(QgsApplication.qgisSettingsDirPath(), "sidecar_rs_inputs")
    home.mkdir(parents=True, exist_ok=True)
    total = 0
    for folder in sorted(filter(os.path.isdir, home.iterdir()), reverse=True):
        total += sum(file.stat().st_size for file in folder.iterdir())
        if total > _MOST_BYTES and time.time() - folder.stat().st_mtime > _YOUNGEST:
            shutil.rmtree(folder, ignore_errors=True)
    return tempfile.mkdtemp(prefix=time.strftime("%Y-%m-%d_%H%M%S_"), dir=home)
