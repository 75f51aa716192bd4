"""The order of one instrument's changes: one at a time, except that an "off" waits for nothing."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import asynccontextmanager, contextmanager
from typing import NamedTuple

from ..bus.turn import LONGEST_COMMAND_WAIT
from ..errors import Failure, Rejected
from ..registers.model import Field


class _SoleChange(NamedTuple):
    task: object
    mark: int
    refusal: Rejected
    stop: Failure


class Ordering:
    """Each change notes `mark` when it is asked for, so that a later "off" can overrule it."""

    def __init__(self) -> None:
        self.mark = 0
        """How many "offs" have been asked for."""
        self._last_off: dict[Field, int] = {}
        self._last_command: dict[Field, float] = {}
        self._offs: set[asyncio.Future[None]] = set()
        self._lock = asyncio.Lock()
        self._sole: _SoleChange | None = None

    @asynccontextmanager
    async def alone(self) -> AsyncIterator[None]:
        """Serialise changes, behind any "off" in progress; give up after 30 s."""
        try:
            async with asyncio.timeout(LONGEST_COMMAND_WAIT):
                await self._lock.acquire()
        except TimeoutError:
            raise Failure("bus_busy") from None
        try:
            if self._sole and self._sole.task is not asyncio.current_task():
                raise self._sole.refusal.again()
            if self._offs:
                await asyncio.wait(self._offs)
            yield
        finally:
            self._lock.release()

    @contextmanager
    def turning_off(self, field: Field) -> Iterator[None]:
        self.mark += 1
        self._last_off[field] = self.mark
        self.note_command([field])
        done = asyncio.get_running_loop().create_future()
        self._offs.add(done)
        try:
            yield
        finally:
            self._offs.remove(done)
            done.set_result(None)

    @asynccontextmanager
    async def exclusively(self, mark: int, refusal: Rejected, stop: Failure) -> AsyncIterator[None]:
        """Refuse other tasks' changes with `refusal`; after any "off", fail ours with `stop`."""
        async with self.alone():
            self._sole = _SoleChange(asyncio.current_task(), mark, refusal, stop)
        try:
            yield
        finally:
            self._sole = None

    def note_command(self, fields: Iterable[Field]) -> None:
        self._last_command |= dict.fromkeys(fields, asyncio.get_running_loop().time())

    def was_commanded_since(self, fields: Iterable[Field], moment: float) -> bool:
        return any(self._last_command.get(field, moment) > moment for field in fields)

    def is_overruled(self, fields: Iterable[Field], mark: int) -> bool:
        return any(self._last_off.get(field, 0) > mark for field in fields)

    def ensure_still_wanted(self, fields: Iterable[Field], mark: int) -> None:
        if (sole := self._sole) and sole.task is asyncio.current_task() and self.mark > sole.mark:
            raise sole.stop.again()
        if self.is_overruled(fields, mark):
            raise Failure("overruled_by_off")
