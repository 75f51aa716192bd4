"""Learn from replies that come after their timeout how long a gateway really takes."""

import time
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from .frames import Finder
from .requests import Peer, Request, is_gateway_report

_LONGEST_DELAY = 5.0
_SAFETY = 1.25
_REMEMBERED_FOR = 600.0
_WATCHED_FOR = 60.0
_MOST_WATCHED = 40
_MOST_RIVALS = 4
_MOST_BYTES = 600  # in one piece; more is noise, and not worth the event loop's time


class _Delay(NamedTuple):
    seconds: float
    until: float


@dataclass(slots=True)
class _Overdue:
    address: int
    request: Request
    finder: Finder
    due: float
    """When the reply would have ended with no delay in the device or the network."""
    rivals: set[Request] = field(default_factory=set)
    """Later requests to this address. A reply that also fits one of them may not be late."""


class LateReplies:
    """A device's delay lengthens its own timeout; a gateway's own timeout lengthens everyone's."""

    def __init__(self) -> None:
        self.late_addresses: set[int] = set()
        """The addresses that have answered late since a scan last cleared this set."""
        self._overdue: deque[_Overdue] = deque(maxlen=_MOST_WATCHED)
        self._delays: dict[int | None, _Delay] = {}
        self._last_late = 0.0

    def delay(self, peer: Peer) -> float:
        """The learnt delay before this peer's reply. In a scan, the longest of any address."""
        if not self._delays:
            return 0.0
        now, owners = time.monotonic(), self._delays if peer.short_timeout else (peer.address, None)
        known = (delay for owner in owners if (delay := self._delays.get(owner)))
        return max((seconds for seconds, until in known if now < until), default=0.0)

    def note_sent(self, address: int, request: Request) -> None:
        for each in list(self._overdue):
            if each.address == address:
                each.rivals.add(request)
            if len(each.rivals) > _MOST_RIVALS or time.monotonic() - each.due > _WATCHED_FOR:
                self._overdue.remove(each)

    def note_answered(self, address: int) -> None:
        """A reply came in time, so the gateway has no backlog: older replies are lost, not late."""
        for each in list(self._overdue):
            if each.address == address or time.monotonic() - each.due > _LONGEST_DELAY:
                self._overdue.remove(each)

    def watch(self, address: int, request: Request, finder: Finder, due: float) -> None:
        self._overdue.append(_Overdue(address, request, finder, due))

    def feed(self, data: bytes, *, gateway: bool) -> int:
        """Look for overdue replies. Returns their size on the wire."""
        size = 0
        for each in list(self._overdue) if len(data) <= _MOST_BYTES else ():
            for pdu in each.finder.feed(data):
                if each.request.accepts(pdu) and not any(r.accepts(pdu) for r in each.rivals):
                    size += each.finder.frame_size(len(pdu))
                    self._overdue.remove(each)
                    self._learn(None if gateway and is_gateway_report(pdu) else each.address, each)
                    break
        return size

    def _learn(self, owner: int | None, late: _Overdue) -> None:
        now, known = time.monotonic(), self._delays.get(owner)
        # Do not count the time for which the gateway was busy with the previous late reply.
        queued_until = self._last_late if owner is None else 0.0
        seconds = min((now - max(late.due, queued_until)) * _SAFETY, _LONGEST_DELAY)
        if known and now < known.until:
            seconds = max(seconds, known.seconds)
        self._delays[owner], self._last_late = _Delay(seconds, now + _REMEMBERED_FOR), now
        if owner is not None:
            self.late_addresses.add(owner)
