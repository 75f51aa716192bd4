"""A turn on the line, spent on one instrument."""

from dataclasses import dataclass

from ..bus import NoReply, Peer, Refused, Request, Turn, requests
from ..registers.model import Table
from .dialect import Dialect


@dataclass(frozen=True, slots=True)
class Link:
    turn: Turn
    peer: Peer
    dialect: Dialect
    retries: bool = True

    async def ask_once(self, request: Request) -> bytes:
        """For a request that changes something, or moves a cursor."""
        try:
            return await self.turn.ask(self.peer, request)
        except Refused as refusal:
            raise Refused(refusal.code, self.dialect.explain(refusal.code)) from None

    async def ask(self, request: Request) -> bytes:
        """For a request that is safe to repeat, so that one lost frame goes unnoticed."""
        try:
            return await self.ask_once(request)
        except NoReply:
            if not self.retries:
                raise
        except Refused:
            pass
        return await self.ask_once(request)

    async def read(self, table: Table, address: int, count: int) -> tuple[int, ...]:
        return requests.values_read(await self.ask(requests.read(table, address, count)), count)
