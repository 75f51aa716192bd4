"""The keys of a map entry that make no sense together."""

from .entry import Spec
from .expansion import size
from .model import Table

BIT_TABLES = (Table.COIL, Table.DISCRETE)
SHAPING_KEYS = ("clamp_min", "clamp_max", "zero_within", "round")
EXPONENT_KEYS = ("exponent_from", "decimals_from")

_NUMERIC_KEYS = (
    *("scale", "offset", "unit", "min", "max", "precision", "state_class"),
    *SHAPING_KEYS,
    *EXPONENT_KEYS,
)
# Keys that apply only to a value that can be read.
_READING_KEYS = ("write_to", "write_delay", "poll", "backup", "armed_by", "guards")
_EXCLUDES = {
    "options": _NUMERIC_KEYS,
    "write_to": ("write", *SHAPING_KEYS),
    "write": SHAPING_KEYS,
    "command": ("bit", "bits"),
    "press": (
        "bit",
        "bits",
        "options",
        "disarmed",
        "output",
        *_READING_KEYS,
        *SHAPING_KEYS,
        *EXPONENT_KEYS,
    ),
    "exponent_from": ("decimals_from", *SHAPING_KEYS),
    "decimals_from": SHAPING_KEYS,
}


def conflicts(spec: Spec, table: Table, type_name: str) -> list[tuple[str, str]]:
    """The keys that the entry must not have, each with what rules it out."""
    typed, banned = f"type: {type_name}", []
    if table in BIT_TABLES:
        keys = ["byte", "bit", "bits"] + ["type"] * (type_name != "bool")
        banned += [(key, f"table: {table.name.lower()}") for key in keys]
    if type_name in ("bool", "string"):
        banned += [(key, typed) for key in (*_NUMERIC_KEYS, "options")]
    if type_name == "string" or type_name.startswith("float"):
        banned += [(key, typed) for key in ("byte", "bit", "bits")]
    if type_name == "string":
        banned += [(key, typed) for key in ("write", "write_to", "no_value", "press")]
    else:
        banned.append(("length", typed))
    if type_name != "bool":
        banned += [("on_value", typed), ("off_value", typed)]
    if size(spec) > 1:
        banned.append(("byte", typed))
    for other, excluded in _EXCLUDES.items():
        if other in spec and (spec[other] is not False):
            banned += [(key, other) for key in excluded]
    if "interval" in spec:
        banned.append(("poll", "interval"))
    if spec.get("verify") is False:
        banned += [(key, "verify: false") for key in ("byte", "bit", "bits", *_READING_KEYS)]
    if "press" in spec:
        banned.append(("byte", "press"))
    return banned
