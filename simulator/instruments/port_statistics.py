"""The counters and the event log behind functions 8, 11 and 12."""

from collections import Counter, deque
from enum import IntEnum

from ..frames import EXCEPTION_BIT
from .words import to_bytes


class Count(IntEnum):
    """The counters, by the sub-function of function 8 that returns each."""

    REPLIES = 11
    CHECKSUM_ERRORS = 12
    EXCEPTIONS = 13
    MESSAGES = 14
    UNANSWERED = 15
    NAKS = 16
    BUSY = 17
    BAD_CHARACTERS = 18


RESTARTED = 0x00
ENTERED_LISTEN_ONLY = 0x04
_RECEIVED, _RECEIVED_DAMAGED, _RECEIVED_BROADCAST = 0x80, 0x02, 0x40
_SENT, _WHILE_LISTEN_ONLY = 0x40, 0x20
_SENT_EXCEPTION = {1: 0x01, 2: 0x01, 3: 0x01, 4: 0x02, 5: 0x04, 6: 0x04, 7: 0x08}
# These instruments set the status word when all is well, unlike the Modbus specification.
_STATUS = 0xFFFF


class PortStatistics:
    """What an instrument remembers of its traffic."""

    def __init__(self) -> None:
        """Start as after power-up."""
        self.counters: Counter[int] = Counter()
        self.completed = 0
        self.diagnostic_register = 0
        self.events: deque[int] = deque(maxlen=64)

    def clear(self) -> None:
        """Zero the counters and the diagnostic register; the event log stays."""
        self.counters.clear()
        self.completed = self.diagnostic_register = 0

    def note_damaged(self) -> None:
        """Count a frame that failed its checksum."""
        self.counters[Count.CHECKSUM_ERRORS] += 1
        self.events.appendleft(_RECEIVED | _RECEIVED_DAMAGED)

    def note_request(self, broadcast: bool, listen_only: bool) -> None:
        """Count a request, before it is executed."""
        self.counters[Count.MESSAGES] += 1
        self.events.appendleft(
            _RECEIVED | _RECEIVED_BROADCAST * broadcast | _WHILE_LISTEN_ONLY * listen_only
        )

    def note_reply(self, reply: bytes | None) -> None:
        """Count how a request ended."""
        if reply is None:
            self.counters[Count.UNANSWERED] += 1
            return
        self.counters[Count.REPLIES] += 1
        code = reply[1] if reply[0] & EXCEPTION_BIT else None
        self.events.appendleft(_SENT | _SENT_EXCEPTION.get(code or 0, 0))
        if code is None:
            self.completed += reply[0] != 11
            return
        self.counters[Count.EXCEPTIONS] += 1
        self.counters[Count.BUSY] += code == 6
        self.counters[Count.NAKS] += code == 7

    def event_counter_reply(self) -> bytes:
        """Return the PDU that answers function 11."""
        return b"\x0b" + to_bytes((_STATUS, self.completed & 0xFFFF))

    def event_log_reply(self) -> bytes:
        """Return the PDU that answers function 12, newest event first."""
        counts = (_STATUS, self.completed & 0xFFFF, self.counters[Count.MESSAGES] & 0xFFFF)
        data = to_bytes(counts) + bytes(self.events)
        return bytes([12, len(data)]) + data
