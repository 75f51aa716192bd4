"""Moving values, and the outputs that follow them."""

import math
from dataclasses import dataclass

OFF, ABOVE, BELOW = range(3)
_CURRENT_RANGES = ((0.0, 5.0), (0.0, 20.0), (4.0, 20.0))


def wave(elapsed: float, centre: float, swing: float, period: float) -> float:
    """Return a value that starts at its centre and swings about it with a little ripple."""
    phase = math.tau * elapsed / period
    return centre + swing * (math.sin(phase) + 0.05 * math.sin(7.3 * phase))


def tripped(function: int, value: float, setpoint: float, hysteresis: float, was: bool) -> bool:
    """Tell whether an alarm is on; within the hysteresis either side, it stays as it was."""
    if function not in (ABOVE, BELOW):
        return False
    excess = value - setpoint if function == ABOVE else setpoint - value
    return excess > (-hysteresis if was else hysteresis)


def output_current(range_code: int, value: float, low: float, high: float) -> float:
    """Return the milliamperes that stand for a value between two limits."""
    least, most = _CURRENT_RANGES[range_code % len(_CURRENT_RANGES)]
    share = (value - low) / (high - low) if high != low else 0.0
    return least + (most - least) * min(max(share, 0.0), 1.0)


@dataclass(slots=True)
class DelayedRelay:
    """Switches only once the other state has been wanted for the whole delay."""

    waited: float = 0.0

    def follow(self, on: bool, wanted: bool, seconds: float, delay: float) -> bool:
        """Return the relay's state after those seconds."""
        self.waited = 0.0 if wanted == on else self.waited + seconds
        if self.waited < delay:
            return on
        self.waited = 0.0
        return wanted
