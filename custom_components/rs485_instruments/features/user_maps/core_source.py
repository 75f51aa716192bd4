"""Read an entity's keys as Home Assistant's own `modbus` integration would."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from ...registers import validation
from ...registers.document import Quoted, Section, Tagged
from ...registers.validation import InvalidValue, Validator


class Source:
    """An entity's keys, remembering which were used."""

    def __init__(self, section: Section) -> None:
        self.section = section
        self.unused = dict.fromkeys(section)
        self.notes: list[InvalidValue] = []
        """What was imported, but deserves a look."""

    def get(self, *keys: str, read: Validator = validation.text, default: Any = None) -> Any:
        for key in keys:
            if key in self.section:
                self.unused.pop(key, None)
                try:
                    if isinstance(value := self.section[key], Tagged):
                        raise InvalidValue("import_elsewhere", tag=value)
                    found = default if value in ("", "~", "null") else read(value)
                except InvalidValue as wrong:
                    wrong.prepend([key])
                    raise
                if not isinstance(found, str) and _is_octal(value) and int(str(value), 8) > 7:
                    self.notes.append(InvalidValue("import_octal", key, value=value, taken=found))
                return found
        return default

    def address(self) -> int:
        if (address := self.get("address", "register", read=register)) is None:
            raise InvalidValue("file_missing_key", missing="address")
        return int(address)


def number(value: Any) -> Decimal:
    return validation.number(_in_plain_digits(value))


def whole(low: int, high: int) -> Callable[[Any], int]:
    return lambda value: validation.whole(low, high)(_in_plain_digits(value))


def marker(value: Any) -> int:
    """Core takes `nan_value` for hexadecimal if it is not decimal."""
    word = validation.text(value)
    return (
        int(word, 16)
        if re.fullmatch(r"(?=.*[a-f])[0-9a-f]{1,16}", word, re.IGNORECASE)
        else int(number(value))
    )


register = whole(0, 0xFFFF)


def _is_octal(value: object) -> bool:
    is_plain = isinstance(value, str) and not isinstance(value, Quoted)
    return is_plain and re.fullmatch(r"0[0-7]{1,30}", str(value)) is not None


def _in_plain_digits(value: Any) -> Any:
    """To Home Assistant's YAML, 010 is eight, but 019 and "010" are decimal."""
    if _is_octal(value):
        return str(int(value, 8))
    if isinstance(value, str) and re.fullmatch(r"0b[01_]{0,63}[01]", value):
        return str(int(value[2:].replace("_", ""), 2))
    if isinstance(value, str) and re.fullmatch(r"[0-9][0-9_]{0,30}", value):
        return str(int(value.replace("_", "")))
    return value
