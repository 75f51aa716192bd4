"""Turn one entity of core's `modbus:` YAML into entries of a map."""

import re
import struct
from collections.abc import Callable
from decimal import Decimal

import probatio

from ...actions import whole
from ...registers.codec import FORMATS, Codec, size_of
from ...registers.document import Node, Section
from ...registers.entry import Spec
from ...registers.schema import LONGEST_INTERVAL, LONGEST_WRITE_DELAY
from ...registers.validation import InvalidValue, choice
from .core_source import Source, marker, number, register

_READ_TABLES = {
    "holding": "holding",
    "holdings": "holding",
    "input": "input",
    "coil": "coil",
    "coils": "coil",
    "discrete_input": "discrete",
}
_WRITE_FUNCTIONS = {"holding": 6, "holdings": 16, "coil": 5, "coils": 15}
_SWAPS = ("none", "word", "byte", "word_byte")
_ORDERS = ("ABCD", "CDAB", "BADC", "DCBA")  # in the same sequence: bit 0 is words, bit 1 bytes
_NUMBER_TYPES = [name for name in FORMATS if "int" in name or "float" in name]
_LETTERS = {FORMATS[name]: name for name in _NUMBER_TYPES}
_LETTERS |= {"l": "int32", "L": "uint32", "b": "int16", "B": "uint16"}
_ONE_NUMBER = re.compile(r"([<>!=@]?)((?:[0-9]{0,3}x){0,9})1?([a-zA-Z])((?:[0-9]{0,3}x){0,9})")
_DECIMALS_OF_A_FLOAT = 2
_MOST_DECIMALS = 10


def sensor(source: Source) -> Spec:
    table = source.get("input_type", "register_type", read=choice(["holding", "input"]))
    names = [*_NUMBER_TYPES, "string", "custom", "int", "uint", "float"]
    data_type = source.get("data_type", read=choice(names), default="int16")
    spec = _layout(source, data_type)
    numeric = _arithmetic(source, spec, is_whole="int" in data_type)
    return {
        "address": spec.pop("address"),
        "table": table,
        **spec,
        **({} if data_type == "string" else numeric),
        "unit": source.get("unit_of_measurement"),
        "device_class": source.get("device_class"),
        "state_class": source.get("state_class", default=None if data_type == "string" else "none"),
        "interval": _interval(source),
    }


def binary_sensor(source: Source) -> Spec:
    table = _READ_TABLES[source.get("input_type", read=choice(_READ_TABLES), default="coil")]
    return {
        "address": source.address(),
        "table": table,
        "bit": 0 if table in ("holding", "input") else None,
        "device_class": source.get("device_class"),
        "interval": _interval(source),
    }


def switch(source: Source) -> Spec:
    """Convert a switch. If it is read at another place or in other values, add a `command`."""
    write_type = source.get("write_type", read=choice(_WRITE_FUNCTIONS), default="holding")
    on = source.get("command_on", read=register, default=1)
    off = source.get("command_off", read=register, default=0)
    written = _two_states(source.address(), _READ_TABLES[write_type], on, off)
    write = {"write": _WRITE_FUNCTIONS[write_type]}
    shown, interval = {"device_class": source.get("device_class")}, _interval(source)
    if "verify" not in source.section:
        if written.get("on_value", 1) != written.get("off_value", 0):
            return written | write | {"verify": False} | shown
        source.notes.append(InvalidValue("import_as_button", "command_on"))
        place = {key: written[key] for key in ("address", "table")}
        return place | write | {"press": written["on_value"]}
    check = source.get("verify", read=_verification, default=Source(Section()))
    read = _two_states(
        check.get("address", read=register, default=written["address"]),
        _READ_TABLES[check.get("input_type", read=choice(_READ_TABLES), default=write_type)],
        check.get("state_on", read=_single, default=on),
        check.get("state_off", read=_single, default=off),
    )
    if (delay := check.get("delay", read=whole(0, 86400), default=0)) > LONGEST_WRITE_DELAY:
        source.notes.append(InvalidValue("import_long_delay", "verify", limit=LONGEST_WRITE_DELAY))
    shown |= {"write_delay": min(delay, LONGEST_WRITE_DELAY) or None, "interval": interval}
    source.unused |= {f"verify.{key}": None for key in check.unused}
    source.notes += check.notes
    if read != written:
        return read | shown | {"command": written | write | {"command": True}}
    return written | write | shown


def with_own_command(spec: Spec) -> Spec:
    """Split a switch into a read entry and a `command`, so that it can share its register."""
    written = {
        k: spec[k] for k in ("address", "table", "on_value", "off_value", "write") if k in spec
    }
    return {k: v for k, v in spec.items() if k != "write"} | {
        "command": written | {"command": True}
    }


CONVERTERS: dict[str, Callable[[Source], Spec]] = {
    "sensors": sensor,
    "binary_sensors": binary_sensor,
    "switches": switch,
    "lights": switch,
    "fans": switch,
}


def _layout(source: Source, type_name: str) -> Spec:
    """Where and how a sensor's value is stored."""
    count, address, byte = source.get("count", read=whole(1, 60)), source.address(), None
    order = _SWAPS.index(source.get("swap", read=choice(_SWAPS), default="none"))
    if type_name == "custom":
        type_name, skipped, is_byte, is_little = _structure(source, count)
        address, order = address + skipped // 2, order ^ 3 * is_little
        byte, order = (("hi", "lo")[skipped % 2], 0) if is_byte else (None, order)
    else:
        if type_name in ("int", "uint", "float"):  # older releases sized these by the count
            type_name += str(16 * (count or (2 if type_name == "float" else 1)))
        if count and type_name in FORMATS and count != size_of(type_name):
            raise InvalidValue("map_keys_conflict", "count", other=f"data_type: {type_name}")
    return {
        "address": address,
        "type": type_name,
        "length": count if type_name == "string" else None,
        "byte": byte,
        "byte_order": _ORDERS[order] if order else None,
    }


def _structure(source: Source, count: int | None) -> tuple[str, int, bool, bool]:
    """Parse `structure` into (type, bytes skipped, is one byte, is little-endian)."""
    found = _ONE_NUMBER.fullmatch(source.get("structure", default="").replace(" ", ""))
    if not found or found[3] not in _LETTERS:
        raise InvalidValue("import_structure", "structure")
    order, before, letter, after = found.groups()
    skipped, is_byte = struct.calcsize(f">{before}"), letter in "bB"
    is_padded_natively = order in ("", "@") and bool(before or after)
    if is_padded_natively or (skipped % 2 and not is_byte):
        raise InvalidValue("import_structure", "structure")
    if count and count * 2 != struct.calcsize(f">{before}{letter}{after}"):
        raise InvalidValue("map_keys_conflict", "count", other="structure")
    return _LETTERS[letter], skipped, is_byte, order not in (">", "!")


def _arithmetic(source: Source, layout: Spec, *, is_whole: bool) -> Spec:
    """Core rounds every state: an integer type to whole numbers, anything else to two decimals."""
    scale = source.get("scale", read=number, default=Decimal(1))
    offset = source.get("offset", read=number, default=Decimal(0))
    limits = {
        ours: source.get(theirs, read=number)
        for ours, theirs in (
            ("clamp_min", "min_value"),
            ("clamp_max", "max_value"),
            ("zero_within", "zero_suppress"),
        )
    }
    decimals = source.get("precision", read=whole(0, 99))
    decimals = min(
        _DECIMALS_OF_A_FLOAT * (not is_whole) if decimals is None else decimals, _MOST_DECIMALS
    )
    needs_rounding = "float" in layout["type"] or any(
        each % 1 for each in (scale, offset, *filter(None, limits.values()))
    )
    return {
        "scale": None if scale == 1 else scale,
        "offset": offset or None,
        "no_value": _markers(source.get("nan_value", read=marker), layout),
        **limits,
        "round": decimals if needs_rounding or decimals else None,
    }


def _markers(nan_value: int | None, layout: Spec) -> list[int] | None:
    """Core matches the marker's negative too, and never one that the type cannot hold."""
    if nan_value is None or layout["type"] not in FORMATS:
        return None
    codec = Codec(layout["type"], size_of(layout["type"]), width=8 if layout["byte"] else None)
    low, high = codec.limits
    both = sorted({nan_value, -nan_value})
    return [each for each in both if codec.is_float or low <= float(each) <= high] or None


def _interval(source: Source) -> int | None:
    seconds = source.get("scan_interval", read=whole(0, 10**9))
    return None if seconds is None else int(min(seconds, LONGEST_INTERVAL))


def _two_states(address: int, table: str, on: int, off: int) -> Spec:
    if table in ("coil", "discrete"):
        on, off = min(on, 1), min(off, 1)
        if (on, off) == (1, 0):
            return {"address": address, "table": table}
    return {"address": address, "table": table, "on_value": on, "off_value": off}


def _verification(value: Node) -> Source:
    return Source(value if isinstance(value, Section) else Section())


def _single(value: Node) -> int:
    if len(states := [register(each) for each in probatio.EnsureList()(value)]) != 1:
        raise InvalidValue("import_several_states")
    return int(states[0])
