"""Start a program, without ever controlling to the fixed setpoint on the way."""

import asyncio
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...bus import Priority
from ...errors import Failure, Rejected
from ...registers.changes import to_raw
from ...registers.model import Field, Model
from ..dialects.recorder_control import RANGE_KEYS, SETPOINT_KEY
from ..instrument import Instrument
from ..plans import Plan, Stages
from ..storing import certainly_holds, store
from ..turning_off import turn_off
from ..writing import ensure_writable
from . import program
from .program import Step

LAW_KEY, OFF = "control_law", "off"

_LOOKS_FOR_THE_FIRST_STEP = 10
_PAUSE = 0.5


class Start(NamedTuple):
    steps: list[Step]
    level: float
    """The measurement at the start."""
    law: str


class StartRequest(NamedTuple):
    steps: Callable[[float], Sequence[Step]] | None
    """Builds the steps from the present measurement. None means the stored program."""
    law: str | None
    last_law: str | None
    """For when no law is given, and control is off."""
    has_finished: Callable[[], bool]
    rows: Callable[[], Sequence[Step]] | None = None
    """The targets as the user numbered them: a row with a hold becomes two steps."""


async def start(instrument: Instrument, asked: StartRequest, mark: int) -> Start:
    """Start a program. An "off" asked for since `mark` stops it; a failure leaves control off."""
    ensure_writable(instrument)
    busy, stop = Rejected("start_in_progress"), Failure("start_stopped")
    async with instrument.ordering.exclusively(mark, busy, stop):
        planned = await _checked(instrument, asked)
        await _set(instrument, LAW_KEY, OFF)
        try:
            await program.write_program(instrument, planned.steps)
            await _set(instrument, "setpoint_source", "program")
        except Failure as failure:
            failure.note = "control_is_off"
            raise
        law, mode = (instrument.model.fields[key] for key in (LAW_KEY, "control_mode"))
        automatic, manual = (to_raw(mode, mode.meaning, each) for each in ("automatic", "manual"))
        stages = {
            law: Stages(instrument.cache.raw(law), to_raw(law, law.meaning, planned.law)),
            mode: Stages(instrument.cache.raw(mode), automatic, (manual,)),
        }
        async with instrument.journal.following(Plan("start", stages)):
            cause = await _turn_on(instrument, planned.law)
    if cause:
        raise cause
    return planned


async def stop(instrument: Instrument) -> str | None:
    """End the heating. Returns the law that was in force."""
    before = await turn_off(instrument, instrument.model.fields[LAW_KEY], OFF)
    return before if isinstance(before, str) and before != OFF else None


def readiness_fields(model: Model) -> set[Field]:
    """What `obstacle` looks at."""
    keys = ("measurement", "measuring", "remote_control")
    return model.with_deciders(model.fields[key] for key in keys if key in model.fields)


def obstacle(instrument: Instrument, known: set[Field]) -> Rejected | None:
    """Why no program can start, as far as the `known` fields tell."""
    model, cache = instrument.model, instrument.cache
    measurement = model.fields["measurement"]
    if model.fields.get("remote_control") in known and instrument.setting("remote_control"):
        return Rejected("start_under_remote_control")
    if model.fields["measuring"] in known and not instrument.setting("measuring"):
        return Rejected("start_while_not_measuring")
    if instrument.freshness.hides(measurement.cells):
        return Rejected("start_with_half_changed_input")
    # A fault that comes as an exception code sets its flag, and leaves the measurement unread.
    if cache.first_unmet(measurement.valid_when, known):
        return Rejected("start_with_broken_sensor")
    level = cache.readings["measurement"].value
    if model.with_deciders([measurement]) <= known and not isinstance(level, float):
        is_early = instrument.freshness.expects_leftovers
        return Rejected("start_before_first_reading" if is_early else "start_with_broken_sensor")
    return None


async def _checked(instrument: Instrument, asked: StartRequest) -> Start:
    model, cache = instrument.model, instrument.cache
    keys, readiness = ("program_step", SETPOINT_KEY, *RANGE_KEYS), readiness_fields(model)
    fields = [*readiness, *(model.fields[key] for key in keys if key in model.fields)]
    await instrument.fetch([*fields, *program.run_state_fields(model), *program.step_fields(model)])
    if program.is_running(cache) and not asked.has_finished():
        raise Rejected("program_running")
    if refusal := obstacle(instrument, readiness):
        raise refusal
    level = cache.readings["measurement"].value
    assert isinstance(level, float)
    present = cache.readings[LAW_KEY].value
    if not (law := asked.law or (present if present != OFF else None) or asked.last_law):
        raise Rejected("start_needs_law")
    to_raw(model.fields[LAW_KEY], model.fields[LAW_KEY].meaning, law)
    steps = asked.steps(level) if asked.steps else program.stored_steps(model, cache)
    if steps is None:
        raise Failure("program_unreadable")
    if not steps:
        raise Rejected("program_empty")
    if asked.rows:  # first, so that a refusal names the row
        _fitting(instrument, asked.rows())
    return Start(_fitting(instrument, steps), level, str(law))


def _fitting(instrument: Instrument, steps: Sequence[Step]) -> list[Step]:
    steps = program.checked(instrument.model, steps)
    meaning = instrument.cache.readings[SETPOINT_KEY].meaning
    program.ensure_within_bounds(instrument, steps, meaning, instrument.setting)
    return steps


async def _turn_on(instrument: Instrument, law: str) -> Failure | None:
    """Turn control on. On failure turn it off and return the cause; raise if that fails too."""
    try:
        # The program's time counts from entering automatic control.
        await _set(instrument, "control_mode", "manual")
        await _set(instrument, LAW_KEY, law)
        await _set(instrument, "control_mode", "automatic")
        await _wait_for_the_first_step(instrument)
    except Failure as cause:
        try:
            await stop(instrument)
        except Failure as failure:
            raise Failure("start_not_undone", cause=cause) from failure
        cause.note = "control_is_off"
        return cause
    return None


async def _wait_for_the_first_step(instrument: Instrument) -> None:
    model, cache = instrument.model, instrument.cache
    step = model.fields["program_step"]
    for _ in range(_LOOKS_FOR_THE_FIRST_STEP):
        await instrument.fetch([step, *program.run_state_fields(model)])
        instrument.ordering.ensure_still_wanted((), 0)
        if program.is_running(cache) and cache.readings[step.key].value in (1, None):
            return
        await asyncio.sleep(_PAUSE)
    raise Failure("start_not_at_first_step")


async def _set(instrument: Instrument, key: str, value: str) -> None:
    """Write one setting. `writing.write` would reread the whole program, just checked."""
    field, ordering = instrument.model.fields[key], instrument.ordering
    raw = to_raw(field, field.meaning, value)
    async with ordering.alone(), instrument.link(Priority.COMMAND) as link:
        await instrument.confirm_identity(link)
        await instrument.read(link, [field])
        if instrument.cache.raw(field) != raw or not certainly_holds(instrument, field, raw):
            await store(instrument, link, {field: raw}, mark=ordering.mark)
