"""Failing instruments: how long to leave them alone, and logging an outage once."""

import logging

from homeassistant.config_entries import ConfigEntry

from ..bus import Bus, Peer, PortDown, Refused
from ..errors import Failure
from ..instruments.reading.reader import OtherBuild
from ..support.texts import as_error

SHORTEST_PROBE_GAP = 5.0

_LONGEST_PROBE_GAP_QUIET = 10.0
_LONGEST_PROBE_GAP_BUSY = 45.0
_LONGEST_RETRY_GAP = 60.0
_SHARE_OF_THE_LINE = 0.04


def probe_gap(bus: Bus, peer: Peer, failure: Failure, *, down: int, spent: float) -> float:
    """Seconds to the next probe. `down` instruments are failing; this poll took `spent` s."""
    if isinstance(failure, PortDown):
        return SHORTEST_PROBE_GAP
    cost = bus.silence_time(peer)
    busy = bus.statistics.useful_load > 0.5
    longest = _LONGEST_PROBE_GAP_BUSY if busy else _LONGEST_PROBE_GAP_QUIET
    gap = min(max(cost * down / _SHARE_OF_THE_LINE, SHORTEST_PROBE_GAP), longest)
    # If refusals take longer than a timeout, probe less often, to keep the same line share.
    return gap * max(1, spent / cost) if isinstance(failure, Refused) else gap


def retry_gap(tries: int, spent: float = 0.0) -> float:
    """Seconds until a block is retried that has failed `tries` times, last taking `spent` s."""
    return min(max(2.0 ** min(tries, 10), spent / _SHARE_OF_THE_LINE), _LONGEST_RETRY_GAP)


_LOGGER = logging.getLogger(__package__)


class OutageLog:
    """Knows which instruments are failing, to tell one dead instrument from a dead line."""

    def __init__(self, entry: ConfigEntry) -> None:
        self._entry = entry
        self._failing: set[str] = set()
        self._logged: set[str] = set()
        self._line_is_down = False
        self._unavailable: set[str] = set()

    @property
    def failing(self) -> int:
        """How many instruments are unavailable, or have just failed a poll."""
        return len(self._failing | self._unavailable)

    def poll_failed(self, key: str) -> None:
        self._failing.add(key)

    def went_down(self, key: str, name: str, failure: Failure) -> None:
        self._unavailable.add(key)
        expected = failure.key == "bus_closed" or isinstance(failure, OtherBuild)
        if expected or self._line_is_down or key in self._logged:
            return
        if isinstance(failure, PortDown):
            self._line_is_down = True
            level = logging.INFO if failure.key == "port_waiting" else logging.WARNING
            _LOGGER.log(level, "%s", as_error(failure, self._entry.title))
        elif len(self._failing) == len(self._entry.subentries) > 1:
            self._line_is_down = True
            _LOGGER.warning("%s", as_error(Failure("line_silent"), self._entry.title))
        else:
            self._logged.add(key)
            _LOGGER.warning("%s", as_error(failure, name))

    def forget(self, key: str) -> None:
        for keys in (self._failing, self._logged, self._unavailable):
            keys.discard(key)

    def answered(self, key: str, name: str) -> None:
        self._failing.discard(key)
        self._unavailable.discard(key)
        if self._line_is_down:
            self._line_is_down = False
            _LOGGER.info("%s: the line is back", self._entry.title)
        if key in self._logged:
            self._logged.remove(key)
            _LOGGER.info("%s answers again", name)
