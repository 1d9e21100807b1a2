"""Puts a job's files in their places: all of them, or none.

The Python client and the QGIS plugin are installed apart, so each holds this file. Edit the client's;
`./build.sh generate` copies it.
"""
import ctypes
import os
import secrets
import shutil
import sqlite3
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Callable, Dict, Iterator, List, Mapping, Sequence, Tuple

_SHARING_VIOLATION = 32
_HIDDEN = 0x2

_START_OF_OUR_STYLES = b'<qgis version="3.22.0" styleCategories="Symbology">'

# A virus scanner or a map that is being drawn lets go within moments.
_ATTEMPTS = 10
_PAUSE_SECONDS = 0.1


class PlacementError(Exception):
    """Its text is for the user."""


def refuse_unwritable(outputs: Mapping[str, str]) -> None:
    """For use before the work. The outputs are paths, by their parameters' names."""
    for parameter, path in outputs.items():
        folder = os.path.dirname(path)
        if os.path.isdir(path):
            raise PlacementError(f"{parameter}: '{path}' is a folder; give a file name.")
        if not os.path.isdir(folder):
            raise PlacementError(f"{parameter}: the folder '{folder}' does not exist; create it or choose another.")
        if sys.platform == "win32" and os.path.exists(path) and not os.access(path, os.W_OK):
            raise PlacementError(f"{parameter}: '{path}' is read-only; choose another name.")
        for file in [path, *_side_files(path)]:
            if _is_held(file):
                raise PlacementError(f"{parameter}: '{file}' is open in another program; close it there, or choose another name.")
        with _blaming(path, f"{parameter}: "):
            os.rmdir(make_hidden_folder(folder))


def beside(new_main: str, main: str, side: str) -> str:
    """What a side file is called once its main file has another name."""
    stem = os.path.splitext(main)[0]
    if side.startswith(stem):
        return os.path.splitext(new_main)[0] + side[len(stem):]
    return os.path.join(os.path.dirname(new_main), os.path.basename(side))


def style_of(raster: str) -> str:
    """Where our style for a raster lies. The usual name may be taken by a style of the analyst's own, which must stay."""
    usual = os.path.splitext(raster)[0] + ".qml"
    if not os.path.isfile(usual):
        return usual
    with open(usual, "rb") as file:
        return usual if _START_OF_OUR_STYLES in file.read(200) else raster + ".qml"


def layers_in(path: str) -> List[str]:
    """The names of the layers in a GeoPackage. Any other file has none."""
    if not path.lower().endswith(".gpkg") or not os.path.isfile(path):
        return []
    try:
        with closing(sqlite3.connect(Path(path).absolute().as_uri() + "?mode=ro", uri=True)) as database:
            return [name for name, in database.execute("SELECT table_name FROM gpkg_contents ORDER BY last_change")]
    except sqlite3.Error:
        return []


def refuse_shared_packages(outputs: Mapping[str, str]) -> None:
    """A file that is fetched from a server replaces the whole GeoPackage at its path, with all the layers in it."""
    for parameter, path in outputs.items():
        own = Path(path).stem.lower()
        others = [name for name in layers_in(path) if name.lower() not in (own, f"layer {own}")]
        if others:
            raise PlacementError(f"{parameter}: '{path}' holds the layer '{others[0]}', which would be lost; choose another name.")


def place_all(outputs: Mapping[str, Sequence[str]], deliver: Callable[[str, str], None]) -> None:
    """outputs has, for each path, the names of its files, the main one first. deliver writes the named file to a path."""
    for path in outputs:
        refuse_shared_packages({"output": path})
    stage = _Stage()
    try:
        arrived: Dict[str, str] = {}
        for path, names in outputs.items():
            # The main file is placed last, so whoever sees it also finds its side files.
            for name in reversed(names):
                target = beside(path, names[0], name)
                with _blaming(target):
                    target = style_of(path) if target != path and target.endswith(".qml") else target
                    arrived[target] = stage.new_path(target)
                    deliver(name, arrived[target])
        stale = [side for path in outputs for side in _side_files(path) if side not in arrived]
        stage.commit(arrived, stale)
    finally:
        stage.remove()


class _Stage:
    """Hidden folders beside the outputs, for the new files until all are there, and the old ones until all are replaced."""

    def __init__(self) -> None:
        self._folders: Dict[str, str] = {}
        self._moves: List[Tuple[str, str]] = []

    def new_path(self, target: str) -> str:
        parent = os.path.dirname(target)
        if parent not in self._folders:
            self._folders[parent] = make_hidden_folder(parent)
        return os.path.join(self._folders[parent], secrets.token_hex(6))

    def commit(self, arrived: Mapping[str, str], stale: Sequence[str]) -> None:
        try:
            for path in stale:
                with _blaming(path):
                    self._set_aside(path)
            for target, staged in arrived.items():
                with _blaming(target):
                    self._set_aside(target)
                    self._move(staged, target)
        except BaseException:
            self._undo()
            raise

    def remove(self) -> None:
        for folder in self._folders.values():
            shutil.rmtree(folder, ignore_errors=True)

    def _set_aside(self, path: str) -> None:
        if os.path.isfile(path):
            self._move(path, self.new_path(path))

    def _move(self, source: str, target: str) -> None:
        os.replace(source, target)
        self._moves.append((source, target))

    def _undo(self) -> None:
        stranded = []
        for source, target in reversed(self._moves):
            try:
                os.replace(target, source)
            except OSError:
                stranded.append(f"'{source}' is now '{target}'")
        if stranded:
            # The folders hold the only copies.
            self._folders.clear()
            raise PlacementError(f"The older outputs could not all be put back: {', '.join(stranded)}.")


@contextmanager
def _blaming(path: str, prefix: str = "") -> Iterator[None]:
    """A failure names the file that the user asked for, not the hidden one."""
    try:
        yield
    except OSError as failure:
        raise PlacementError(
            f"{prefix}'{path}' cannot be written ({failure.strerror}); check that the folder may be written to, the disk has room "
            "and no program holds the file open. No output was changed.") from None


def make_hidden_folder(parent: str) -> str:
    # Not by tempfile: on Windows, files made in its folders stay unreadable to colleagues once moved out.
    folder = os.path.join(parent, f".sidecar-rs-{secrets.token_hex(6)}")
    os.mkdir(folder)
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetFileAttributesW(folder, _HIDDEN)
    return folder


def _side_files(path: str) -> List[str]:
    """An older output's statistics, overviews or journal would be taken to describe the new one."""
    return [path + ending for ending in (".aux.xml", ".ovr", ".msk", ".qml", "-wal", "-shm")]


def _is_held(path: str) -> bool:
    """Windows lets no one replace a file that a program holds open. Other systems do."""
    if sys.platform != "win32" or not os.path.isfile(path):
        return False
    for _ in range(_ATTEMPTS):
        try:
            # Giving a file its own name changes nothing, and needs just the right that replacing it does.
            os.rename(path, path)
            return False
        except OSError as failure:
            if failure.winerror != _SHARING_VIOLATION:
                return False
        time.sleep(_PAUSE_SECONDS)
    return True
