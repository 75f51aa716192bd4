"""Log an outage once and its end once, however many instruments it takes with it."""

import logging

from homeassistant.config_entries import ConfigEntry

from ..bus import PortDown
from ..errors import Failure
from ..instruments.instrument import WrongInstrument
from ..support.messages import as_error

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
        expected = failure.key == "bus_closed" or (
            isinstance(failure, WrongInstrument) and failure.is_another_build
        )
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
