"""The wire: who is on it, who answers a request, and which fault strikes it."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from .faults import MIXED_FAULTS, ExceptionReply, Fault, LostRequest
from .frames import Framing, Parity, Request
from .instruments.base import Instrument

_NO_FAULT = Fault()


class LineSettings(NamedTuple):
    """The speed and character format in which the master sends."""

    baudrate: int
    parity: Parity
    bytesize: int = 8


class Answer(NamedTuple):
    """What one instrument says to a request."""

    instrument: Instrument
    address: int
    pdu: bytes


@dataclass(frozen=True, slots=True)
class LogEntry:
    """One request, from its first byte to the end of the exchange, in monotonic time."""

    time: float
    end: float
    address: int
    framing: Framing
    pdu: bytes
    answered: bool


@dataclass(slots=True)
class _Injection:
    fault: Fault
    address: int | None
    function: int | None
    remaining: int

    def matches(self, request: Request) -> bool:
        return self.address in (None, request.address) and self.function in (None, request.pdu[0])


class Line:
    """One half-duplex RS-485 wire. Masters reach it through a port."""

    def __init__(
        self,
        instruments: Iterable[Instrument],
        turnaround: float = 0.005,
        timed: bool = True,
        *,
        echo: bool = False,
        keep_history: bool = True,
    ) -> None:
        """Put the instruments on a quiet wire."""
        self.instruments = instruments if isinstance(instruments, list) else list(instruments)
        self.turnaround = turnaround
        self.timed = timed
        self.echo = echo
        self.keep_history = keep_history
        self.before_request: Callable[[int, bytes], object] | None = None
        self.log: list[LogEntry] = []
        self.silence_violations = 0
        self.faults_applied = 0
        self.busy_until = float("-inf")
        self.noisy = False
        self.noise_listeners: list[Callable[[], None]] = []
        self.random = Random(0)
        self.cache_seconds = 0.0
        self.cache: dict[tuple[int, bytes], tuple[float, list[Answer]]] = {}
        self._injections: list[_Injection] = []
        self._fault_rate = 0.0
        self._fault_choices: Sequence[Fault] = MIXED_FAULTS

    def inject(
        self, fault: Fault, address: int | None = None, function: int | None = None, count: int = 1
    ) -> None:
        """Apply the fault to the next `count` matching requests, one fault a request."""
        if count > 0:
            self._injections.append(_Injection(fault, address, function, count))

    def random_faults(
        self, rate: float, seed: int = 0, faults: Sequence[Fault] | None = None
    ) -> None:
        """Apply one of the faults to this share of all requests; a rate of 0 ends that."""
        self.random.seed(seed)
        self._fault_rate = rate
        self._fault_choices = faults or MIXED_FAULTS

    def clear_faults(self) -> None:
        """Withdraw the injected faults that have not struck yet, and the random ones."""
        self._injections.clear()
        self._fault_rate = 0.0

    def start_noise(self, seed: int = 0) -> None:
        """Flood the wire: masters receive random bytes, and instruments understand nothing."""
        self.random.seed(seed)
        self.noisy = True
        for listener in self.noise_listeners:
            listener()

    def stop_noise(self) -> None:
        """Let the wire fall quiet."""
        self.noisy = False

    def character_time(self, settings: LineSettings) -> float:
        """Return the seconds that one character takes."""
        return 11 / settings.baudrate if self.timed else 0.0

    def carry(self, request: Request, settings: LineSettings) -> tuple[list[Answer], Fault]:
        """Let the instruments hear a request; return their answers and the fault to apply."""
        fault = _NO_FAULT
        if request.intact:
            if self.before_request is not None:
                self.before_request(request.address, request.pdu)
            fault = self._pick_fault(request)
        if self.noisy or isinstance(fault, LostRequest):
            return [], fault
        refusal = fault.code if isinstance(fault, ExceptionReply) else None
        key, now = (request.address, request.pdu), time.monotonic()
        is_read = request.pdu[:1] in (b"\1", b"\2", b"\3", b"\4")
        is_cached = self.cache_seconds and refusal is None and is_read
        if is_cached and key in self.cache and now < self.cache[key][0] + self.cache_seconds:
            return self.cache[key][1], fault
        answers = []
        for instrument in self.instruments:
            if not instrument.hears(request, *settings):
                continue
            # Taken first: a change of address is answered from the old one.
            address = instrument.address_for_reply(request)
            if (pdu := instrument.answer(request, refusal, self.keep_history)) is not None:
                answers.append(Answer(instrument, address, pdu))
        if is_cached and answers:
            self.cache[key] = now, answers
        return answers, fault

    def _pick_fault(self, request: Request) -> Fault:
        for injection in self._injections:
            if injection.matches(request):
                injection.remaining -= 1
                if not injection.remaining:
                    self._injections.remove(injection)
                self.faults_applied += 1
                return injection.fault
        if self._fault_rate and self.random.random() < self._fault_rate:
            self.faults_applied += 1
            return self.random.choice(self._fault_choices)
        return _NO_FAULT
