"""What a job needs to know of an input, whatever kind of layer it was."""
import os
import re
from abc import ABC, abstractmethod
from typing import List, Optional

from qgis.core import QgsFeedback


class Input(ABC):
    def __init__(self, origin: Optional[str], location: Optional[str]) -> None:
        """origin is the file behind the layer, if any; location is given if a local sidecar would read there just what QGIS shows."""
        self.origin = origin
        self.location = location

    @abstractmethod
    def export(self, folder: str, feedback: QgsFeedback) -> List[str]:
        """The files to upload, the main one first. Those that have to be made go into the empty folder."""


class PlainFile(Input):
    def __init__(self, path: str) -> None:
        super().__init__(path, path)
        self.path = path

    def export(self, folder: str, feedback: QgsFeedback) -> List[str]:
        # An ENVI library is nothing without its header.
        headers = [self.path + ".hdr", os.path.splitext(self.path)[0] + ".hdr"] if self.path.lower().endswith(".sli") else []
        return [self.path, *filter(os.path.isfile, headers)]


def file_name(layer_name: str, extension: str) -> str:
    """After the layer, so that messages and reports name something the user knows."""
    stem = re.sub(r"[^\w\- ]+", "_", re.sub(rf"\.{extension}$", "", layer_name))[:40].strip()
    return f"{stem or 'layer'}.{extension}"


def existing_file(path: Optional[str]) -> Optional[str]:
    return os.path.abspath(path) if path and os.path.isfile(path) else None
