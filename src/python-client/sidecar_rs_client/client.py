"""Runs any tool that a sidecar's catalogue lists."""
import json
import logging
import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable, Dict, List, Optional, Union

from google.protobuf.json_format import MessageToDict

from . import objects
from .api import REVISION, SESSIONS_SINCE_REVISION, Api
from .errors import BadInput, SidecarError
from .objects import ARRAY as ARRAY  # noqa: F401 (programs import it from here too)
from .placement import PlacementError, refuse_unwritable
from .session import Session
from .transfer import Transfer, path_of

Progress = Callable[[float, str], None]

_INPUT_KINDS = {f"PARAMETER_KIND_{kind}" for kind in ("RASTER", "VECTOR", "VECTOR_OR_RASTER", "VECTOR_OR_FILE", "TABLE", "FILE")}
_log = logging.getLogger(__package__)


class Client:
    """Threads may share it. Tools' messages go to the logger "sidecar_rs_client"."""

    def __init__(
        self, url: str, token: Optional[str] = None, certificate: Union[str, Path, None] = None, *, shares_files: bool = False
    ) -> None:
        """The token is by default SIDECAR_RS_TOKEN. With shares_files, paths are passed on and nothing is uploaded."""
        self._api = Api(url, token or os.environ.get("SIDECAR_RS_TOKEN") or "", Path(certificate) if certificate else None)
        self._shares_files = shares_files
        self.version: str = self._api.call("Handshake", timeout=30, api_revision=REVISION).version
        catalogue = MessageToDict(self._api.call("ListTools").catalogue, preserving_proto_field_name=True)
        self.tools: Dict[str, Dict[str, Any]] = {tool["name"]: tool for tool in catalogue["tools"]}
        self.bytes_sent = 0

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._api.close()

    def run(self, tool: str, *, progress: Optional[Progress] = None, **parameters: Any) -> Dict[str, Any]:
        """Parameters are the command line's, with underscores; a list gives several values. The result is that of --json."""
        kinds = {one["name"]: one["kind"] for one in self.tools.get(tool, {}).get("parameters", [])}
        given = _given(parameters)
        with tempfile.TemporaryDirectory() as folder:
            outputs = {
                name: objects.path_for(name, value, kinds[name], folder) if objects.is_wanted(value) else Path(value).absolute()
                for name, value in given.items() if kinds.get(name, "").endswith("_OUTPUT")}
            items = {name: _items(value) for name, value in given.items() if kinds.get(name) in _INPUT_KINDS}
            inputs, warnings = objects.write_all(items, folder)
            for warning in warnings:
                _log.warning("%s", warning)
            texts = {name: _texts(value) for name, value in given.items() if name not in outputs and name not in inputs}
            run = self._run_in_place if self._shares_files else self._run_in_workspace
            result = run(tool, texts, inputs, outputs, progress or (lambda *_: None))
            result["warnings"] = warnings + result["warnings"]
            for name, path in outputs.items():
                result[name.replace("-", "_")] = objects.read(given[name], path) if objects.is_wanted(given[name]) else str(path)
        return result

    def open_session(self, **parameters: Any) -> Session:
        """For live work on the image `input`, which is a path. The other parameters say how to read it, as in the tools."""
        self._api.call("Handshake", timeout=30, api_revision=SESSIONS_SINCE_REVISION)
        texts = {name: _texts(value) for name, value in _given(parameters).items()}
        inputs = {name: texts[name] for name in ("input", "mask") if name in texts}
        if self._shares_files:
            return Session(self._api, {**texts, **_absolute(inputs)}, "")

        transfer = Transfer(self._api)
        try:
            names = {name: [transfer.send(name, one) for one in given] for name, given in inputs.items()}
            return Session(self._api, {**texts, **names}, transfer.workspace)
        finally:
            # The session keeps the files for as long as it needs them.
            self._finish(transfer)

    def _finish(self, transfer: Transfer) -> None:
        self.bytes_sent += transfer.bytes_sent
        with suppress(SidecarError):
            self._api.call("DeleteWorkspace", timeout=5, workspace=transfer.workspace)

    def _run_in_place(
        self, tool: str, texts: Dict[str, List[str]], inputs: Dict[str, List[str]], outputs: Dict[str, Path], progress: Progress
    ) -> Dict[str, Any]:
        result = self._follow(tool, {**texts, **_absolute(inputs), **{name: [str(path)] for name, path in outputs.items()}}, "", progress)
        return dict(json.loads(result.json))

    def _run_in_workspace(
        self, tool: str, texts: Dict[str, List[str]], inputs: Dict[str, List[str]], outputs: Dict[str, Path], progress: Progress
    ) -> Dict[str, Any]:
        _check_outputs(inputs, outputs)
        transfer = Transfer(self._api)
        try:
            names = {name: [transfer.send(name, one) for one in given] for name, given in inputs.items()}
            names.update({name: [transfer.name_for(path)] for name, path in outputs.items()})
            result = self._follow(tool, {**texts, **names}, transfer.workspace, progress)
            transfer.fetch({outputs[output.parameter]: output.files for output in result.outputs})
            return dict(json.loads(result.json))
        except PlacementError as failure:
            raise BadInput(str(failure)) from None
        finally:
            self._finish(transfer)

    def _follow(self, tool: str, values: Dict[str, List[str]], workspace: str, progress: Progress) -> Any:
        arguments = [{"name": name, "values": texts} for name, texts in values.items()]
        result = None
        for event in self._api.stream("Run", tool=tool, arguments=arguments, workspace=workspace):
            kind = event.WhichOneof("event")
            if kind == "progress":
                progress(event.progress.fraction, event.progress.stage)
            elif kind == "queue_position":
                progress(0, f"Waiting at place {event.queue_position} in the server's queue")
            elif kind in ("log", "warning"):
                _log.log(logging.INFO if kind == "log" else logging.WARNING, "%s", getattr(event, kind))
            elif kind == "result":
                result = event.result
        return result


def _given(parameters: Dict[str, Any]) -> Dict[str, Any]:
    return {name.rstrip("_").replace("_", "-"): value for name, value in parameters.items() if value is not None}


def _absolute(inputs: Dict[str, List[str]]) -> Dict[str, List[str]]:
    return {name: [os.path.abspath(path_of(one)) + one[len(path_of(one)):] for one in given] for name, given in inputs.items()}


def _items(value: Any) -> List[Any]:
    return list(value) if isinstance(value, (list, tuple, range)) else [value]


def _texts(value: Any) -> List[str]:
    return [str(one) for one in _items(value.tolist() if hasattr(value, "tolist") else value)]


def _check_outputs(inputs: Dict[str, List[str]], outputs: Dict[str, Path]) -> None:
    """The server cannot see this side's folders."""
    taken = {os.path.realpath(path_of(one)): name for name, given in inputs.items() for one in given}
    for name, path in outputs.items():
        if taken.setdefault(os.path.realpath(path), name) != name:
            raise BadInput(f"{name}: '{path}' is also given for '{taken[os.path.realpath(path)]}'; choose another name.")
    try:
        refuse_unwritable({name: str(path) for name, path in outputs.items()})
    except PlacementError as failure:
        raise BadInput(str(failure)) from None
