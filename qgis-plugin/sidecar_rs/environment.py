"""Finds the sidecar's program, and the GDAL that QGIS has loaded, so that the sidecar opens whatever QGIS opens."""
import ctypes
import os
import shutil
import stat
from contextlib import suppress
from pathlib import Path
from typing import Dict, Optional

from osgeo import _gdal, gdal, osr

from .rpc.errors import SidecarError
from .settings import PLACE

_PLUGIN = Path(__file__).resolve().parent
_PROGRAM = "sidecar-rs.exe" if os.name == "nt" else "sidecar-rs"


def find_sidecar(configured: str) -> str:
    # A build leaves a note of where its sidecar is; an installation puts it into the plugin.
    note = _PLUGIN / "sidecar_path.txt"
    built = note.read_text(encoding="utf-8-sig").strip() if note.is_file() else ""
    bundled = _PLUGIN / "bin" / _PROGRAM
    if not configured and bundled.is_file() and not os.access(bundled, os.X_OK):
        # "Install from ZIP" drops the right to run it. If it cannot be given, the start fails with a message.
        with suppress(OSError):
            bundled.chmod(bundled.stat().st_mode | stat.S_IXUSR)
    for candidate in [configured] if configured else [str(bundled), built, shutil.which(_PROGRAM) or ""]:
        if os.path.isfile(candidate):
            return candidate
    raise SidecarError(
        f"The sidecar program {configured or _PROGRAM} was not found; install the plugin ZIP that is named for your system and holds it "
        f"(see the plugin's README.txt), or give the program's path under {PLACE}.")


def gdal_variables() -> Dict[str, str]:
    proj = os.pathsep.join(osr.GetPROJSearchPaths() or [])
    library = os.environ.get("SIDECAR_RS_GDAL") or _gdal_library()
    variables = {
        "SIDECAR_RS_GDAL": library,
        "LD_LIBRARY_PATH": _library_path(library) if library and os.path.isabs(library) else None,
        "GDAL_DATA": gdal.GetConfigOption("GDAL_DATA"),
        "GDAL_DRIVER_PATH": gdal.GetConfigOption("GDAL_DRIVER_PATH"),
        "PROJ_DATA": proj,
        "PROJ_LIB": proj,
    }
    return {name: value for name, value in variables.items() if value}


def _library_path(library: str) -> Optional[str]:
    """Conda's GDAL needs the C++ library beside it, but .NET would have loaded the system's older one by then."""
    folder = Path(library).resolve().parent
    if not (folder / "libstdc++.so.6").exists() or (folder / "libc.so.6").exists():
        return None
    return os.pathsep.join(filter(None, [str(folder), os.environ.get("LD_LIBRARY_PATH")]))


class _SymbolInfo(ctypes.Structure):
    _fields_ = [("file", ctypes.c_char_p), ("base", ctypes.c_void_p), ("name", ctypes.c_char_p), ("address", ctypes.c_void_p)]


def _gdal_library() -> Optional[str]:
    """None leaves the search to the sidecar."""
    if os.name == "nt":
        version = int(gdal.VersionInfo())
        path = Path(os.environ.get("OSGEO4W_ROOT", ""), "bin", f"gdal{version // 1000000}{version // 10000 % 100:02}.dll")
        return str(path) if path.is_file() else None
    try:
        info = _SymbolInfo()
        symbol = ctypes.CDLL(_gdal.__file__).GDALVersionInfo
        return os.fsdecode(info.file) if ctypes.CDLL(None).dladdr(symbol, ctypes.byref(info)) else None
    except (AttributeError, OSError):
        return None
