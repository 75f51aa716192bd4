"""The wire and its faults, seen through a raw TCP port."""

import pytest

from simulator import (
    BadChecksum,
    Cut,
    Disk250M,
    Doubled,
    ExceptionReply,
    Late,
    Line,
    LostReply,
    LostRequest,
    NoiseAfter,
    NoiseBefore,
    Ph4101,
    Pieces,
    Pkc1111,
    WrongAddress,
    WrongCount,
    WrongFunction,
)
from simulator.frames import crc16

from .talk import ascii_frame, connected, rtu

pytestmark = pytest.mark.usefixtures("socket_enabled")

READ_PH, PH = rtu(1, "03 00C8 0002"), rtu(1, "03 04 40F428F6")
# Sent after another request, its echo shows that nothing else was on the way.
PING = rtu(9, "08 0000 ABCD")


def line_with(*instruments, **options):
    return Line([*instruments, Ph4101(9)], **{"timed": False} | options)


@pytest.mark.parametrize(
    ("fault", "received"),
    [
        (LostRequest(), b""),
        (LostReply(), b""),
        (Doubled(), PH + PH),
        (BadChecksum(), PH[:6] + b"\xe6" + PH[7:]),
        (Cut(), PH[:4]),
        (Cut(keep=8), PH[:8]),
        (Pieces(gap=0, size=2), PH),
        (WrongCount(), rtu(1, "03 06 DEAD 40F428F6")),
        (WrongFunction(), rtu(1, "04 04 40F428F6")),
        (WrongAddress(), rtu(250, "03 04 40F428F6")),
        (ExceptionReply(6), rtu(1, "83 06")),
    ],
)
async def test_fault_strikes_one_matching_request(fault, received):
    line = line_with(Ph4101())
    line.inject(fault, address=1, function=3)
    expected = PING + received + PH
    async with connected(line) as master:
        assert await master.exchange(PING + READ_PH * 2, len(expected)) == expected
    assert line.faults_applied == 1


@pytest.mark.parametrize(("fault", "offset"), [(NoiseBefore(5), 5), (NoiseAfter(5), 0)])
async def test_noise_around_a_reply(fault, offset):
    line = line_with(Ph4101())
    line.inject(fault)
    async with connected(line) as master:
        assert (await master.exchange(READ_PH, len(PH) + 5)).index(PH) == offset


@pytest.mark.parametrize(
    ("fault", "stored"), [(LostRequest(), 0), (ExceptionReply(4), 0), (LostReply(), 2)]
)
async def test_whether_a_faulty_write_is_executed(fault, stored):
    line = line_with(meter := Ph4101())
    line.inject(fault)
    async with connected(line) as master:
        await master.exchange(rtu(1, "06 0007 0002") + PING, len(PING))
    assert meter.holding[7] == stored


async def test_late_reply_holds_back_only_its_own_instrument():
    line = line_with(meter := Ph4101())
    line.inject(Late(0.2))
    line.before_request = lambda address, pdu: address == 9 and meter.set_float(0xC8, 2)
    expected = PING + PH + rtu(1, "03 04 40000000")
    async with connected(line) as master:
        assert await master.exchange(READ_PH + PING + READ_PH, len(expected)) == expected


async def test_random_faults_repeat_with_their_seed():
    outcomes = []
    for _ in range(2):
        line = line_with(Ph4101())
        line.random_faults(0.5, seed=3, faults=[ExceptionReply(6), Cut(5)])
        async with connected(line) as master:
            outcomes.append(await master.exchange(READ_PH * 40, 200))
    assert outcomes[0] == outcomes[1]
    assert 0 < line.faults_applied < 40


async def test_endless_noise_deafens_the_instruments():
    line = line_with(meter := Ph4101())
    async with connected(line, baudrate=115200) as master:
        meter.baudrate = 115200
        line.start_noise()
        await master.exchange(READ_PH, 1000)
        assert meter.requests == []
        line.stop_noise()
        master.writer.write(READ_PH)
        await master.reader.readuntil(PH)


async def test_new_line_settings_apply_after_the_reply():
    line = line_with(meter := Pkc1111())
    move = rtu(1, "10 0002 0003 06 0001 0005 0021")
    read = ascii_frame(5, "03 0003 0001")
    expected = rtu(1, "10 0002 0003") + PING + ascii_frame(5, "03 02 0005")
    async with connected(line) as master:
        requests = move + read + PING + read[:-1] + b"!"
        assert await master.exchange(requests, len(expected)) == expected
    assert (meter.address, meter.framing) == (5, "ascii")


@pytest.mark.parametrize("options", [{"baudrate": 19200}, {"parity": "even"}])
async def test_other_line_settings_are_not_heard(options):
    line = line_with(Ph4101(**options))
    async with connected(line) as master:
        assert await master.exchange(READ_PH + PING, len(PING)) == PING
    assert [(entry.address, entry.answered) for entry in line.log] == [(1, False), (9, True)]


async def test_damaged_requests():
    expected = ascii_frame(5, "83 80") + rtu(9, "08 000C 0001")
    async with connected(line_with(Disk250M(5))) as master:
        requests = READ_PH[:-1] + b"\0" + b":05030000000100\r\n" + rtu(9, "08 000C 0000")
        assert await master.exchange(requests, len(expected)) == expected


async def test_twins_garble_each_other():
    async with connected(line_with(Ph4101(), Ph4101())) as master:
        assert crc16(await master.exchange(READ_PH, len(PH))) != 0


async def test_echo_without_history():
    line = line_with(meter := Ph4101(), echo=True, keep_history=False)
    async with connected(line) as master:
        assert await master.exchange(READ_PH, len(READ_PH + PH)) == READ_PH + PH
    assert line.log == meter.requests == []


async def test_log_holds_the_computed_wire_time():
    line = line_with(Ph4101(), timed=True)
    async with connected(line) as master:
        await master.exchange(rtu(7, "11") + READ_PH, len(PH))
    assert line.log[1].end - line.log[1].time == pytest.approx(17 * 11 / 9600 + 0.005)
    assert line.silence_violations == 1
