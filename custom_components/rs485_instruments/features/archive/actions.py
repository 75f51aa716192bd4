"""Read and export a recorder's archive."""

from functools import partial

import probatio
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.core import ServiceResponse, SupportsResponse
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ...actions import DECIMAL_COMMA, DEVICE, Action, UserRequest, whole
from ...instruments.models.disk_250m.archive import Record
from .download import Archive, archive_rows
from .history import HistoryFiller

_RANGE = {
    **DEVICE,
    probatio.Optional("since"): cv.datetime,
    probatio.Optional("limit"): whole(1, 1_000_000),
}


async def _download(archive: Archive, request: UserRequest) -> list[tuple[Record, str | None]]:
    since = request.data.get("since")
    if since and not since.tzinfo:
        since = since.replace(tzinfo=dt_util.get_default_time_zone())
    return archive.with_units(await archive.download(since=since, limit=request.data.get("limit")))


async def read_archive(request: UserRequest) -> ServiceResponse:
    instrument, archive = request.instrument(), request.part(HistoryFiller).archive
    with instrument.commanding():
        records = await _download(archive, request)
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


async def export_archive(request: UserRequest) -> ServiceResponse:
    instrument, archive = request.instrument(), request.part(HistoryFiller).archive
    with instrument.commanding():
        records = await _download(archive, request)
        saved = await request.save_csv(instrument.name, partial(archive_rows, records))
    return saved | {"records": len(records)}


ACTIONS = (
    Action(read_archive, _RANGE, POLICY_READ, response=SupportsResponse.ONLY),
    Action(
        export_archive, _RANGE | DECIMAL_COMMA, POLICY_CONTROL, response=SupportsResponse.OPTIONAL
    ),
)
