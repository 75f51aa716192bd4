"""Store raw values of adjoining fields with one frame, and read them back."""

import asyncio
from collections.abc import Mapping

from ..bus import Refused, Request, requests
from ..errors import Failure
from ..registers.codec import Value
from ..registers.memory import interpret
from ..registers.model import Amount, Field
from .attempt import Overruled
from .history import Outcome
from .instrument import Instrument
from .link import Link


def write_request(field: Field, words: tuple[int, ...]) -> Request:
    assert field.write_function
    return requests.write(field.write_function, field.address, words)


def target_of(instrument: Instrument, field: Field) -> Field:
    return instrument.model.fields[field.write_to or field.key]


def certainly_holds(instrument: Instrument, field: Field, raw: Value) -> bool:
    """Whether the value just read can be trusted, so that writing it again may be skipped."""
    if field.always_sent:
        return False
    agrees = instrument.history.agrees(target_of(instrument, field), raw)
    # A Modbus TCP gateway may answer from a cache, which hides a change at the front panel.
    return not instrument.bus.settings.modbus_tcp if agrees is None else agrees


async def store(
    instrument: Instrument,
    link: Link,
    changes: Mapping[Field, Value],
    *,
    mark: int | None,
    is_off: bool = False,
) -> None:
    """Write, and return once that is read back (or acknowledged, if unreadable); else raise.

    An "off" asked for since `mark` overrules the write. With `mark=None`, nothing does.
    """
    cache, history, ordering = instrument.cache, instrument.history, instrument.ordering
    targets = {target_of(instrument, field): raw for field, raw in changes.items()}
    assumed = {field: raw for field, raw in changes.items() if field.is_assumed}
    delay, checks = max(field.write_delay for field in (*changes, *targets)), 0

    def assume(values: Mapping[Field, Value | None]) -> None:
        for field, raw in values.items():
            cache.note_written(field, raw)

    async def took() -> bool:
        nonlocal checks
        checks += 1
        if mark is not None and ordering.is_overruled(changes, mark):
            raise Overruled
        return await _read_back(instrument, link, changes, is_off)

    # This returns holding the line, so no other frame can come between it and our write.
    await link.get_in_step(_request(instrument, targets))
    if mark is not None:
        ordering.ensure_still_wanted(changes, mark)
    request = _request(instrument, targets)
    before = {field: cache.raw(field) for field in changes}
    # A read-back proves that the frame arrived only if the value was certainly different before.
    differs = any(before[field] not in (None, raw) for field, raw in changes.items())
    proves = differs and history.unsettled.isdisjoint(targets)
    ordering.note_command(changes)
    instrument.freshness.expect_leftovers(changes)
    earlier = history.begin(targets, is_off=is_off)
    records = {target: history.last[target] for target in targets}
    try:
        check = None if assumed else took
        await instrument.send(link, request, check, delay=delay, needs_acknowledgement=not proves)
    except asyncio.CancelledError:
        history.end(records, Outcome.UNCONFIRMED, lagged=True)
        assume(dict.fromkeys(assumed))
        cache.forget(cell for field in changes for cell in field.cells)
        raise
    except Failure as failure:
        if not failure.was_sent:
            history.take_back(records, earlier)
            raise
        turned_down = isinstance(failure, Refused) and failure.key != "refused_busy"
        history.end(records, Outcome.UNCONFIRMED, lagged=not turned_down)
        assume({} if turned_down else dict.fromkeys(assumed))
        raise _explained(instrument, failure, before, changes) from None
    history.end(records, Outcome.CONFIRMED, lagged=checks > 1)
    assume(assumed)


async def _read_back(
    instrument: Instrument, link: Link, changes: Mapping[Field, Value], is_off: bool
) -> bool:
    wanted = dict(changes)
    for field, raw in changes.items():
        target = target_of(instrument, field)
        # Check the command register too: the next write to its other bits starts from this read.
        if target is not field and target.codec.width:
            wanted[target] = raw
    await instrument.read_partial(link, set(wanted))
    for field in changes.keys() & instrument.schedule.lost.keys():
        target = target_of(instrument, field)
        # If the feedback cannot be read, the command register alone confirms an "off".
        if is_off and target is not field and not target.command:
            wanted[target] = wanted.pop(field)
            await instrument.read_partial(link, {target})
    instrument.ensure_read(wanted)
    return all(instrument.cache.raw(field) == raw for field, raw in wanted.items())


def _explained(
    instrument: Instrument,
    failure: Failure,
    before: Mapping[Field, Value | None],
    changes: Mapping[Field, Value],
) -> Failure:
    cache = instrument.cache
    # Read the values again soon, in case the write takes effect after all.
    instrument.schedule.overdue.update(f for f in changes if not f.command)
    if failure.key == "write_unconfirmed":
        cache.forget(cell for field in changes for cell in field.cells)
    elif failure.key in ("write_ignored", "write_locked"):
        for field, raw in changes.items():
            found, meaning = cache.raw(field), cache.readings[field.key].meaning or field.meaning
            if (
                before[field] is not None
                and found is not None
                and found not in (raw, before[field])
            ):
                shown = interpret(field, meaning, found)
                value = Amount(field, meaning, found if shown is None else shown)
                failure = Failure("write_altered", value=value)
                break
    if failure.key == "write_ignored" and any(field.write_to for field in changes):
        failure.note = "stays_in_force"
    failure.was_sent = True
    return failure


def _request(instrument: Instrument, targets: Mapping[Field, Value]) -> Request:
    cache, history = instrument.cache, instrument.history
    words = {cell: cache.words.get(cell, 0) for each in targets for cell in each.cells}
    carried = {}
    for target in targets:
        if target.codec.width:
            if not cache.has(target):
                raise Failure("meaning_changed")  # its other bits are not known
            for other in instrument.model.by_cell[target.cells[0]]:
                if other.codec.width and (raw := history.to_carry(other)) is not None:
                    carried[other] = raw
    for field, raw in (*carried.items(), *targets.items()):
        encoded = field.codec.encode(raw, [words[cell] for cell in field.cells])
        words.update(zip(field.cells, encoded, strict=True))
    first = min(targets, key=lambda target: target.address)
    return write_request(first, tuple(word for _, word in sorted(words.items())))
