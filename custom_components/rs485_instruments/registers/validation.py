"""Validators for documents whose scalars are still text; each failure names its fix."""

import difflib
import re
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from typing import Any

import probatio

from .document import Mistake, Node, locate

type Validator = Callable[[Any], Any]

_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_CONTROL = re.compile(r"[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_HEX = re.compile(r"0[xх]([0-9a-f]{1,16})|([0-9a-f]{1,16})h")
_DECIMAL = re.compile(r"[+-]?([0-9]{1,30}(\.[0-9]{0,30})?|\.[0-9]{1,30})(e[+-]?[0-9]{1,2})?")
# Addresses copied from Russian manuals come with Cyrillic look-alikes.
_LOOK_ALIKES = str.maketrans("авсе−", "abce-")


class Wrong(probatio.Invalid):
    """A failed check, carrying its message's key and placeholders."""

    def __init__(self, key: str, *path: object, **details: object) -> None:
        super().__init__(key, path=list(path))
        self.key = key
        self.details = details


def validate(schema: Validator, root: Node) -> Any:
    """Run a schema, and turn its first complaint into a mistake with a line."""
    try:
        return probatio.Schema(schema)(root)
    except probatio.MultipleInvalid as errors:
        first = errors.errors[0]
        assert isinstance(first, Wrong)
        raise mistake(root, first.path, first.key, **first.details) from None


def mistake(root: Node, path: Collection[object], key: str, /, **details: object) -> Mistake:
    return Mistake(key, locate(root, list(path)), ".".join(map(str, path)) or "-", **details)


def closest(word: str, candidates: Collection[str]) -> str:
    """The likely intended name, or else the names to choose from."""
    return ", ".join(difflib.get_close_matches(word.lower()[:50], candidates, 1) or candidates)


def text(value: Any) -> str:
    if not isinstance(value, str) or len(value) > 200 or _CONTROL.search(value.strip()):
        raise Wrong("file_expected_text")
    if not value.strip():
        raise Wrong("file_empty_value")
    return value.strip()


def truth(value: Any) -> bool:
    return _TRUTHS[choice(_TRUTHS)(value)]


def number(value: Any) -> Decimal:
    word = text(value).lower().translate(_LOOK_ALIKES)
    if found := _HEX.fullmatch(word):
        return Decimal(int(found[1] or found[2], 16))
    if re.fullmatch(r"[+-]?0[0-9]+", word):
        raise Wrong("file_leading_zero", value=value, decimal=int(word[:30]), hex=f"0x{word}")
    if not _DECIMAL.fullmatch(word):
        raise Wrong("file_expected_number", value=value)
    return Decimal(word)


def whole(low: int, high: int) -> Callable[[Any], int]:
    def check(value: Any) -> int:
        found = number(value)
        if not low <= found <= high or found != int(found):
            raise Wrong("file_expected_whole", value=value, low=low, high=high)
        return int(found)

    return check


def version(newest: int) -> Callable[[Any], int]:
    def check(value: Any) -> int:
        if (found := whole(1, 1000)(value)) > newest:
            raise Wrong("file_too_new", version=found)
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
            raise Wrong("file_unknown_value", value=value, fix=closest(word, by_lower))
        return by_lower[word]

    return check


def listed(item: Validator) -> Callable[[Any], list[Any]]:
    """A list; a single item needs no brackets."""

    def check(value: Any) -> list[Any]:
        items = value if isinstance(value, list) else [value]
        return [_at(index, item, each) for index, each in enumerate(items)]

    return check


def mapping(key: Validator, item: Validator) -> Callable[[Any], dict[Any, Any]]:
    """A mapping with keys of the writer's choice."""

    def check(value: Any) -> dict[Any, Any]:
        result = {}
        for name, each in _as_mapping(value).items():
            if (checked := _at(name, key, name)) in result:
                raise Wrong("file_duplicate_key", name, first=value.line)
            result[checked] = _at(name, item, each)
        return result

    return check


def record(keys: Mapping[str, Validator], *required: str) -> Callable[[Any], dict[str, Any]]:
    """A mapping with known keys."""

    def check(value: Any) -> dict[str, Any]:
        if "version" in keys and "version" in _as_mapping(value):  # a newer one has other keys
            _at("version", keys["version"], value["version"])
        for name in _as_mapping(value):
            if name not in keys:
                raise Wrong("file_unknown_key", name, fix=closest(name, keys))
        result = {name: _at(name, keys[name], each) for name, each in value.items()}
        for name in required:
            if name not in result:
                raise Wrong("file_missing_key", missing=name)
        return result

    return check


def _as_mapping(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Wrong("file_expected_mapping")
    return value


def _at(step: str | int, validator: Validator, value: Any) -> Any:
    try:
        return validator(value)
    except Wrong as wrong:
        wrong.prepend([step])
        raise
