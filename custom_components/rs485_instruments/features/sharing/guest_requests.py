"""What a guest's request asks for, and the exception codes that we answer with ourselves."""

import struct
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from ...bus import Request, requests
from ...errors import Rejected
from ...instruments.writing.order import Ticket
from ...registers.model import Cell, Table

_MOST = {1: 2000, 2: 2000, 3: 125, 4: 125, 15: 1968, 16: 123}
_COIL_VALUES = {0x0000: 0, 0xFF00: 1}
_ADDRESSES = 0x10000


class ExceptionCode(IntEnum):
    FUNCTION = 1
    ADDRESS = 2
    VALUE = 3
    FAILURE = 4
    BUSY = 6
    PORT_DOWN = 0x0A
    SILENT = 0x0B


class Denied(Rejected):
    """We answer with this code, and the request does not reach the line."""

    def __init__(self, code: ExceptionCode, key: str) -> None:
        super().__init__(key)
        self.code = code


class GuestFrame(NamedTuple):
    """A request as it came in."""

    host: str
    transaction: int
    unit: int
    pdu: bytes
    time: float
    ticket: Ticket


class GuestRequest(NamedTuple):
    request: Request
    table: Table = Table.HOLDING
    addresses: range = range(0)
    values: tuple[int, ...] = ()
    """What a write puts there."""

    @property
    def cells(self) -> list[Cell]:
        return [(self.table, address) for address in self.addresses]


def busy_code(pdu: bytes) -> ExceptionCode:
    """Guests repeat a request after "busy", and a write could then undo a later "off"."""
    return ExceptionCode.FAILURE if pdu[0] in (5, 6, 15, 16) else ExceptionCode.BUSY


def exception(pdu: bytes, code: int) -> bytes:
    return bytes((pdu[0] | requests.EXCEPTION_FLAG, code))


def parse(pdu: bytes) -> GuestRequest:
    """Accept reads, writes and function 17.

    Other functions could silence an instrument, or have replies that we cannot tell apart.
    """
    if pdu == requests.report_identity().pdu:
        question = GuestRequest(requests.report_identity())
    elif pdu[0] in (5, 6, *_MOST):
        question = _read_or_write(pdu)
    else:
        raise Denied(ExceptionCode.FUNCTION, "guest_function")
    if question.addresses.stop > _ADDRESSES:
        raise Denied(ExceptionCode.ADDRESS, "guest_malformed")
    request = replace(question.request, may_be_refused=True, may_repeat=question.request.is_read)
    return question._replace(request=request)


def _read_or_write(pdu: bytes) -> GuestRequest:
    if len(pdu) >= 5:
        (function, first, number), data = struct.unpack_from(">BHH", pdu), pdu[5:]
        write = Request(pdu, pdu[:5], (5,), changes=True)
        one, many = range(first, first + 1), range(first, first + number)
        size = (number + 7) // 8 if function == 15 else number * 2
        fits = 1 <= number <= _MOST.get(function, 0)
        is_whole = fits and len(data) == size + 1 and data[0] == size
        if function <= 4 and fits and not data:
            return GuestRequest(requests.read(function, first, number), Table(function), many)
        if function == 5 and number in _COIL_VALUES and not data:
            return GuestRequest(write, Table.COIL, one, (_COIL_VALUES[number],))
        if function == 6 and not data:
            return GuestRequest(write, Table.HOLDING, one, (number,))
        if function in (15, 16) and is_whole:
            table = Table.COIL if function == 15 else Table.HOLDING
            return GuestRequest(
                write, table, many, requests.values_read(bytes([table]) + data, number)
            )
    raise Denied(ExceptionCode.VALUE, "guest_malformed")
