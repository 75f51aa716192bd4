"""What every simulated device has: memory, a request history, and options that tests set."""

import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Container, Iterable, Iterator
from typing import ClassVar, NamedTuple

from ..frames import BROADCAST, LINE_FEED, Framing, Parity, Request, exception_pdu
from .words import ByteOrder, float_words, to_bytes, to_words, words_float

ILLEGAL_FUNCTION = 1
ILLEGAL_ADDRESS = 2
ILLEGAL_VALUE = 3
DEVICE_FAILURE = 4

_LONGEST_FRAME = 255
_MOST_REGISTERS = {"rtu": 125, "ascii": 61}


class RefusalError(Exception):
    """The request is answered with this exception code."""

    def __init__(self, code: int) -> None:
        """Keep the code."""
        super().__init__(code)
        self.code = code


class Write(NamedTuple):
    """A write request; for function 15, the words are the bits."""

    function: int
    address: int
    words: tuple[int, ...]


def parse_write(pdu: bytes) -> Write | None:
    """Return what a well-formed write request asks for."""
    function, data = pdu[0], pdu[6:]
    if function not in (5, 6, 15, 16) or len(pdu) < 5:
        return None
    start, count = to_words(pdu[1:5])
    if function in (5, 6):
        return Write(function, start, (count,)) if len(pdu) == 5 else None
    size = 2 * count if function == 16 else (count + 7) // 8
    if not count or len(data) != size or pdu[5] != size:
        return None
    if function == 16:
        return Write(function, start, to_words(data))
    return Write(function, start, tuple(data[n // 8] >> n % 8 & 1 for n in range(count)))


class Instrument(ABC):
    """A device on the line. Set `holding` to act as its front panel; that is not checked."""

    byte_order: ClassVar[ByteOrder] = ">"

    address: int
    baudrate: int
    parity: Parity
    framing: Framing

    def __init__(self) -> None:
        """Start switched on, at rest and with empty memory."""
        self.powered = True
        self.is_mute = False
        self.moving = False
        self.requests: list[bytes] = []
        self.writes: list[Write] = []
        self.refused: set[int] = set()
        self.failing_reads: dict[tuple[int, int], int | None] = {}
        self.ignore_writes = False
        self.write_delay = 0.0
        self.bytesize = 8
        self.deaf_for = 0.0
        self.known_functions: Container[int] | None = None
        self._deaf_until = 0.0
        self._holding: dict[int, int] = {}
        self._delayed: deque[tuple[float, dict[int, int]]] = deque()
        self._elapsed = 0.0

    @property
    def holding(self) -> dict[int, int]:
        """Return the holding registers, as words with the first byte on the wire high."""
        self._catch_up()
        return self._holding

    @holding.setter
    def holding(self, registers: dict[int, int]) -> None:
        self._holding = registers

    def get_float(self, address: int) -> float:
        """Return the float at a holding register, in this model's byte order."""
        holding = self.holding
        return words_float((holding[address], holding[address + 1]), self.byte_order)

    def set_float(self, address: int, value: float) -> None:
        """Put a float into two holding registers, in this model's byte order."""
        self.holding.update(enumerate(float_words(value, self.byte_order), address))

    @property
    def settled_holding(self) -> dict[int, int]:
        """Return the holding registers as they will be once the lagging writes have landed."""
        return self.holding | {at: word for _, each in self._delayed for at, word in each.items()}

    def finish_writes(self) -> None:
        """Let the writes that lag behind `write_delay` land now."""
        while self._delayed:
            self._holding.update(self._delayed.popleft()[1])

    def tick(self, seconds: float) -> None:
        """Let the process run for that long, if the instrument is `moving`."""
        if self.moving and self.powered:
            self._elapsed += seconds
            self._move(seconds)

    def hears(self, request: Request, baudrate: int, parity: Parity, bytesize: int = 8) -> bool:
        """Tell whether this instrument makes out the frame and takes it as its own."""
        return (
            self.powered
            and self._is_addressed(request)
            and (self.framing, self.baudrate, self.parity) == (request.framing, baudrate, parity)
            and bytesize == self.bytesize
            and time.monotonic() >= self._deaf_until
            and request.length <= _LONGEST_FRAME
            and (request.framing == "rtu" or request.delimiter == self._ascii_delimiter())
        )

    def address_for_reply(self, request: Request) -> int:
        """Return the address that the reply will carry."""
        return request.address

    def answer(
        self, request: Request, refusal: int | None = None, keep_history: bool = True
    ) -> bytes | None:
        """Act on a request that it hears, or refuse it with that code; return the reply's PDU."""
        if not request.intact:
            return self._answer_damaged(request)
        if keep_history:
            self.requests.append(request.pdu)
            if write := parse_write(request.pdu):
                self.writes.append(write)
        for place in self.failing_reads.keys() & _places_read(request.pdu):
            if (refusal := self.failing_reads[place]) is None:
                return None
        if self.known_functions is not None and request.pdu[0] not in self.known_functions:
            return None
        self._deaf_until = time.monotonic() + self.deaf_for
        reply = self._answer(request, refusal)
        return None if self.is_mute else reply

    def fail_reads(self, function: int, addresses: Iterable[int], code: int | None) -> None:
        """Refuse reads that touch these addresses with the code; with None, ignore them."""
        self.failing_reads.update({(function, address): code for address in addresses})

    def _is_addressed(self, request: Request) -> bool:
        return request.address in (self.address, BROADCAST) or not request.intact

    def _ascii_delimiter(self) -> int:
        return LINE_FEED

    def _answer_damaged(self, request: Request) -> bytes | None:
        return None

    def _answer(self, request: Request, refusal: int | None) -> bytes | None:
        if refusal is not None:
            reply: bytes | None = exception_pdu(request.pdu[0], refusal)
        else:
            try:
                reply = self._execute(request)
            except RefusalError as error:
                reply = exception_pdu(request.pdu[0], error.code)
        return reply if self._may_reply(request) else None

    def _may_reply(self, request: Request) -> bool:
        return request.address != BROADCAST or self.address == BROADCAST

    @abstractmethod
    def _execute(self, request: Request) -> bytes | None:
        """Return the reply's PDU, or raise `RefusalError`."""

    @abstractmethod
    def _move(self, seconds: float) -> None:
        """Advance the process and the outputs that follow it."""

    def _registers_asked(self, pdu: bytes, code: int = ILLEGAL_VALUE) -> range:
        """Return the registers of a read, refusing with `code` one that cannot be answered."""
        if len(pdu) != 5:
            raise RefusalError(code)
        start, count = to_words(pdu[1:])
        if not 1 <= count <= _MOST_REGISTERS[self.framing]:
            raise RefusalError(code)
        return range(start, start + count)

    def _require(self, addresses: Iterable[int], memory: Container[int], code: int) -> None:
        """Refuse with `code` unless this firmware has all of those addresses."""
        if any(address not in memory or address in self.refused for address in addresses):
            raise RefusalError(code)

    def _store(self, registers: dict[int, int]) -> None:
        """Store a write, subject to `ignore_writes` and `write_delay`."""
        if not self.ignore_writes:
            self._delayed.append((time.monotonic() + self.write_delay, registers))
            self._catch_up()

    def _catch_up(self) -> None:
        """Bring the memory up to the present; done on access, so that no timer is needed."""
        while self._delayed and self._delayed[0][0] <= time.monotonic():
            self._holding.update(self._delayed.popleft()[1])


def _places_read(pdu: bytes) -> Iterator[tuple[int, int]]:
    if pdu[0] in (1, 2, 3, 4) and len(pdu) == 5:
        start, count = to_words(pdu[1:])
        yield from ((pdu[0], address) for address in range(start, start + count))


def read_reply(function: int, words: Iterable[int]) -> bytes:
    """Return the PDU that answers a register read."""
    data = to_bytes(words)
    return bytes([function, len(data)]) + data
