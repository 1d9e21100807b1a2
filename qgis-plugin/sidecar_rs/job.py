"""One run of a tool: its inputs go to the sidecar, its events to the dialog, its outputs to their places."""
import json
import os
from contextlib import closing
from typing import Any, Dict, List, Optional

from qgis.core import QgsProcessingFeedback

from . import placement
from .arguments import Arguments
from .connection import Connector
from .rpc.codec import Message
from .rpc.errors import SidecarError
from .sender import Sender
from .settings import Remote
from .wording import Wording

# These show a legend's labels as names. Other tools compare maps by their classes' names, which a style must not change.
_TOOLS_FOR_READERS = ("export-map", "map-to-polygons", "zone-statistics")


def run_job(
    connector: Connector, remote: Optional[Remote], tool: str, arguments: Arguments, feedback: QgsProcessingFeedback, wording: Wording
) -> Dict[str, Any]:
    with connector.connect(remote, feedback.isCanceled, [os.path.dirname(path) for path in arguments.outputs.values()]) as client:
        with closing(Sender(client, remote is None, feedback, keeps_copies=True)) as sender:
            wording.layer_names = sender.layer_names
            sender.sends_class_names = tool in _TOOLS_FOR_READERS
            return _Job(sender, wording).run(tool, arguments)


class _Job:
    def __init__(self, sender: Sender, wording: Wording) -> None:
        self.sender, self.wording = sender, wording
        self.client, self.is_local, self.feedback = sender.client, sender.is_local, sender.feedback

    def run(self, tool: str, arguments: Arguments) -> Dict[str, Any]:
        if arguments.crop:
            arguments.crop.apply(self.client, [*arguments.texts, *arguments.inputs])
        values = dict(arguments.texts)
        values.update({name: [self.sender.send(one) for one in inputs] for name, inputs in arguments.inputs.items()})
        if arguments.crop and arguments.crop.leaves_out_ground:
            self.feedback.pushWarning(
                "Only the part of the image around the samples was sent. The estimate for the map's area, and the checks of how far "
                "the samples lie from the map, speak only of that part. A tool that makes the map gives them for all of it.")
        if arguments.product_extent:
            product = values.get(arguments.product_extent.parameter, [])
            values["extent"] = arguments.product_extent.edges_in(self._crs_of(product))
        values.update({name: [path if self.is_local else self.sender.name_for(path)] for name, path in arguments.outputs.items()})

        result = self._follow(tool, values)
        if not self.is_local:
            self._fetch({arguments.outputs[output["parameter"]]: output["files"] for output in result["outputs"]})
        self.feedback.setProgress(100)
        written = [output["parameter"] for output in result["outputs"]]
        return {**json.loads(result["json"]), **{name.replace("-", "_"): arguments.outputs[name] for name in written}}

    def _crs_of(self, product: List[str]) -> str:
        """As WKT; empty if the sidecar cannot tell, in which case the job itself says why."""
        try:
            events = self.client.run("describe", {"input": product}, self.sender.workspace)
            results = [event["result"] for event in events if event["result"]]
        except SidecarError:
            return ""
        return str(json.loads(results[0]["json"])["crs_wkt"] or "") if results else ""

    def _follow(self, tool: str, values: Dict[str, List[str]]) -> Message:
        result: Optional[Message] = None
        stage = ""
        for event in self.client.run(tool, values, self.sender.workspace):
            if event["progress"] is not None:
                self.sender.show_share(event["progress"]["fraction"])
                if event["progress"]["stage"] not in (stage, ""):
                    stage = event["progress"]["stage"]
                    self.feedback.setProgressText(stage)
            if event["queue_position"]:
                self.feedback.setProgressText(f"Waiting at place {event['queue_position']} in the server's queue")
            if event["log"]:
                self.feedback.pushInfo(self.wording(event["log"]))
            if event["warning"]:
                self.feedback.pushWarning(self.wording(event["warning"]))
            result = event["result"] or result
        if result is None:
            raise SidecarError("The sidecar ended the job without a result; run the tool again.")
        return result

    def _fetch(self, outputs: Dict[str, List[str]]) -> None:
        def download(name: str, path: str) -> None:
            self.client.download(self.sender.workspace, name, path, self.sender.show_share)

        self.feedback.setProgressText("Fetching the results")
        placement.place_all(outputs, download)
