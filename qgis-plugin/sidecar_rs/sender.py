"""Gives the sidecar a layer: by its path where that will do, and otherwise as a copy."""
import os
import re
import shutil
import tempfile
from contextlib import ExitStack
from typing import Dict, Set

from qgis.core import QgsProcessingFeedback, QgsProcessingUtils

from . import placement
from .layers import kept
from .layers.base import Input, PlainFile
from .rpc.client import Client
from .rpc.errors import Cancelled


class Sender:
    def __init__(self, client: Client, is_local: bool, feedback: QgsProcessingFeedback, keeps_copies: bool = False) -> None:
        """A job on this computer keeps its copies, since its report names them."""
        self._copy = self._keep if is_local and keeps_copies else self._upload
        self.client, self.is_local, self.feedback = client, is_local, feedback
        self.workspace = ""
        self.sends_class_names = False
        # By the file names that the sidecar's messages use.
        self.layer_names: Dict[str, str] = {}
        self._stems: Set[str] = set()

    def close(self) -> None:
        if self.workspace:
            self.client.delete_workspace(self.workspace)

    def send(self, source: Input) -> str:
        """The argument that stands for it."""
        argument = source.location if self.is_local and source.location else self._copy(source)
        if source.layer_name:
            self.layer_names[os.path.basename(PlainFile(argument).path)] = source.layer_name
        colours = source.colours if self.client.takes_colours else ""
        names = source.names if self.sends_class_names else ""
        return argument + source.band + colours + names

    def name_for(self, path: str) -> str:
        """A name in the workspace whose stem no other file has, since side files go by the stem."""
        self.workspace = self.workspace or self.client.create_workspace()
        stem, extension = os.path.splitext(os.path.basename(path))
        stem = re.sub(r"[:<>\\]", "_", stem).lstrip(".").encode()[:150].decode(errors="ignore") or "file"
        while stem.lower() in self._stems:
            stem += "_"
        self._stems.add(stem.lower())
        return stem + extension

    def show_share(self, fraction: float) -> None:
        self.feedback.setProgress(100 * fraction)

    def _keep(self, source: Input) -> str:
        self.feedback.setProgressText("Copying a layer for the sidecar")
        with ExitStack() as undo:
            folder = kept.new_folder()
            undo.callback(shutil.rmtree, folder, ignore_errors=True)
            files = source.export(folder, self.feedback)
            if self.feedback.isCanceled():
                raise Cancelled()
            undo.pop_all()
        return files[0] + source.options

    def _upload(self, source: Input) -> str:
        self.feedback.setProgressText("Sending a layer to the sidecar")
        with tempfile.TemporaryDirectory(dir=QgsProcessingUtils.tempFolder()) as folder:
            files = source.export(folder, self.feedback)
            if self.feedback.isCanceled():
                raise Cancelled()
            name = self.name_for(files[0])
            for path in files:
                self.client.upload(self.workspace, path, placement.beside(name, files[0], path), self.show_share, not self.is_local)
            return name + source.options
