"""The exception code that a guest gets for a failure, and the cause in the log."""

import logging

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..bus import NoReply, PortDown, Refused
from ..errors import Failure, Rejected
from ..instruments.instrument import WrongInstrument
from ..support.messages import reason_for
from .questions import Denied, ExceptionCode, GuestFrame

_LOGGER = logging.getLogger(__name__)

_PASSING = (
    "bus_busy",
    "guest_overtaken",
    "restore_in_progress",
    "start_in_progress",
    "contact_lost",
)


class RefusalLog:
    """A guest sees only a code, so the log gives each kind of cause once."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.last: str | None = None
        self._hass = hass
        self._entry = entry
        self._logged: set[str] = set()

    def code_for(self, failure: Failure, arrival: GuestFrame) -> int:
        if isinstance(failure, Refused):
            return failure.code
        if isinstance(failure, NoReply | WrongInstrument):
            return ExceptionCode.SILENT
        if isinstance(failure, PortDown):
            return ExceptionCode.PORT_DOWN
        request = f"unit {arrival.unit}, request {arrival.pdu[:5].hex(' ')}"
        self.note(failure, f"{arrival.host} ({request})")
        if isinstance(failure, Denied):
            return failure.code
        if failure.key in _PASSING:
            return ExceptionCode.BUSY
        return ExceptionCode.ADDRESS if isinstance(failure, Rejected) else ExceptionCode.FAILURE

    def note(self, failure: Failure, guest: str) -> None:
        level = logging.DEBUG if failure.key in self._logged else logging.WARNING
        self.last = failure.key
        self._logged.add(failure.key)
        reason = reason_for(self._hass, failure)
        _LOGGER.log(level, "%s: refused the guest %s: %s", self._entry.title, guest, reason)
