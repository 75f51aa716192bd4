"""What the history filler remembers between starts."""

from datetime import datetime, timedelta

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..instruments.recorder.cursor import CAPACITY
from ..support.stores import Stored

HOUR = timedelta(hours=1)

_LONGEST_ARCHIVE = timedelta(seconds=CAPACITY * 999)


def hour_of(moment: datetime) -> datetime:
    return dt_util.as_utc(moment).replace(minute=0, second=0, microsecond=0)


def hours_between(start: datetime, end: datetime) -> set[datetime]:
    return {start + HOUR * index for index in range((end - start) // HOUR)}


class HistoryProgress:
    def __init__(self, hass: HomeAssistant, subentry_id: str) -> None:
        self._store = Stored.HISTORY.of(hass, subentry_id)
        self._loaded = False
        self.done_until = hour_of(dt_util.utcnow() - _LONGEST_ARCHIVE)
        """The hours before this time need no more filling."""
        self.downtime: set[datetime] = set()
        """Whole hours since then in which Home Assistant did not run."""

    async def load(self, running_since: datetime) -> None:
        if not self._loaded and (stored := await self._store.async_load()):
            self.done_until = max(self.done_until, datetime.fromisoformat(stored["done_until"]))
            down_from = max(
                self.done_until, hour_of(datetime.fromisoformat(stored["alive_at"])) + HOUR
            )
            self.downtime = hours_between(down_from, hour_of(running_since))
            self.downtime.update(map(datetime.fromisoformat, stored["downtime"]))
        self._loaded = True

    async def save(self, done_until: datetime | None = None) -> None:
        """Also stores the present time, from which the next start measures the downtime."""
        self.done_until = max(self.done_until, done_until or self.done_until)
        self.downtime = {hour for hour in self.downtime if hour >= self.done_until}
        await self._store.async_save(
            {
                "done_until": self.done_until.isoformat(),
                "alive_at": dt_util.utcnow().isoformat(timespec="seconds"),
                "downtime": sorted(hour.isoformat() for hour in self.downtime),
            }
        )
