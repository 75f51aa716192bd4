"""Track unanswered requests, so that a late reply is never taken for a fresh one.

Serial frames carry no request number. All we rely on is that an instrument answers in the order in
which it was asked: a reply settles the oldest request it fits, and every request before that.

A *marker* is a harmless request whose reply fits none of the unanswered ones. Once it is answered,
no older reply can still come, and the device is *in step* again.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

from .requests import EXCEPTION_FLAG, Framing, Peer, Request

_MOST_RECORDS = 500  # other software that shares the line may read anywhere


@dataclass(slots=True)
class _Run:
    """The same request, unanswered `count` times in a row."""

    request: Request
    is_marker: bool
    last_sent: float
    count: int = 1


class _Record(IntEnum):
    """Whether the device has answered a request before; the best choice of marker comes first."""

    READ_ANSWERED = 0
    ANSWERED = 1
    UNTRIED = 2
    IGNORED = 3


class UnansweredRequests:
    """One address's unanswered requests, oldest first."""

    def __init__(self) -> None:
        self._runs: list[_Run] = []
        self._records: dict[bytes, _Record] = {}
        self.replies_heard = 0

    @property
    def requests(self) -> list[Request]:
        return [run.request for run in self._runs]

    def add(self, request: Request, now: float, *, is_marker: bool) -> None:
        if self._runs and (last := self._runs[-1]).request == request:
            last.count += 1
            last.last_sent = now
        else:
            self._runs.append(_Run(request, is_marker, now))

    def settle(self, pdu: bytes) -> bool:
        """Account for a reply. True if it can only be the answer to the latest request."""
        for index, run in enumerate(self._runs):
            if run.request.accepts(pdu):
                self.replies_heard += 1
                run.count -= 1
                is_latest = not run.count and index == len(self._runs) - 1
                # A gateway's own refusal may overtake the instrument's earlier replies.
                overtakes = pdu[0] & EXCEPTION_FLAG and not run.request.passes_gateways
                first = index if overtakes and not run.is_marker else 0
                self._note(run.request, self._runs[first:index])
                del self._runs[first : index if run.count else index + 1]
                return is_latest
        return False

    def marker_before(self, request: Request, peer: Peer, now: float) -> Request | None:
        """The marker to send first; None if no late reply could be taken for `request`'s."""
        runs = self._runs
        while runs and now - runs[0].last_sent > peer.forget_after:
            del runs[0]
        if all(run.is_marker and not run.request.resembles(request) for run in runs) and (
            len(runs) < 2 or not any(run.request.is_read for run in runs)
        ):
            return None
        last = runs[-1]
        if len(runs) > 1 and last.is_marker and last.request in peer.markers:
            # Repeating the last marker keeps the list short while the device is silent.
            may_ignore_it = peer.forget_after < math.inf
            others = self._instead_of(last.request, peer) if may_ignore_it else []
            return self._best(others, request) if others else last.request
        return self._best(peer.markers, request)

    def _best(self, markers: Iterable[Request], request: Request) -> Request:
        def drawbacks(marker: Request) -> tuple[int, ...]:
            return (
                self._is_owed(marker),
                marker.resembles(request),
                self._records.get(marker.place, _Record.UNTRIED),
                # An exception reply carries only the function code, so prefer an unused one.
                any(marker.function == run.request.function for run in self._runs),
            )

        return min(markers, key=drawbacks)

    def _instead_of(self, unanswered: Request, peer: Peer) -> list[Request]:
        """Other markers to try on a device that may be ignoring this one. A read comes last."""
        unused = [marker for marker in peer.markers if not self._is_owed(marker)]
        if not unanswered.is_read:
            return [marker for marker in unused if marker.is_read] or unused
        if any(run.is_marker and not run.request.is_read for run in self._runs):
            return []
        return [
            marker
            for marker in unused
            if marker.place != unanswered.place
            and self._records.get(marker.place) is not _Record.IGNORED
        ]

    def _is_owed(self, marker: Request) -> bool:
        return any(marker.resembles(run.request) for run in self._runs)

    def _note(self, answered: Request, passed_over: Iterable[_Run]) -> None:
        for run in passed_over:
            if run.is_marker:
                self._records[run.request.place] = _Record.IGNORED
        has_room = answered.place in self._records or len(self._records) < _MOST_RECORDS
        if has_room and not answered.changes:
            record = _Record.READ_ANSWERED if answered.is_read else _Record.ANSWERED
            self._records[answered.place] = record


class Ledger(defaultdict[tuple[int, Framing | None], UnansweredRequests]):
    """The unanswered requests of every address. Kept across connections, as replies may be."""

    def __init__(self) -> None:
        super().__init__(UnansweredRequests)

    def of(self, peer: Peer, *, modbus_tcp: bool | None) -> UnansweredRequests:
        """Behind Modbus TCP the gateway chooses the framing, so only the address is the key."""
        return self[peer.address, None if modbus_tcp else peer.framing]
