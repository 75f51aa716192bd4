"""Check a write from other software against the same limits as our own writes."""

from collections.abc import Mapping

from ..errors import Rejected
from ..registers.changes import limits, to_raw
from ..registers.codec import Value, shifted
from ..registers.memory import RegisterCache, interpret
from ..registers.model import Cell, Field, Kind
from .instrument import Instrument
from .link import Link
from .turning_off import is_off

type CellValues = Mapping[Cell, int]


async def ensure_within_bounds(
    instrument: Instrument, link: Link, words: CellValues, touched: set[Field]
) -> None:
    """Check only the values that the write changes: software often rewrites a whole block."""
    model, cache, dialect = instrument.model, instrument.cache, instrument.dialect
    guarded = {f for f in touched if f.write_function and _needs_a_look(instrument, f, words)}
    await instrument.read_partial(link, guarded)
    if not (changed := {field for field in guarded if _changes(cache, field, words)}):
        return
    likes = {field: _limited_like(instrument, field) for field in changed}
    followers = {each for field in changed for each in _limited_by_mode(instrument, field)}
    numbers = [*filter(None, likes.values()), *followers]
    keys = {key for field in (*changed, *numbers) for key in dialect.guard_keys(field)}
    needed = model.with_deciders(
        [*changed, *numbers, *(model.fields[key] for key in keys & {*model.fields})]
    )
    await instrument.read(link, needed - guarded)

    after, merged = RegisterCache(model), {**cache.words, **words}
    after.store(tuple(merged), tuple(merged.values()))

    def setting(key: str) -> Value | None:
        return after.raw(model.fields[key]) if key in model.fields else None

    for field, like in likes.items():
        if like or field.kind is Kind.NUMBER:
            raw, meaning = (
                raw_after(cache, field, words),
                after.readings[(like or field).key].meaning,
            )
            if not isinstance(raw, int | float) or (like and meaning is None):
                raise Rejected("guest_value_unknown", setting=like or field)
            if meaning:
                to_raw(like or field, meaning, value := shifted(raw, meaning.exponent))
                instrument.bounds.check(like or field, meaning, value, setting)
        dialect.ensure_may_change(field, cache.readings)
        instrument.bounds.ensure_targets_fit(
            model, cache.readings, field, instrument.insisting_on(setting)
        )
    for field in followers:
        meaning, stored = after.readings[field.key].meaning, after.readings[field.key].value
        is_new = meaning != cache.readings[field.key].meaning
        if meaning and is_new and isinstance(stored, int | float):
            instrument.bounds.check(field, meaning, stored, setting)


def raw_after(cache: RegisterCache, field: Field, words: CellValues) -> Value | None:
    """The field's raw value after the write; None if it is NaN or a register of it is unread."""
    try:
        return field.codec.decode([words[c] if c in words else cache.words[c] for c in field.cells])
    except KeyError:
        return None


def _needs_a_look(instrument: Instrument, field: Field, words: CellValues) -> bool:
    """Whether checking a write to this field needs fresh reads."""
    if (
        _limited_like(instrument, field)
        or _limited_by_mode(instrument, field)
        or instrument.dialect.guard_keys(field)
    ):
        return True
    if field.kind is not Kind.NUMBER:
        return False
    raw, meaning = (
        raw_after(instrument.cache, field, words),
        instrument.cache.readings[field.key].meaning,
    )
    if meaning is None or not isinstance(raw, int | float):
        return True
    low, high = limits(field, meaning)
    return not low <= shifted(raw, meaning.exponent) <= high


def _changes(cache: RegisterCache, field: Field, words: CellValues) -> bool:
    """Whether the write changes the field. Turning it off does not count as a change."""
    raw = raw_after(cache, field, words)
    if (shown := interpret(field, field.meaning, raw)) is not None and is_off(field, shown):
        return False
    if raw is None and not field.command:
        return any(words[cell] != cache.words.get(cell) for cell in field.cell_set & words.keys())
    return field.command or raw != cache.raw(field)


def _limited_like(instrument: Instrument, field: Field) -> Field | None:
    """The number whose site limits or input range apply to this field, if any do."""
    like = instrument.model.fields.get(instrument.dialect.takes_limits_from(field), field)
    is_limited = like.key in instrument.bounds.site or instrument.dialect.range_keys(like)
    return like if is_limited else None


def _limited_by_mode(instrument: Instrument, mode: Field) -> list[Field]:
    """The numbers whose site limits a change of this mode could bring back into force."""
    numbers = (instrument.model.fields.get(key) for key in instrument.bounds.site)
    return [
        each
        for each in numbers
        if each and mode.key in each.deciders and not instrument.dialect.range_keys(each)
    ]
