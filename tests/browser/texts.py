"""What the screen should say, and what it never should."""

import json
import re
from collections.abc import Iterable, Iterator

from tooling import COMPONENT

_RAW = re.compile(
    r"(?<![\w/.-])[a-z][a-z\d]*(_[a-z\d]+)+\b"  # snake_case, unless it is part of a path
    r"|\b(component|ui)\.\w+\."
    r"|{\w+}"
    r"|Translation error"
)


class Texts:
    """The integration's translations into one language."""

    def __init__(self, language):
        self.language = language
        self._tree = json.loads((COMPONENT / f"translations/{language}.json").read_bytes())
        # "s" or "ph" may be a key and a unit at once.
        self._keys = {key for key in _keys(self._tree) if key.isalpha() and len(key) > 2}
        self._keys |= {"unknown", "unavailable"}

    def __call__(self, path, **placeholders) -> str:
        node = self._tree
        for key in path.split("."):
            node = node[key]
        return node.format(**placeholders)

    def raw(self, shown: Iterable[str]) -> list[str]:
        """Those that are a key or hold one: the frontend's stand-in for a missing text."""
        return [text for text in shown if text in self._keys or _RAW.search(text)]


def _keys(node) -> Iterator[str]:
    if isinstance(node, dict):
        for key, child in node.items():
            yield key
            yield from _keys(child)
