"""Sends requests to one instrument while it holds the line."""

from collections.abc import Callable, Container
from dataclasses import dataclass, replace

from ..bus import NoReply, Peer, Refused, Request, Turn, requests
from ..errors import Failure
from ..registers.model import Table

_NOT_THERE = ("refused_register", "refused_value", "refused_function", "refused_other")


class Outdated(Failure):
    """The instrument was lost or moved while it was being read, so the rest cannot be trusted."""

    def __init__(self) -> None:
        super().__init__("contact_lost")


@dataclass(frozen=True, slots=True)
class Link:
    turn: Turn
    peer: Peer
    explain: Callable[[int], str]
    """Gives the message key for an exception code."""
    retries: bool = True
    is_outdated: Callable[[], bool] = lambda: False
    may_write: bool = False
    """Only a change and an "off" get such a link."""

    async def get_in_step(self, request: Request) -> None:
        await self.turn.get_in_step(self.peer, request)

    async def ask_once(self, request: Request) -> bytes:
        """Send without a retry: for a request that changes something, or moves a cursor."""
        assert self.may_write or not request.changes
        try:
            reply = await self.turn.ask(self.peer, request)
        except (NoReply, Refused) as failure:
            if self.is_outdated():
                raise Outdated from None
            if isinstance(failure, Refused):
                raise Refused(failure.code, self.explain(failure.code)) from None
            raise
        if self.is_outdated():
            raise Outdated
        return reply

    async def ask(self, request: Request, *, expected: Container[str] = ()) -> bytes:
        """For a request that is safe to repeat, so that one bad frame goes unnoticed.

        A refusal with an `expected` key is an answer, and is not asked again.
        """
        try:
            return await self.ask_once(request)
        except (NoReply, Refused) as failure:
            if not self.retries or failure.key in expected:
                raise
        return await self.ask_once(request)

    async def read(self, table: Table, address: int, count: int) -> tuple[int, ...]:
        return requests.values_read(await self.ask(requests.read(table, address, count)), count)

    async def read_if_there(self, table: Table, address: int, count: int) -> tuple[int, ...] | None:
        """None if the device says that it has no such register."""
        request = replace(requests.read(table, address, count), may_be_refused=True)
        try:
            return requests.values_read(await self.ask(request, expected=_NOT_THERE), count)
        except Refused as refusal:
            if refusal.key in _NOT_THERE:
                return None
            raise
