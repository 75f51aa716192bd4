"""ПКЦ-1111, a universal panel meter with two relays."""

import math
from collections.abc import Iterator

from ..frames import Framing, Parity
from .avtomatika import PERMISSIONS, AvtomatikaInstrument
from .process import ABOVE, BELOW, DelayedRelay, output_current, tripped, wave
from .settings import ONLY_6, Setting, integer, real, span
from .words import bit_mask

_RESET_LOCK, _RELAY_LOCK, _OUTPUT_LOCK, _INPUT_LOCK, _LINE_LOCK = 1, 2, 3, 4, 5
_RELAYS = (0x07, 0x0E)
_SHOWN_LOW, _SHOWN_HIGH, _MODE, _ROOT, _RANGE, _SENSOR = 0x80, 0x82, 0x84, 0x88, 0x89, 0x8C
_FACTORY_RESET, _OUTPUT_RANGE, _OUTPUT_LOW, _OUTPUT_HIGH = 0x90, 0x91, 0x92, 0x94
_ERROR, _RESULT, _CURRENT, _RELAY_STATE = 0xAF, 0xB0, 0xB4, 0xB6
_VOLTAGE_MODE, _CURRENT_MODE, _RESISTANCE_MODE, _RTD_MODE = range(4)
# Where a mode allows fewer codes than the register as a whole.
_HIGHEST_CODES = {
    (_CURRENT_MODE, _RANGE): 4,
    (_RESISTANCE_MODE, _RANGE): 1,
    (_RTD_MODE, _SENSOR): 4,
}
_UNSCALED_SPANS = {_VOLTAGE_MODE: (0, 1000), _CURRENT_MODE: (4, 20), _RESISTANCE_MODE: (0, 400)}
_LINE_REGISTERS = span(0x00, 0x04)
_SERVICE = (*span(0x70, 0x78), *span(0xA2, 0xA4), 0xAD, 0xAE, 0xB2, 0xB3)


def _settings() -> Iterator[Setting]:
    yield integer(0x05, 0, 4, 1, _INPUT_LOCK)
    yield integer(PERMISSIONS, 0, 0, 0b111111, _LINE_LOCK)
    for base, function, setpoint in zip(_RELAYS, (ABOVE, BELOW), (66, 60), strict=True):
        yield integer(base, 0, 2, function, _RELAY_LOCK)
        yield integer(base + 1, 0, 2, 0, _RELAY_LOCK)
        yield integer(base + 2, 0, 255, 0, _RELAY_LOCK)
        yield real(base + 3, -math.inf, math.inf, setpoint, _RELAY_LOCK)
        yield real(base + 5, -math.inf, math.inf, 0.5, _RELAY_LOCK)
    yield real(0x7A, 10, 2000, 100, _INPUT_LOCK)
    yield real(0x7C, -1999, 9999, 4, _INPUT_LOCK)
    yield real(0x7E, -1999, 9999, 20, _INPUT_LOCK)
    yield real(_SHOWN_LOW, -1999, 9999, 0, _INPUT_LOCK)
    yield real(_SHOWN_HIGH, -1999, 9999, 100, _INPUT_LOCK)
    yield integer(_MODE, 0, 5, _RTD_MODE, _INPUT_LOCK, functions=ONLY_6)
    yield integer(_ROOT, 0, 1, 0, _INPUT_LOCK)
    yield integer(_RANGE, 0, 5, 0, _INPUT_LOCK)
    yield integer(0x8A, 0, 1, 1, _INPUT_LOCK)
    yield integer(0x8B, 0, 1, 1, _INPUT_LOCK)
    yield integer(_SENSOR, 0, 12, 0, _INPUT_LOCK)
    yield integer(0x8D, 0, 30, 10, _INPUT_LOCK)
    yield integer(0x8E, 0, 1, 0, _INPUT_LOCK, functions=ONLY_6)
    yield integer(0x8F, 1, 100, 5, _INPUT_LOCK, functions=ONLY_6)
    yield integer(_FACTORY_RESET, 0, 0, 0, _RESET_LOCK, functions=ONLY_6)
    yield integer(_OUTPUT_RANGE, 0, 2, 2, _OUTPUT_LOCK)
    yield real(_OUTPUT_LOW, -1999, 9999, 0, _OUTPUT_LOCK)
    yield real(_OUTPUT_HIGH, -1999, 9999, 200, _OUTPUT_LOCK)


class Pkc1111(AvtomatikaInstrument):
    """Takes any change of mode; `settings_valid` tells whether the codes under it still fit."""

    speaks_ascii = True
    line_lock = _LINE_LOCK
    type_byte = 0x44
    identity_text = "ПКЦ-1111 V06.07.03"

    def __init__(
        self,
        address: int = 1,
        framing: Framing = "rtu",
        *,
        baudrate: int = 9600,
        parity: Parity = "none",
    ) -> None:
        """Create the meter, reading an RTD."""
        super().__init__(address, baudrate, parity, settings=_settings(), service=_SERVICE)
        self.framing = framing
        self.factory_resets = 0
        self.reset_restores_line = False
        self._relays = [DelayedRelay() for _ in _RELAYS]
        self._holding.update({_ERROR: 0, _RELAY_STATE: 0})
        self._move(0)

    @property
    def settings_valid(self) -> bool:
        """Tell whether the range and the sensor type exist in the present mode."""
        return all(self._fits_mode(address, self.holding[address]) for address in (_RANGE, _SENSOR))

    def _fits_mode(self, address: int, word: int) -> bool:
        return word <= _HIGHEST_CODES.get((self.holding[_MODE], address), word)

    def _store(self, registers: dict[int, int]) -> None:
        if _FACTORY_RESET in registers and not self.ignore_writes:
            self.factory_resets += 1
            kept = {PERMISSIONS, *(() if self.reset_restores_line else _LINE_REGISTERS)}
            registers = {at: word for at, word in self._defaults().items() if at not in kept}
        super()._store(registers)

    def _move(self, seconds: float) -> None:
        result = self._measure()
        self.set_float(_RESULT, result)
        limits = self.get_float(_OUTPUT_LOW), self.get_float(_OUTPUT_HIGH)
        self.set_float(_CURRENT, output_current(self.holding[_OUTPUT_RANGE], result, *limits))
        self.holding[_RELAY_STATE] = bit_mask(
            self._relay_state(number, result, seconds) for number in range(len(_RELAYS))
        )

    def _measure(self) -> float:
        share, mode = wave(self._elapsed, 0.645, 0.06, 120), self.holding[_MODE]
        if mode not in _UNSCALED_SPANS:
            return 100 * share
        if self.holding[_RANGE] == 0:
            least, most = _UNSCALED_SPANS[mode]
            return least + (most - least) * share
        low, high = self.get_float(_SHOWN_LOW), self.get_float(_SHOWN_HIGH)
        return low + (high - low) * (math.sqrt(share) if self.holding[_ROOT] else share)

    def _relay_state(self, number: int, result: float, seconds: float) -> bool:
        holding, base = self.holding, _RELAYS[number]
        on = bool(holding[_RELAY_STATE] >> number & 1)
        if holding[base] and holding[_ERROR]:
            return {0: False, 1: True}.get(holding[base + 1], on)
        limits = self.get_float(base + 3), self.get_float(base + 5)
        wanted = tripped(holding[base], result, *limits, was=on)
        return self._relays[number].follow(on, wanted, seconds, holding[base + 2])
