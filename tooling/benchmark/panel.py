"""The panel in a browser, with 247 instruments that saturate their line."""

import asyncio
from itertools import cycle, islice

from homeassistant.auth.const import GROUP_ID_ADMIN
from homeassistant.components import onboarding
from homeassistant.core import HomeAssistant
from homeassistant.helpers import recorder

from . import MODELS, Row, footprint, panel_user
from .footprint import WINDOW
from .instance import Bus, access_token, until
from .line import RemoteLine, remote_line
from .process import Ask, conversation

_COUNT = 247


async def measure(hass: HomeAssistant, baudrate: int, *, moving: bool) -> list[Row]:
    models = list(islice(cycle(MODELS), _COUNT))
    async with remote_line(models, baudrate) as line:
        await line.ask("move", moving)
        async with Bus(hass, line.port, baudrate, models, scan_interval=1) as bus:
            await until(lambda: all(map(bus.is_available, bus.addresses)), step=1)
            # The first set-up leaves the recorder a minute of work.
            await recorder.get_instance(hass).async_block_till_done()
            rows = [await _watched(hass, line, None, "closed")]
            url = f"http://127.0.0.1:{hass.http.server_port}"
            async with conversation(panel_user.__name__, url, f"Instrument {_COUNT}") as user:
                rows += await _use(hass, line, user)
    return [row._replace(measure=f"panel, {baudrate} baud: {row.measure}") for row in rows]


async def _use(hass: HomeAssistant, line: RemoteLine, user: Ask) -> list[Row]:
    async def timed(name: str, step: str) -> Row:
        return Row(name, f"{await user(step):.1f} s")

    hass.data[onboarding.DOMAIN].onboarded = True
    await user("log_in", await access_token(hass, GROUP_ID_ADMIN))
    loading = await timed("from its address to the list", "load")
    listing = await _watched(hass, line, user, "with the list")
    opening = await timed("from a click on an instrument to its relays' rules", "open_instrument")
    await user("open_monitor")
    monitor = await _watched(hass, line, user, "with the monitor")
    pausing = await timed("from a click on Pause to its notice", "pause")
    return [loading, listing, opening, monitor, pausing]


async def _watched(hass: HomeAssistant, line: RemoteLine, user: Ask | None, name: str) -> Row:
    if user:
        await user("watch_tasks")
    await line.take_log()
    with footprint.watch(hass) as phase:
        await asyncio.sleep(WINDOW)
    result = f"{len(await line.take_log()) / WINDOW:.0f} exchanges and "
    result += f"{phase.changes / WINDOW:.0f} changes of state a second"
    result += f"; the loop's longest stretch of work {phase.work:.0f} ms"
    if user:
        longest = await user("longest_task")
        result += f"; the browser's longest task {f'{longest:.0f}' if longest else 'under 50'} ms"
    return Row(name, result, "≤ 50 ms of work", phase.work <= 50)
