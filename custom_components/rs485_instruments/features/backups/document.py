"""The backup file. docs/backups.md describes the format."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

from probatio import All, EnsureList, Required, Schema

from ...errors import Rejected
from ...instruments.dialect import Step
from ...instruments.models import dialect_of
from ...registers import validation as check
from ...registers.cache import Reading, RegisterCache, holds, meaning_of
from ...registers.changes import Code, to_raw
from ...registers.codec import Value
from ...registers.document import Node, decode_text, parse
from ...registers.mistakes import validate
from ...registers.model import Amount, Field, Kind, Model

VERSION = 1

_SECTIONS = {"setting": "settings", "calibration": "calibration"}
_OTHER = "not_restored"
_FACTS = ("instrument", "instrument_id", "build", "firmware", "created", "taken_before")
_NOTED_UNIT = re.compile(r" +(\w+): +\S+\s+# *(\S{1,20})\s*")


def _number(text: Any) -> Decimal:
    """Refuse a comma. We write points, so it is a hand edit, and may have two meanings."""
    if "," in check.text(text):
        raise check.InvalidValue("file_expected_number", value=text)
    return check.number(text)


_STEP = {Required("minutes"): _number, Required("target"): _number}
_FILE = Schema(
    {
        Required("version"): check.version(VERSION),
        Required("model"): check.text,
        **dict.fromkeys((*_FACTS, _OTHER), object),
        # The keys and values in these depend on the model, so `load` checks them.
        **dict.fromkeys(_SECTIONS.values(), dict),
        "program": All(EnsureList(), [_STEP]),
        "complete": check.truth,
    }
)


@dataclass(frozen=True, slots=True)
class Backup:
    values: Mapping[Field, Value]
    steps: Sequence[Step] | None
    foreign: Sequence[str]
    """Settings that only another build of the model has."""
    root: Node
    units: Mapping[str, str]
    """The units when the backup was taken, by key. They are read from the file's comments."""

    def check_against(self, readings: Mapping[str, Reading], model: Model) -> None:
        """Refuse a value that is invalid in the modes that the restore would set."""
        after = self.readings_after(readings, model)
        for field, value in self.values.items():
            meaning, applies = after[field.key].meaning, holds(field.valid_when, after)
            try:
                if not (meaning and applies):
                    if not isinstance(value, Code):
                        raise Rejected("not_in_this_mode")
                else:
                    to_raw(field, meaning, str(value) if isinstance(value, Code) else value)
            except Rejected:
                path = [_SECTIONS[field.backup], field.key]
                raise check.mistake(self.root, path, "backup_bad_value", value=value) from None

    def readings_after(self, readings: Mapping[str, Reading], model: Model) -> dict[str, Reading]:
        after = dict(readings)
        for key, field in model.fields.items():
            after[key] = Reading(self.values.get(field, after[key].value), meaning_of(field, after))
        return after


def settings_of(model: Model) -> list[Field]:
    """Everything that a backup lists, restorable or not."""
    fields = (f for f in model.fields.values() if f.write_function and not (f.hidden or f.command))
    return sorted(fields, key=lambda field: (field.table, field.address, field.key))


def present_value(field: Field, cache: RegisterCache) -> Value | None:
    """The value to save: the raw code, for a select that is unused in the present mode."""
    value, raw = cache.readings[field.key].value, cache.raw(field)
    idle = field.kind is Kind.SELECT and holds(field.valid_when, cache.readings) is False
    return Code(raw) if idle and isinstance(raw, int) else value


def render(model: Model, cache: RegisterCache, facts: Mapping[str, str | None]) -> bytes:
    sections: dict[str, list[str]] = {name: [] for name in (*_SECTIONS.values(), _OTHER)}
    for field in settings_of(model):
        value, meaning = present_value(field, cache), cache.readings[field.key].meaning
        section = _SECTIONS.get(field.backup, _OTHER)
        if value is None or not _is_restorable(field, value, cache):
            section, value = _OTHER, cache.raw(field) if value is None else value
        unit = f"  # {meaning.unit}" if meaning and meaning.unit else ""
        sections[section].append(f"  {field.key}: {_spelt(value)}{unit}")
    lines = [f"version: {VERSION}", f"model: {_spelt(model.id)}"]
    lines += [f"{key}: {_spelt(facts[key])}" for key in _FACTS if facts.get(key)]
    for name, rows in sections.items():
        lines += [f"{name}:", *rows] if rows else []
    controller = dialect_of(model).controller(model)
    if controller and (steps := controller.stored_steps(cache)) is not None:
        lines.append("program:" if steps else "program: []")
        lines += [f"  - {{minutes: {minutes}, target: {target}}}" for minutes, target in steps]
    # The last line shows that the file was not cut short.
    return "\n".join([*lines, "complete: true", ""]).encode()


def _is_restorable(field: Field, value: Value, cache: RegisterCache) -> bool:
    """Whether the value can be written back: an instrument can hold one that it would refuse."""
    if isinstance(value, Code):
        return any(value in (meaning.options or ()) for meaning in field.meanings)
    try:
        to_raw(field, cache.readings[field.key].meaning or field.meaning, value)
    except Rejected:
        return False
    return True


def _spelt(value: object) -> str:
    if isinstance(value, Code):
        return f"code {value}"
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, str) and re.fullmatch(r"\w+", value):
        return value
    return json.dumps(value, ensure_ascii=False)


def restorable_part(data: bytes) -> object:
    """Equal for two files that would restore the same. Raises `FileError`."""
    root = parse(decode_text(data))
    keys = ("model", *_SECTIONS.values(), "program", "complete")
    return [root.get(key) for key in keys] if isinstance(root, dict) else None


def load(data: bytes, model: Model, builds: Sequence[Model]) -> Backup:
    """Raises `FileError` for a damaged file, or one of another model."""
    root = parse(whole_text := decode_text(data))
    document = validate(_FILE, root)
    if document["model"] != model.id:
        raise check.mistake(
            root, ["model"], "backup_other_model", found=document["model"], model=model.id
        )
    if not document.get("complete"):
        raise check.mistake(root, [], "backup_cut_short")
    values, foreign = {}, []
    for role, section in _SECTIONS.items():
        known = {key for each in builds for key, f in each.fields.items() if f.backup == role}
        for key, text in document.get(section, {}).items():
            if key not in known:
                fix = check.closest(key, sorted(known))
                raise check.mistake(root, [section, key], "file_unknown_key", fix=fix)
            if field := model.fields.get(key):
                try:
                    values[field] = _value(field, text)
                except check.InvalidValue as wrong:
                    raise check.mistake(root, [section, key], wrong.key, **wrong.details) from None
            else:
                foreign.append(key)
    steps = None
    if "program" in document:
        if not (controller := dialect_of(model).controller(model)):
            raise check.mistake(root, ["program"], "file_unknown_key", fix="settings")
        listed = [Step(each["minutes"], float(each["target"])) for each in document["program"]]
        steps = controller.checked(listed)
    noted = filter(None, map(_NOTED_UNIT.fullmatch, whole_text.splitlines()))
    return Backup(values, steps, foreign, root, {each[1]: each[2] for each in noted})


def _value(field: Field, text: Any) -> Value:
    if field.kind is Kind.SWITCH:
        return check.truth(text)
    if field.kind is Kind.NUMBER:
        number = _number(text)
        return int(number) if not field.codec.is_float and number == int(number) else float(number)
    options = [pair for meaning in field.meanings for pair in (meaning.options or {}).items()]
    names = [name for _, name in options]
    for code, _ in options:
        if text == f"code {code}" and text not in names:
            return Code(code)
    return str(text) if text in names else check.choice(names)(text)


class Comparison(NamedTuple):
    settings: dict[Field, tuple[Amount | None, Amount | None]]
    """Those that differ, before and after; None where a file lacks the setting."""
    programs: tuple[Sequence[Step] | None, Sequence[Step] | None]


def amounts(backup: Backup, model: Model) -> dict[Field, Amount]:
    """Each value with its unit and options, as the backup's own modes give them."""
    readings = backup.readings_after(dict.fromkeys(model.fields, Reading()), model)
    found = {}
    for field, value in backup.values.items():
        meaning = meaning_of(field, readings)
        if meaning is None:  # its unit depends on a register that is not backed up
            unit = backup.units.get(field.key)
            meaning = replace(field.meaning, unit=unit, user_unit=None, device_class=None)
        found[field] = Amount(field, meaning, value)
    return found


def compare(older: Backup, newer: Backup, model: Model) -> Comparison:
    before, after = amounts(older, model), amounts(newer, model)
    settings = {
        field: (before.get(field), after.get(field))
        for field in model.fields.values()
        if older.values.get(field) != newer.values.get(field)
    }
    return Comparison(settings, (older.steps, newer.steps))
