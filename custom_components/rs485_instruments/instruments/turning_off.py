"""Turn an output off, or disarm it: always sent, ahead of everything, and with the fewest reads."""

from ..bus import Priority
from ..registers.changes import to_raw
from ..registers.codec import Value
from ..registers.model import Field
from .instrument import Instrument
from .storing import store, target_of


def is_off(field: Field, value: Value) -> bool:
    if field.disarmed is not None and value == field.disarmed:
        return True
    return field.is_output and value is False


async def turn_off(instrument: Instrument, field: Field, value: Value) -> Value | None:
    """Send the "off". Returns the previous value, if that is known."""
    model, cache, target = instrument.model, instrument.cache, target_of(instrument, field)
    raw = to_raw(field, cache.readings[field.key].meaning or field.meaning, value)
    with instrument.ordering.turning_off(field):
        async with instrument.link(Priority.OFF) as link:
            link = await instrument.reach(link)
            # Refuse only if a fresh read shows that a `writable_when` condition does not hold.
            for key, allowed in field.writable_when:
                if cache.readings[key].value not in allowed:
                    await instrument.read_partial(link, model.with_deciders([model.fields[key]]))
                    if cache.readings[key].value not in (None, *allowed):
                        raise instrument.dialect.unmet_condition(model.fields[key])
            if target.codec.width:  # the register's other bits must go back as they are
                await instrument.read_partial(link, {target})
                instrument.ensure_read([target])
            before = cache.readings[field.key].value
            await store(instrument, link, {field: raw}, mark=None, is_off=True)
    return before
