"""Remember guests' recent timeouts and writes, which affect their later requests."""

import asyncio
from typing import NamedTuple

from ...registers.model import Cell
from .guest_requests import GuestRequest

_TRIES_BEFORE_A_PAUSE = 2
_PAUSE_IN_TIMEOUTS = 4
_LONGEST_PAUSE = 30.0
_MOST_REMEMBERED = 500


class _Silence(NamedTuple):
    tries: int
    retry_at: float


class SilenceBackoff:
    """Backs off reads that keep timing out, to about a fifth of the guests' time in all."""

    def __init__(self) -> None:
        self._now = asyncio.get_running_loop().time
        self._reads: dict[tuple[int, bytes], _Silence] = {}

    def is_hopeless(self, unit: int, asked: GuestRequest) -> bool:
        known = self._reads.get((unit, asked.request.pdu))
        return bool(known and known.tries >= _TRIES_BEFORE_A_PAUSE and self._now() < known.retry_at)

    def note_silence(self, unit: int, asked: GuestRequest, took: float) -> None:
        if asked.values:  # a write is always tried
            return
        now, key = self._now(), (unit, asked.request.pdu)
        recent = [(k, v) for k, v in self._reads.items() if now < v.retry_at + _LONGEST_PAUSE]
        self._reads = dict(recent[-_MOST_REMEMBERED:])
        tries = self._reads.pop(key, _Silence(0, 0)).tries + 1
        pause = min(took * _PAUSE_IN_TIMEOUTS * (len(self._reads) + 1), _LONGEST_PAUSE)
        self._reads[key] = _Silence(tries, now + pause)

    def note_answer(self, unit: int, asked: GuestRequest) -> None:
        if self._reads.pop((unit, asked.request.pdu), None):  # the device is back
            self._reads = {key: each for key, each in self._reads.items() if key[0] != unit}


class RecentWrites:
    """Detects a write that a newer one has overtaken, as each connection has its own queue."""

    def __init__(self, longest_wait: float) -> None:
        self._longest_wait = longest_wait
        self._arrivals: dict[tuple[int, Cell], float] = {}

    def is_overtaken(self, unit: int, asked: GuestRequest, arrived: float) -> bool:
        cells = asked.cells if asked.values else ()
        return any(self._arrivals.get((unit, cell), arrived) > arrived for cell in cells)

    def note_sent(self, unit: int, asked: GuestRequest, arrived: float) -> None:
        if asked.values:
            oldest = arrived - self._longest_wait
            self._arrivals = {key: at for key, at in self._arrivals.items() if at > oldest}
            self._arrivals |= {(unit, cell): arrived for cell in asked.cells}
