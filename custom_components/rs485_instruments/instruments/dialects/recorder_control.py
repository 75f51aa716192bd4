"""The top of each of the recorder's input ranges, and when its controller is running."""

from collections.abc import Callable, Mapping
from itertools import batched

from ...registers.codec import Value
from ...registers.memory import Reading

RUN_STATE_KEYS = ("control_law", "measuring", "setpoint_source", "control_mode")
RANGE_KEYS = ("input_type", "input_range", "scaling", "scale_low", "scale_high")
SETPOINT_KEY = "control_setpoint"
MOST_STEPS = 30
# Duration, target, duration and so on, with a last duration for the end mark.
STEP_KEYS = tuple(
    f"step_{number}_{part}"
    for number in range(1, MOST_STEPS + 2)
    for part in ("duration", "target")
)[:-1]

_CURRENT, _VOLTAGE, _TYPE_J = 0, 1, 8
_TOP_OF_TYPE_J = 1200.0  # the manual prints another type's range; this is where type J's table ends
_K_AND_N = (400, 600, 800, 900, 1100, 1300, 600, 1200, 900, 1100, 1300)
_PLATINUM = (30, 180, 100, 150, 200, 300, 400, 150)
_COPPER = (50, 100, 100, 180)
# By the input type's code and then the range's, in the unit that the recorder reports for them.
_TOPS: Mapping[Value | None, tuple[int, ...]] = {
    _CURRENT: (5, 20),
    _VOLTAGE: (10, 100, 1),
    2: (1300, 1600, 1300),
    3: _K_AND_N,
    4: (50, 150, 200, 100, 200, 300, 400, 600, 600, 800),
    5: (1000, 1600, 1800, 1800),
    6: (2200,),
    7: _K_AND_N,
    9: _PLATINUM,
    10: _PLATINUM,
    11: _COPPER,
    12: _PLATINUM,
    13: _COPPER,
    14: (1500,),
    15: (1900,),
    16: (2000,),
}


def top_of_range(setting: Callable[[str], Value | None]) -> float | None:
    """The top of the input range. With a setpoint above it, the heating would never stop."""
    kind, code, scaling, *ends = map(setting, RANGE_KEYS)
    if kind in (_CURRENT, _VOLTAGE) and scaling is not False:
        numbers = [end for end in ends if isinstance(end, float)]
        return max(numbers) if scaling and len(numbers) == len(ends) else None
    if kind == _TYPE_J:
        return _TOP_OF_TYPE_J
    tops = _TOPS.get(kind, ())
    return float(tops[code]) if isinstance(code, int) and code < len(tops) else None


def highest_target(setting: Callable[[str], Value | None]) -> float | None:
    """The highest active setpoint under these raw settings; None if control is off."""
    law, measuring, by_program, manual = map(setting, RUN_STATE_KEYS)
    if not law or not measuring or manual:
        return None
    targets = [] if by_program else [setting(SETPOINT_KEY)]
    for duration, target in batched(STEP_KEYS[:-1] if by_program else (), 2, strict=True):
        if not isinstance(word := setting(duration), int) or 0xFF in word.to_bytes(2):
            break
        targets.append(setting(target))
    return max((each for each in targets if isinstance(each, float)), default=None)


def is_running(readings: Mapping[str, Reading]) -> bool:
    """Whether a program is running. A setting that is unknown counts as running."""
    law, measuring, source, mode = (readings.get(key, Reading()).value for key in RUN_STATE_KEYS)
    return law != "off" and measuring is not False and source != "fixed" and mode != "manual"
