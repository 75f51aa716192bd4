"""Registers as 16-bit words, first byte high, and the values they hold."""

import struct
from collections.abc import Iterable
from typing import Literal

type ByteOrder = Literal[">", "<"]


def to_words(data: bytes) -> tuple[int, ...]:
    """Return the words that these bytes make on the wire."""
    return struct.unpack_from(f">{len(data) // 2}H", data)


def to_bytes(words: Iterable[int]) -> bytes:
    """Return the bytes that these words make on the wire."""
    return b"".join(word.to_bytes(2) for word in words)


def float_words(value: float, order: ByteOrder = ">") -> tuple[int, ...]:
    """Return the two registers that hold a float."""
    return to_words(struct.pack(f"{order}f", value))


def words_float(words: Iterable[int], order: ByteOrder = ">") -> float:
    """Return the float that two registers hold."""
    return float(struct.unpack(f"{order}f", to_bytes(words))[0])


def bit_mask(bits: Iterable[bool]) -> int:
    """Return the bits as a number, the first one lowest."""
    return sum(bit << place for place, bit in enumerate(bits))
