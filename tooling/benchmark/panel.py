"""The panel in a browser, with 247 instruments that saturate their line."""

import asyncio
import json
import time
from collections.abc import Awaitable
from itertools import cycle, islice

from homeassistant.auth.const import GROUP_ID_ADMIN
from homeassistant.components import onboarding
from homeassistant.core import HomeAssistant
from homeassistant.helpers import recorder
from playwright.async_api import Browser, Locator, Page

from ..browser import chromium, new_page
from . import MODELS, Row, footprint
from .footprint import WINDOW
from .instance import Bus, access_token, until
from .line import RemoteLine, remote_line

_COUNT = 247
_WATCH_TASKS = """() => {
    window.longestTask = 0;
    new PerformanceObserver((list) => list.getEntries().forEach(({ duration }) => {
        window.longestTask = Math.max(window.longestTask, duration);
    })).observe({ type: "longtask" });
}"""


async def measure(hass: HomeAssistant, baudrate: int, *, moving: bool) -> list[Row]:
    models = list(islice(cycle(MODELS), _COUNT))
    async with remote_line(models, baudrate) as line:
        await line.ask("move", moving)
        async with Bus(hass, line.port, baudrate, models, scan_interval=1) as bus:
            await until(lambda: all(map(bus.is_available, bus.addresses)), step=1)
            # The first set-up leaves the recorder a minute of work.
            await recorder.get_instance(hass).async_block_till_done()
            rows = [await _watched(hass, line, None, "closed")]
            async with chromium() as browser:
                rows += await _use(hass, line, browser)
    return [row._replace(measure=f"panel, {baudrate} baud: {row.measure}") for row in rows]


async def _use(hass: HomeAssistant, line: RemoteLine, browser: Browser) -> list[Row]:
    page = await new_page(browser, url := f"http://127.0.0.1:{hass.http.server_port}")
    await _log_in(hass, page, url)
    panel = page.locator("rs485-panel")
    # Text selectors: one by role works out every element's name, which takes seconds here.
    last = panel.get_by_text(f"Instrument {_COUNT}", exact=True)
    loading = await _time("from its address to the list", page.goto("/rs485-instruments"), last)
    listing = await _watched(hass, line, page, "with the list")
    rule = panel.get_by_text("on above").first
    opening = await _time("from a click on an instrument to its relays' rules", last.click(), rule)
    await page.go_back()
    await panel.get_by_text("Monitor", exact=True).click()
    monitor = await _watched(hass, line, page, "with the monitor")
    pause, notice = panel.get_by_text("Pause", exact=True), panel.get_by_text("Paused")
    pausing = await _time("from a click on Pause to its notice", pause.click(), notice)
    return [loading, listing, opening, monitor, pausing]


async def _log_in(hass: HomeAssistant, page: Page, url: str) -> None:
    hass.data[onboarding.DOMAIN].onboarded = True
    tokens = {
        "access_token": await access_token(hass, GROUP_ID_ADMIN),
        "hassUrl": url,
        "clientId": f"{url}/",
        "expires": (time.time() + 1800) * 1000,
    }
    await page.add_init_script(f"localStorage.hassTokens = {json.dumps(json.dumps(tokens))}")


async def _watched(hass: HomeAssistant, line: RemoteLine, page: Page | None, name: str) -> Row:
    if page:
        await page.evaluate(_WATCH_TASKS)
    await line.take_log()
    with footprint.watch(hass) as phase:
        await asyncio.sleep(WINDOW)
    result = f"{len(await line.take_log()) / WINDOW:.0f} exchanges and "
    result += f"{phase.changes / WINDOW:.0f} changes of state a second"
    result += f"; the loop's longest stretch of work {phase.work:.0f} ms"
    if page:
        longest = await page.evaluate("window.longestTask")
        result += f"; the browser's longest task {f'{longest:.0f}' if longest else 'under 50'} ms"
    return Row(name, result, "≤ 50 ms of work", phase.work <= 50)


async def _time(name: str, action: Awaitable[object], outcome: Locator) -> Row:
    began = time.perf_counter()
    await action
    await outcome.wait_for()
    return Row(name, f"{time.perf_counter() - began:.1f} s")
