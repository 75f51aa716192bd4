"""The rows of an Avtomatika register table that the bus may write."""

import math
from dataclasses import dataclass

from .words import float_words, words_float

ONLY_6 = (6,)
ONLY_16 = (16,)


@dataclass(frozen=True, slots=True)
class Setting:
    """One writable value. `lock` is its permission bit in register 0006h."""

    address: int
    low: float
    high: float
    default: tuple[int, ...]
    functions: tuple[int, ...]
    lock: int | None
    alone: bool

    def accepts(self, words: tuple[int, ...]) -> bool:
        """Tell whether the value is within limits; NaN is not, unless there are none."""
        if len(self.default) == 1:
            return self.low <= words[0] <= self.high
        return self.high == math.inf or self.low <= words_float(words) <= self.high


def integer(
    address: int,
    low: int,
    high: int,
    default: int,
    lock: int | None = None,
    *,
    functions: tuple[int, ...] = (6, 16),
) -> Setting:
    """Describe a one-register setting. One that takes only function 16 must be written alone."""
    return Setting(address, low, high, (default,), functions, lock, alone=functions == ONLY_16)


def real(address: int, low: float, high: float, default: float, lock: int | None = None) -> Setting:
    """Describe a float. Limits are rounded to float32, so that a limit itself is accepted."""
    low, high = (words_float(float_words(limit)) for limit in (low, high))
    return Setting(address, low, high, float_words(default), ONLY_16, lock, alone=True)


def span(first: int, last: int) -> range:
    """Return the registers from first to last, both included."""
    return range(first, last + 1)
