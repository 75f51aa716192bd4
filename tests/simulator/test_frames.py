"""Checksums, and finding requests in a byte stream."""

from random import Random

import pytest

from simulator.frames import crc16, encode
from simulator.request_finder import RequestFinder

from .talk import ascii_frame, rtu


def intact(finder, data):
    return [(found.address, found.pdu.hex()) for found, _ in finder.feed(data) if found.intact]


def test_lrc_of_the_recorder_manual():
    assert encode("ascii", 2, bytes.fromhex("0100000008")) == b":020100000008F5\r\n"


def test_crc_check_value():
    assert crc16(b"123456789") == 0x4B37


@pytest.mark.parametrize("framer", [rtu, ascii_frame])
@pytest.mark.parametrize("pdu", ["0300c80002", "11", "1000240002044148ffff", "0800030d00"])
@pytest.mark.parametrize("address", [1, ord(":")])
def test_request_arriving_byte_by_byte(framer, pdu, address):
    finder = RequestFinder()
    found = [each for byte in framer(address, pdu) for each in intact(finder, bytes([byte]))]
    assert found == [(address, pdu)]


@pytest.mark.parametrize("garbage", [b":01", b"\x01\x10\0\0\0\x70\xe0", Random(1).randbytes(2000)])
def test_requests_behind_garbage(garbage):
    finder = RequestFinder()
    assert intact(finder, garbage) == []
    stream = rtu(1, "11") + ascii_frame(2, "0b") + rtu(3, "2b0e0100")
    assert intact(finder, stream) == [(1, "11"), (2, "0b"), (3, "2b0e0100")]
