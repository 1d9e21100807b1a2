"""Puts the sidecar's messages into the dialog's words: labels for parameters, and layers' names for files."""
import re
from typing import Collection, Mapping, Match

from .catalogue import Tool


class Wording:
    def __init__(self, tool: Tool, own_words: Collection[str] = ()) -> None:
        """own_words are the analyst's, such as a field called "size". They stay, even if a parameter is so called."""
        self._labels = {parameter.name: parameter.label for parameter in tool.parameters}
        self._own_words = own_words
        self.layer_names: Mapping[str, str] = {}

    def __call__(self, message: str) -> str:
        name, colon, problem = message.partition(": ")
        if colon and name in self._labels:
            return f"{self._labels[name]}: {self._in_sentence(problem)}"
        return self._in_sentence(message)

    def _in_sentence(self, text: str) -> str:
        names = [*self.layer_names, *(name for name in self._labels if name not in self._own_words)]
        return re.sub(f"'({'|'.join(map(re.escape, names))})'", self._replacement, text)

    def _replacement(self, quoted: Match[str]) -> str:
        name = quoted.group(1)
        return f"'{self.layer_names[name]}'" if name in self.layer_names else f"\"{self._labels[name]}\""
