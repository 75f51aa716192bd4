"""Back up an instrument's settings, compare them with a backup, and restore one."""

from collections.abc import Callable
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.core import ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers import config_validation as cv

from ..backups import storage
from ..backups.document import Backup
from ..backups.restoring import PROGRAM, Restore
from ..errors import Failure, Rejected
from ..instruments.instrument import Instrument
from ..polling.coordinator import InstrumentCoordinator
from ..registers.changes import Code
from ..support.messages import translated
from ..support.wording import SettingList
from .common import DEVICE, Action, instrument_of, resolve


async def backup_settings(call: ServiceCall) -> ServiceResponse:
    coordinator = instrument_of(call)
    with coordinator.commanding():
        return {"backup": await storage.take_backup(coordinator)}


async def compare_settings(call: ServiceCall) -> ServiceResponse:
    return _report(await preview(call), "differs")


async def restore_settings(call: ServiceCall) -> ServiceResponse:
    if call.data["dry_run"]:
        return _report(await preview(call), "differs") | {"previous_backup": None}
    done, previous = await restore(call)
    return _report(done, "written") | {"previous_backup": previous}


async def preview(call: ServiceCall) -> Restore:
    coordinator = instrument_of(call)
    backup = await _load(call, coordinator)
    with coordinator.commanding() as instrument:
        return await _plan(call, instrument, backup)


async def restore(
    call: ServiceCall, progress: Callable[[float], None] = lambda share: None
) -> tuple[Restore, str | None]:
    """Also returns the backup of the state before it, if anything was written."""
    coordinator, name = instrument_of(call), call.data["backup"]
    mark = coordinator.instrument.ordering.mark
    backup = await _load(call, coordinator)

    async def steps(instrument: Instrument) -> tuple[Restore, str | None]:
        busy, stop = Rejected("restore_in_progress"), Failure("stopped_by_off")
        async with instrument.ordering.exclusively(mark, busy, stop):
            planned, previous = await _plan(call, instrument, backup), None
            if planned.has_work:
                planned.ensure_possible()
                planned.on_progress = progress
                previous = await storage.save(coordinator, "restore")
                await _run(coordinator, planned, {"backup": name, "previous": previous})
            coordinator.unfinished.accept("restore")
        return planned, previous

    return await coordinator.change(steps)


async def _load(call: ServiceCall, coordinator: InstrumentCoordinator) -> Backup:
    hub, *_ = resolve(call)
    builds = hub.library.catalog.get(coordinator.instrument.model.id, ())
    return await storage.load(coordinator, call.data["backup"], builds)


async def _plan(call: ServiceCall, instrument: Instrument, backup: Backup) -> Restore:
    await storage.read_everything(instrument)
    with translated(call.data["backup"]):
        return Restore(instrument, backup, calibration=call.data.get("include_calibration", True))


async def _run(coordinator: InstrumentCoordinator, restore: Restore, files: dict[str, str]) -> None:
    try:
        async with coordinator.instrument.journal.following(restore.plan(files)):
            await restore.run()
    except Failure as failure:
        raise Failure(
            "restore_failed",
            cause=failure,
            changed=SettingList(tuple(restore.changed)),
            attempted=SettingList((restore.attempted,) if restore.attempted else ()),
            left_off=SettingList(tuple(restore.outputs_left_off)),
            **files,
        ) from failure
    finally:
        coordinator.background.run("catch up", coordinator.settings.catch_up)


def _report(restore: Restore, outcome: str) -> dict[str, Any]:
    def plain(value: object) -> object:
        return int(value) if isinstance(value, Code) else value

    backup = restore.backup
    differences = [
        {"setting": field.key, "present": plain(value), "backup": plain(backup.values[field])}
        for field, value in restore.real_differences.items()
    ]
    results = {f.key: outcome if f in restore.differences else "same" for f in restore.wanted}
    if backup.steps is not None:
        results[PROGRAM] = outcome if restore.program_differs else "same"
        if list(backup.steps) != restore.present_steps:
            present = [step._asdict() for step in restore.present_steps or ()]
            wanted = [step._asdict() for step in backup.steps]
            differences.append({"setting": PROGRAM, "present": present, "backup": wanted})
    return {"differences": differences, "settings": results | restore.left_alone}


ACTIONS = (
    Action(backup_settings, DEVICE, POLICY_CONTROL, SupportsResponse.OPTIONAL),
    Action(
        compare_settings,
        {**DEVICE, probatio.Required("backup"): cv.string},
        POLICY_READ,
        SupportsResponse.ONLY,
    ),
    Action(
        restore_settings,
        {
            **DEVICE,
            probatio.Required("backup"): cv.string,
            probatio.Optional("dry_run", default=False): cv.boolean,
            probatio.Optional("include_calibration", default=False): cv.boolean,
        },
        response=SupportsResponse.OPTIONAL,
    ),
)
