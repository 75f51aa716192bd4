"""Draw a program as SVG. The colours are mid-tones, which read on a light or a dark card."""

import math
from collections.abc import Sequence
from html import escape
from itertools import accumulate

from ..instruments.recorder.program import Step

_WIDTH, _HEIGHT = 560, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 536, 40, 264
_INK, _LINE, _MARK = "#7d7d7d", "#0b8fd6", "#e8710a"
_MINUTES_PER_TICK = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10080, 43200, 129600)


def draw(steps: Sequence[Step], current: int | None, unit: str | None, empty: str) -> bytes:
    """`current` counts from 1. `empty` is shown when there are no steps."""
    parts = _plot(steps, current, unit) if steps else [_text(_WIDTH / 2, _HEIGHT / 2, empty)]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        f'width="{_WIDTH}" height="{_HEIGHT}" font-family="sans-serif" font-size="16">'
        f"{''.join(parts)}</svg>"
    ).encode()


def _plot(steps: Sequence[Step], current: int | None, unit: str | None) -> list[str]:
    ends = [0, *accumulate(step.minutes for step in steps)]
    targets = [step.target for step in steps]
    levels = _levels(min(0, *targets), max(0, *targets))

    def x(minutes: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * minutes / (ends[-1] or 1), 1)

    def y(value: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * (value - levels[0]) / (levels[-1] - levels[0]), 1)

    parts = [_text(_LEFT - 8, _TOP - 20, unit or "", "end")]
    for level in levels:
        parts.append(f'<path d="M{_LEFT} {y(level)}H{_RIGHT}" stroke="{_INK}" opacity=".35"/>')
        parts.append(_text(_LEFT - 8, y(level) + 5, f"{level:g}", "end"))
    tick = next((each for each in _MINUTES_PER_TICK if ends[-1] / each <= 6), _MINUTES_PER_TICK[-1])
    parts += [
        _text(x(minutes), _BOTTOM + 24, f"{minutes // 60}:{minutes % 60:02}")
        for minutes in range(0, ends[-1] + 1, tick)
    ]
    points = [(x(end), y(target)) for end, target in zip(ends, [0, *targets], strict=True)]
    for number in range(1, len(steps) + 1):
        (x1, y1), (x2, y2) = points[number - 1 : number + 1]
        colour = _MARK if number == current else _LINE
        if number == current:
            parts.append(
                f'<rect id="current-step" x="{x1}" y="{_TOP}" width="{max(x2 - x1, 2):.1f}" '
                f'height="{_BOTTOM - _TOP}" fill="{_MARK}" opacity=".18"/>'
            )
            parts.append(_text((x1 + x2) / 2, _TOP - 8, f"{number}/{len(steps)}", colour=_MARK))
        # The first step starts from wherever the process happens to be.
        dashes = ' stroke-dasharray="6 6"' if number == 1 else ""
        parts.append(f'<path d="M{x1} {y1}L{x2} {y2}" stroke="{colour}" stroke-width="3"{dashes}/>')
        parts.append(f'<circle cx="{x2}" cy="{y2}" r="4" fill="{colour}"/>')
    return parts


def _levels(low: float, high: float) -> list[float]:
    """About five round values that enclose the range."""
    rough = max(high - low, 1e-3) / 5
    decade = 10.0 ** math.floor(math.log10(rough))
    gap = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= rough)
    first = math.floor(low / gap)
    return [gap * index for index in range(first, max(math.ceil(high / gap), first + 1) + 1)]


def _text(x: float, y: float, text: str, anchor: str = "middle", colour: str = _INK) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{escape(text)}</text>'
