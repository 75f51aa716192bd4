"""Backup files under the configuration folder."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from homeassistant.util import dt as dt_util

from ..errors import Rejected
from ..instruments.instrument import Instrument
from ..instruments.recorder import program
from ..polling.coordinator import InstrumentCoordinator
from ..registers.model import Field, Model
from ..support import files
from ..support.messages import translated
from . import document

FOLDER = "backups"
AUTOMATIC = "automatic"
"""Inside it, each instrument has a folder that is named by its id."""

type Occasion = Literal["restore", "calibration", "factory_reset"]
"""A change that saves a backup first."""


def everything(model: Model) -> list[Field]:
    """What must be read for a backup or a restore."""
    conditions = [model.fields[key] for f in model.fields.values() for key, _ in f.writable_when]
    steps = program.step_fields(model) if document.has_program(model) else []
    return [*document.settings_of(model), *conditions, *steps]


async def read_everything(instrument: Instrument) -> None:
    async with instrument.ordering.alone():  # so that the file holds one state, not parts of two
        await instrument.fetch(everything(instrument.model))


async def take_backup(coordinator: InstrumentCoordinator, before: Occasion | None = None) -> str:
    """Read every setting afresh, save them, and return the file's name."""
    await read_everything(coordinator.instrument)
    return await save(coordinator, before)


async def save(coordinator: InstrumentCoordinator, before: Occasion | None = None) -> str:
    """Save what was just read."""
    hass, instrument = coordinator.hass, coordinator.instrument
    if instrument.unread(document.settings_of(instrument.model)):  # after a new mode, or an outage
        await read_everything(instrument)
    return await hass.async_add_executor_job(
        files.create_dated,
        files.folder(hass, FOLDER),
        coordinator.name,
        ".yaml",
        render(coordinator, before),
    )


def render(coordinator: InstrumentCoordinator, before: Occasion | None = None) -> bytes:
    instrument = coordinator.instrument
    facts = {
        "instrument": coordinator.name,
        "instrument_id": coordinator.subentry.subentry_id,
        "build": instrument.model.build,
        "firmware": instrument.identity.firmware if instrument.identity else None,
        "created": dt_util.now().isoformat(timespec="seconds"),
        "taken_before": before,
    }
    return document.render(instrument.model, instrument.cache, facts)


async def load(
    coordinator: InstrumentCoordinator, name: str, builds: Sequence[Model]
) -> document.Backup:
    hass, model = coordinator.hass, coordinator.instrument.model

    def read() -> document.Backup:
        return document.load(files.read(find(files.folder(hass, FOLDER), name)), model, builds)

    with translated(name[:100]):
        return await hass.async_add_executor_job(read)


def find(folder: Path, name: str) -> Path:
    """Find a backup by name, refusing a path or a link that leaves the folder. Blocks."""
    if automatic := re.fullmatch(rf"{AUTOMATIC}/([\w-]{{1,64}})/(.+)", name):
        folder, name = folder / AUTOMATIC / automatic[1], automatic[2]
        if folder.is_symlink():
            raise Rejected("backup_not_found")
    for path in folder.glob("*"):
        if path.name in (name, f"{name}.yaml") and path.is_file() and not path.is_symlink():
            return path
    raise Rejected("backup_not_found")
