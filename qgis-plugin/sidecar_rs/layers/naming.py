"""Names for a job's results, after its input and its method."""
import os
from typing import Dict, List

from ..catalogue import Kind, Tool
from .base import Input

_METHOD_PARAMETERS = ("classifier", "method")


class Naming:
    def __init__(self, tool: Tool, texts: Dict[str, List[str]], inputs: Dict[str, List[Input]]) -> None:
        self.tool = tool
        first = next((given[0] for given in inputs.values() if given), None)
        self._input = (first.layer_name or os.path.splitext(os.path.basename(first.origin or ""))[0]) if first else ""

        self._method = ""
        for parameter in tool.parameters:
            if parameter.name in _METHOD_PARAMETERS and parameter.kind is Kind.CHOICE and not parameter.advanced:
                chosen = texts.get(parameter.name) or parameter.defaults
                if chosen and chosen[0] in parameter.choices:
                    self._method = self._method or parameter.choices[chosen[0]].label

    def of_output(self, name: str) -> str:
        """Such as "scene: Land cover (Random forest)"."""
        return self._named(next(parameter.label for parameter in self.tool.parameters if parameter.name == name))

    def of_run(self) -> str:
        return self._named(self.tool.title)

    def _named(self, what: str) -> str:
        return (f"{self._input}: " if self._input else "") + what + (f" ({self._method})" if self._method else "")
