"""The changes that a person is asked about first. An "off" never waits for an answer."""

from ..registers.codec import Value
from ..registers.memory import Reading, meaning_of
from ..registers.model import Field, Kind
from .instrument import Instrument
from .turning_off import is_off

_JUMP = 9.999  # tenfold, with room for a float's rounding


def caution_for(instrument: Instrument, field: Field, value: Value) -> str | None:
    """The key of the question to ask, if there is one."""
    present = instrument.cache.readings[field.key].value
    if is_off(field, value):
        return None
    if field.kind is Kind.BUTTON or (field.always_sent and not field.command):
        return "ask_irreversible"
    if field.kind is Kind.NUMBER and isinstance(present, int | float):
        small, large = sorted((abs(present), abs(float(value))))
        if large >= (small if present else 1) * _JUMP:  # nothing is ten times zero
            return "ask_tenfold"
        if present * float(value) < 0:
            return "ask_other_sign"
    if key := instrument.dialect.caution(field, value, instrument.cache.readings):
        return key
    return "ask_other_unit" if given_another_unit(instrument, field, value) else None


def given_another_unit(instrument: Instrument, field: Field, value: Value) -> list[Field]:
    """The settings that would keep their numbers, but stand for another unit."""
    model, readings = instrument.model, instrument.cache.readings
    after = {**readings, field.key: Reading(value, field.meaning)}

    def may_change(setting: Field) -> bool:
        old, new = readings[setting.key].meaning, meaning_of(setting, after)
        # Where the instrument reports the unit, it is known only after the change.
        is_reported = any(model.fields[key].live for key in setting.mode_keys)
        return (is_reported and field.shifts_reading) or (old and old.unit) != (new and new.unit)

    numbers = (each for each in model.dependents[field.key] if each.kind is Kind.NUMBER)
    is_a_change = value != readings[field.key].value
    return [each for each in numbers if is_a_change and not each.hidden and may_change(each)]
