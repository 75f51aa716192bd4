"""Whose turn is next: commands first, then whoever has been due longest."""

import asyncio
import heapq
import itertools
from enum import Enum


class Priority(Enum):
    """Seconds added to a request's due time; the earliest goes first.

    Only commands can starve the others.
    """

    OFF = -2e6
    COMMAND = -1e6
    GUEST = -1e3
    """Other software that shares the line. `sharing` limits how much of the line it gets."""
    LIVE = 0.0
    SETTINGS = 1.0
    BACKGROUND = 2.0
    IDLE = 1e6

    @property
    def is_command(self) -> bool:
        return self.value <= Priority.COMMAND.value


class LineQueue:
    """A lock that is handed to the waiter with the earliest deadline."""

    def __init__(self) -> None:
        self.is_taken = False
        self._waiters: list[tuple[float, int, asyncio.Future[None]]] = []
        self._arrival = itertools.count()

    def has_waiter_before(self, deadline: float) -> bool:
        while self._waiters and self._waiters[0][2].done():
            heapq.heappop(self._waiters)
        return bool(self._waiters) and self._waiters[0][0] < deadline

    def has_off(self) -> bool:
        halfway = (Priority.OFF.value + Priority.COMMAND.value) / 2
        return self.has_waiter_before(asyncio.get_running_loop().time() + halfway)

    async def take(self, deadline: float) -> None:
        if not self.is_taken:
            self.is_taken = True
            return
        granted = asyncio.get_running_loop().create_future()
        heapq.heappush(self._waiters, (deadline, next(self._arrival), granted))
        try:
            await granted
        except asyncio.CancelledError:
            if not granted.cancelled():
                self.release()
            raise

    def release(self) -> None:
        while self._waiters:
            *_, granted = heapq.heappop(self._waiters)
            if not granted.done():
                granted.set_result(None)
                return
        self.is_taken = False
