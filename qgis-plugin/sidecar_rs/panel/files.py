"""Where the panel keeps what it makes."""
import os
import tempfile
from typing import Optional

from qgis.core import QgsMapLayer, QgsProcessingUtils, QgsProject, QgsProviderRegistry
from qgis.PyQt.QtCore import QStandardPaths

from ..layers.base import file_name
from ..placement import PlacementError, refuse_unwritable


def stem_of(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]


def folder_beside(layer: Optional[QgsMapLayer], path: str = "") -> str:
    """The first that will last and may be written to: the path's or else the layer's, the project's, or the user's documents."""
    if layer is not None and not path:
        path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path", "")
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    for folder in (os.path.dirname(path), QgsProject.instance().homePath(), documents):
        if folder and not _is_temporary(folder) and _may_write_to(folder):
            return str(folder)
    return os.path.expanduser("~")


def unused_path(folder: str, name: str, extension: str) -> str:
    """No file there has its stem, so neither it nor its side files replace anything."""
    stem = os.path.splitext(file_name(name, extension))[0]
    taken = {other.lower().partition(".")[0] for other in os.listdir(folder)}
    number = 1
    while _numbered(stem, number).lower() in taken:
        number += 1
    return os.path.join(folder, f"{_numbered(stem, number)}.{extension}")


def _numbered(stem: str, number: int) -> str:
    return stem if number == 1 else f"{stem} {number}"


def _is_temporary(folder: str) -> bool:
    """QGIS empties its own temporary folder when it ends."""
    is_in_processing = os.path.abspath(folder).startswith(os.path.abspath(QgsProcessingUtils.tempFolder()))
    return is_in_processing or os.path.abspath(folder) == os.path.abspath(tempfile.gettempdir())


def _may_write_to(folder: str) -> bool:
    try:
        refuse_unwritable({"folder": os.path.join(folder, "sidecar-rs probe")})
    except PlacementError:
        return False
    return True
