"""The limits of a number beyond its map's: the instrument's present range, and the site's own."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from ..errors import Rejected
from ..registers.changes import limits
from ..registers.codec import Value
from ..registers.memory import Reading
from ..registers.model import Amount, Field, Meaning, Model
from .dialect import Dialect

type SettingLookup = Callable[[str], Value | None]
"""Gives a setting's raw value by its key."""


class SiteLimits(NamedTuple):
    low: float | None
    high: float | None
    unit: str | None
    """The value's unit when the limits were set. They do not apply under another unit."""


class Bounds:
    def __init__(self, dialect: Dialect, present: SettingLookup) -> None:
        self.site: Mapping[str, SiteLimits] = {}
        self._dialect = dialect
        self._present = present

    def of(self, field: Field, meaning: Meaning, *, site: bool = True) -> tuple[float, float]:
        low, high = limits(field, meaning)
        if (top := self._dialect.top_of(field, self._present)) is not None:
            high = min(high, top)
        own_low, own_high = self._site(field, meaning) if site else (None, None)
        high = high if own_high is None else min(high, own_high)
        return min(high, low if own_low is None else max(low, own_low)), high

    def check(
        self, field: Field, meaning: Meaning, value: float, settings: SettingLookup | None = None
    ) -> None:
        """Refuse a value out of bounds. Pass `settings` to check under other than the present."""
        settings, typed = settings or self._present, Amount(field, meaning, value)
        low, high = self._site(field, meaning)
        if low is not None and value < low:
            raise Rejected("below_site_limit", value=typed, limit=typed._replace(value=low))
        if high is not None and value > high:
            raise Rejected("above_site_limit", value=typed, limit=typed._replace(value=high))
        if not self._dialect.range_keys(field):
            return
        top, stored = self._dialect.top_of(field, settings), self._present(field.key)
        if top is not None and value > top:
            raise Rejected("above_input_range", value=typed, limit=typed._replace(value=top))
        # While the input range is unknown, a value may only be lowered.
        if top is None and not (isinstance(stored, float) and value <= stored):
            raise Rejected("input_range_unknown", value=typed)

    def ensure_targets_fit(
        self, model: Model, readings: Mapping[str, Reading], field: Field, after: SettingLookup
    ) -> None:
        """Refuse a change that would activate a stored setpoint that is out of bounds."""
        for key, target in self._dialect.targets_in_force(field, after):
            keeps_unit = field.key not in self._dialect.range_keys(model.fields[key])
            meaning = readings[key].meaning if keeps_unit else None
            self.check_in_force(model.fields[key], meaning, target, after)

    def check_in_force(
        self, field: Field, meaning: Meaning | None, target: float, settings: SettingLookup
    ) -> None:
        """Refuse a stored target above its limit. Site limits apply if the unit is unknown."""
        if meaning is None:
            own = self.site.get(field.key)
            meaning = replace(field.meaning, unit=own.unit if own else None)
        top = self._dialect.top_of(field, settings)
        limit = min(
            (e for e in (top, self._site(field, meaning)[1]) if e is not None), default=None
        )
        if limit is not None and target > limit:
            amount = Amount(field, meaning, target)
            raise Rejected("target_above_limit", value=amount, limit=amount._replace(value=limit))

    def _site(self, field: Field, meaning: Meaning) -> tuple[float | None, float | None]:
        own = self.site.get(field.key)
        return (own.low, own.high) if own and own.unit == meaning.unit else (None, None)
