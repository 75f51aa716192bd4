"""Keep a duplicated reply from being taken for the reply to the next request."""

import asyncio
import math
from typing import NamedTuple

from .exchange import Copy
from .requests import Request

_LONGEST_WAIT = 0.1
_MARGIN = 0.02


class _Pending(NamedTuple):
    reply: bytes
    until: float


class DuplicateReplies:
    def __init__(self) -> None:
        self._now = asyncio.get_running_loop().time
        self._address, self._asked, self._reply = 0, b"", b""
        self._copy_ends = 0.0
        self._slow_copy_due = 0.0
        self._skipped_wait = False
        self._pending: dict[int, _Pending] = {}
        """By address: the real reply that may still come, if a duplicate was accepted instead."""

    async def wait_before(self, address: int, request: Request) -> None:
        """Wait until no duplicate or delayed reply could be taken for this request's reply."""
        may_be_fooled = (
            address == self._address
            and not request.always_differs
            and self._now() < self._copy_ends + _MARGIN
            and request.accepts(self._reply)
        )
        is_repeat = request.may_repeat and (address, request.pdu) == (self._address, self._asked)
        self._skipped_wait = may_be_fooled and is_repeat
        if is_repeat:  # the same read again, so a duplicate holds the right registers
            return
        # after a stall of the event loop, the second sleep lets buffered bytes in
        if may_be_fooled:
            await asyncio.sleep(self._copy_ends - self._now())
            await asyncio.sleep(_MARGIN)
        pending = self._pending.get(address)
        if pending and self._now() < pending.until and request.accepts(pending.reply):
            await asyncio.sleep(pending.until - self._now())
            await asyncio.sleep(_MARGIN)

    def copy_to_ignore(self, request: Request) -> Copy:
        return Copy(self._reply, math.inf if request.always_differs else self._slow_copy_due)

    def note(
        self,
        address: int,
        request: Request,
        reply: bytes,
        *,
        sent: float,
        heard: float,
        deadline: float,
        copy_time: float,
    ) -> None:
        """Remember an accepted reply. `copy_time` is how long that reply takes on the wire."""
        pending = self._pending.pop(address, None)
        is_one_behind = pending and sent < pending.until and request.accepts(pending.reply)
        if is_one_behind or (self._skipped_wait and reply == self._reply):
            self._pending[address] = _Pending(reply, deadline)
        self._address, self._asked, self._reply = address, request.pdu, reply
        self._copy_ends = heard + min(copy_time, _LONGEST_WAIT)
        # On a slow line we do not wait out a duplicate: it arrives sooner than a real reply can.
        is_slow = heard - sent > copy_time > _LONGEST_WAIT
        self._slow_copy_due = heard + copy_time + _MARGIN if is_slow else 0.0
