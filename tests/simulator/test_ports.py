"""Ports, and the command that serves one."""

import asyncio
import signal
import sys
from pathlib import Path

import pytest
import serialx

from simulator import BadChecksum, Line, Ph4101, PtyPort, TcpPort

from .talk import connected, rtu

pytestmark = pytest.mark.usefixtures("socket_enabled")

# Bytes that a terminal or a telnet stream would like to change.
AWKWARD_ECHOES = rtu(1, "08 0000 0DFF") + rtu(1, "08 0000 0A03")


async def echoed(path, **settings):
    reader, writer = await serialx.open_serial_connection(path, **settings)
    try:
        writer.write(AWKWARD_ECHOES)
        async with asyncio.timeout(10):
            return await reader.readexactly(len(AWKWARD_ECHOES)) == AWKWARD_ECHOES
    finally:
        writer.close()
        await writer.wait_closed()


async def test_pty_follows_the_speed_and_survives_unplugging(tmp_path):
    meter, link = Ph4101(baudrate=57600), tmp_path / "adapter"
    port = await PtyPort.open(Line([meter], timed=False), link=link)
    assert await echoed(port.path, baudrate=57600)
    meter.baudrate = 1200
    assert await echoed(port.path, baudrate=1200)
    device = link.readlink()
    await port.unplug()
    assert not link.is_symlink()
    await port.plug()
    assert link.readlink() != device
    assert await echoed(port.path, baudrate=1200)
    await port.close()


async def test_rfc2217_passes_on_speed_and_parity():
    port = await TcpPort.open(Line([Ph4101(baudrate=19200, parity="odd")], timed=False), "rfc2217")
    assert await echoed(port.url, baudrate=19200, parity=serialx.Parity.ODD)
    await port.close()


async def test_tcp_port_comes_back_at_the_same_address():
    async with connected(Line([Ph4101()], timed=False)) as master:
        port, url = master.port, master.port.url
        await master.exchange(AWKWARD_ECHOES, len(AWKWARD_ECHOES))
        assert port.connections == 1
        await port.unplug()
        assert (await master.reader.read(), port.connections) == (b"", 0)
        await port.plug()
        assert await echoed(url, baudrate=9600)


async def test_hanging_gateway_passes_nothing_on():
    line = Line([Ph4101()], timed=False)
    async with connected(line) as master:
        master.port.hang = True
        master.writer.write(AWKWARD_ECHOES)
        master.writer.write_eof()
        assert await master.reader.read() == b""
    assert line.log == []


async def test_gateway_reports_a_damaged_reply_as_silence():
    line = Line([Ph4101()], timed=False)
    line.inject(BadChecksum())
    async with connected(line, "modbus_tcp") as master:
        master.port.answer_silence = True
        reply = await master.exchange(bytes.fromhex("1234 0000 0006 01 03 00C8 0002"), 9)
    assert reply == bytes.fromhex("1234 0000 0003 01 83 0B")


async def start_command(*arguments):
    pipe = asyncio.subprocess.PIPE
    root = Path(__file__).parents[2]
    return await asyncio.create_subprocess_exec(
        sys.executable, "-m", "simulator", *arguments, stdout=pipe, stderr=pipe, cwd=root
    )


@pytest.mark.parametrize(("port", "stop"), [("--pty", signal.SIGINT), ("--tcp=0", signal.SIGTERM)])
async def test_command_serves_until_stopped(port, stop):
    process = await start_command(port, "--baudrate=115200")
    try:
        assert await echoed((await process.stdout.readline()).decode().strip(), baudrate=115200)
    finally:
        process.send_signal(stop)
    assert (await process.communicate(), process.returncode) == ((b"", b""), 0)


async def test_command_explains_an_impossible_instrument():
    process = await start_command("--instrument=ph_4101:1:ascii")
    assert b"speaks only RTU" in (await process.communicate())[1]
    assert process.returncode == 2
