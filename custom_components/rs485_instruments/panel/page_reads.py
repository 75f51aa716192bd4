"""Read what an open page shows, beyond what the entities need. It stops with the page."""

import asyncio
import math
import time
from collections.abc import Iterable

from ..bus import Priority
from ..errors import Failure
from ..registers.model import Field
from ..runtime.instrument import RunningInstrument
from .commands import PanelRequest

LIVE_AGE = 6.0  # a little over the default interval, so that the usual polls are enough
_SETTINGS_AGE = 30.0
_AFTER_A_FAILURE = 5.0


class PageReads:
    """The fields are not watched, so a register that the instrument lacks changes no status."""

    def __init__(self, request: PanelRequest) -> None:
        self._instrument: RunningInstrument | None = None
        self._tasks: dict[Priority, asyncio.Task[None]] = {}
        self._missed_at: dict[Field, float] = {}
        self._resting_until = 0.0
        request.cleanup.callback(self._stop)
        request.on_error.add(self._stop)

    def keep_fresh(
        self, instrument: RunningInstrument, fields: Iterable[Field], live_age: float = LIVE_AGE
    ) -> None:
        """Called at each of a view's ticks."""
        if instrument is not self._instrument or not instrument.online:
            self._stop()
            self._instrument, self._missed_at = instrument, {}
        now = time.monotonic()
        if not (instrument.online and instrument.identity) or now < self._resting_until:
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
                self._tasks[priority] = instrument.hass.async_create_background_task(
                    self._read(instrument, part, priority), "page", eager_start=False
                )

    async def _read(
        self, instrument: RunningInstrument, fields: set[Field], priority: Priority
    ) -> None:
        began = time.monotonic()
        try:
            await instrument.read_unwatched(fields, priority)
        except Failure:
            self._resting_until = time.monotonic() + _AFTER_A_FAILURE
            return
        for field in fields:
            if field in instrument.schedule.lost or (
                field.live and not instrument.cache.has(field)
            ):
                self._missed_at[field] = began

    def _stop(self) -> None:
        for task in self._tasks.values():
            task.cancel()
