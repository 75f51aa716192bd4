"""Our bus against a server that we did not write."""

import pytest
from pymodbus import FramerType
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from custom_components.rs485_instruments.bus import (
    Bus,
    Framing,
    LineSettings,
    Peer,
    Priority,
    Refused,
    requests,
)


async def serve(device, framer):
    server = ModbusTcpServer(device, framer=framer, address=("127.0.0.1", 0))
    await server.serve_forever(background=True)
    return server, server.transport.sockets[0].getsockname()[1]


@pytest.mark.parametrize(
    ("framer", "framing"),
    [
        (FramerType.RTU, Framing.RTU),
        (FramerType.ASCII, Framing.ASCII),
        (FramerType.SOCKET, Framing.RTU),
    ],
)
async def test_read_write_and_exception(socket_enabled, framer, framing):
    registers = SimData(0, values=[0x40F4, 0x28F6, 0, 0], datatype=DataType.REGISTERS)
    server, port = await serve(SimDevice(7, [registers]), framer)
    bus = Bus(LineSettings(f"socket://127.0.0.1:{port}", modbus_tcp=framer is FramerType.SOCKET))
    peer = Peer(7, framing, markers=(requests.read(4, 0, 1),), reply_time=2)
    try:
        async with bus.turn(Priority.COMMAND) as turn:
            assert await turn.ask(peer, requests.read(3, 0, 2)) == bytes.fromhex("030440F428F6")
            await turn.ask(peer, requests.write(6, 0, [1]))
            await turn.ask(peer, requests.write(16, 2, [3, 4]))
            reply = await turn.ask(peer, requests.read(3, 0, 4))
            assert requests.values_read(reply, 4) == (1, 0x28F6, 3, 4)
            with pytest.raises(Refused) as refusal:
                await turn.ask(peer, requests.read(3, 100, 1))
            assert refusal.value.code == 2
    finally:
        await bus.close()
        await server.shutdown()
