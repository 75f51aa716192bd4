"""Give a recorder that answers every address one of its own."""

from dataclasses import replace

from ...bus import Bus, Framing, NoReply, Priority, requests
from ...errors import Rejected
from ...registers.model import Table
from ..attempt import send_and_confirm
from ..dialects.recorder import RECORDER
from ..identification import Found, framings_on, probe
from ..link import Link

_LINE_REGISTER = 0x03


async def assign_address(bus: Bus, address: int) -> Found:
    """Give an address to a recorder that has address 0, and so answers every address.

    The write goes to the new address, since a write to 0 would reach every device.
    """
    if bus.read_only:
        raise Rejected("read_only")
    here = []
    for framing in framings_on(bus):
        try:
            here.append(await probe(bus, address, framing))
        except NoReply as silence:
            if silence.garbled:
                raise Rejected("address_in_use", address=address) from None
    if not here:
        raise NoReply(address)
    if not all(found.identity.answers_every_address for found in here):
        raise Rejected("address_in_use", address=address)
    peer = replace(RECORDER.peer(address, Framing.ASCII), may_reply_as_zero=True)
    async with bus.turn(Priority.COMMAND) as turn:
        link = Link(turn, peer, RECORDER.explain)

        async def took() -> bool:
            return not (await RECORDER.identify(link)).answers_every_address

        (word,) = await link.read(Table.HOLDING, _LINE_REGISTER, 1)
        request = requests.write(16, _LINE_REGISTER, [word & 0xFF00 | address])
        await send_and_confirm(link, request, took)
    return Found(address, Framing.ASCII, replace(here[0].identity, answers_every_address=False))
