"""Callbacks at set times, in a guaranteed order."""

import asyncio
import heapq
import itertools
import selectors
from collections.abc import Callable, Coroutine
from typing import Any

_WAKE_EARLY = 0.0005


class _PunctualSelector(selectors.SelectSelector):
    """Wakes a little early, and lets the loop poll for the rest: waking up itself takes time."""

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        return super().select(None if timeout is None else max(timeout - _WAKE_EARLY, 0))


def run[T](main: Coroutine[Any, Any, T]) -> T:
    """Run a coroutine on a loop with sub-millisecond timers (epoll rounds them up to 1 ms)."""
    return asyncio.run(main, loop_factory=lambda: asyncio.SelectorEventLoop(_PunctualSelector()))


class Schedule:
    """Unlike the loop's own timers, runs callbacks with equal times in the order given."""

    def __init__(self) -> None:
        """Use the running loop."""
        self._loop = asyncio.get_running_loop()
        self._queue: list[tuple[float, int, Callable[[], None]]] = []
        self._order = itertools.count()
        self._timer: asyncio.TimerHandle | None = None
        self._running = False

    def now(self) -> float:
        """Return the loop's monotonic time."""
        return self._loop.time()

    def at(self, when: float, callback: Callable[[], None]) -> None:
        """Run the callback at that time; at once, if it has come."""
        heapq.heappush(self._queue, (when, next(self._order), callback))
        if not self._running:
            self._run_until(self.now())

    def clear(self) -> None:
        """Forget everything that is waiting."""
        self._queue.clear()
        self._set_timer()

    def _run_until(self, due: float) -> None:
        self._running = True
        try:
            # A test that winds the loop's clock forward fires the timer before `due`.
            while self._queue and self._queue[0][0] <= max(due, self.now()):
                heapq.heappop(self._queue)[2]()
        finally:
            self._running = False
            self._set_timer()

    def _set_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None
        if self._queue:
            when = self._queue[0][0]
            self._timer = self._loop.call_at(when, self._run_until, when)
