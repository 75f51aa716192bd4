"""The archive or a run as a CSV file, and the view that hands it to a logged-in user."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from aiohttp import hdrs, web
from homeassistant.components.http import KEY_HASS, HomeAssistantView
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..instruments.recorder.archive import Record
from ..support import files
from .run import Run

FOLDER = "exports"

_KEPT = 20

type Row = Sequence[str | float | None]


class ExportView(HomeAssistantView):
    url = f"/api/{DOMAIN}/{FOLDER}/{{name}}"
    name = f"api:{DOMAIN}:{FOLDER}"

    async def get(self, request: web.Request, name: str) -> web.StreamResponse:
        if not re.fullmatch(r"[a-z0-9_-]{1,120}\.csv", name):
            raise web.HTTPNotFound
        headers = {
            hdrs.CONTENT_TYPE: "text/csv; charset=utf-8",
            hdrs.CONTENT_DISPOSITION: f'attachment; filename="{name}"',
        }
        return web.FileResponse(files.folder(request.app[KEY_HASS], FOLDER) / name, headers=headers)


def archive_rows(
    records: Iterable[tuple[Record, str | None]], headings: Mapping[str, str]
) -> Iterator[Row]:
    relays = range(1, 5)
    titles = [headings[key] for key in ("time", "utc_offset", "value", "unit")]
    yield titles + [f"{headings['relay']} {relay}" for relay in relays]
    for record, unit in records:
        yield [*_when(record.time), record.value, unit, *(int(n in record.relays) for n in relays)]


def run_rows(run: Run, headings: Mapping[str, str]) -> Iterator[Row]:
    keys = ("time", "utc_offset", "minute", "step", "planned", "measured", "unit", "program_name")
    yield [headings[key] for key in keys]
    for time, step, planned, measured in list(run.curve):
        minute = None if run.origin is None else round((time - run.origin) / 60, 2)
        when = _when(dt_util.utc_from_timestamp(time))
        yield [*when, minute, step, planned, measured, run.unit, run.name]


def render(rows: Iterable[Row], *, decimal_comma: bool) -> str:
    def cell(value: str | float | None) -> str:
        if value is None or isinstance(value, str):
            return _as_text(value)
        return f"{value:z.9g}".replace(".", "," if decimal_comma else ".")

    output = io.StringIO()
    writer = csv.writer(output, delimiter=";" if decimal_comma else ",")
    writer.writerows(map(cell, row) for row in rows)
    # Without the mark, spreadsheets read the file in the system's code page.
    return "\N{BYTE ORDER MARK}" + output.getvalue()


def save(directory: Path, title: str, rows: Iterable[Row], *, decimal_comma: bool) -> str:
    """Write the file, delete the oldest exports, and return the file's name."""
    data = render(rows, decimal_comma=decimal_comma).encode()
    name = files.create_dated(directory, title, ".csv", data)
    for old in sorted(directory.glob("*.csv"), key=lambda path: path.stat().st_mtime)[:-_KEPT]:
        old.unlink(missing_ok=True)
    return name


def _when(time: datetime) -> tuple[str, float]:
    local = dt_util.as_local(time)
    return f"{local:%Y-%m-%d %H:%M:%S}", (local.utcoffset() or timedelta()) / timedelta(hours=1)


def _as_text(text: str | None) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{text}" if text and text[0] in "=+-@" else text or ""
