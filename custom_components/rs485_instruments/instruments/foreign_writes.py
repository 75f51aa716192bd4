"""Forward a write from other software, with the same checks as our own writes."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from ..bus import NoReply, OutOfStep, Priority, Refused, Request
from ..errors import Failure
from ..registers.memory import interpret
from ..registers.model import Cell, Field
from .foreign_bounds import ensure_within_bounds, raw_after
from .history import Outcome
from .instrument import Instrument
from .link import Link
from .turning_off import is_off


async def pass_on(
    instrument: Instrument,
    request: Request,
    words: Mapping[Cell, int],
    arrived: float,
    before_sending: Callable[[], None],
) -> bytes:
    """Send the write once and read it back. Refused if we commanded the same value since."""
    fields = instrument.model.fields.values()
    touched = {field for field in fields if not field.cell_set.isdisjoint(words)}
    keys = {field.key for field in touched}
    touched |= {field for field in fields if field.write_to in keys}
    async with instrument.ordering.alone(), instrument.link(Priority.GUEST, retries=False) as link:
        await instrument.confirm_identity(link)
        await ensure_within_bounds(instrument, link, words, touched)
        await link.get_in_step(request)
        before_sending()
        if instrument.ordering.was_commanded_since(touched, arrived):
            raise Failure("guest_overtaken")
        return await _send(instrument, link, request, words, touched)


async def _send(
    instrument: Instrument,
    link: Link,
    request: Request,
    words: Mapping[Cell, int],
    touched: set[Field],
) -> bytes:
    cache, history = instrument.cache, instrument.history
    values = {
        field: raw
        for field in touched
        if field.write_function and (raw := raw_after(cache, field, words)) is not None
    }
    # Never noted as confirmed, so that our next write to these values is always sent.
    instrument.freshness.expect_leftovers(values)
    for field, raw in values.items():
        outputs = (field, *(each for each in touched if each.write_to == field.key))
        value = interpret(field, field.meaning, raw)
        turns_off = value is not None and any(is_off(each, value) for each in outputs)
        history.begin({field: raw}, is_off=turns_off)
    records, acknowledged, is_settled = (
        {field: history.last[field] for field in values},
        False,
        False,
    )
    try:
        reply = await link.turn.ask(link.peer, request)
        acknowledged = True
        with suppress(Failure):
            await instrument.read_partial(link, touched)
            is_settled = all(f.command or cache.raw(f) == raw for f, raw in values.items())
    except Refused, OutOfStep:
        is_settled = True
        raise
    except NoReply:
        link.turn.discard_unsent()
        raise
    finally:
        history.end(records, Outcome.UNCONFIRMED, lagged=not is_settled)
        if not is_settled:
            instrument.schedule.overdue.update(field for field in touched if not field.command)
        for field in touched:
            if field.is_assumed:
                cache.note_written(field, values.get(field) if acknowledged else None)
    return reply
