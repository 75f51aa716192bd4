"""The long actions at 9600 baud: a scan, and the download of a full archive."""

import time
from typing import Any

from homeassistant.core import HomeAssistant

from .. import DOMAIN
from . import MODELS, Row, exchange_time
from .instance import Bus
from .line import remote_line

_RING = 2973
_RECORD_CHARACTERS = 17 + 35


async def _timed(hass: HomeAssistant, action: str, **data: object) -> tuple[float, Any]:
    started = time.perf_counter()
    answer = await hass.services.async_call(
        DOMAIN, action, data, blocking=True, return_response=True
    )
    return time.perf_counter() - started, answer


async def scan(hass: HomeAssistant) -> list[Row]:
    rows, models = [], (*MODELS, "disk_250m")
    async with remote_line(models, 9600) as line, Bus(hass, line.port, 9600, ()) as bus:
        for last, target in ((32, 12), (247, 80)):
            took, answer = await _timed(
                hass, "scan_bus", device_id=bus.device_id(), last_address=last
            )
            assert tuple(each["model"] for each in answer["instruments"]) == models
            rows.append(
                Row(f"scan of addresses 1–{last}", f"{took:.1f} s", f"≤ {target} s", took <= target)
            )
    return rows


async def archive(hass: HomeAssistant) -> list[Row]:
    models, limit = ("disk_250m",), _RING * exchange_time(_RECORD_CHARACTERS, 9600)
    async with remote_line(models, 9600) as line:
        await line.ask("fill_archive", _RING)
        async with Bus(hass, line.port, 9600, models, fill_history=False) as bus:
            await bus.until_read()
            took, answer = await _timed(hass, "read_archive", device_id=bus.device_id(1))
    assert len({record["time"] for record in answer["records"]}) > _RING - 10  # it records on
    result = f"{took:.0f} s, {took / limit:.3f}× its wire time"
    return [Row("download of a full archive", result, "≤ 1.15×", took <= limit * 1.15)]
