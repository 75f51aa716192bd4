"""Validators for single values. Scalars arrive as text, and each failure says how to fix it."""

import difflib
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import probatio

from .document import FileError, Node, locate

type Validator = Callable[[Any], Any]

_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_CONTROL = re.compile(r"[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_HEX = re.compile(r"0[xх]([0-9a-f]{1,16})|([0-9a-f]{1,16})h")
_DECIMAL = re.compile(r"[+-]?([0-9]{1,30}(\.[0-9]{0,30})?|\.[0-9]{1,30})(e[+-]?[0-9]{1,2})?")
_BARE_HEX = re.compile(r"(?=.*[0-9])(?=.*[a-f])[0-9a-f]{2,8}")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
# Addresses copied from Russian manuals come with Cyrillic look-alikes.
_LOOK_ALIKES = str.maketrans("авсе−", "abce-")


class InvalidValue(probatio.Invalid):
    """A failed check, carrying its message's key and placeholders."""

    def __init__(self, key: str, *path: object, **details: object) -> None:
        super().__init__(key, path=list(path))
        self.key = key
        self.details = details


@dataclass(frozen=True, slots=True)
class DuplicateKey:
    """Replaces a key that equals an earlier one. It is not text, so key validators refuse it."""

    name: str


@dataclass(frozen=True, slots=True)
class _Hint:
    """A lazy `closest`: probatio collects every error, but only one is shown."""

    word: str
    candidates: Collection[str]

    def __str__(self) -> str:
        return closest(self.word, self.candidates)


def mistake(root: Node, path: Collection[object], key: str, /, **details: object) -> FileError:
    return FileError(key, locate(root, list(path)), ".".join(map(str, path)) or "-", **details)


def closest(word: str, candidates: Collection[str]) -> str:
    """The likely intended name, or else the names to choose from."""
    return ", ".join(difflib.get_close_matches(word.lower()[:50], candidates, 1) or candidates)


def text(value: Any) -> str:
    if not isinstance(value, str) or len(value) > 200 or _CONTROL.search(value.strip()):
        raise InvalidValue("file_expected_text")
    if not value.strip():
        raise InvalidValue("file_empty_value")
    return value.strip()


def truth(value: Any) -> bool:
    return _TRUTHS[choice(_TRUTHS)(value)]


def number(value: Any) -> Decimal:
    word = text(value).lower().translate(_LOOK_ALIKES)
    if found := _HEX.fullmatch(word):
        return Decimal(int(found[1] or found[2], 16))
    # A leading zero may mean hex or octal, so refuse it. One digit (07) is the same in any base.
    if re.fullmatch(r"[+-]?0+[1-9][0-9]+", word):
        raise InvalidValue(
            "file_leading_zero", value=value, decimal=int(word[-30:]), hex=f"0x{word}"
        )
    if not _THOUSANDS.fullmatch(word):
        word = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", word, count=1)
    if not _DECIMAL.fullmatch(word):
        _refuse_bare_hex(value)
        raise InvalidValue("file_expected_number", value=value)
    return Decimal(word)


def _refuse_bare_hex(value: str) -> None:
    if _BARE_HEX.fullmatch(word := value.strip().lower().translate(_LOOK_ALIKES)):
        raise InvalidValue("file_bare_hex", value=value, hex=f"0x{word.upper()}")


def whole(low: int, high: int) -> Callable[[Any], int]:
    def check(value: Any) -> int:
        found = number(value)
        _refuse_bare_hex(value)  # or 1E00 would be 1
        if not low <= found <= high or found != int(found):
            raise InvalidValue("file_expected_whole", value=value, low=low, high=high)
        return int(found)

    return check


def between(low: float, high: float) -> Callable[[Any], float]:
    def check(value: Any) -> float:
        if not low <= (found := number(value)) <= high:
            raise InvalidValue("file_expected_between", value=value, low=low, high=high)
        return float(found)

    return check


def version(newest: int) -> Callable[[Any], int]:
    def check(value: Any) -> int:
        if (found := whole(1, 1000)(value)) > newest:
            raise InvalidValue("file_too_new", version=found)
        return found

    return check


def span(low: int, high: int) -> Callable[[Any], range]:
    """A whole number, or two joined by a dash."""

    def check(value: Any) -> range:
        ends = [whole(low, high)(end) for end in re.split(r"[-–]", text(value), maxsplit=1)]
        return range(min(ends), max(ends) + 1)

    return check


def choice(names: Collection[str]) -> Callable[[Any], str]:
    """One of the names, in any letter case."""
    by_lower = {name.lower(): name for name in names}

    def check(value: Any) -> str:
        if (word := text(value).lower()) not in by_lower:
            raise InvalidValue("file_unknown_value", value=value, fix=_Hint(word, by_lower))
        return by_lower[word]

    return check


def mark_duplicates(key: Validator) -> Validator:
    """Goes before a `{key: …}` schema, which would silently let `0x1` overwrite `1`."""

    def mark(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        seen = set()
        marked: dict[str | DuplicateKey, Any] = {}
        for name, item in value.items():
            with suppress(InvalidValue):  # the schema reports a bad key
                if (converted := key(name)) in seen:
                    return marked | {DuplicateKey(name): item}
                seen.add(converted)
            marked[name] = item
        return marked

    return mark
