"""A small furnace, and the program that it can follow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..words import float_words, words_float
from .memory import PROGRAM

ROOM_TEMPERATURE = 20.0
_MOST_STEPS = 30
_END = 0xFF
_HEATING_LAG, _COOLING_LAG = 15.0, 600.0


class Step(NamedTuple):
    """A straight ramp from the previous target to this one."""

    minutes: int
    target: float


def read_program(holding: dict[int, int]) -> list[Step]:
    """Return the steps up to the end marker, which may be in either byte."""
    steps = []
    for base in PROGRAM[: 3 * _MOST_STEPS : 3]:
        hours, minutes = divmod(holding[base], 256)
        if _END in (hours, minutes):
            break
        target = words_float((holding[base + 1], holding[base + 2]), "<")
        steps.append(Step(60 * hours + minutes, target))
    return steps


def program_registers(steps: Sequence[tuple[int, float]]) -> dict[int, int]:
    """Return the registers that hold these steps and the end marker."""
    if len(steps) > _MOST_STEPS:
        raise ValueError(f"a program has at most {_MOST_STEPS} steps")
    words: list[int] = []
    for minutes, target in steps:
        words += (minutes // 60 << 8 | minutes % 60, *float_words(target, "<"))
    return dict(enumerate((*words, 0xFFFF), PROGRAM.start))


def program_position(steps: Sequence[Step], seconds: float, looping: bool) -> tuple[int, float]:
    """Return the step number and the setpoint, that long after the program's start."""
    level = ROOM_TEMPERATURE
    if looping and (length := 60 * sum(step.minutes for step in steps)):
        seconds, level = seconds % length, steps[-1].target
    for number, (minutes, target) in enumerate(steps, 1):
        if seconds < 60 * minutes:
            return number, level + (target - level) * seconds / (60 * minutes)
        seconds, level = seconds - 60 * minutes, target
    return max(len(steps), 1), level


@dataclass(slots=True)
class Furnace:
    """Lags behind its setpoint, and cools slowly without one."""

    temperature: float

    def run(self, seconds: float, setpoint: float | None) -> None:
        """Let that much time pass."""
        goal, lag = ROOM_TEMPERATURE, _COOLING_LAG
        if setpoint is not None and math.isfinite(setpoint):
            goal, lag = setpoint, _HEATING_LAG
        self.temperature = goal + (self.temperature - goal) * math.exp(-seconds / lag)
