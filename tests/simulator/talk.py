"""The smallest master that will do: requests are written out in hexadecimal."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from simulator import Instrument, Line, TcpPort
from simulator.frames import Request, encode


def ask(instrument: Instrument, pdu: str, address: int | None = None) -> str | None:
    """Return the instrument's answer to a PDU, in hexadecimal; None if it keeps silent."""
    address = instrument.address if address is None else address
    data = bytes.fromhex(pdu)
    frame = encode(instrument.framing, address, data)
    request = Request(address, data, instrument.framing, len(frame))
    if not instrument.hears(request, instrument.baudrate, instrument.parity):
        return None
    reply = instrument.answer(request)
    return None if reply is None else reply.hex(" ").upper()


def rtu(address: int, pdu: str) -> bytes:
    return encode("rtu", address, bytes.fromhex(pdu))


def ascii_frame(address: int, pdu: str) -> bytes:
    return encode("ascii", address, bytes.fromhex(pdu))


class Master:
    """One TCP connection to a port."""

    def __init__(self, port: TcpPort, reader: asyncio.StreamReader, writer: asyncio.StreamWriter):
        self.port, self.reader, self.writer = port, reader, writer

    async def exchange(self, request: bytes, reply_length: int) -> bytes:
        self.writer.write(request)
        async with asyncio.timeout(10):
            return await self.reader.readexactly(reply_length)


@asynccontextmanager
async def connected(line: Line, protocol="raw", **options) -> AsyncIterator[Master]:
    port = await TcpPort.open(line, protocol, **options)
    reader, writer = await asyncio.open_connection("127.0.0.1", port.port)
    try:
        yield Master(port, reader, writer)
    finally:
        writer.close()
        await port.close()
