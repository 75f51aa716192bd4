"""The recorder's real-time clock: local time, no zone, no daylight saving."""

import time
from collections.abc import Iterable
from datetime import datetime, timedelta

from ..words import to_bytes, to_words


def bcd(numbers: Iterable[int]) -> bytes:
    """Return numbers below 100 as one BCD byte each."""
    return bytes(number // 10 << 4 | number % 10 for number in numbers)


def clock_words(moment: datetime) -> tuple[int, ...]:
    """Return the three clock registers."""
    time_of_day = moment.second, moment.minute, moment.hour
    return to_words(bcd((*time_of_day, moment.day, moment.month, moment.year % 100)))


def parse_clock(words: Iterable[int]) -> datetime | None:
    """Return the time in three clock registers, or None if they hold none."""
    try:
        second, minute, hour, day, month, year = (int(f"{byte:x}") for byte in to_bytes(words))
        return datetime(2000 + year, month, day, hour, minute, second)
    except ValueError:
        return None


class Clock:
    """Runs at the pace of the computer's clock, from wherever it was set."""

    def __init__(self) -> None:
        """Start on the computer's local time."""
        self.running = True
        self.set(datetime.now())

    def now(self) -> datetime:
        """Return the time."""
        return self._set_to + timedelta(seconds=(time.time() - self._set_at) * self.running)

    def set(self, moment: datetime) -> None:
        """Set the time."""
        self._set_to = self._last_tick = moment.replace(tzinfo=None)
        self._set_at = time.time()

    def keep_up(self, seconds: float) -> None:
        """Jump ahead when the process is ticked faster than real time, so records stay in order."""
        due = self._last_tick + timedelta(seconds=seconds)
        if self.running and due - self.now() > timedelta(seconds=0.5):
            self.set(due)
        self._last_tick = self.now()
