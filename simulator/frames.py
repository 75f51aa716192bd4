"""Modbus RTU and ASCII frames and their checksums."""

from dataclasses import dataclass
from typing import Literal

type Framing = Literal["rtu", "ascii"]
type Parity = Literal["none", "even", "odd"]

BROADCAST = 0
LINE_FEED = 0x0A
EXCEPTION_BIT = 0x80


@dataclass(frozen=True, slots=True)
class Request:
    """One frame from the master. A damaged one is not `intact`, and may have no PDU."""

    address: int
    pdu: bytes
    framing: Framing
    length: int
    delimiter: int = LINE_FEED
    intact: bool = True


def _crc_of_byte(crc: int) -> int:
    for _ in range(8):
        crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return crc


_CRC_TABLE = tuple(_crc_of_byte(byte) for byte in range(256))


def crc16(data: bytes) -> int:
    """Return the RTU checksum; it is 0 over a frame that ends in its own checksum."""
    crc = 0xFFFF
    for byte in data:
        crc = (crc >> 8) ^ _CRC_TABLE[(crc ^ byte) & 0xFF]
    return crc


def lrc(data: bytes) -> int:
    """Return the ASCII checksum; it is 0 over a frame that ends in its own checksum."""
    return -sum(data) & 0xFF


def encode(framing: Framing, address: int, pdu: bytes) -> bytes:
    """Return the frame as it travels on the wire."""
    body = bytes([address]) + pdu
    if framing == "rtu":
        return body + crc16(body).to_bytes(2, "little")
    return f":{body.hex().upper()}{lrc(body):02X}\r\n".encode()


def exception_pdu(function: int, code: int) -> bytes:
    """Return the PDU that refuses a request."""
    return bytes([function | EXCEPTION_BIT, code])
