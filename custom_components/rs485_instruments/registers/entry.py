"""One register line of a map, before it is made into a field."""

from dataclasses import dataclass
from typing import Any

from .document import FileError, Node, locate
from .validation import mistake

type Spec = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Entry:
    """One field's keys, and the line of the map they came from."""

    key: str
    pattern: str
    """The key as written, with its `N`."""
    number: int | None
    spec: Spec
    root: Node
    group: str | None = None

    @property
    def path(self) -> list[str]:
        return [*(("groups", self.group) if self.group else ()), "registers", self.pattern]

    @property
    def line(self) -> int:
        return locate(self.root, self.path)

    def wrong(self, at: str | None, key: str, /, **details: object) -> FileError:
        """A mistake in the key `at`, or in the whole line."""
        return mistake(self.root, [*self.path, at] if at else self.path, key, **details)
