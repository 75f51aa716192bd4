"""The reads between polls: modes, settings, what is missing, and what has failed."""

import logging
from collections.abc import Callable, Iterable

from homeassistant.core import callback

from ..bus import Priority
from ..errors import Failure
from ..instruments.instrument import Instrument
from ..registers.model import Field
from ..support.background import Background
from .pacing import retry_gap

_LOGGER = logging.getLogger(__name__)

MODE_INTERVAL = 25.0  # under 30 s, even after a wait for the line


class SettingsReads:
    """Each read ends by calling `on_done` with its failure, if any."""

    def __init__(
        self,
        instrument: Instrument,
        background: Background,
        on_done: Callable[[Failure | None], None],
    ) -> None:
        self._instrument = instrument
        self._schedule = instrument.schedule
        self._background = background
        self._on_done = on_done

    @property
    def is_retrying(self) -> bool:
        return self._background.is_running("retry")

    async def read_modes(self, *, live_ones_too: bool) -> None:
        fields = self._schedule.modes_now(self._instrument.cache.readings)
        fields |= self._schedule.live_modes if live_ones_too else set()
        await self._read_untimed(fields, Priority.LIVE)

    async def read_timed(self, interval: float) -> None:
        """Read the fields with this interval, and their modes that have no interval."""
        fields = self._schedule.timed.get(interval, set())
        modes = self._instrument.model.with_deciders(fields)
        fields = fields | {mode for mode in modes if mode.interval is None}
        await self._read(fields - self._schedule.lost.keys(), Priority.LIVE)

    async def read_settings(self) -> None:
        await self._read_untimed(self._schedule.untimed, Priority.SETTINGS, identify=True)

    async def catch_up(self, priority: Priority = Priority.SETTINGS) -> None:
        """Read whatever is watched but missing."""
        await self._read((), priority)

    async def read_also(self, fields: set[Field], priority: Priority) -> Failure | None:
        """Read fields whether or not they are watched. Returns the failure, if any."""
        failure = None
        try:
            await self._instrument.read_unwatched(fields, priority)
            await self._instrument.refresh(
                self._instrument.unread(self._schedule.watched), priority
            )
        except Failure as error:
            failure = error
        self._on_done(failure)
        return failure

    @callback
    def plan_retry(self, spent: float = 0.0) -> None:
        """Have the lost fields asked for again: soon at first, then less and less often."""
        if tries := [loss.tries for loss in self._schedule.missed.values()]:
            self._background.within(
                "retry",
                retry_gap(min(tries), spent),
                lambda: self._background.run("retry", self._retry),
            )

    async def _retry(self) -> None:
        instrument, failure = self._instrument, None
        before = instrument.line_time
        try:
            await instrument.retry_lost()
        except Failure as error:
            failure = error
        if self._schedule.lost:
            self.plan_retry(instrument.line_time - before)
        # If a mode can be read again, so can the values that depend on it.
        await self.catch_up()
        self._on_done(failure)

    async def _read_untimed(
        self, fields: set[Field], priority: Priority, *, identify: bool = False
    ) -> None:
        wanted = {field for field in fields - self._schedule.lost.keys() if field.interval is None}
        await self._read(wanted, priority, identify=identify)

    async def _read(
        self, fields: Iterable[Field], priority: Priority, *, identify: bool = False
    ) -> None:
        instrument, schedule = self._instrument, self._schedule
        try:
            await instrument.refresh(fields, priority, identify=identify)
            # A changed mode leaves behind fields that must be read again.
            if instrument.identity:
                await instrument.refresh(instrument.unread(schedule.watched), priority)
        except Failure as failure:
            _LOGGER.debug("Address %s: settings not read: %s", instrument.peer.address, failure)
            self._on_done(failure)
        else:
            self._on_done(None)
