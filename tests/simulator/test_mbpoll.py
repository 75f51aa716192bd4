"""The simulator, checked by a Modbus master that is not ours."""

import asyncio
import os
import re
import shutil

import pytest

from simulator import Azhk3122, GenericDevice, Line, Ph4101, PtyPort, TcpPort

pytestmark = pytest.mark.skipif(
    shutil.which("mbpoll") is None and "CI" not in os.environ, reason="mbpoll is not installed"
)


@pytest.fixture
def line():
    return Line([Azhk3122(1), Ph4101(2), GenericDevice(3)])


@pytest.fixture(params=["rtu", "tcp"])
async def mbpoll(request, line, socket_enabled):
    if request.param == "rtu":
        port = await PtyPort.open(line)
        target = f"-m rtu -b 9600 -P none -s 2 {port.path}"
    else:
        port = await TcpPort.open(line, "modbus_tcp")
        target = f"-m tcp -p {port.port} 127.0.0.1"

    async def run(options, values=""):
        process = await asyncio.create_subprocess_exec(
            *f"mbpoll -0 -1 -B -o 10 {options} {target} {values}".split(),
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.STDOUT,
        )
        return (await process.communicate())[0].decode()

    yield run
    await port.close()


def values(output):
    return re.findall(r"^\[\d+\]:\s+(\S+)", output, re.MULTILINE)


async def test_reads(mbpoll):
    assert values(await mbpoll("-a 2 -t 4:float -r 200 -c 2")) == ["7.63", "24.5"]
    assert values(await mbpoll("-a 2 -t 3:hex -r 200 -c 2")) == ["0x40F4", "0x28F6"]


async def test_writes(mbpoll, line):
    await mbpoll("-a 1 -t 4:float -r 36", "17.25")
    await mbpoll("-a 1 -r 34", "30")
    assert line.instruments[0].get_float(0x24) == 17.25
    assert line.instruments[0].writes == [(16, 0x24, (0x418A, 0)), (6, 0x22, (30,))]


async def test_refusals(mbpoll):
    assert "Illegal data address" in await mbpoll("-a 2 -r 2 -c 2")
    assert "Illegal data value" in await mbpoll("-a 1 -r 32", "3")


async def test_coils(mbpoll, line):
    line.instruments[2].coils = dict.fromkeys(range(10), False)
    await mbpoll("-a 3 -t 0 -r 0", "1 0 0 1 0 0 0 0 1")
    await mbpoll("-a 3 -t 0 -r 9", "1")
    assert "".join(values(await mbpoll("-a 3 -t 0 -r 0 -c 10"))) == "1001000011"


@pytest.mark.parametrize("mbpoll", ["rtu"], indirect=True)
async def test_identity(mbpoll):
    assert "AGK-3122PI V02" in await mbpoll("-a 1 -u")
