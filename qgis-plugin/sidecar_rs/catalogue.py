"""The sidecar's description of its tools, from a generated copy, so that QGIS starts without waking the sidecar."""
import json
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Any, Dict, List, Optional

Kind = Enum(
    "Kind",
    "TEXT INTEGER NUMBER SWITCH CHOICE FIELD BAND EXTENT RASTER VECTOR VECTOR_OR_RASTER TABLE FILE "
    "RASTER_OUTPUT VECTOR_OUTPUT TABLE_OUTPUT FILE_OUTPUT VECTOR_OR_FILE")


def qgis_name(name: str) -> str:
    return name.upper().replace("-", "_")


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str
    help: str
    kind: Kind
    required: bool
    is_list: bool
    advanced: bool
    suggested: bool
    read_at_samples: bool
    reads_beyond: bool
    defaults: List[str]
    minimum: Optional[float]
    maximum: Optional[float]
    choices: Dict[str, str]
    parents: List[str]
    extensions: List[str]

    @property
    def key(self) -> str:
        return qgis_name(self.name)

    @property
    def is_output(self) -> bool:
        return self.kind.name.endswith("_OUTPUT")


@dataclass(frozen=True)
class Tool:
    name: str
    title: str
    group: str
    help: str
    parameters: List[Parameter]
    scalar_results: Dict[str, str]


def load() -> List[Tool]:
    stored = json.loads(Path(__file__).with_name("catalogue.json").read_text(encoding="utf-8"))
    return [
        Tool(
            tool["name"], tool["title"], tool["group"], tool["help"], [_parameter(one) for one in tool["parameters"]],
            {result["key"]: result["label"] for result in tool.get("scalar_results", [])})
        for tool in stored["tools"]
    ]


def _parameter(stored: Dict[str, Any]) -> Parameter:
    # Protobuf's JSON leaves out whatever is empty or false.
    return Parameter(
        name=stored["name"],
        label=stored["label"],
        help=stored["help"],
        kind=Kind[stored["kind"][len("PARAMETER_KIND_"):]],
        required=stored.get("required", False),
        is_list=stored.get("list", False),
        advanced=stored.get("advanced", False),
        suggested=stored.get("suggested", False),
        read_at_samples=stored.get("read_at_samples", False),
        reads_beyond=stored.get("reads_beyond", False),
        defaults=stored.get("defaults", []),
        minimum=stored.get("minimum"),
        maximum=stored.get("maximum"),
        choices={choice["value"]: choice["label"] for choice in stored.get("choices", [])},
        parents=stored.get("parents", []),
        extensions=stored.get("extensions", []),
    )
