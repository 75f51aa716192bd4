"""One caller's use of the line."""

import asyncio

from ..errors import Failure, Rejected
from .errors import NoReply, OutOfStep, PortDown, Refused
from .ledger import Ledger, UnansweredRequests
from .protocols import Protocols
from .requests import BROADCAST, Framing, Peer, Request
from .turns import LineQueue, Priority
from .wire import Wire

LONGEST_COMMAND_WAIT = 30.0  # a late setpoint is a hazard
REST = 0.25
"""A pause, in seconds, that is enough for a device that ignores requests just after its reply."""
_LONGEST_READING_RUN = 0.5
_MOST_MARKERS = 4
_COMMANDS_HEAD_START = 0.005


class Turn:
    """A place in the queue. Before each exchange, whoever is more urgent goes first.

    A failed exchange sends the caller to the back of the queue, and so does half a second of
    reading. One instrument's trouble therefore delays the others by one exchange at a time.
    """

    def __init__(
        self,
        wire: Wire,
        ledger: Ledger,
        queue: LineQueue,
        protocols: Protocols,
        priority: Priority,
        due: float | None,
    ) -> None:
        self._wire = wire
        self._ledger = ledger
        self._queue = queue
        self._protocols = protocols
        self._priority = priority
        self._now = asyncio.get_running_loop().time
        self._deadline = min(due or self._now(), self._now()) + priority.value
        self._time_used = 0.0
        self._has_line = False

    async def take(self) -> None:
        if self._priority.is_command:
            try:
                async with asyncio.timeout(LONGEST_COMMAND_WAIT):
                    await self._queue.take(self._deadline)
            except TimeoutError:
                raise Failure("bus_busy") from None
        else:
            await self._queue.take(self._deadline)
        self._has_line = True

    def release(self) -> None:
        if self._has_line:
            self._has_line = False
            self._queue.release()

    def step_back(self) -> None:
        """Go to the back of the queue before the next exchange."""
        self._deadline, self._time_used = self._now() + self._priority.value, 0.0

    async def pause(self, seconds: float) -> None:
        """Leave the line to others for a while."""
        self.release()
        await asyncio.sleep(seconds)
        self.step_back()

    def become_ordinary(self) -> None:
        """Drop from "off" to command priority, so that a read-back delays no other "off"."""
        if self._priority is Priority.OFF:
            self._priority = Priority.COMMAND
            self._deadline += Priority.COMMAND.value - Priority.OFF.value

    async def ask(self, peer: Peer, request: Request) -> bytes:
        """Send a request once, and return the PDU that answers it and no other."""
        await self.get_in_step(peer, request)
        return await self._exchange(peer, request, self._owed(peer))

    async def ask_out_of_step(self, peer: Peer, request: Request) -> bytes:
        """Send to a device that answers no marker. A late reply may pass for this request's."""
        await self._wait_until_ready(peer)
        return await self._exchange(peer, request, self._owed(peer))

    async def get_in_step(self, peer: Peer, request: Request) -> None:
        """Take the line, and send markers until no late reply could pass for this request's."""
        if request.changes and self._wire.read_only:
            raise Rejected("read_only")
        if self._wire.settings.modbus_tcp is None:
            await self._find_protocol(peer, request if request.is_read else peer.markers[0])
        self._ensure_reachable(peer)
        owed = self._owed(peer)
        if self._wire.echo is None and request.is_mirrored and not self._wire.settings.modbus_tcp:
            await self._look_for_an_echo(peer, request, owed)
        for _ in range(_MOST_MARKERS):
            await self._wait_until_ready(peer)
            if (marker := owed.marker_before(request, peer, self._now())) is None:
                return
            heard = owed.replies_heard
            try:
                await self._exchange(peer, marker, owed, is_marker=True)
            except Refused:
                pass
            except NoReply as silence:
                if owed.replies_heard == heard:
                    raise OutOfStep(peer.address, garbled=silence.garbled) from None
        raise OutOfStep(peer.address, garbled=True)

    async def tell(self, peer: Peer, request: Request) -> None:
        """Send a request that has no reply: a broadcast, or one about listen-only mode."""
        await self._wait_for_line()
        await self._wire.send(peer, request)

    def discard_unsent(self) -> None:
        """Hang up a network connection, which would otherwise deliver a stuck write later."""
        if self._has_line and self._wire.settings.remote:
            self._wire.port.drop()

    async def _find_protocol(self, peer: Peer, harmless: Request) -> None:
        """Ask in each of a gateway's protocols, until the device or the gateway answers."""
        wire, garbled = self._wire, False
        for trial in self._protocols.trials(peer):
            await self._wait_until_ready(peer)
            if wire.settings.modbus_tcp is not None:  # another caller was quicker
                return
            owed = self._owed(trial)
            heard = owed.replies_heard + wire.gateway_reports
            marker = owed.marker_before(harmless, trial, self._now())
            try:
                await self._exchange(trial, marker or harmless, owed, is_marker=marker is not None)
            except NoReply as silence:
                garbled |= silence.garbled and wire.port.settings.modbus_tcp is False
            except Refused:
                pass
            except PortDown as failure:
                if failure.key != "port_lost":  # a gateway may hang up on the wrong protocol
                    raise
            if owed.replies_heard + wire.gateway_reports > heard:
                self._protocols.adopt(trial)
                await self.pause(REST)
                return
        raise OutOfStep(peer.address, garbled=garbled)

    async def _look_for_an_echo(
        self, peer: Peer, request: Request, owed: UnansweredRequests
    ) -> None:
        """Use a read to see if the adapter echoes, as this write's reply looks like an echo."""
        await self._wait_until_ready(peer)
        marker = owed.marker_before(request, peer, self._now()) or peer.markers[0]
        if self._wire.echo is None and not marker.is_mirrored:
            try:
                await self._exchange(peer, marker, owed, is_marker=True)
            except NoReply as silence:
                if self._wire.echo is None and not silence.garbled:
                    self._wire.echo = False
            except Refused:
                pass

    def _ensure_reachable(self, peer: Peer) -> None:
        line = peer.line or self._wire.settings
        if peer.address == BROADCAST and not line.modbus_tcp:
            raise Rejected("address_is_broadcast")
        if line.bytesize == 7 and peer.framing is Framing.RTU:
            raise Rejected("rtu_needs_8_bits")

    def _owed(self, peer: Peer) -> UnansweredRequests:
        return self._ledger.of(peer, modbus_tcp=(peer.line or self._wire.settings).modbus_tcp)

    async def _wait_until_ready(self, peer: Peer) -> None:
        """Wait for the line and for the device's own pause, during which others use the line."""
        await self._wait_for_line()
        while peer.pause and (left := self._wire.rest_left(peer)) > 0:
            await self.pause(left + _COMMANDS_HEAD_START * (not self._priority.is_command))
            await self._wait_for_line()

    async def _wait_for_line(self) -> None:
        if self._queue.has_waiter_before(self._deadline):
            self.release()
        if not self._has_line:
            await self.take()

    async def _exchange(
        self, peer: Peer, request: Request, owed: UnansweredRequests, *, is_marker: bool = False
    ) -> bytes:
        started = self._now()
        try:
            reply = await self._wire.exchange(peer, request, owed, is_marker=is_marker)
        except (NoReply, Refused) as failure:
            if not (request.may_be_refused and isinstance(failure, Refused)):
                self.step_back()
            raise
        self._time_used += self._now() - started
        if self._time_used > _LONGEST_READING_RUN and not self._priority.is_command:
            self.step_back()
        return reply
