"""A recorder's runs, and its archive."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import partial
from typing import Any

import probatio
from homeassistant.util import dt as dt_util

from ..actions.common import DEVICE, part_of, whole
from ..actions.programs import LAWS, firing_of, run_and_title, summary
from ..actions.recorder import archive_of
from ..chart_recorder import export
from ..chart_recorder.run import Run
from ..instruments.recorder import program
from ..instruments.recorder.starting import LAW_KEY, OFF, obstacle, readiness_fields
from ..registers.model import Amount
from ..support import files
from ..support.messages import async_words
from .commands import Call, Job, Json, PanelRequest, View
from .programs import as_rows, plan_of
from .reading import PageReads, fresh_fields, fresh_reading


async def recorder(request: PanelRequest) -> Callable[[], Json]:
    reads, locale = PageReads(request), request.locale
    past: dict[int, Json] = {}

    def state() -> Json:
        firing = firing_of(request.call)
        coordinator, runs = firing.coordinator, firing.runs
        model, cache = coordinator.instrument.model, coordinator.instrument.cache
        words, fresh = locale.about(coordinator), fresh_fields(coordinator)
        reads.keep_fresh(coordinator, (*runs.fields, *readiness_fields(model)))
        measurement, law_field = model.fields["measurement"], model.fields[LAW_KEY]
        law = cache.readings[LAW_KEY].value
        is_stored = fresh.issuperset(program.step_fields(model))
        run = runs.current if runs.state in ("running", "finished") else None
        refusal = obstacle(coordinator.instrument, fresh)
        past.update({each.number: summary(each) for each in runs.past if each.number not in past})
        return {
            "state": runs.state,
            "is_starting": runs.is_starting,
            "is_controlling": runs.is_controlling,
            "obstacle": refusal and locale.in_advance(refusal, words),
            "is_under_remote_control": bool(
                refusal and refusal.key == "start_under_remote_control"
            ),
            "measured": words.reading(measurement, fresh_reading(coordinator, measurement)),
            "unit": runs.unit_and_class[0] or "",
            "law": law if law not in (OFF, None) else runs.last_law,
            "laws": {
                each: words.amount(Amount(law_field, law_field.meaning, each)) for each in LAWS
            },
            "run": run and _in_full(run),
            "stored": plan_of(program.stored_steps(model, cache) or [], None)
            if is_stored
            else None,
            "programs": [
                {"name": name, "unit": each.unit or "", "rows": as_rows(locale, each.segments)}
                for name, each in firing.library.programs.items()
            ],
            "past": [past[each.number] for each in reversed(runs.past)],
        }

    return state


def _in_full(run: Run) -> Json:
    """A run with its plan and curve. They share a time axis only if its start was seen."""
    origin = run.started if run.origin is None else run.origin
    ends_at = run.ended or run.ends_at(dt_util.utcnow().timestamp())
    return {
        "run": run.number,
        "name": run.name,
        "unit": run.unit or "",
        "step": run.step,
        "steps": len(run.steps),
        "ends_at": ends_at and round(ends_at),
        "plan": plan_of(run.steps, run.level),
        "is_aligned": run.origin is not None,
        "curve": [(round((each.time - origin) / 60, 2), each.measured) for each in run.curve],
    }


async def past_run(request: PanelRequest) -> Json:
    run, title = run_and_title(request.call)
    return _in_full(run) | await _csv(request, title, partial(export.run_rows, run))


async def archive(request: PanelRequest) -> Json:
    """The chart and the file come from one download."""
    (coordinator, source), hours = archive_of(request.call), request.data["hours"]
    since = dt_util.utcnow() - timedelta(hours=hours) if hours else None
    with coordinator.commanding():
        records = source.with_units(await source.download(since=since, progress=request.progress))
    unit = records[-1][1] if records else None
    return {
        # One axis has one unit; the file has every record with its own.
        "points": [(r.time.timestamp(), r.value if own == unit else None) for r, own in records],
        "unit": unit or "",
        "in_other_units": sum(own != unit for _, own in records),
        "clock_drift": source.clock_drift,
    } | await _csv(request, coordinator.name, partial(export.archive_rows, records))


async def set_clock(request: PanelRequest) -> None:
    coordinator, _ = archive_of(request.call)
    with coordinator.writing():
        await part_of(request.call, lambda parts: parts.recorder).set_clock()


async def _csv(
    request: PanelRequest, title: str, rows: Callable[[Any], Iterable[export.Row]]
) -> Json:
    language = request.locale.language
    render = partial(export.render, decimal_comma=language != "en")
    headings = await async_words(request.hass, language)
    text = await request.hass.async_add_executor_job(render, rows(headings))
    return {"file": f"{files.dated(title)}.csv", "text": text}


COMMANDS = (
    View(recorder, DEVICE, period=1.0),
    Call(past_run, {**DEVICE, probatio.Required("run"): whole(1, 10**9)}),
    Job(archive, {**DEVICE, probatio.Required("hours"): whole(0, 10_000)}),
    Call(set_clock, DEVICE),
)
