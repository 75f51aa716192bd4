"""The changes in progress on a bus, which an edit, a reload or a stop must wait for."""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ...errors import Failure, Rejected
from .order import Ticket

_LOGGER = logging.getLogger(__name__)

TIME_TO_FINISH = 30.0
_TIME_FOR_A_WRITE = 10.0


class RunningChanges:
    """A change's owner is the id of its instrument, or None if it is about the whole bus.

    `start_task` must run a task at once, or a later command would get ahead of it.
    """

    def __init__(
        self, start_task: Callable[[Coroutine[Any, Any, Any], str], asyncio.Task[Any]]
    ) -> None:
        self.read_only = False
        """Refuses new changes; those in progress go on."""
        self._start_task = start_task
        self._running: dict[asyncio.Future[Any], tuple[str | None, Ticket]] = {}
        self._closing = False

    @contextmanager
    def single(self, owner: str, ticket: Ticket) -> Iterator[None]:
        """Wrap a one-frame change. Its caller may cancel it, since it cannot be half done."""
        self._admit(ticket)
        done = asyncio.get_running_loop().create_future()
        self._running[done] = owner, ticket
        try:
            yield
        finally:
            del self._running[done]
            done.set_result(None)

    async def run[T](
        self,
        owner: str | None,
        ticket: Ticket,
        steps: Callable[[], Coroutine[Any, Any, T]],
        *,
        undone_if_cancelled: bool = False,
    ) -> T:
        """A change of several steps. It has a task of its own, which outlives its caller.

        If the caller is cancelled, the change goes on to its end, or is told to undo itself.
        """
        self._admit(ticket)
        if self._closing:
            raise Failure("bus_closed")
        task: asyncio.Task[T] = self._start_task(steps(), "change")
        self._running[task] = owner, ticket
        task.add_done_callback(self._running.pop)
        try:
            await asyncio.wait([task])
        except asyncio.CancelledError:
            task.add_done_callback(_log_failure)
            if undone_if_cancelled:
                task.cancel()
            raise
        if task.cancelled():
            raise Failure("bus_closed")
        return task.result()

    async def wait(self, owner: str | None = None) -> None:
        """Wait for the changes that touch this instrument; with None, for all of them."""

        def running() -> list[asyncio.Future[Any]]:
            concerns = self._running.items()
            return [
                each for each, (other, _) in concerns if owner is None or other in (owner, None)
            ]

        waiting = running()
        while waiting:
            await asyncio.wait(waiting)
            # Later single writes are not waited for: a stream of them might never end.
            waiting = [each for each in running() if isinstance(each, asyncio.Task)]

    async def let_single_writes_end(self) -> None:
        """Wait for one-frame writes before Home Assistant stops and cancels their callers."""
        if writes := [each for each in self._running if not isinstance(each, asyncio.Task)]:
            await asyncio.wait(writes, timeout=_TIME_FOR_A_WRITE)

    async def finish(self) -> None:
        """Wait for changes before the port closes. New single writes are let in, for an "off"."""
        self._closing = True
        with suppress(TimeoutError):
            async with asyncio.timeout(TIME_TO_FINISH):
                await self.wait()
                await self.wait()  # for an "off" that has come meanwhile

    def _admit(self, ticket: Ticket) -> None:
        if self.read_only and all(ticket != each for _, each in self._running.values()):
            raise Rejected("read_only")


def _log_failure(task: asyncio.Task[Any]) -> None:
    if not task.cancelled() and (error := task.exception()):
        _LOGGER.error("A change failed after its caller was cancelled: %s", error)
