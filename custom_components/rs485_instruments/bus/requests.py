"""Modbus requests, each with the shape of the reply that answers it."""

import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from .settings import LineSettings

EXCEPTION_FLAG = 0x80
BROADCAST = 0
LINE_FEED = 0x0A
_GATEWAY_CODES = (0x0A, 0x0B)


class Framing(StrEnum):
    """The transmission mode on a serial line."""

    RTU = "rtu"
    ASCII = "ascii"


@dataclass(frozen=True, slots=True)
class Request:
    """A PDU to send, and what its reply's PDU looks like."""

    pdu: bytes
    reply_start: bytes
    reply_sizes: tuple[int, ...] = ()
    """The possible lengths; none where the reply's second byte counts the rest."""
    longest_reply: int = 0
    """For a counted reply, the length to allow time for."""
    changes: bool = False
    """It alters the instrument, so a read-only bus does not send it."""
    always_differs: bool = False
    """Its reply never equals the one before, so an equal frame is a duplicate."""
    may_repeat: bool = False
    """A read that may be repeated without waiting out a duplicate of its last reply."""
    may_be_refused: bool = False
    """An exception reply is expected, and is not reported as a failure."""

    @property
    def function(self) -> int:
        return self.pdu[0]

    @property
    def is_read(self) -> bool:
        return self.pdu[0] <= 4

    @property
    def is_mirrored(self) -> bool:
        """Whether the reply may be identical to the request, and so look like an echo."""
        return self.accepts(self.pdu)

    @property
    def passes_gateways(self) -> bool:
        """Every gateway forwards reads and writes; some answer the other functions themselves."""
        return self.pdu[0] in (1, 2, 3, 4, 5, 6, 15, 16)

    @property
    def place(self) -> bytes:
        """Its function and first address."""
        return self.pdu[:3]

    @property
    def reply_size(self) -> int:
        return max(self.reply_sizes, default=self.longest_reply)

    def accepts(self, pdu: bytes) -> bool:
        """Whether the PDU could be this request's reply, or its refusal."""
        if len(pdu) < 2:
            return False
        if pdu[0] == self.function | EXCEPTION_FLAG:
            return len(pdu) == 2
        return pdu.startswith(self.reply_start) and len(pdu) in (self.reply_sizes or (pdu[1] + 2,))

    def resembles(self, other: Request) -> bool:
        """Whether a good reply to one could pass for a good reply to the other."""
        return self.reply_start.startswith(other.reply_start) or other.reply_start.startswith(
            self.reply_start
        )


@dataclass(frozen=True, slots=True)
class Peer:
    """An instrument as the bus sees it."""

    address: int
    framing: Framing = Framing.RTU
    markers: tuple[Request, ...] = ()
    """Harmless requests whose replies differ, sent after a timeout; see `ledger`."""
    reply_time: float = 0.1
    delimiter: int = LINE_FEED
    forget_after: float = math.inf
    """When to stop expecting a reply, for a device that may ignore every marker."""
    may_reply_as_zero: bool = False
    line: LineSettings | None = None
    """The device's own speed and parity, while a change of the bus's settings is unfinished."""
    short_timeout: bool = False
    """Use the shortest timeout: most scanned addresses are empty."""
    pause: float = 0.0
    """Seconds that the device needs after its reply before it can take the next request."""


def is_gateway_report(pdu: bytes) -> bool:
    """Whether this is a Modbus TCP gateway's exception 0x0A or 0x0B: no device answered."""
    return len(pdu) == 2 and bool(pdu[0] & EXCEPTION_FLAG) and pdu[1] in _GATEWAY_CODES


def read(function: int, address: int, count: int) -> Request:
    """Read coils (1), discrete inputs (2), holding (3) or input registers (4)."""
    size = (count + 7) // 8 if function <= 2 else count * 2
    return Request(
        struct.pack(">BHH", function, address, count), bytes((function, size)), (size + 2,)
    )


def values_read(reply: bytes, count: int) -> tuple[int, ...]:
    """The registers or bits in the reply to `read`."""
    if reply[0] <= 2:
        bits = int.from_bytes(reply[2:], "little")
        return tuple(bits >> index & 1 for index in range(count))
    return struct.unpack_from(f">{count}H", reply, 2)


def write(function: int, address: int, values: Sequence[int]) -> Request:
    """Write one coil (5 or 15), one register (6) or several (16)."""
    if function == 16:
        count = len(values)
        pdu = struct.pack(f">BHHB{count}H", 16, address, count, count * 2, *values)
    else:
        (value,) = values
        if function == 15:
            pdu = struct.pack(">BHHBB", 15, address, 1, 1, value)
        else:
            pdu = struct.pack(">BHH", function, address, value * 0xFF00 if function == 5 else value)
    return Request(pdu, pdu[:5], (5,), changes=True)


def report_identity() -> Request:
    """Function 17."""
    return Request(b"\x11", b"\x11", longest_reply=40)
