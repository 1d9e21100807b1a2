"""What a job needs to know of an input, whatever kind of layer it was."""
import os
import re
import shutil
from abc import ABC, abstractmethod
from typing import List, Optional

from qgis.core import (
    QgsCoordinateReferenceSystem, QgsCoordinateTransformContext, QgsFeedback, QgsMapLayer, QgsProcessingException, QgsRectangle,
    QgsVectorLayer)

from .classes import band_option, colours_option, names_option


class Input(ABC):
    # What follows the uploaded file's name, such as "|layername=roads".
    options = ""

    def __init__(self, origin: Optional[str], location: Optional[str]) -> None:
        """origin is the file behind the layer, if any; location is given if a local sidecar would read there just what QGIS shows."""
        self.origin = origin
        self.location = location
        # If it is a layer of the project.
        self.layer_name = ""
        self.field_names: List[str] = []
        # What tells the sidecar the colours and the names of its classes, and which map of several it is.
        self.colours = self.names = self.band = ""
        self.crs, self.transforms = QgsCoordinateReferenceSystem(), QgsCoordinateTransformContext()

    def take_looks_of(self, layer: QgsMapLayer, class_field: Optional[str] = None) -> None:
        self.field_names = layer.fields().names() if isinstance(layer, QgsVectorLayer) else []
        if layer.project() is not None:
            self.layer_name = layer.name()
            self.colours = colours_option(layer, class_field)
            self.names = names_option(layer)
            self.band = band_option(layer)

    def bounds(self) -> Optional[QgsRectangle]:
        """None where QGIS does not know."""
        return None

    @abstractmethod
    def export(self, folder: str, feedback: QgsFeedback) -> List[str]:
        """The files to upload, the main one first. Those that have to be made go into the empty folder."""


class PlainFile(Input):
    def __init__(self, location: str) -> None:
        self.path = re.split(r"\|(?=(?:layername|encoding|crs)=)", location)[0]
        self.options = location[len(self.path):]
        super().__init__(self.path, location)

    def export(self, folder: str, feedback: QgsFeedback) -> List[str]:
        parent, name = os.path.split(self.path)
        if not os.path.isfile(self.path):
            raise QgsProcessingException(f"'{name}' is no file here, so it cannot be sent to a server; give the product's archive.")
        wanted = _companions(self.path)
        beside = [os.path.join(parent, other) for other in sorted(os.listdir(parent)) if re.fullmatch(wanted, other, re.IGNORECASE)]
        return [self.path, *filter(os.path.isfile, beside)]


def _companions(path: str) -> str:
    """A pattern for the names of the files without which this one is nothing."""
    stem, extension = os.path.splitext(os.path.basename(path))
    product = re.fullmatch(r"(.*_)MTL(?:_L1[A-Z]+)?|(ENMAP.*-)METADATA", stem, re.IGNORECASE)
    if product:
        return re.escape(product.group(1) or product.group(2)) + r".*\.(tiff?|bsq|bil|bip|hdr)"
    if extension.lower() == ".json":
        # The assets of a STAC item that lie beside it.
        with open(path, encoding="utf-8", errors="replace") as item:
            names = re.findall(r'"href":\s*"(?:\./)?([^"/]+\.(?:tiff?|jp2))"', item.read(), re.IGNORECASE)
        return "|".join(map(re.escape, names)) or "/"
    return re.escape(stem) + {".sli": r"(\.sli)?\.hdr", ".hdr": r"(\.(sli|bsq|bil|bip|dat|img|raw))?"}.get(extension.lower(), "/")


class RenamedFile(Input):
    def __init__(self, path: str, stem: str) -> None:
        super().__init__(path, None)
        self.path, self.stem = path, stem

    def export(self, folder: str, feedback: QgsFeedback) -> List[str]:
        return [shutil.copyfile(self.path, os.path.join(folder, self.stem + os.path.splitext(self.path)[1]))]


def plain_files(paths: List[str], are_compared: bool) -> List[Input]:
    """Compared files are known by their names in the results, but a model calls every step's file OUTPUT."""
    files: List[Input] = []
    for number, path in enumerate(paths, 1):
        is_unnamed = os.path.splitext(os.path.basename(path))[0] == "OUTPUT"
        files.append(RenamedFile(path, f"set {number}") if are_compared and is_unnamed else PlainFile(path))
    return files


def file_name(layer_name: str, extension: str) -> str:
    """After the layer, so that messages and reports name something the user knows."""
    stem = re.sub(r"[^\w\- ]+", "_", re.sub(rf"\.{extension}$", "", layer_name)).strip()
    return f"{stem.encode()[:150].decode(errors='ignore') or 'layer'}.{extension}"


def enclosing(boxes: List[QgsRectangle]) -> QgsRectangle:
    return QgsRectangle(
        min(box.xMinimum() for box in boxes), min(box.yMinimum() for box in boxes),
        max(box.xMaximum() for box in boxes), max(box.yMaximum() for box in boxes))


def existing_file(path: Optional[str]) -> Optional[str]:
    return os.path.abspath(path) if path and os.path.isfile(path) else None
