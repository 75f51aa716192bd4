"""Other software on a shared bus, as a bare Modbus TCP client."""

import asyncio
import struct
from contextlib import suppress

from tooling.home_assistant import free_port


class Guest:
    def __init__(self, reader, writer):
        self.reader, self.writer, self.number = reader, writer, 0

    @classmethod
    async def connect(cls, port, source="127.0.0.1"):
        return cls(*await asyncio.open_connection("127.0.0.1", port, local_addr=(source, 0)))

    def send(self, unit, pdu):
        self.number += 1
        self.writer.write(struct.pack(">HHHB", self.number & 0xFFFF, 0, len(pdu) + 1, unit) + pdu)

    async def receive(self):
        """The transaction number, and the PDU or the exception's code."""
        number, _, length, _ = struct.unpack(">HHHB", await self.reader.readexactly(7))
        pdu = await self.reader.readexactly(length - 1)
        return number, pdu[1] if pdu[0] & 0x80 else pdu

    async def ask(self, unit, pdu):
        self.send(unit, pdu)
        number, answer = await self.receive()
        assert number == self.number
        return answer

    async def read(self, unit, address, count=1, function=3):
        answer = await self.ask(unit, struct.pack(">BHH", function, address, count))
        return answer if isinstance(answer, int) else struct.unpack(f">{count}H", answer[2:])

    async def write(self, unit, address, *words, function=16):
        """True, or the exception as "code 2"."""
        count = len(words)
        pdu = struct.pack(f">BHHB{count}H", 16, address, count, 2 * count, *words)
        answer = await self.ask(
            unit, struct.pack(">BHH", 6, address, *words) if function == 6 else pdu
        )
        return f"code {answer}" if isinstance(answer, int) else True

    async def until_hung_up_on(self):
        with suppress(ConnectionError):
            await asyncio.wait_for(self.reader.read(), 20)


def big(value):
    return struct.unpack(">2H", struct.pack(">f", value))


def little(value):
    return struct.unpack(">2H", struct.pack("<f", value))


class Shared:
    def __init__(self, rig):
        self.rig, self.port, self.guests = rig, free_port(), []

    async def start(self, *configured, others=(), line=None, **options):
        data = await self.rig.wire(*configured, *others, **line or {})
        options = {"share_port": self.port, "share_writes": True, "fill_history": False} | options
        await self.rig.set_up(data, *configured, options=options)
        return await self.guest()

    async def guest(self, source="127.0.0.1"):
        self.guests.append(await Guest.connect(self.port, source))
        return self.guests[-1]
