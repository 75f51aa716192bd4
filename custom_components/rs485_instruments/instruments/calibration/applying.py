"""Write a calibration, see that the meter now shows the standard, or put the old values back."""

import asyncio
from collections.abc import Mapping, Sequence

from ...errors import Failure, Figure, Rejected
from ..instrument import Instrument
from ..plans import Plan, Stages
from ..writing import write
from .method import Method, Point, Result

_LOOKS = 30
_PAUSE = 0.5


def ensure_still_in_the_standard(method: Method, result: Result, point: Point) -> None:
    """Refuse if the sensor has left the standard: the check after the write would fail."""
    distance = abs(method.would_show(result, method.sample()) - point.standard)
    if not distance <= method.tolerance(point.standard):
        raise Rejected("sensor_left_the_standard", value=Figure(point.given))


async def apply(
    instrument: Instrument, method: Method, result: Result, points: Sequence[Point], backup: str
) -> Failure | None:
    """Write and verify a calibration, restoring the old values if that fails.

    Returns None on success, or the cause after a restore. Raises if the restore fails too.
    """
    fields, before = instrument.model.fields, method.coefficients
    stages = {fields[key]: Stages(before[key], new) for key, new in result.coefficients.items()}
    async with instrument.journal.following(Plan("calibration", stages, {"previous": backup})):
        try:
            await _write(instrument, method.writes(result, points))
            await _wait_for_the_standard(instrument, method, result, points[-1], before)
        except Failure as cause:
            try:
                await _write(instrument, {key: before[key] for key in result.coefficients})
            except Failure as failure:
                raise Failure("calibration_not_undone", cause=cause, backup=backup) from failure
            cause.note = "undone"
            return cause
    return None


async def _write(instrument: Instrument, values: Mapping[str, float]) -> None:
    for key, value in values.items():
        await write(instrument, instrument.model.fields[key], value)


async def _wait_for_the_standard(
    instrument: Instrument,
    method: Method,
    result: Result,
    point: Point,
    before: Mapping[str, float],
) -> None:
    for _ in range(_LOOKS):
        await instrument.fetch(method.fields((*method.coefficient_keys, *method.live_keys)))
        if method.has_taken(result, point, before):
            return
        await asyncio.sleep(_PAUSE)
    shown = Figure(method.sample().shown, ".4g")
    raise Failure("calibration_not_confirmed", shown=shown, value=Figure(point.standard))
