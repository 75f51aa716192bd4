"""The recorder's dialect, clock, archive and furnace."""

import struct
from datetime import datetime

import pytest

from simulator import Disk250M

from .talk import ask

LAST, FIRST, PREVIOUS, NEXT = (f"04 {window:04X} 0006" for window in (0x10, 0x16, 0x1C, 0x22))
MOMENT = datetime(2025, 11, 30, 23, 59, 45)


@pytest.fixture
def recorder():
    return Disk250M()


def value_at(recorder, window):
    return struct.unpack_from("<f", bytes.fromhex(ask(recorder, window)), 8)[0]


def test_worked_examples(recorder):
    ask(recorder, "10 0031 0002 04 0000 48C1")
    assert recorder.get_float(0x31) == -12.5
    recorder.fill_archive(1, period=999)
    assert ask(recorder, "03 0026 0001") == "03 02 E7 03"


def test_exception_masks(recorder):
    assert ask(recorder, "06 0026 0100") == "86 40"
    assert ask(recorder, "03 003E 0001") == "83 20"
    recorder.inputs[2] |= 0x0600
    assert ask(recorder, "04 0004 0001") == "84 26"
    assert ask(recorder, "03 01AC 0001") == "03 02 00 06"
    recorder.faults_as_exceptions = True
    assert ask(recorder, "04 0000 0004") == "84 06"


def test_only_address_zero_obeys_every_address(recorder):
    assert ask(recorder, "03 0003 0001", address=0) is None
    recorder.address = 0
    assert ask(recorder, "03 0003 0001", address=77) == "03 02 02 00"


def test_read_only_and_invalid_writes_are_acknowledged(recorder):
    assert ask(recorder, "10 0000 0001 02 0101") == "10 00 00 00 01"
    assert ask(recorder, "10 0008 0001 02 0002") == "10 00 08 00 01"
    assert (recorder.holding[0] >> 8, recorder.holding[8]) == (7, 0x0302)
    assert recorder.invalid_writes == [8]


def test_relays_need_remote_control(recorder):
    ask(recorder, "10 01AB 0001 02 BF08")
    assert recorder.inputs[2] == 0x30
    ask(recorder, "10 0023 0001 02 A400")
    ask(recorder, "10 01AB 0001 02 BF08")
    assert recorder.inputs[2] == 0x38
    assert not recorder.firmware_bits_violated


def test_misdeeds_are_noted(recorder):
    ask(recorder, "10 0023 0001 02 0400")
    ask(recorder, "03 0000 0005")
    assert recorder.firmware_bits_violated
    assert recorder.passwords_read


@pytest.mark.parametrize(("pair", "unit"), [("0001", 2), ("0100", 1), ("0102", 0), ("0A07", 3)])
def test_unit_follows_the_input(recorder, pair, unit):
    ask(recorder, f"10 0008 0001 02 {pair}")
    assert recorder.inputs[2] >> 4 == unit


def test_keys(recorder):
    ask(recorder, "10 01AC 0001 02 20FF")
    assert recorder.keys == [32]
    assert recorder.holding[0x1AC] == 0


def test_clock_runs_in_bcd(freezer):
    recorder = Disk250M()
    ask(recorder, "10 0039 0003 06 4559 2330 1125")
    assert recorder.clock == MOMENT
    freezer.tick(20)
    assert ask(recorder, "03 0039 0003") == "03 06 05 00 00 01 12 25"
    recorder.clock, recorder.clock_running = MOMENT, False
    freezer.tick(20)
    assert recorder.clock == MOMENT


@pytest.mark.parametrize(
    ("stamps", "stamp"), [("bcd", "23 59 45 30 11 25"), ("binary", "17 3B 2D 1E 0B 19")]
)
def test_record_layout(recorder, stamps, stamp):
    recorder.stamps = stamps
    recorder.add_record(MOMENT, -12.5, relays=0b1001)
    assert ask(recorder, LAST) == f"04 0C {stamp} 00 00 48 C1 39 00"


def test_cursor_keeps_its_record_while_the_ring_turns(recorder):
    recorder.fill_archive(3000, period=10)
    assert [value_at(recorder, at) for at in (FIRST, NEXT, LAST, PREVIOUS)] == [27, 28, 2999, 2998]
    recorder.add_record(MOMENT, None)
    assert [value_at(recorder, at) for at in (PREVIOUS, LAST)] == [2997, 100000]
    assert (len(recorder.records), recorder.cursor_moves) == (2973, 6)


@pytest.mark.parametrize(
    ("end", "empty", "past_the_end"),
    [
        ("repeat", "00 00 00 00 00 00", "00 00 80 3F 30 00"),
        ("wrap", "00 00 00 00 00 00", "00 00 00 00 30 00"),
        ("filler", "FF FF FF FF FF FF", "FF FF FF FF FF FF"),
        ("exception", "84 02", "84 02"),
    ],
)
def test_archive_ends(recorder, end, empty, past_the_end):
    recorder.archive_end = end
    assert ask(recorder, LAST).endswith(empty)
    recorder.fill_archive(2, period=10)
    ask(recorder, LAST)
    assert ask(recorder, NEXT).endswith(past_the_end)


def test_furnace_follows_the_program(recorder):
    recorder.moving = True
    recorder.program = [(10, 100), (70, 550), (60, 550)]
    recorder.holding[0x09] = 0x0100
    recorder.holding[0x1AB] |= 0x4000
    for _ in range(10):
        recorder.tick(600)
    assert recorder.holding[0x44] == 0x010A
    assert recorder.get_input_float(0) == pytest.approx(550, abs=1)
    assert (recorder.inputs[2], recorder.inputs[3]) == (0x38, 0x0300)
    times = [record.time for record in recorder.records]
    assert len(set(times)) == 100
    assert times == sorted(times)
