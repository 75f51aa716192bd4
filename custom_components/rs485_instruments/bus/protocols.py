"""Which protocols to try at a gateway whose own is not known yet."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from .requests import BROADCAST, Framing, Peer
from .wire import Wire

# A gateway may need seconds to report a silent address, and that report is an answer too.
_PATIENT_TRIALS = 2
_PATIENT_REPLY_TIME = 1.5
_ROUNDS_TO_A_SLOW_ONE = 5
_SLOWEST_REPLY_TIME = 4.0


class Protocols:
    def __init__(self, wire: Wire, on_found: Callable[[], None]) -> None:
        self._wire = wire
        self._on_found = on_found
        self._patient_trials = _PATIENT_TRIALS
        self._rounds = 0

    def trials(self, peer: Peer) -> Iterator[Peer]:
        """Yield the peer under each protocol. Each try reconnects, which clears partial frames."""
        line = self._wire.settings
        self._rounds += not peer.short_timeout
        if not peer.short_timeout and self._rounds % _ROUNDS_TO_A_SLOW_ONE == 0:
            # Now and then wait much longer: reconnecting for the next try cuts off a late reply, so
            # a slow gateway would never be found.
            peer = replace(peer, reply_time=_SLOWEST_REPLY_TIME)
        if peer.address != BROADCAST:
            yield replace(peer, line=replace(line, modbus_tcp=False))
        # a scan's ASCII probe would repeat its RTU one
        if peer.framing is Framing.RTU or not peer.short_timeout:
            self._patient_trials -= 1
            reply_time = max(peer.reply_time, _PATIENT_REPLY_TIME * (self._patient_trials >= 0))
            yield replace(peer, line=replace(line, modbus_tcp=True), reply_time=reply_time)

    @contextmanager
    def assuming_a_tunnel(self) -> Iterator[None]:
        """Treat the gateway as transparent, and keep that setting if anything answers.

        A scan can then stay on one connection, and so hear late replies.
        """
        wire, total = self._wire, self._wire.statistics.total
        answered = total.exchanges - total.timeouts
        wire.settings = replace(wire.settings, modbus_tcp=False)
        try:
            yield
        finally:
            if total.exchanges - total.timeouts > answered:
                self._on_found()
            else:
                wire.settings = replace(wire.settings, modbus_tcp=None)

    def adopt(self, trial: Peer) -> None:
        assert trial.line
        self._wire.settings = trial.line
        self._on_found()
