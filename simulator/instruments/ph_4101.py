"""pH-4101, a pH and ORP meter."""

from ..frames import Parity
from .avtomatika import PERMISSIONS, AvtomatikaInstrument
from .process import wave
from .settings import ONLY_6, integer, real, span

# The manual numbers the permission bits in two ways; these follow its list of bits.
_INPUT_LOCK, _LINE_LOCK = 0, 1
_MODE = 0xAB
_BUFFER, _ERRORS, _RESULT, _TEMPERATURE, _VOLTAGE, _RESISTANCE = 0xC5, 0xC7, 0xC8, 0xCA, 0xCC, 0xCE
_SERVICE = (*span(0x50, 0x55), *span(0x60, 0x67))
_SETTINGS = (
    integer(PERMISSIONS, 0, 0, 0b11, _LINE_LOCK),
    integer(0x07, 0, 3, 0),
    real(0x76, 0, 20, 4.01, _INPUT_LOCK),
    real(0x78, 0, 20, 9.18, _INPUT_LOCK),
    integer(0x7F, 0, 2, 0, _INPUT_LOCK),
    real(0x80, 10, 2000, 100, _INPUT_LOCK),
    real(0x82, -10, 10, 0, _INPUT_LOCK),
    real(0x84, 0, 14, 7, _INPUT_LOCK),
    real(0x86, -50, 50, -25, _INPUT_LOCK),
    real(0x88, 90, 110, 98.5, _INPUT_LOCK),
    real(0x8A, 0, 150, 20, _INPUT_LOCK),
    integer(0x91, 0, 1, 0, _INPUT_LOCK),
    integer(0x92, 0, 1, 0, _INPUT_LOCK),
    integer(0x93, 0, 1, 1, _INPUT_LOCK),
    real(0x94, 0, 20, 0, _INPUT_LOCK),
    real(0x96, 0, 20, 14, _INPUT_LOCK),
    integer(_MODE, 0, 1, 0, _INPUT_LOCK),
    integer(0xAC, 0, 30, 5, _INPUT_LOCK),
    integer(0xAD, 0, 30, 8, _INPUT_LOCK),
    integer(0xAE, 0, 1, 1, _INPUT_LOCK, functions=ONLY_6),
    integer(0xAF, 1, 100, 10, _INPUT_LOCK, functions=ONLY_6),
    integer(0xB0, 0, 1, 0, _INPUT_LOCK, functions=ONLY_6),
    integer(0xB1, 1, 100, 15, _INPUT_LOCK, functions=ONLY_6),
)


class Ph4101(AvtomatikaInstrument):
    """One register holds pH or millivolts, as the mode says."""

    line_lock = _LINE_LOCK
    type_byte = 0x15
    identity_text = "pH-4101 V01.03.02 14:03:2016"

    def __init__(self, address: int = 1, *, baudrate: int = 9600, parity: Parity = "none") -> None:
        """Create the meter, showing pH 7.63."""
        super().__init__(address, baudrate, parity, settings=_SETTINGS, service=_SERVICE)
        self._holding[_ERRORS] = 0
        self.set_float(_BUFFER, 6.86)
        self._move(0)

    def _move(self, seconds: float) -> None:
        temperature = wave(self._elapsed, 24.5, 1, 190)
        if self.holding[_MODE]:
            result = voltage = wave(self._elapsed, 350, 25, 90)
        else:
            result = wave(self._elapsed, 7.63, 0.4, 90)
            voltage = -25 - 58 * (result - 7)
        self.set_float(_RESULT, result)
        self.set_float(_TEMPERATURE, temperature)
        self.set_float(_VOLTAGE, voltage)
        self.set_float(_RESISTANCE, 100 + 0.4 * temperature)
