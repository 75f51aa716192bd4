"""Check and save a program from the editor's table, and work out its plot."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import probatio
from homeassistant.util.unit_conversion import TemperatureConverter

from ..actions.common import DEVICE
from ..actions.programs import firing_of
from ..chart_recorder.firing import Firing
from ..chart_recorder.library import Program, async_get_programs
from ..const import CONF_NAME, CONF_UNIT
from ..errors import Rejected
from ..instruments.dialects.recorder_control import RANGE_KEYS, SETPOINT_KEY
from ..instruments.recorder import program, schedule
from ..instruments.recorder.program import Step
from ..instruments.recorder.schedule import Segment
from ..registers.codec import Value
from .commands import CONFIRMED, SHORT_TEXT, Call, Json, PanelRequest, action
from .reading import fresh_reading
from .speech import UserLocale, optional_number, typed_number


def as_rows(locale: UserLocale, segments: Sequence[Segment]) -> list[Json]:
    return [
        {
            key: "" if value is None else locale.number(value)
            for key, value in each._asdict().items()
        }
        for each in segments
    ]


def plan_of(steps: Sequence[Step], level: float | None) -> list[tuple[float, float | None]]:
    """The corners of the planned line: minutes from the start, and a value."""
    ends = accumulate(step.minutes for step in steps)
    return [(0, level), *((end, step.target) for end, step in zip(ends, steps, strict=True))]


async def preview_program(request: PanelRequest) -> Json:
    """Check the table as it is typed, and give its plot. A mistake is returned, not raised."""
    firing, locale, unit = firing_of(request.call), request.locale, request.data[CONF_UNIT]
    words = locale.about(firing.coordinator)
    try:
        schedule.check(segments := _segments(request.data["rows"]))
        level = _level(firing, unit)
        value = segments[0].target if level is None else level
        minute, corners = 0, [{"minute": 0, "value": value, "row": None, "is_hold": False}]
        schedule.steps_of(segments, value)
    except Rejected as mistake:
        row = int(mistake.details.get("step", 0)) - 1
        return {"mistake": locale.reason(mistake, words), "row": row}
    for row, segment in enumerate(segments):
        steps, value = schedule.steps_of([segment], value), segment.target
        for step in steps:
            minute += step.minutes
            is_hold = bool(segment.hold) and step is steps[-1]
            corners.append({"minute": minute, "value": value, "row": row, "is_hold": is_hold})
    warning = None
    try:
        _ensure_it_fits(firing, Program(unit or None, segments))
    except Rejected as refusal:
        warning = locale.in_advance(refusal, words)
    return {"corners": corners, "warning": warning}


def _segments(rows: Sequence[Json]) -> list[Segment]:
    segments = []
    for number, row in enumerate(rows, 1):
        try:
            times = {key: optional_number(row[key]) for key in ("minutes", "rate", "hold")}
            segments.append(Segment(typed_number(row["target"]), **times))
        except Rejected:
            raise Rejected("program_needs_numbers", step=number) from None
    return segments


def _measured(firing: Firing) -> Value | None:
    field = firing.coordinator.instrument.model.fields["measurement"]
    return fresh_reading(firing.coordinator, field).value


def _level(firing: Firing, unit: str) -> float | None:
    """What the recorder measures, in the program's unit."""
    value, own = _measured(firing), firing.runs.unit_and_class[0]
    if not isinstance(value, float):
        return None
    if {unit, own} <= TemperatureConverter.VALID_UNITS:
        value = TemperatureConverter.convert(value, own, unit)
    elif unit != (own or ""):
        return None
    return round(value, 1)


def _ensure_it_fits(firing: Firing, wanted: Program) -> None:
    """Refuse targets that a start on this recorder would refuse, if its limits are known."""
    instrument = firing.coordinator.instrument
    meaning = firing.coordinator.data[SETPOINT_KEY].meaning
    # A start reads the input range by itself, so an unread one is no reason to hold it back.
    if meaning and None not in map(instrument.setting, RANGE_KEYS):
        steps = wanted.rows_for(firing.runs.unit_and_class[0])
        program.ensure_within_bounds(instrument, steps, meaning, instrument.setting)


async def store_program(request: PanelRequest) -> Json:
    """`opened` is the program that was edited; replacing any other asks first."""
    library, data = await async_get_programs(request.hass), request.data
    schedule.check(segments := _segments(data["rows"]))
    known = library.known_as(data[CONF_NAME])
    if known not in (None, data["opened"]) and not data["confirmed"]:
        return {"question": request.locale.word("ask_replace_program", program=known)}
    await library.save(data[CONF_NAME], data[CONF_UNIT], segments)
    return {"name": library.find(data[CONF_NAME])}


_ROW = {probatio.Required(key): SHORT_TEXT for key in Segment._fields}
_TABLE: dict[Any, Any] = {
    probatio.Required(CONF_UNIT): SHORT_TEXT,
    probatio.Required("rows"): probatio.All(probatio.Length(max=1000), [_ROW]),
}

COMMANDS = (
    Call(preview_program, {**DEVICE, **_TABLE}),
    Call(
        store_program,
        {
            **_TABLE,
            **CONFIRMED,
            probatio.Required(CONF_NAME): SHORT_TEXT,
            probatio.Required("opened"): probatio.Maybe(SHORT_TEXT),
        },
    ),
    *map(action, ("delete_program", "start_program", "stop_program")),
)
