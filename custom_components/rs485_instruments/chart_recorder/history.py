"""Fill the hours that Home Assistant missed from the recorder's archive."""

import logging
from collections import defaultdict
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_utc_time_change
from homeassistant.helpers.issue_registry import IssueSeverity
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from ..bus import Failure
from ..const import DOMAIN
from ..instruments.recorder.archive import Record
from ..instruments.recorder.cursor import CAPACITY
from . import statistics

if TYPE_CHECKING:
    from . import ChartRecorder

_LOGGER = logging.getLogger(__name__)

PROGRESS_VERSION = 1
CLOCK_TOLERANCE = timedelta(minutes=5)

_HOUR = timedelta(hours=1)
_LONGEST_ARCHIVE = timedelta(seconds=CAPACITY * 999)
_COMPILED_AFTER = timedelta(minutes=1)  # Home Assistant compiles an hour just after its end


def progress_store(hass: HomeAssistant, subentry_id: str) -> Store[dict[str, str]]:
    """Holds `done_until`: the archive has nothing to add to the hours before it."""
    return Store(hass, PROGRESS_VERSION, f"{DOMAIN}.history.{subentry_id}")


def _hour_of(moment: datetime) -> datetime:
    return dt_util.as_utc(moment).replace(minute=0, second=0, microsecond=0)


class HistoryFiller:
    """Runs when the recorder answers after an outage, and hourly for the hour it fell in."""

    def __init__(self, recorder: ChartRecorder) -> None:
        self._recorder = recorder
        self._coordinator = coordinator = recorder.coordinator
        self._hass = hass = coordinator.hass
        self._owner = coordinator.subentry.subentry_id
        self._store = progress_store(hass, self._owner)
        if coordinator.hub.options.fill_history:
            coordinator.on_return = self.start
            on_unload = coordinator.hub.entry.async_on_unload
            on_unload(async_at_started(hass, self.start))
            on_unload(async_track_utc_time_change(hass, self.start, minute=2, second=0))

    @callback
    def start(self, *_: Any) -> None:
        hass, coordinator = self._hass, self._coordinator
        ready = hass.state is hass.state.running and "recorder" in hass.config.components
        if ready and coordinator.online and coordinator.hub.options.fill_history:
            coordinator.run_job("history", self._run)

    async def check_clock(self) -> bool:
        """Whether it is right. If not, what it stamped stays unused even after it is set."""
        await self._recorder.read_clock()
        drift = self._recorder.clock_drift
        if drift is not None and abs(drift) <= CLOCK_TOLERANCE.total_seconds():
            self._coordinator.hub.issues.withdraw(f"clock-{self._owner}")
            return True
        now, newest = dt_util.utcnow(), await self._recorder.download(limit=1)
        if newest and abs(newest[0].time - now) > CLOCK_TOLERANCE:
            await self._store.async_save({"done_until": (_hour_of(now) + _HOUR).isoformat()})
        return False

    async def _run(self) -> None:
        entity_id = er.async_get(self._hass).async_get_entity_id(
            Platform.SENSOR, DOMAIN, f"{self._owner}-measurement"
        )
        try:
            if entity_id and self._hass.states.get(entity_id):
                await self._fill(entity_id)
        except Failure as failure:  # the next run tries again
            _LOGGER.debug("%s: history not filled: %s", self._coordinator.name, failure)

    async def _fill(self, entity_id: str) -> None:
        coordinator, end = self._coordinator, _hour_of(dt_util.utcnow() - _COMPILED_AFTER)
        if not await self.check_clock():
            coordinator.hub.issues.report(
                f"clock-{self._owner}",
                "recorder_clock_wrong",
                severity=IssueSeverity.WARNING,
                name=coordinator.name,
                minutes=CLOCK_TOLERANCE.seconds // 60,
            )
            return
        start = _hour_of(end - _LONGEST_ARCHIVE)
        if stored := await self._store.async_load():
            start = max(start, datetime.fromisoformat(stored["done_until"]))
        missing = {start + _HOUR * index for index in range((end - start) // _HOUR)}
        missing -= await statistics.recorded_hours(self._hass, entity_id, start)
        if not missing:
            return
        records = await self._recorder.download(since=min(missing))
        missing -= await statistics.recorded_hours(self._hass, entity_id, start)
        if records and await self._add(entity_id, records, missing):
            done_until = min(end, _hour_of(records[-1].time) + _HOUR)
            await self._store.async_save({"done_until": done_until.isoformat()})

    async def _add(self, entity_id: str, records: list[Record], missing: set[datetime]) -> bool:
        field = self._coordinator.instrument.model.fields["reported_unit"]
        unit_code = self._coordinator.instrument.memory.raw(field)
        if unit_code is None:  # it went away meanwhile
            return False
        usable = [r for r in records if r.unit_code == unit_code and not r.before_a_step]
        values: defaultdict[datetime, list[float]] = defaultdict(list)
        for record in usable:
            if record.value is not None and (hour := _hour_of(record.time)) in missing:
                values[hour].append(record.value)
        if not usable or (
            values
            and not await statistics.add_hours(
                self._hass, entity_id, self._recorder.unit_of(usable[0]), values
            )
        ):
            _LOGGER.warning(
                "%s: history is not filled, as the archive or the statistics are in another unit "
                "than the present reading",
                self._coordinator.name,
            )
        return True
