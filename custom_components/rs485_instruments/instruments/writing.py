"""Change one value: check, read, write once, and read back."""

import asyncio
from collections.abc import Mapping
from dataclasses import replace

from ..bus import Priority
from ..errors import Failure, Rejected
from ..registers.changes import Code, listed_by, repairs_needed, to_raw
from ..registers.codec import Value, shifted
from ..registers.memory import holds, interpret
from ..registers.model import Field, Kind, Meaning
from .instrument import Instrument
from .link import Link
from .plans import Plan, Stages
from .storing import certainly_holds, store, target_of, write_request
from .turning_off import is_off


async def write(
    instrument: Instrument,
    field: Field,
    value: Value,
    shown: Meaning | None = None,
    mark: int | None = None,
) -> bool:
    """Set a field and confirm it. False if it certainly had the value already.

    `shown` is the meaning (unit and limits) that the user saw when choosing the value. `mark` is
    `Ordering.mark` at that time, so that a later "off" overrules this write.
    """
    ensure_writable(instrument)
    mark = instrument.ordering.mark if mark is None else mark
    if shown:
        if holds(field.valid_when, instrument.cache.readings) is False:
            raise Rejected("not_in_this_mode")
        to_raw(field, shown, value)
    async with instrument.ordering.alone(), instrument.link(Priority.COMMAND) as link:
        await instrument.confirm_identity(link)
        await _read_what_it_needs(instrument, link, field)
        if not (changes := _changes(instrument, field, value, shown)):
            return False
        if apart := {each: raw for each, raw in changes.items() if each.cells != field.cells}:
            together = {each: raw for each, raw in changes.items() if each not in apart}
            await _change_mode(instrument, link, apart, together, mark)
        else:
            await store(instrument, link, changes, mark=mark)
    return True


async def command(instrument: Instrument, field: Field, value: Value) -> None:
    """Send a command register its value, once. There is nothing to compare or read back."""
    ensure_writable(instrument)
    words = field.codec.encode(to_raw(field, field.meaning, value), (0,) * field.codec.size)
    async with instrument.ordering.alone(), instrument.link(Priority.COMMAND) as link:
        await instrument.confirm_identity(link)
        await _read_what_it_needs(instrument, link, field)
        _ensure_conditions(instrument, field)
        if not holds(field.valid_when, instrument.cache.readings):
            raise Rejected("not_in_this_mode")
        await instrument.send(link, write_request(field, words))


def ensure_writable(instrument: Instrument) -> None:
    if instrument.bus.read_only:
        raise Rejected("read_only")


async def _change_mode(
    instrument: Instrument,
    link: Link,
    lists: Mapping[Field, Value],
    mode: Mapping[Field, Value],
    mark: int,
) -> None:
    """Write the selects that the new mode would invalidate, then the mode; undo on failure."""
    frames = [*({field: code} for field, code in lists.items()), mode]
    before = {field: instrument.cache.raw(field) for frame in frames for field in frame}
    steps = {field: Stages(before[field], raw) for frame in frames for field, raw in frame.items()}
    begun: list[Mapping[Field, Value]] = []
    options = {field.key: instrument.cache.readings[field.key].value for field in steps}
    plan = Plan(
        "mode", steps, {key: name for key, name in options.items() if isinstance(name, str)}
    )
    link.turn.release()  # free the line while the plan is saved to disk
    async with instrument.journal.following(plan):
        try:
            for frame in frames:
                begun.append(frame)
                if any(field.codec.width for field in frame):
                    await instrument.read(link, frame)
                await store(instrument, link, frame, mark=mark)
        except (Failure, asyncio.CancelledError) as cause:
            if isinstance(cause, Failure) and not cause.was_sent:
                begun.pop()
            await _undo(instrument, link, begun, before)
            if begun and isinstance(cause, Failure):
                cause.note = "undone"
            raise


async def _undo(
    instrument: Instrument,
    link: Link,
    frames: list[Mapping[Field, Value]],
    before: Mapping[Field, Value | None],
) -> None:
    """Restore the old values: under the old mode, a new code would falsify the reading."""
    for frame in reversed(frames):
        old = {field: raw for field in frame if (raw := before[field]) is not None}
        try:
            try:
                await instrument.read(link, old)
                await store(instrument, link, old, mark=None)
            except Failure:
                await instrument.read(link, old)  # the change may never have taken
                if any(instrument.cache.raw(field) != raw for field, raw in old.items()):
                    raise
        except Failure as failure:
            raise Failure("write_half_done", setting=next(iter(frames[0]))) from failure


async def _read_what_it_needs(instrument: Instrument, link: Link, field: Field) -> None:
    model, target = instrument.model, target_of(instrument, field)
    own = {field, *listed_by(model, field)}
    needed = model.with_deciders(own)
    if field.kind is Kind.NUMBER and instrument.identity:
        # The first decider chooses the quantity. Other modes only refine the unit and are read
        # every 25 s anyway; a setpoint must not wait for each of them.
        lesser = {mode for mode in instrument.schedule.modes if mode.key not in field.deciders[:1]}
        lesser -= {instrument.schedule.source_of(field)} if field.exponent else set()
        needed -= lesser - instrument.unread(lesser)
    conditions = [key for key, _ in field.writable_when]
    keys = [*conditions, *instrument.dialect.guard_keys(field)]
    needed |= model.with_deciders(model.fields[key] for key in keys if key in model.fields)
    # A shared register is read last and by itself, as its read-backs are. A gateway's cache
    # could otherwise answer with a word from before our last write.
    shared = {target} if target.codec.width else set()
    apart = {each for each in needed | own if not shared or each.cells != target.cells}
    await instrument.read_partial(link, apart)
    await instrument.read_partial(link, shared | (needed | own) - apart)
    instrument.ensure_read([field, *shared, *(model.fields[key] for key in conditions)])
    if instrument.cache.readings[field.key].meaning is None:
        instrument.ensure_read(needed)


def _ensure_conditions(instrument: Instrument, field: Field) -> None:
    for key, allowed in field.writable_when:
        if instrument.cache.readings[key].value not in allowed:
            raise instrument.dialect.unmet_condition(instrument.model.fields[key])


def _changes(
    instrument: Instrument, field: Field, value: Value, shown: Meaning | None
) -> dict[Field, Value]:
    """The raw values to write; none if the field certainly has the value."""
    model, cache, target = instrument.model, instrument.cache, target_of(instrument, field)
    reading = cache.readings[field.key]
    _ensure_conditions(instrument, field)
    if isinstance(value, Code):
        is_there = cache.raw(field) == value and certainly_holds(instrument, field, int(value))
        return {} if is_there else {field: int(value)}
    if shown and field.kind is Kind.NUMBER and not _is_same_quantity(shown, reading.meaning):
        raise Failure("meaning_changed")
    if reading.meaning is None or not holds(field.valid_when, cache.readings):
        raise Rejected("not_in_this_mode")
    raw = to_raw(field, reading.meaning, value)
    _ensure_settled(instrument, field)
    # A restore (no `shown`) may rewrite an unchanged value that is out of bounds; a user may not.
    if field.kind is Kind.NUMBER and (shown or raw != cache.raw(field)):
        instrument.bounds.check(
            field, reading.meaning, shifted(float(raw), reading.meaning.exponent)
        )
    # Feedback can lag, so skip the write only if the command register has the value too.
    commanded = target is field or (target.codec.width and cache.raw(target) == raw)
    if commanded and interpret(field, reading.meaning, raw) == reading.value:
        # An option may have two codes, so keep the stored one.
        raw = raw if (present := cache.raw(field)) is None else present
        if certainly_holds(instrument, field, raw):
            return {}
    else:
        instrument.dialect.ensure_may_change(field, cache.readings)
    changes: dict[Field, Value] = {field: raw}
    changes.update(repairs_needed(model, cache, field, value))
    if raw != cache.raw(field) and not is_off(field, value):

        def after(key: str) -> Value | None:
            setting = model.fields.get(key)
            return changes.get(setting, cache.raw(setting)) if setting else None

        instrument.bounds.ensure_targets_fit(
            model, cache.readings, field, instrument.insisting_on(after)
        )
    return changes


def _is_same_quantity(shown: Meaning, now: Meaning | None) -> bool:
    """Another power of ten changes how the typed number is stored, not what it means."""
    return now is not None and replace(shown, exponent=now.exponent) == now


def _ensure_settled(instrument: Instrument, field: Field) -> None:
    """Refuse while a write to this field's mode, or to a select that it decides, may yet land."""
    model, history, read = instrument.model, instrument.history, instrument.cache.raw
    related = (*(model.fields[key] for key in field.mode_keys), *listed_by(model, field))
    if unsettled := tuple(each for each in related if history.may_yet_change(each, read(each))):
        raise Failure("mode_unsettled", setting=unsettled)
