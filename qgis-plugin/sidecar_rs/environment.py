"""Tells the sidecar of the GDAL that QGIS has loaded, so that it opens whatever QGIS opens."""
import os
from pathlib import Path
from typing import Dict, Optional

from osgeo import _gdal, gdal, osr
from qgis.core import QgsNetworkAccessManager

from . import libraries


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
        **_proxy_variables(),
    }
    return {name: value for name, value in variables.items() if value}


def _proxy_variables() -> Dict[str, str]:
    """QGIS tells only its own GDAL of the proxy in its settings."""
    proxy = QgsNetworkAccessManager.instance().fallbackProxy()
    if not proxy.hostName():
        return {}
    scheme = "socks5" if proxy.type() == proxy.ProxyType.Socks5Proxy else "http"
    return {
        "GDAL_HTTP_PROXY": f"{scheme}://{proxy.hostName()}:{proxy.port()}",
        "GDAL_HTTP_PROXYUSERPWD": f"{proxy.user()}:{proxy.password()}" if proxy.user() else ""}


def _library_path(library: str) -> Optional[str]:
    """Conda's GDAL needs the C++ library beside it, but .NET would have loaded the system's older one by then."""
    folder = Path(library).resolve().parent
    if not (folder / "libstdc++.so.6").exists() or (folder / "libc.so.6").exists():
        return None
    return os.pathsep.join(filter(None, [str(folder), os.environ.get("LD_LIBRARY_PATH")]))


def _gdal_library() -> Optional[str]:
    """None leaves the search to the sidecar."""
    if os.name != "nt":
        return libraries.file_of_symbol(_gdal.__file__, "GDALVersionInfo")

    # OSGeo4W calls GDAL 3.6 gdal306.dll; Conda leaves the version out.
    version = int(gdal.VersionInfo())
    major = version // 1000000
    minor = version // 10000 % 100
    return libraries.file_of_dll([f"gdal{major}{minor:02}.dll", "gdal.dll"])
