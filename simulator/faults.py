"""What can go wrong with one exchange."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from .frames import EXCEPTION_BIT, Framing


class Burst(NamedTuple):
    """Bytes that reach the master together, after a pause on the wire."""

    data: bytes
    pause: float = 0.0


@dataclass(frozen=True, slots=True)
class Reply:
    """An instrument's answer, and how the master's port would frame it."""

    address: int
    pdu: bytes
    framing: Framing
    encode: Callable[[int, bytes], bytes]

    @property
    def frame(self) -> bytes:
        """Return the undamaged frame."""
        return self.encode(self.address, self.pdu)


class Fault:
    """The base of all faults; by itself, an exchange in which nothing goes wrong."""

    # A Modbus TCP gateway checks the CRC, and passes on nothing that fails it.
    breaks_checksum = False

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Return what the master receives in place of the reply."""
        return [Burst(reply.frame)]


@dataclass(frozen=True)
class LostRequest(Fault):
    """No instrument hears the request."""


@dataclass(frozen=True)
class ExceptionReply(Fault):
    """The instrument refuses the request with this code, and does not execute it."""

    code: int


@dataclass(frozen=True)
class Late(Fault):
    """The reply, made at once, is sent this much later; that instrument's next ones wait."""

    seconds: float


@dataclass(frozen=True)
class LostReply(Fault):
    """The request is executed, but its reply never arrives."""

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Send nothing."""
        return []


@dataclass(frozen=True)
class Doubled(Fault):
    """The reply arrives twice, back to back unless an adapter holds the copy for a while."""

    pause: float = 0.0

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Without a pause, one burst: a real master would see no silence between the two."""
        if self.pause:
            return [Burst(reply.frame), Burst(reply.frame, self.pause)]
        return [Burst(reply.frame * 2)]


@dataclass(frozen=True)
class BadChecksum(Fault):
    """A data bit is flipped, so a master that skips the check gets a wrong value."""

    breaks_checksum = True

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Send the changed data with the checksum of the true data."""
        changed = reply.encode(reply.address, reply.pdu[:-1] + bytes([reply.pdu[-1] ^ 0x10]))
        tail = 2 if reply.framing == "rtu" else 4
        return [Burst(changed[:-tail] + reply.frame[-tail:])]


@dataclass(frozen=True)
class Cut(Fault):
    """Only the first `keep` bytes arrive; by default, half the frame."""

    keep: int | None = None
    breaks_checksum = True

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Send the head of the frame."""
        frame = reply.frame
        return [Burst(frame[: len(frame) // 2 if self.keep is None else self.keep])]


@dataclass(frozen=True)
class NoiseBefore(Fault):
    """Random bytes run straight into the reply."""

    n: int = 8

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Send noise, then the frame."""
        return [Burst(random.randbytes(self.n) + reply.frame)]


@dataclass(frozen=True)
class NoiseAfter(Fault):
    """Random bytes follow straight after the reply."""

    n: int = 8

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Send the frame, then noise."""
        return [Burst(reply.frame + random.randbytes(self.n))]


@dataclass(frozen=True)
class Pieces(Fault):
    """The reply arrives `size` bytes at a time, `gap` seconds apart."""

    gap: float = 0.03
    size: int = 8

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Send one burst a piece."""
        frame = reply.frame
        return [
            Burst(frame[start : start + self.size], self.gap if start else 0.0)
            for start in range(0, len(frame), self.size)
        ]


@dataclass(frozen=True)
class WrongCount(Fault):
    """A valid frame with one register too many, or with a write's echo off by one."""

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Send the changed PDU under a good checksum."""
        pdu = bytearray(reply.pdu)
        if pdu[0] in (1, 2, 3, 4):
            pdu[1:2] = bytes([pdu[1] + 2, 0xDE, 0xAD])
        elif pdu[0] in (5, 6, 15, 16):
            pdu[-1] ^= 1
        else:
            pdu += b"\xde\xad"
        return [Burst(reply.encode(reply.address, bytes(pdu)))]


@dataclass(frozen=True)
class WrongFunction(Fault):
    """A valid frame that answers another function."""

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Swap in a function whose replies have the same shape, where there is one."""
        function = {3: 4, 6: 16, 16: 6}.get(reply.pdu[0] & ~EXCEPTION_BIT, 3)
        pdu = bytes([function | reply.pdu[0] & EXCEPTION_BIT]) + reply.pdu[1:]
        return [Burst(reply.encode(reply.address, pdu))]


@dataclass(frozen=True)
class WrongAddress(Fault):
    """A valid frame from another address.

    The default is an address that no instrument can have. With a real one, the frame could equal an
    awaited reply, and no master could detect that.
    """

    address: int = 250

    def transmit(self, reply: Reply, random: Random) -> list[Burst]:
        """Send the true PDU under the other address."""
        return [Burst(reply.encode(self.address, reply.pdu))]


# Only temporary exceptions: after "illegal address", a master is right to stop asking.
MIXED_FAULTS: tuple[Fault, ...] = (
    LostRequest(),
    LostReply(),
    Late(0.05),
    Late(0.3),
    Doubled(),
    BadChecksum(),
    Cut(),
    NoiseBefore(),
    NoiseAfter(),
    Pieces(),
    WrongCount(),
    WrongFunction(),
    WrongAddress(),
    ExceptionReply(4),
    ExceptionReply(6),
)
