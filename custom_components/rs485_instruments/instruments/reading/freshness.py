"""Whether a value can be trusted, and if not, why."""

import time
from collections.abc import Collection, Iterable
from enum import StrEnum

from ...registers.cache import JUMP, RegisterCache, holds
from ...registers.model import Cell, Field, Meaning, Model
from .schedule import LACKS_THE_REGISTER, ReadSchedule

SHORTEST_LIFE = 30.0
_INTERVALS = 3
_UNPOLLED_LIFE = 90.0


class Doubt(StrEnum):
    """Why a value cannot be trusted."""

    UNSUPPORTED = "unsupported"
    """The instrument refuses its registers."""
    SILENT = "silent"
    """The instrument answers other reads, but not this one."""
    UNREAD = "unread"
    """It, or its mode, has not been read recently enough."""
    HIDDEN = "hidden"
    """It is read, but a calibration or an unfinished change has made it meaningless."""
    LEFTOVER = "leftover"
    """It is read, but may still be the number of the mode before."""


class Freshness:
    def __init__(self, model: Model, cache: RegisterCache, schedule: ReadSchedule) -> None:
        self._model = model
        self._cache = cache
        self._schedule = schedule
        self._expired: set[Field] = set()
        self._since = 0.0
        self._hidden: set[Field] = set()
        self._hidden_by: dict[object, set[Field]] = {}
        self._leftovers: dict[Field, tuple[float, Meaning | None]] = {}
        """A reading's raw number before a new mode, and its meaning if it applied then."""
        cache.is_withheld = lambda field, meaning: bool(self._withheld(field, meaning))

    def doubt(self, field: Field, *, is_polling: bool = False) -> Doubt | None:
        """A polled value is dropped by `expire`. Any other is judged by its age."""
        cache, schedule = self._cache, self._schedule
        if loss := schedule.lost.get(field):
            return Doubt.UNSUPPORTED if loss.cause.key in LACKS_THE_REGISTER else Doubt.SILENT
        is_polled = is_polling and (field in schedule.live or field in schedule.settings)
        is_young = (is_polled and cache.has(field)) or cache.age(field) <= _UNPOLLED_LIFE
        modes = (self._model.fields[key] for key in field.mode_keys)
        if (field.command or is_young) and all(self.is_read(f, is_polling) for f in modes):
            return self._withheld(field, cache.readings[field.key].meaning)
        return Doubt.UNREAD

    def is_read(self, field: Field, is_polling: bool) -> bool:
        return self.doubt(field, is_polling=is_polling) in (None, Doubt.HIDDEN, Doubt.LEFTOVER)

    def hide(self, fields: set[Field], owner: object) -> None:
        """Show these fields as unknown whatever is read. Replaces this owner's earlier set."""
        self._hidden_by[owner] = fields
        before, self._hidden = self._hidden, set().union(*self._hidden_by.values())
        # What was read while it was hidden must not show afterwards.
        self._cache.forget(cell for field in before - self._hidden for cell in field.cells)
        if changed := before ^ self._hidden:
            self._cache.derive(changed)

    def hides(self, cells: Collection[Cell]) -> bool:
        return any(not field.cell_set.isdisjoint(cells) for field in self._hidden)

    def expect_leftovers(self, written: Iterable[Field]) -> None:
        """Call before a write, in case it changes a mode.

        An instrument needs a moment to measure in the new mode. Until `drop_leftovers`, a
        number that has barely moved although its unit has changed is unknown.
        """
        cache = self._cache
        for mode in written:
            for field in self._model.dependents[mode.key]:
                raw = cache.raw(field) if field.live and not field.writable else None
                if mode.key in field.mode_keys and isinstance(raw, float):
                    applies = holds(field.valid_when, cache.readings)
                    meaning = cache.readings[field.key].meaning if applies else None
                    self._leftovers.setdefault(field, (raw, meaning))

    @property
    def expects_leftovers(self) -> bool:
        return bool(self._leftovers)

    def drop_leftovers(self) -> bool:
        """True if a reading was being held back, and must now be read again."""
        cache = self._cache
        held = [f for f in self._leftovers if self._is_leftover(f, cache.readings[f.key].meaning)]
        held = [field for field in held if cache.is_valid(field)]
        self._leftovers = {}
        cache.forget(cell for field in held for cell in field.cells)
        return bool(held)

    @property
    def stale(self) -> set[Field]:
        """What has expired, and has not been read since."""
        if self._expired:
            self._expired = {f for f in self._expired if f.cells[0] not in self._cache.read_at}
        return self._expired

    def restart_ageing(self) -> None:
        """Count every value's age from now, as after a change of the intervals."""
        self._since = time.monotonic()
        self._expired = set()

    def expire(self, *groups: tuple[Iterable[Field], float]) -> float:
        """Forget what has missed three of its intervals. Returns the seconds to the next check."""
        now, read_at, wait = time.monotonic(), self._cache.read_at, SHORTEST_LIFE
        expired = set()
        for fields, interval in groups:
            life = max(SHORTEST_LIFE, _INTERVALS * interval)
            for field in fields:
                if (when := read_at.get(field.cells[0])) is not None:
                    if (left := max(when, self._since) + life - now) <= 0:
                        expired.add(field)
                    else:
                        wait = min(wait, left)
        if expired:
            self._expired |= expired
            self._cache.expire(expired)
        return wait

    def _withheld(self, field: Field, meaning: Meaning | None) -> Doubt | None:
        if field in self._hidden:
            return Doubt.HIDDEN
        is_leftover = field in self._leftovers and self._is_leftover(field, meaning)
        return Doubt.LEFTOVER if is_leftover else None

    def _is_leftover(self, field: Field, meaning: Meaning | None) -> bool:
        (old, old_meaning), new = self._leftovers[field], self._cache.raw(field)
        is_other = not (meaning and old_meaning) or meaning.unit != old_meaning.unit
        return is_other and isinstance(new, float) and abs(new - old) <= JUMP * abs(old)
