"""The recorder's ring of records, and the cursor that reading it moves."""

import struct
from datetime import datetime
from typing import Literal, NamedTuple

from ..base import RefusalError
from .clock import bcd
from .memory import ARCHIVE_FAULT

type Stamps = Literal["bcd", "binary"]
type ArchiveEnd = Literal["repeat", "wrap", "filler", "exception"]

CAPACITY = 2973
BROKEN_SENSOR = 100000.0
WINDOW_SIZE = 6
WINDOWS = LAST, FIRST, PREVIOUS, NEXT = 0x10, 0x16, 0x1C, 0x22


class Record(NamedTuple):
    """One record; `relays` has relay 4 in bit 0, and shares a byte with the unit code."""

    time: datetime
    value: float
    relays: int
    unit: int

    def encode(self, stamps: Stamps) -> bytes:
        """Return the twelve bytes of its six registers."""
        at = self.time
        stamp = at.hour, at.minute, at.second, at.day, at.month, at.year % 100
        data = struct.pack("<fBx", self.value, self.unit << 4 | self.relays)
        return (bcd(stamp) if stamps == "bcd" else bytes(stamp)) + data


class Archive:
    """The records, oldest first."""

    def __init__(self) -> None:
        """Start empty."""
        self.records: list[Record] = []
        self._cursor = 0

    def add(self, record: Record) -> None:
        """Append a record, over the oldest one if the ring is full."""
        self.records.append(record)
        if len(self.records) > CAPACITY:
            del self.records[0]
            # The cursor stays on its record; at -1, that record has been overwritten.
            self._cursor = max(self._cursor - 1, -1)

    def read(self, window: int, stamps: Stamps, end: ArchiveEnd) -> bytes:
        """Move the cursor as that window does, and return what it then shows."""
        count = len(self.records)
        moves = {LAST: count - 1, FIRST: 0, PREVIOUS: self._cursor - 1, NEXT: self._cursor + 1}
        target = moves[window]
        if not 0 <= target < count:
            if end == "exception":
                raise RefusalError(ARCHIVE_FAULT)
            if end == "filler":
                return b"\xff" * 2 * WINDOW_SIZE
            if not count:
                return bytes(2 * WINDOW_SIZE)
            target = target % count if end == "wrap" else min(max(target, 0), count - 1)
        self._cursor = target
        return self.records[target].encode(stamps)
