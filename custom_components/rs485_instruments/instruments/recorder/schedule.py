"""A firing schedule of ramps and holds, and its conversion to the recorder's steps."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import Rejected
from ..dialects.recorder_control import MOST_STEPS
from .program import MOST_MINUTES, Step

_LARGEST_TARGET = 99999


class Segment(NamedTuple):
    """A ramp to `target`, in `minutes` or at `rate` an hour, then `hold` minutes there."""

    target: float
    minutes: float | None = None
    rate: float | None = None
    hold: float | None = None


def check(segments: Sequence[Segment]) -> None:
    """Refuse what no recorder could run, whatever value it starts from."""
    if not segments:
        raise Rejected("program_empty")
    if len(segments) + sum(bool(each.hold) for each in segments) > MOST_STEPS:
        raise Rejected("program_too_long", limit=MOST_STEPS)
    for number, (target, minutes, rate, hold) in enumerate(segments, 1):
        if (minutes is None) == (rate is None):
            raise Rejected("program_needs_minutes_or_rate", step=number)
        durations = [*([] if minutes is None else [minutes]), *([hold] if hold else [])]
        if not (
            abs(target) <= _LARGEST_TARGET
            and (rate is None or 0 < rate < math.inf)
            and all(1 <= each <= MOST_MINUTES and each == int(each) for each in durations)
        ):
            raise Rejected("program_bad_segment", step=number, minutes=MOST_MINUTES)
    steps_of(segments, segments[0].target)


def steps_of(segments: Sequence[Segment], level: float) -> list[Step]:
    """Convert to steps, starting at `level`. Durations round up, so no ramp exceeds its rate."""
    steps = []
    for number, (target, minutes, rate, hold) in enumerate(segments, 1):
        if rate:
            if (minutes := round(abs(target - level) / rate * 60, 6)) > MOST_MINUTES:
                raise Rejected("program_ramp_too_slow", step=number, hours=MOST_MINUTES // 60)
            minutes = math.ceil(minutes) or (0 if hold else 1)
        steps += [Step(int(each), target) for each in (minutes, hold) if each]
        level = target
    return steps
