"""The ДИСК-250М's archive and keypad."""

from functools import partial

import probatio
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.core import ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ..chart_recorder import export
from ..chart_recorder.archive import Archive
from ..instruments.dialect import Ability
from ..instruments.recorder.archive import Record
from ..instruments.writing import command
from ..polling.coordinator import InstrumentCoordinator
from .common import DEVICE, Action, instrument_of, part_of, whole
from .exports import DECIMAL_COMMA, save_csv

_RANGE = {
    **DEVICE,
    probatio.Optional("since"): cv.datetime,
    probatio.Optional("limit"): whole(1, 1_000_000),
}


def archive_of(call: ServiceCall) -> tuple[InstrumentCoordinator, Archive]:
    return instrument_of(call), part_of(call, lambda parts: parts.recorder).archive


async def _download(archive: Archive, call: ServiceCall) -> list[tuple[Record, str | None]]:
    since = call.data.get("since")
    if since and not since.tzinfo:
        since = since.replace(tzinfo=dt_util.get_default_time_zone())
    return archive.with_units(await archive.download(since=since, limit=call.data.get("limit")))


async def read_archive(call: ServiceCall) -> ServiceResponse:
    coordinator, archive = archive_of(call)
    with coordinator.commanding():
        records = await _download(archive, call)
    return {
        "records": [
            {
                "time": dt_util.as_local(record.time).isoformat(),
                "value": record.value,
                "unit": unit,
                "relays": list(record.relays),
            }
            for record, unit in records
        ],
        "clock_drift": archive.clock_drift,
    }


async def export_archive(call: ServiceCall) -> ServiceResponse:
    coordinator, archive = archive_of(call)
    with coordinator.commanding():
        records = await _download(archive, call)
        saved = await save_csv(call, coordinator.name, partial(export.archive_rows, records))
    return saved | {"records": len(records)}


async def press_key(call: ServiceCall) -> None:
    with instrument_of(call, Ability.KEYPAD).writing() as instrument:
        await command(instrument, instrument.model.fields["key"], call.data["key"])


ACTIONS = (
    Action(read_archive, _RANGE, POLICY_READ, response=SupportsResponse.ONLY),
    Action(
        export_archive,
        _RANGE | DECIMAL_COMMA,
        POLICY_CONTROL,
        response=SupportsResponse.OPTIONAL,
    ),
    Action(press_key, {**DEVICE, probatio.Required("key"): cv.string}),
)
