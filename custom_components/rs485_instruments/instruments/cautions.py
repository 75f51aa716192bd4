"""The changes that a person is asked about first. An "off" never waits for an answer."""

from ..registers.codec import Value
from ..registers.model import Field, Kind
from .instrument import Instrument
from .turning_off import is_off

_JUMP = 9.999  # tenfold, with room for a float's rounding


def caution_for(instrument: Instrument, field: Field, value: Value) -> str | None:
    """The key of the question to ask, if there is one."""
    present = instrument.memory.readings[field.key].value
    if is_off(field, value):
        return None
    if field.kind is Kind.BUTTON or (field.always_sent and not field.command):
        return "ask_irreversible"
    if field.kind is Kind.NUMBER and isinstance(present, int | float) and present:
        small, large = sorted((abs(present), abs(float(value))))
        if large >= small * _JUMP:
            return "ask_tenfold"
    return instrument.dialect.caution(field, value, present)
