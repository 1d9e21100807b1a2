"""One run of a tool: its inputs go to the sidecar, its events to the dialog, its outputs to their places."""
import json
import os
import re
import tempfile
from typing import Any, Dict, List, Optional, Set

from qgis.core import QgsProcessingFeedback, QgsProcessingUtils

from . import placement
from .arguments import Arguments
from .connection import Connector
from .layers.base import Input
from .rpc.client import Client
from .rpc.codec import Message
from .rpc.errors import Cancelled, SidecarError
from .settings import Remote


def run_job(
    connector: Connector, remote: Optional[Remote], tool: str, arguments: Arguments, feedback: QgsProcessingFeedback
) -> Dict[str, Any]:
    with connector.connect(remote, feedback.isCanceled, [os.path.dirname(path) for path in arguments.outputs.values()]) as client:
        job = _Job(client, remote is None, feedback)
        try:
            return job.run(tool, arguments)
        finally:
            if job.workspace:
                client.delete_workspace(job.workspace)


class _Job:
    def __init__(self, client: Client, is_local: bool, feedback: QgsProcessingFeedback) -> None:
        self.client, self.is_local, self.feedback = client, is_local, feedback
        self.workspace = ""
        self.stems: Set[str] = set()

    def run(self, tool: str, arguments: Arguments) -> Dict[str, Any]:
        if arguments.crop:
            arguments.crop.apply(self.client, [*arguments.texts, *arguments.inputs])
        values = dict(arguments.texts)
        values.update({name: [self._send(one) for one in inputs] for name, inputs in arguments.inputs.items()})
        if arguments.product_extent:
            product = values.get(arguments.product_extent.parameter, [])
            values["extent"] = arguments.product_extent.edges_in(self._crs_of(product))
        values.update({name: [path if self.is_local else self._name_for(path)] for name, path in arguments.outputs.items()})

        result = self._follow(tool, values)
        if not self.is_local:
            self._fetch({arguments.outputs[output["parameter"]]: output["files"] for output in result["outputs"]})
        self.feedback.setProgress(100)
        return {**json.loads(result["json"]), **{name.replace("-", "_"): path for name, path in arguments.outputs.items()}}

    def _crs_of(self, product: List[str]) -> str:
        """As WKT; empty if the sidecar cannot tell, in which case the job itself says why."""
        try:
            results = [event["result"] for event in self.client.run("describe", {"input": product}, self.workspace) if event["result"]]
        except SidecarError:
            return ""
        return str(json.loads(results[0]["json"])["crs_wkt"] or "") if results else ""

    def _name_for(self, path: str) -> str:
        """A name in the workspace whose stem no other file has, since side files go by the stem."""
        self.workspace = self.workspace or self.client.create_workspace()
        stem, extension = os.path.splitext(os.path.basename(path))
        stem = re.sub(r"[:<>\\]", "_", stem).lstrip(".").encode()[:150].decode(errors="ignore") or "file"
        while stem.lower() in self.stems:
            stem += "_"
        self.stems.add(stem.lower())
        return stem + extension

    def _send(self, source: Input) -> str:
        if self.is_local and source.location:
            return source.location
        self.feedback.setProgressText("Sending a layer to the sidecar")
        with tempfile.TemporaryDirectory(dir=QgsProcessingUtils.tempFolder()) as folder:
            files = source.export(folder, self.feedback)
            if self.feedback.isCanceled():
                raise Cancelled()
            name = self._name_for(files[0])
            for path in files:
                self.client.upload(self.workspace, path, placement.beside(name, files[0], path), self._show_share, not self.is_local)
            return name + source.options

    def _follow(self, tool: str, values: Dict[str, List[str]]) -> Message:
        result: Optional[Message] = None
        stage = ""
        for event in self.client.run(tool, values, self.workspace):
            if event["progress"] is not None:
                self._show_share(event["progress"]["fraction"])
                if event["progress"]["stage"] not in (stage, ""):
                    stage = event["progress"]["stage"]
                    self.feedback.setProgressText(stage)
            if event["queue_position"]:
                self.feedback.setProgressText(f"Waiting at place {event['queue_position']} in the server's queue")
            if event["log"]:
                self.feedback.pushInfo(event["log"])
            if event["warning"]:
                self.feedback.pushWarning(event["warning"])
            result = event["result"] or result
        if result is None:
            raise SidecarError("The sidecar ended the job without a result; run the tool again.")
        return result

    def _fetch(self, outputs: Dict[str, List[str]]) -> None:
        def download(name: str, path: str) -> None:
            self.client.download(self.workspace, name, path, self._show_share)

        self.feedback.setProgressText("Fetching the results")
        placement.place_all(outputs, download)

    def _show_share(self, fraction: float) -> None:
        self.feedback.setProgress(100 * fraction)
