"""The sidecar's description of its tools, from a generated copy, so that QGIS starts without waking the sidecar."""
import json
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from pathlib import Path
from typing import Any, Dict, List, Optional

Kind = Enum(
    "Kind",
    "TEXT INTEGER NUMBER SWITCH CHOICE FIELD BAND EXTENT RASTER VECTOR VECTOR_OR_RASTER TABLE FILE "
    "RASTER_OUTPUT VECTOR_OUTPUT TABLE_OUTPUT FILE_OUTPUT VECTOR_OR_FILE")

STUDIES = "Published studies"


def qgis_name(name: str) -> str:
    return name.upper().replace("-", "_")


@dataclass(frozen=True)
class Choice:
    label: str
    help: str
    group: str


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str
    help: str
    kind: Kind
    required: bool
    is_list: bool
    advanced: bool
    section: str
    suggested: bool
    expected: bool
    is_class_map: bool
    read_at_samples: bool
    reads_beyond: bool
    defaults: List[str]
    minimum: Optional[float]
    maximum: Optional[float]
    choices: Dict[str, Choice]
    parents: List[str]
    extensions: List[str]

    @property
    def key(self) -> str:
        return qgis_name(self.name)

    @property
    def is_output(self) -> bool:
        return self.kind.name.endswith("_OUTPUT")

    @property
    def is_needed(self) -> bool:
        """It has a value in every ordinary run."""
        return self.required or self.expected or bool(self.defaults)


@dataclass(frozen=True)
class Tool:
    name: str
    title: str
    group: str
    help: str
    parameters: List[Parameter]
    scalar_results: Dict[str, str]
    keywords: List[str]


@dataclass(frozen=True)
class Catalogue:
    tools: List[Tool]
    groups: List[str]
    sections: List[str]

    def numbered(self, group: str) -> str:
        """QGIS sorts groups by their names."""
        return f"{self.groups.index(group):02} {group}"


@lru_cache(maxsize=None)
def load() -> Catalogue:
    stored = json.loads(Path(__file__).with_name("catalogue.json").read_text(encoding="utf-8"))
    return Catalogue([_tool(tool) for tool in stored["tools"]], stored["groups"], stored["sections"])


def find(name: str) -> Optional[Tool]:
    """By its own name, or by its algorithm's, which has no hyphens."""
    return next((tool for tool in load().tools if name in (tool.name, tool.name.replace("-", ""))), None)


def _tool(stored: Dict[str, Any]) -> Tool:
    parameters = [_parameter(one) for one in stored["parameters"]]
    scalar_results = {result["key"]: result["label"] for result in stored.get("scalar_results", [])}
    return Tool(stored["name"], stored["title"], stored["group"], stored["help"], parameters, scalar_results, stored["keywords"])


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
        section=stored["section"],
        suggested=stored.get("suggested", False),
        expected=stored.get("expected", False),
        is_class_map=stored.get("class_map", False),
        read_at_samples=stored.get("read_at_samples", False),
        reads_beyond=stored.get("reads_beyond", False),
        defaults=stored.get("defaults", []),
        minimum=stored.get("minimum"),
        maximum=stored.get("maximum"),
        choices={one["value"]: Choice(one["label"], one.get("help", ""), one.get("group", "")) for one in stored.get("choices", [])},
        parents=stored.get("parents", []),
        extensions=stored.get("extensions", []),
    )
