"""How the recorder answers the bus."""

from typing import Literal

from ...frames import Parity, Request, exception_pdu
from ..base import Instrument, RefusalError, parse_write, read_reply
from ..words import to_words
from . import memory
from .archive import WINDOW_SIZE, WINDOWS, Archive, ArchiveEnd, Stamps
from .clock import Clock, clock_words, parse_clock

_ARCHIVE_REGISTERS = range(WINDOWS[0], WINDOWS[-1] + WINDOW_SIZE)


class RecorderDialect(Instrument):
    """ASCII only, functions 3, 4 and 16, two memories, and bit masks for exception codes."""

    byte_order = "<"

    def __init__(self, address: int, baudrate: int, parity: Parity) -> None:
        """Start with the factory's memory and an empty archive."""
        super().__init__()
        self.faults_as_exceptions = False
        self.reply_address: Literal["asked", "own"] = "asked"
        self.stamps: Stamps = "bcd"
        self.archive_end: ArchiveEnd = "repeat"
        self.passwords_read = False
        self.firmware_bits_violated = False
        self.invalid_writes: list[int] = []
        self.keys: list[int] = []
        self.cursor_moves = 0
        self._archive = Archive()
        self._clock = Clock()
        self._holding = memory.factory_memory()
        self._status = self._holding[memory.CONTROL] & 0xFF
        self._inputs = {0: 0, 1: 0, memory.STATUS: self._status, memory.PROGRAM_STEP: 0x0100}
        self._unit = memory.unit_of(self._holding)
        self._clock_shown = self._clock_registers()
        self.address = address
        self.baudrate = baudrate
        self.parity = parity
        self.framing = "ascii"

    @property
    def inputs(self) -> dict[int, int]:
        """Return the live input registers; the archive's windows are not among them."""
        self._catch_up()
        return self._inputs

    @property
    def address(self) -> int:
        """Return the address that its register holds; at 0 it obeys every address."""
        return self.holding[memory.LINE] & 0xFF

    @address.setter
    def address(self, address: int) -> None:
        if not 0 <= address <= 127:
            raise ValueError(f"the recorder cannot have address {address}")
        self.holding[memory.LINE] = self.holding[memory.LINE] & 0xFF00 | address

    @property
    def baudrate(self) -> int:
        """Return the speed that its register selects."""
        return memory.BAUDRATES[self.holding[memory.LINE] >> 8]

    @baudrate.setter
    def baudrate(self, baudrate: int) -> None:
        if baudrate not in memory.BAUDRATES:
            raise ValueError(f"the recorder cannot run at {baudrate} baud")
        self.holding[memory.LINE] = memory.BAUDRATES.index(baudrate) << 8 | self.address

    def address_for_reply(self, request: Request) -> int:
        """Return the address asked or its own, which differ only when its own is 0."""
        return self.address if self.reply_address == "own" else request.address

    def _is_addressed(self, request: Request) -> bool:
        return request.framing == "ascii" and self.address in (0, request.address)

    def _may_reply(self, request: Request) -> bool:
        return True

    def _faults(self) -> int:
        return self.inputs[memory.STATUS] >> 8 & memory.FAULT_BITS

    def _answer_damaged(self, request: Request) -> bytes:
        return exception_pdu(request.pdu[0], memory.BAD_CHECKSUM | self._faults())

    def _execute(self, request: Request) -> bytes:
        pdu, faults = request.pdu, self._faults()
        handler = {3: self._read_holding, 4: self._read_inputs, 16: self._write}.get(pdu[0])
        if handler is None:
            raise RefusalError(memory.UNKNOWN_COMMAND | faults)
        if faults and self.faults_as_exceptions:
            raise RefusalError(faults)
        try:
            return handler(pdu)
        except RefusalError as error:
            raise RefusalError(error.code | faults) from None

    def _read_holding(self, pdu: bytes) -> bytes:
        addresses, holding = self._registers_asked(pdu, memory.UNKNOWN_REGISTER), self.holding
        self.passwords_read |= any(address in addresses for address in memory.PASSWORDS)
        self._require(addresses, holding, memory.UNKNOWN_REGISTER)
        return read_reply(3, (holding[address] for address in addresses))

    def _read_inputs(self, pdu: bytes) -> bytes:
        addresses, words = self._registers_asked(pdu, memory.UNKNOWN_REGISTER), dict(self.inputs)
        self._require(addresses, {*words, *_ARCHIVE_REGISTERS}, memory.UNKNOWN_REGISTER)
        for window in WINDOWS:
            if addresses.start < window + WINDOW_SIZE and window < addresses.stop:
                self.cursor_moves += 1
                record = self._archive.read(window, self.stamps, self.archive_end)
                words.update(enumerate(to_words(record), window))
        return read_reply(4, (words[address] for address in addresses))

    def _write(self, pdu: bytes) -> bytes:
        if (write := parse_write(pdu)) is None:
            raise RefusalError(memory.UNKNOWN_REGISTER)
        registers = dict(enumerate(write.words, write.address))
        self._require(registers, self.holding, memory.UNKNOWN_REGISTER)
        # No exception bit stands for a bad value, so such a write can only be dropped.
        if invalid := self._invalid_registers(registers):
            self.invalid_writes += invalid
            return pdu[:5]
        if (key := registers.pop(memory.KEYPAD, 0) >> 8) and not self.ignore_writes:
            self.keys.append(key)
        changes = {address: word ^ self._holding[address] for address, word in registers.items()}
        self.firmware_bits_violated |= bool(changes.get(memory.OPTIONS, 0) & memory.FIRMWARE_BITS)
        self._store(
            {
                address: self._holding[address] ^ changed & self._writable_bits(address)
                for address, changed in changes.items()
            }
        )
        return pdu[:5]

    def _invalid_registers(self, registers: dict[int, int]) -> list[int]:
        invalid = [at for at, word in registers.items() if not memory.is_valid(at, word)]
        if parse_clock(registers.get(at, self._holding[at]) for at in memory.CLOCK) is None:
            invalid += [at for at in memory.CLOCK if at in registers]
        return invalid

    def _writable_bits(self, address: int) -> int:
        if address in memory.READ_ONLY:
            return 0
        if address == memory.OPTIONS:
            return 0xFFFF & ~memory.FIRMWARE_BITS
        if address == memory.CONTROL:
            remote = self._holding[memory.OPTIONS] & memory.REMOTE_RELAYS
            return 0xFF00 | (memory.RELAY_BITS if remote else 0)
        return 0xFFFF

    def _catch_up(self) -> None:
        super()._catch_up()
        self._mirror_status()
        self._show_clock()

    def _mirror_status(self) -> None:
        """Keep the faults and the relay byte equal in both memories, whichever was changed."""
        holding, status = self._holding, self._inputs[memory.STATUS]
        in_holding = (holding[memory.KEYPAD] & 0xFF) << 8 | holding[memory.CONTROL] & 0xFF
        changed = in_holding ^ self._status
        status = status & ~changed | in_holding & changed
        if (unit := memory.unit_of(holding)) != self._unit:
            self._unit = unit
            status = status & ~memory.UNIT_BITS | unit << 4
        self._status = self._inputs[memory.STATUS] = status
        holding[memory.CONTROL] = holding[memory.CONTROL] & 0xFF00 | status & 0xFF
        holding[memory.KEYPAD] = status >> 8

    def _clock_registers(self) -> tuple[int, ...]:
        return tuple(self._holding[address] for address in memory.CLOCK)

    def _show_clock(self) -> None:
        """Set the clock if its registers were changed. An invalid time stays in them as is."""
        if (words := self._clock_registers()) != self._clock_shown:
            if (moment := parse_clock(words)) is None:
                return
            self._clock.set(moment)
        self._clock_shown = clock_words(self._clock.now())
        self._holding.update(zip(memory.CLOCK, self._clock_shown, strict=True))
