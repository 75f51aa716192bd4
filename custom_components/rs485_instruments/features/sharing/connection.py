"""One guest's TCP connection: its frames, its queue, and its time limits."""

import asyncio
import struct
from collections.abc import Callable
from contextlib import suppress

from ...errors import Failure
from ...instruments.writing.order import Ticket
from .dispatcher import GuestDispatcher
from .guest_requests import ExceptionCode, GuestFrame, busy_code, exception

MOST_QUEUED = 16
LONGEST_IDLE = 600.0
LONGEST_STALL = 5.0
"""For the rest of a frame to arrive, and for the guest to take a reply."""

_HEADER = struct.Struct(">HHHB")
_LENGTHS = range(2, 255)
_MOST_OVERFLOWS = 100
_SHORTEST_REFUSAL = 0.01  # seconds; keeps a flood of refused requests off the event loop
_LONGEST_PENALTY = 2.0


class GuestConnection:
    """Its requests are served in order, one at a time, so guests take turns."""

    def __init__(
        self,
        host: str,
        reader: asyncio.StreamReader,
        writer: asyncio.StreamWriter,
        dispatcher: GuestDispatcher,
    ) -> None:
        self._now = asyncio.get_running_loop().time
        self.host = host
        self.has_asked = False
        self.unanswered = 0
        self.last_heard = self._now()
        self._reader = reader
        self._writer = writer
        self._dispatcher = dispatcher
        self._queue = asyncio.Queue[GuestFrame](MOST_QUEUED)
        self._hung_up = asyncio.Event()

    @property
    def is_open(self) -> bool:
        return not self._writer.is_closing()

    def hang_up(self) -> None:
        """Close the connection, and drop its queued requests."""
        self._queue.shutdown(immediate=True)
        self._hung_up.set()
        self._writer.transport.abort()

    async def serve(self, has_company: Callable[[], bool]) -> None:
        try:
            await asyncio.gather(self._listen(), self._answer(has_company))
        finally:
            self.hang_up()

    async def _listen(self) -> None:
        overflows = 0
        try:
            while overflows < _MOST_OVERFLOWS and (frame := await self._next_frame()):
                self.has_asked, self.last_heard = True, frame.time
                if self._queue.full():
                    overflows += 1
                    await self._send(frame, exception(frame.pdu, busy_code(frame.pdu)))
                else:
                    overflows *= not self._queue.empty()
                    self.unanswered += 1
                    self._queue.put_nowait(frame)
                await asyncio.sleep(0)
        except asyncio.IncompleteReadError:
            # Still serve what is queued: the guest may have sent an "off" and disconnected.
            self._queue.shutdown()
            return
        except OSError, asyncio.QueueShutDown:
            pass
        self.hang_up()

    async def _next_frame(self) -> GuestFrame | None:
        """The next request; None if it is not Modbus TCP, after which frames cannot be found."""
        async with asyncio.timeout(LONGEST_IDLE) as limit:
            start = await self._reader.readexactly(1)
            limit.reschedule(self._now() + LONGEST_STALL)
            header = start + await self._reader.readexactly(_HEADER.size - 1)
            transaction, protocol, length, unit = _HEADER.unpack(header)
            if protocol or length not in _LENGTHS:
                self._dispatcher.refusals.note(Failure("guest_not_modbus_tcp"), self.host)
                return None
            pdu = await self._reader.readexactly(length - 1)
        return GuestFrame(
            self.host, transaction, unit, pdu, self._now(), Ticket.take("guest", self.host)
        )

    async def _answer(self, has_company: Callable[[], bool]) -> None:
        try:
            while True:
                frame = await self._queue.get()
                began = self._now()
                reply = await self._dispatcher.answer(frame, has_company=has_company())
                self.unanswered -= 1
                await self._send(frame, reply)
                took = self._now() - began
                if reply == exception(frame.pdu, ExceptionCode.SILENT) and has_company():
                    # This guest's timeout held up the others, so it now waits as long.
                    await self._pause(min(max(took, _SHORTEST_REFUSAL), _LONGEST_PENALTY))
                elif reply == exception(frame.pdu, reply[1]):
                    await self._pause(_SHORTEST_REFUSAL - took)
        except OSError, asyncio.QueueShutDown:
            self.hang_up()

    async def _pause(self, seconds: float) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self._hung_up.wait(), seconds)

    async def _send(self, frame: GuestFrame, pdu: bytes) -> None:
        if self.is_open:
            self._writer.write(_HEADER.pack(frame.transaction, 0, len(pdu) + 1, frame.unit) + pdu)
            async with asyncio.timeout(LONGEST_STALL):
                await self._writer.drain()
