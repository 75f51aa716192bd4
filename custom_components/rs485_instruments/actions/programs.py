"""A recorder's program and its runs, and the library of programs."""

from functools import partial
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.core import ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ..chart_recorder import export
from ..chart_recorder.firing import Firing
from ..chart_recorder.library import async_get_programs
from ..chart_recorder.run import Run
from ..const import CONF_NAME, CONF_UNIT
from ..errors import Rejected
from ..instruments.recorder import program
from ..instruments.recorder.schedule import Segment
from ..support.messages import translated
from .common import DEVICE, Action, part_of, whole
from .exports import DECIMAL_COMMA, save_csv

_NUMBER = probatio.Coerce(float)
_STEP = {probatio.Required("minutes"): _NUMBER, probatio.Required("target"): _NUMBER}
_SEGMENT: dict[Any, Any] = {
    probatio.Required("target"): _NUMBER,
    **{probatio.Optional(key): probatio.Maybe(_NUMBER) for key in ("minutes", "rate", "hold")},
}
_NAME: dict[Any, Any] = {probatio.Required(CONF_NAME): cv.string}
LAWS = ("pid_c", "pid_s", "pid_hc", "on_off")


def firing_of(call: ServiceCall) -> Firing:
    return part_of(call, lambda parts: parts.firing)


async def get_program(call: ServiceCall) -> ServiceResponse:
    with firing_of(call).coordinator.commanding() as instrument:
        steps = await program.read_program(instrument)
    return {
        "steps": [step._asdict() for step in steps],
        "running": program.is_running(instrument.cache),
    }


async def set_program(call: ServiceCall) -> None:
    await firing_of(call).upload([program.Step(**step) for step in call.data["steps"]])


async def start_program(call: ServiceCall) -> ServiceResponse:
    started = await firing_of(call).start(
        call.data.get(CONF_NAME) or None, call.data.get("control_law")
    )
    return {"steps": [step._asdict() for step in started.steps], "control_law": started.law}


async def stop_program(call: ServiceCall) -> None:
    await firing_of(call).stop()


async def save_program(call: ServiceCall) -> None:
    name, library = call.data[CONF_NAME], await async_get_programs(call.hass)
    unit = call.data.get(CONF_UNIT, call.hass.config.units.temperature_unit)
    with translated(name[:60]):
        await library.save(name, str(unit), [Segment(**step) for step in call.data["steps"]])


async def delete_program(call: ServiceCall) -> None:
    name, library = call.data[CONF_NAME], await async_get_programs(call.hass)
    with translated(name[:60]):
        await library.delete(name)


async def list_programs(call: ServiceCall) -> ServiceResponse:
    programs = (await async_get_programs(call.hass)).programs
    return {"programs": [{CONF_NAME: name, **each.as_dict()} for name, each in programs.items()]}


async def list_runs(call: ServiceCall) -> ServiceResponse:
    return {"runs": [summary(run) for run in firing_of(call).runs.every_run]}


async def export_run(call: ServiceCall) -> ServiceResponse:
    with firing_of(call).coordinator.commanding():
        run, title = run_and_title(call)
        saved = await save_csv(call, title, partial(export.run_rows, run))
    return saved | {"run": run.number}


def run_and_title(call: ServiceCall) -> tuple[Run, str]:
    """The run that was asked for, by default the last, and the title of its file."""
    firing = firing_of(call)
    for run in reversed(firing.runs.every_run):
        if call.data.get("run") in (None, run.number):
            return run, f"{firing.coordinator.name} {run.number} {run.name or ''}"
    raise Rejected("run_not_found")


def summary(run: Run) -> dict[str, Any]:
    def local(time: float | None) -> str | None:
        return (
            dt_util.as_local(dt_util.utc_from_timestamp(round(time))).isoformat() if time else None
        )

    return {
        "run": run.number,
        CONF_NAME: run.name,
        "started": local(run.started),
        "ended": local(run.ended),
        "outcome": run.outcome or "running",
        CONF_UNIT: run.unit,
        "peak": max(
            (each.measured for each in run.curve if each.measured is not None), default=None
        ),
        "steps": [step._asdict() for step in run.steps],
    }


ACTIONS = (
    Action(get_program, DEVICE, POLICY_READ, SupportsResponse.ONLY),
    Action(set_program, {**DEVICE, probatio.Required("steps"): [_STEP]}, POLICY_CONTROL),
    Action(
        start_program,
        {
            **DEVICE,
            probatio.Optional(CONF_NAME): cv.string,
            probatio.Optional("control_law"): probatio.In(LAWS),
        },
        POLICY_CONTROL,
        SupportsResponse.OPTIONAL,
    ),
    Action(stop_program, DEVICE, POLICY_CONTROL),
    Action(
        save_program,
        {**_NAME, probatio.Required("steps"): [_SEGMENT], probatio.Optional(CONF_UNIT): cv.string},
        POLICY_CONTROL,
    ),
    Action(delete_program, _NAME, POLICY_CONTROL),
    Action(list_programs, {}, POLICY_READ, SupportsResponse.ONLY),
    Action(list_runs, DEVICE, POLICY_READ, SupportsResponse.ONLY),
    Action(
        export_run,
        {**DEVICE, probatio.Optional("run"): whole(1, 10**9), **DECIMAL_COMMA},
        POLICY_CONTROL,
        SupportsResponse.OPTIONAL,
    ),
)
