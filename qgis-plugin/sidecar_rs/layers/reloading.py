"""Layers in the project that show a file which a job is about to replace.

While such a layer is open, Windows lets no one replace its file. Elsewhere it would go on drawing the old pixels,
a second layer of the file would share them, and on closing it would write the old legend beside the new file.
So it lets go of the file for the length of the job, and is then opened anew.
"""
import os
from contextlib import contextmanager
from pathlib import Path
from typing import Callable, Dict, Iterator, List, Mapping, Optional, Set, Tuple

from qgis.core import (
    QgsDataProvider, QgsMapLayer, QgsMapLayerStyle, QgsProcessingContext, QgsProcessingException, QgsProject, QgsProviderRegistry,
    QgsRasterLayer, QgsReadWriteContext, QgsVectorLayer)
from qgis.PyQt import sip
from qgis.PyQt.QtXml import QDomDocument

from .. import main_thread
from ..placement import style_of


class OpenFiles:
    """Made in the main thread when a job is prepared, and used in the job's thread."""

    def __init__(self, context: QgsProcessingContext) -> None:
        self._project = context.project() or QgsProject.instance()
        layers = list(_layers_with_files(self._project))
        self.layer_ids = {layer.id() for layer, _ in layers}
        self._files = {file for _, file in layers}
        self._edited = {file: layer.name() for layer, file in layers if isinstance(layer, QgsVectorLayer) and layer.isEditable()}
        self._released: List[_ReleasedLayer] = []

    @contextmanager
    def released(self, outputs: Mapping[str, str], is_cancelled: Callable[[], bool]) -> Iterator[None]:
        """The outputs are paths, by their parameters' names."""
        self._refuse_edited(outputs)
        files = {_identity(path) for path in outputs.values()}
        if files & self._files:
            main_thread.post_and_wait(lambda: self._release(files), is_cancelled)

        # Only now, since closing a GeoPackage changes it.
        versions = {_identity(path): _Version(path) for path in outputs.values()}
        try:
            yield
        finally:
            main_thread.post(lambda: self._reopen(versions))

    def _refuse_edited(self, outputs: Mapping[str, str]) -> None:
        for parameter, path in outputs.items():
            name = self._edited.get(_identity(path))
            if name is not None:
                raise QgsProcessingException(
                    f"{parameter}: '{path}' is being edited as the layer '{name}'; stop editing it, or choose another name.")

    def _release(self, files: Set[str]) -> None:
        if sip.isdeleted(self._project):
            return
        for layer, file in _layers_with_files(self._project):
            if file in files and not layer.isEditable():
                self._released.append(_ReleasedLayer(layer, file, self._project))

    def _reopen(self, versions: Dict[str, "_Version"]) -> None:
        # A layer may have been added while the job ran.
        self._release({file for file, version in versions.items() if version.is_replaced()})
        while self._released:
            released = self._released.pop()
            released.reopen(versions[released.file])


class _Version:
    """Enough of a file to tell later whether the job replaced it, and its legend."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._stamp = self._read_stamp()
        self._style = self._read_style()

    def is_replaced(self) -> bool:
        return self._read_stamp() != self._stamp

    def has_same_style(self) -> bool:
        return self._style is not None and self._read_style() == self._style

    def _read_stamp(self) -> Optional[Tuple[int, int, int]]:
        try:
            status = os.stat(self.path)
        except OSError:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _read_style(self) -> Optional[bytes]:
        try:
            return Path(style_of(self.path)).read_bytes()
        except OSError:
            return None


class _ReleasedLayer:
    def __init__(self, layer: QgsMapLayer, file: str, project: QgsProject) -> None:
        self.file = file
        self._layer = layer
        self._source = layer.source()
        self._crs = layer.crs()
        self._opacity = layer.opacity()
        self._style = QgsMapLayerStyle()
        self._style.readFromLayer(layer)

        # A project that is saved meanwhile takes an unavailable layer from this text, and so keeps its source and style.
        layer.setOriginalXmlProperties(_as_saved(layer, project))
        self._set_source("", load_default_style=False)

    def reopen(self, version: _Version) -> None:
        layer = self._layer
        if sip.isdeleted(layer):
            return
        layer.setOriginalXmlProperties("")

        # Under its old legend or stretch a new raster would mislead. While the legend is the same, the user's colours stay.
        is_replaced = version.is_replaced()
        needs_new_style = isinstance(layer, QgsRasterLayer) and is_replaced and not version.has_same_style()
        self._set_source(self._source, load_default_style=needs_new_style)
        if needs_new_style:
            layer.setOpacity(self._opacity)
        else:
            self._style.writeToLayer(layer)
        if not is_replaced:
            layer.setCrs(self._crs)
        layer.triggerRepaint()

    def _set_source(self, source: str, load_default_style: bool) -> None:
        layer = self._layer
        layer.setDataSource(source, layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions(), load_default_style)


def _layers_with_files(project: QgsProject) -> Iterator[Tuple[QgsMapLayer, str]]:
    for layer in project.mapLayers().values():
        if layer.isValid() and layer.providerType() in ("gdal", "ogr", "delimitedtext"):
            path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
            if path:
                yield layer, _identity(path)


def _identity(path: str) -> str:
    return os.path.normcase(os.path.realpath(path))


def _as_saved(layer: QgsMapLayer, project: QgsProject) -> str:
    context = QgsReadWriteContext()
    context.setPathResolver(project.pathResolver())
    document = QDomDocument("qgis")
    element = document.createElement("maplayer")
    document.appendChild(element)
    layer.writeLayerXml(element, document, context)
    return str(document.toString())
