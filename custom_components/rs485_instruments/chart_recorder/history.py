"""Fill the hours that Home Assistant missed from the recorder's archive."""

import logging
from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

from homeassistant.components.recorder import is_entity_recorded
from homeassistant.const import Platform
from homeassistant.core import CALLBACK_TYPE, CoreState, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_utc_time_change
from homeassistant.helpers.issue_registry import IssueSeverity
from homeassistant.helpers.start import async_at_started
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..errors import Failure
from ..instruments.recorder.archive import Record
from ..polling.coordinator import InstrumentCoordinator
from . import statistics
from .archive import Archive
from .progress import HOUR, HistoryProgress, hour_of, hours_between

_LOGGER = logging.getLogger(__name__)

CLOCK_TOLERANCE = timedelta(minutes=5)

_COMPILED_AFTER = timedelta(minutes=1)  # Home Assistant compiles an hour just after its end


class HistoryFiller:
    """Runs when the recorder is back from an outage, and hourly, for hours ended since."""

    def __init__(self, coordinator: InstrumentCoordinator, archive: Archive) -> None:
        self._coordinator = coordinator
        self._archive = archive
        self._hass = coordinator.hass
        self._owner = coordinator.subentry.subentry_id
        self._progress = HistoryProgress(self._hass, self._owner)
        self._again = False
        self._subscriptions: list[CALLBACK_TYPE] = []

    @callback
    def enable(self, enabled: bool) -> None:
        if enabled and not self._subscriptions:
            hourly = async_track_utc_time_change(self._hass, self.start, minute=2, second=0)
            self._subscriptions.append(hourly)
            self._subscriptions.append(async_at_started(self._hass, self.start))
        while self._subscriptions and not enabled:
            self._subscriptions.pop()()

    @callback
    def start(self, *_: Any) -> None:
        if self._hass.state is CoreState.running and self._subscriptions:
            self._again = True
            self._coordinator.background.run("history", self._run)

    async def check_clock(self) -> bool:
        """Whether the clock is right. Records written while it was wrong are never imported."""
        archive = self._archive
        await archive.read_clock()
        drift = archive.clock_drift
        if drift is not None and abs(drift) <= CLOCK_TOLERANCE.total_seconds():
            self._coordinator.issues.withdraw(f"clock-{self._owner}")
            return True
        if await self._load_progress():
            # If the newest record's time is right, the clock went wrong later: skip nothing.
            newest = [] if archive.is_downloading else await archive.download(limit=1)
            now = dt_util.utcnow()
            if not newest or not now - CLOCK_TOLERANCE <= newest[0].time <= now:
                await self._progress.save(hour_of(now) + HOUR)
        return False

    async def _load_progress(self) -> bool:
        """Load the stored progress. False if Home Assistant keeps no history."""
        if has_history := "recorder" in self._hass.config.components:
            await self._progress.load(statistics.recording_since(self._hass))
        return has_history

    async def _run(self) -> None:
        while self._again and await self._load_progress():
            self._again = False
            await self._progress.save()
            try:
                if self._coordinator.online and self._recorded_entity():
                    await self._fill()
            except Failure as failure:  # the next run tries again
                _LOGGER.debug("%s: history not filled: %s", self._coordinator.name, failure)

    def _recorded_entity(self) -> str | None:
        """The reading's present entity id, unless it is disabled or kept out of the history."""
        entity_id = er.async_get(self._hass).async_get_entity_id(
            Platform.SENSOR, DOMAIN, f"{self._owner}-measurement"
        )
        if entity_id and self._hass.states.get(entity_id) and self._subscriptions:
            return entity_id if is_entity_recorded(self._hass, entity_id) else None
        return None

    async def _fill(self) -> None:
        coordinator, end = self._coordinator, hour_of(dt_util.utcnow() - _COMPILED_AFTER)
        if not await self.check_clock():
            coordinator.issues.report(
                f"clock-{self._owner}",
                "recorder_clock_wrong",
                severity=IssueSeverity.WARNING,
                name=coordinator.name,
                minutes=CLOCK_TOLERANCE.seconds // 60,
            )
            return
        records: list[Record] | None = None
        # The user may change the entity id during any wait; then that step is done again.
        while entity_id := self._recorded_entity():
            missing = await self._missing_hours(entity_id, end)
            if entity_id != self._recorded_entity():
                continue
            if not missing:
                await self._progress.save(end)
                return
            if records is None:
                records = await self._archive.download(since=min(missing))
            elif not records or not coordinator.online:
                return
            elif await self._add(entity_id, records, missing):
                await self._progress.save(min(end, hour_of(records[-1].time) + HOUR))
                return
            elif entity_id == self._recorded_entity():
                return

    async def _missing_hours(self, entity_id: str, end: datetime) -> set[datetime]:
        start, downtime = self._progress.done_until, self._progress.downtime
        recorded = await statistics.recorded_hours(self._hass, entity_id, start, downtime)
        return hours_between(start, end) - recorded

    async def _add(self, entity_id: str, records: list[Record], missing: set[datetime]) -> bool:
        """Import the missing hours. False if the instrument or the entity went away meanwhile."""
        instrument = self._coordinator.instrument
        metadata = await statistics.metadata_of(self._hass, entity_id)
        unit_code = instrument.cache.raw(instrument.model.fields["reported_unit"])
        if unit_code is None or metadata is None or entity_id != self._recorded_entity():
            return False
        usable = [r for r in records if r.unit_code == unit_code and not r.before_a_step]
        values: defaultdict[datetime, list[float]] = defaultdict(list)
        for record in usable:
            if record.value is not None and (hour := hour_of(record.time)) in missing:
                values[hour].append(record.value)
        if not usable or (
            values
            and not await statistics.add_hours(
                self._hass, metadata, self._archive.unit_of(usable[0]), values
            )
        ):
            _LOGGER.warning(
                "%s: history is not filled, as the archive or the statistics are in another unit "
                "than the present reading",
                self._coordinator.name,
            )
        return True
