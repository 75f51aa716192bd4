"""Read what an open page shows, beyond what the entities need. It stops with the page."""

import asyncio
import math
import time
from collections.abc import Iterable

from ..bus import Priority
from ..polling.coordinator import InstrumentCoordinator
from ..registers.memory import Reading
from ..registers.model import Field
from .commands import PanelRequest

LIVE_AGE = 6.0  # a little over the default interval, so that the usual polls are enough
_SETTINGS_AGE = 30.0
_TOO_OLD = 90.0
_AFTER_A_FAILURE = 5.0


class PageReads:
    """The fields are not watched, so a register that the instrument lacks changes no status."""

    def __init__(self, request: PanelRequest) -> None:
        self._coordinator: InstrumentCoordinator | None = None
        self._tasks: dict[Priority, asyncio.Task[None]] = {}
        self._missed_at: dict[Field, float] = {}
        self._resting_until = 0.0
        request.cleanup.callback(self._stop)
        request.on_error.add(self._stop)

    def keep_fresh(
        self,
        coordinator: InstrumentCoordinator,
        fields: Iterable[Field],
        live_age: float = LIVE_AGE,
    ) -> None:
        """Called at each of a view's ticks."""
        if coordinator is not self._coordinator or not coordinator.online:
            self._stop()
            self._coordinator, self._missed_at = coordinator, {}
        instrument, now = coordinator.instrument, time.monotonic()
        if not (coordinator.online and instrument.identity) or now < self._resting_until:
            return
        due = {
            field
            for field in instrument.model.with_deciders(fields) - instrument.schedule.refused
            if not field.command
            and min(instrument.cache.age(field), now - self._missed_at.get(field, -math.inf))
            > (live_age if field.live else _SETTINGS_AGE)
        }
        live = {field for field in due if field.live}
        for priority, part in ((Priority.LIVE, live), (Priority.SETTINGS, due - live)):
            if part and (priority not in self._tasks or self._tasks[priority].done()):
                self._tasks[priority] = coordinator.hass.async_create_background_task(
                    self._read(coordinator, part, priority), "page", eager_start=False
                )

    async def _read(
        self, coordinator: InstrumentCoordinator, fields: set[Field], priority: Priority
    ) -> None:
        began = time.monotonic()
        if await coordinator.settings.read_also(fields, priority):
            self._resting_until = time.monotonic() + _AFTER_A_FAILURE
            return
        instrument = coordinator.instrument
        for field in fields:
            if field in instrument.schedule.lost or (
                field.live and not instrument.cache.has(field)
            ):
                self._missed_at[field] = began

    def _stop(self) -> None:
        for task in self._tasks.values():
            task.cancel()


def is_fresh(coordinator: InstrumentCoordinator, field: Field) -> bool:
    """Whether its value in memory may be shown. A polled one is dropped once it is too old."""
    instrument = coordinator.instrument
    schedule, cache, fields = instrument.schedule, instrument.cache, instrument.model.fields
    is_polled = coordinator.is_followed and (field in schedule.live or field in schedule.settings)
    return (
        coordinator.online
        and field not in schedule.lost
        and (field.command or (is_polled and cache.has(field)) or cache.age(field) <= _TOO_OLD)
        and all(is_fresh(coordinator, fields[key]) for key in field.mode_keys)
    )


def fresh_reading(coordinator: InstrumentCoordinator, field: Field) -> Reading:
    return coordinator.data[field.key] if is_fresh(coordinator, field) else Reading()


def fresh_fields(coordinator: InstrumentCoordinator) -> set[Field]:
    fields = coordinator.instrument.model.fields.values()
    return {field for field in fields if is_fresh(coordinator, field)}
