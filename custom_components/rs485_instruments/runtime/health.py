"""The line's health, sampled once a minute so that it does not flood the recorder."""

import logging
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.helpers.issue_registry import IssueSeverity
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator

from ..bus import PortDown
from ..bus.statistics import Counters
from .instrument import RunningInstrument
from .running_bus import RunningBus

_LOGGER = logging.getLogger(__name__)

type Figures = Mapping[str, Mapping[str, float | None]]
"""By the id of the bus or the instrument."""

_INTERVAL = timedelta(minutes=1)
_SATURATED = 85
_TOO_SLOW = 1.25


class HealthCoordinator(DataUpdateCoordinator[Figures]):
    config_entry: ConfigEntry

    def __init__(self, hub: RunningBus, instruments: Mapping[str, RunningInstrument]) -> None:
        hass, entry = hub.hass, hub.entry
        super().__init__(
            hass, _LOGGER, config_entry=entry, name="health", update_interval=_INTERVAL
        )
        self.data = {}
        self._bus, self._issues, self._instruments = hub.bus, hub.issues, instruments
        self._sampled_at = hass.loop.time()
        self._counted: dict[int | None, Counters] = {}
        self._polled: dict[RunningInstrument, int] = {}

    @override
    async def _async_update_data(self) -> Figures:
        if not self._bus.is_open:  # with no instrument, nothing else would open it
            with suppress(PortDown):
                await self._bus.open()
        statistics, now = self._bus.statistics, self.hass.loop.time()
        elapsed, self._sampled_at = now - self._sampled_at, now
        figures: dict[str, dict[str, float | None]] = {}
        for owner, instrument in self._instruments.items():
            address = instrument.peer.address
            counters = statistics.by_address[address]
            figures[owner] = {
                "reply_time": self._since_last(address, counters).mean_reply_milliseconds,
                "timeouts": counters.silences,
                "checksum_errors": counters.checksum_errors,
            }
        recent = self._since_last(None, statistics.total)
        errors = recent.timeouts / recent.exchanges if recent.exchanges else None
        load = min(100, round(recent.busy_time / elapsed * 100))
        figures[self.config_entry.entry_id] = {
            "load": load,
            "error_rate": None if errors is None else round(errors * 100, 1),
        }
        self._report_overload(load, elapsed)
        return figures

    def forget(self, address: int) -> None:
        """Reset the counters of an address whose instrument has been removed."""
        self._bus.statistics.by_address.pop(address, None)
        self._counted.pop(address, None)

    def _report_overload(self, load: int, elapsed: float) -> None:
        """Say so when the line is full and readings come slower than the user asked."""
        before = self._polled
        self._polled = {each: each.polls for each in self._instruments.values() if each.online}
        polls = {each: each.polls - before[each] for each in self._polled if each in before}
        behind = {
            each: elapsed / max(count, 1)
            for each, count in polls.items()
            if elapsed / (count + 1) > each.interval * _TOO_SLOW
        }
        if behind and load >= _SATURATED:
            self._issues.report(
                "overload",
                "line_overloaded",
                severity=IssueSeverity.WARNING,
                name=self.config_entry.title,
                wanted=f"{min(each.interval for each in behind):g}",
                possible=math.ceil(sum(behind.values()) / len(behind)),
                baudrate=self._bus.settings.baudrate,
            )
        else:
            self._issues.withdraw("overload")

    def _since_last(self, address: int | None, now: Counters) -> Counters:
        before, self._counted[address] = self._counted.get(address, Counters()), replace(now)
        return Counters(
            exchanges=now.exchanges - before.exchanges,
            timeouts=now.timeouts - before.timeouts,
            busy_time=now.busy_time - before.busy_time,
            reply_time=now.reply_time - before.reply_time,
        )
