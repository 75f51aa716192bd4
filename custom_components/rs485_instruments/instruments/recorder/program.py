"""The recorder's control program: up to 30 steps, each a duration and a target."""

from collections.abc import Callable, Mapping, Sequence
from itertools import batched
from typing import NamedTuple

from ...bus import Priority
from ...errors import Failure, Rejected
from ...registers.changes import to_raw
from ...registers.codec import Value
from ...registers.memory import RegisterCache
from ...registers.model import Field, Meaning, Model
from ..bounds import SettingLookup
from ..dialects import recorder_control
from ..dialects.recorder_control import (
    MOST_STEPS,
    RANGE_KEYS,
    RUN_STATE_KEYS,
    SETPOINT_KEY,
    STEP_KEYS,
)
from ..instrument import Instrument
from ..plans import Plan, Stages
from ..storing import certainly_holds, store
from ..writing import ensure_writable

MOST_MINUTES = 254 * 60 + 59  # 255 hours would end the program

_END = 0xFFFF
_FIELDS_IN_A_FRAME = 16


class Step(NamedTuple):
    minutes: int
    target: float


def step_fields(model: Model) -> list[Field]:
    return [model.fields[key] for key in STEP_KEYS]


def run_state_fields(model: Model) -> list[Field]:
    return [model.fields[key] for key in RUN_STATE_KEYS]


def is_running(cache: RegisterCache) -> bool:
    return recorder_control.is_running(cache.readings)


def stored_steps(model: Model, cache: RegisterCache) -> list[Step] | None:
    """The program as last read; None if part of it is missing or no number."""
    steps = []
    for duration, target in batched(step_fields(model)[:-1], 2, strict=True):
        if not isinstance(word := cache.raw(duration), int):
            return None
        if 0xFF in word.to_bytes(2):
            break
        if not isinstance(value := cache.raw(target), float):
            return None
        steps.append(Step((word >> 8) * 60 + (word & 0xFF), value))
    return steps


async def read_program(instrument: Instrument) -> list[Step]:
    model = instrument.model
    async with instrument.ordering.alone():  # so that we never read a half-uploaded program
        await instrument.fetch([*step_fields(model), *run_state_fields(model)])
        if (steps := stored_steps(model, instrument.cache)) is None:
            raise Failure("program_unreadable")
    return steps


def checked(model: Model, steps: Sequence[Step]) -> list[Step]:
    """The steps as the recorder will give them back. Refuses what it cannot store."""
    if len(steps) > MOST_STEPS:
        raise Rejected("program_too_long", limit=MOST_STEPS)
    field, result = model.fields["step_1_target"], []
    for number, (minutes, target) in enumerate(steps, 1):
        try:
            if not (1 <= minutes <= MOST_MINUTES and minutes == int(minutes)):
                raise Rejected("value_out_of_range")
            result.append(Step(int(minutes), float(to_raw(field, field.meaning, target))))
        except Rejected:
            limits = {"low": f"{field.meaning.min:g}", "high": f"{field.meaning.max:g}"}
            raise Rejected(
                "program_bad_step", step=number, minutes=MOST_MINUTES, **limits
            ) from None
    return result


def ensure_within_bounds(
    instrument: Instrument, steps: Sequence[Step], meaning: Meaning | None, settings: SettingLookup
) -> None:
    """Check each step's target against the limits of the control setpoint."""
    setpoint = instrument.model.fields[SETPOINT_KEY]
    for number, step in enumerate(steps, 1):
        if meaning is None:
            raise Rejected("input_range_unknown", value=step.target)
        try:
            instrument.bounds.check(setpoint, meaning, step.target, settings)
        except Rejected as refusal:
            raise Rejected(
                "program_step_refused", step=number, cause=refusal, unit=meaning.unit or "—"
            ) from None


def raw_values(model: Model, steps: Sequence[Step]) -> dict[Field, Value]:
    values: list[Value] = [
        value for minutes, target in steps for value in (minutes // 60 << 8 | minutes % 60, target)
    ]
    return dict(zip(step_fields(model), [*values, _END], strict=False))


async def write_program(
    instrument: Instrument,
    steps: Sequence[Step],
    *,
    has_finished: Callable[[], bool] = lambda: False,
) -> bool:
    """Upload a program. Returns False if the recorder certainly had it already.

    Step 1's duration is set to the end mark first and to its real value last. If the upload is
    interrupted, the recorder holds the old program, an empty one or the new one, never a mix.
    """
    model, cache = instrument.model, instrument.cache
    steps, fields = checked(model, steps), step_fields(model)
    ensure_writable(instrument)
    values, setpoint = raw_values(model, steps), model.fields[SETPOINT_KEY]
    (first, duration), *rest = values.items()
    ranges = [model.fields[key] for key in RANGE_KEYS if key in model.fields]
    async with instrument.ordering.alone():
        await instrument.fetch([*fields, *run_state_fields(model), *ranges, setpoint])
        if is_running(cache) and not has_finished():
            raise Rejected("program_running")
        meaning = cache.readings[SETPOINT_KEY].meaning
        ensure_within_bounds(instrument, steps, meaning, instrument.setting)
        if stored_steps(model, cache) == steps and _is_certain(instrument, values):
            return False
        if is_running(cache):  # finished, but control is still on and would run the new program
            law = model.fields["control_law"]
            async with instrument.link(Priority.COMMAND) as link:
                await store(instrument, link, {law: to_raw(law, law.meaning, "off")}, mark=None)
        plan = Plan("program", {first: Stages(cache.raw(first), duration, (_END,))})
        async with instrument.journal.following(plan):
            await _write(instrument, {first: _END})
            try:
                for frame in batched(rest, _FIELDS_IN_A_FRAME, strict=False):
                    await _write(instrument, dict(frame))
                await _write(instrument, {first: duration})
                await instrument.fetch(fields)
                if stored_steps(model, cache) != steps:
                    await _write(instrument, {first: _END})
                    raise Failure("write_ignored")
            except Failure as failure:
                raise Failure("program_interrupted", cause=failure) from failure
    return True


def _is_certain(instrument: Instrument, values: Mapping[Field, Value]) -> bool:
    return all(certainly_holds(instrument, field, raw) for field, raw in values.items())


async def _write(instrument: Instrument, changes: Mapping[Field, Value]) -> None:
    async with instrument.link(Priority.COMMAND) as link:
        await instrument.read(link, run_state_fields(instrument.model))
        if is_running(instrument.cache):  # started at the front panel meanwhile
            raise Rejected("program_running")
        is_there = all(instrument.cache.raw(field) == raw for field, raw in changes.items())
        if not (is_there and _is_certain(instrument, changes)):
            await store(instrument, link, changes, mark=instrument.ordering.mark)
