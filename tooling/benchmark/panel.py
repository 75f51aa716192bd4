"""The panel in a browser, with 247 instruments that saturate a line at 115200 baud."""

import asyncio
import json
import time
from itertools import cycle, islice

from homeassistant.auth.const import GROUP_ID_ADMIN
from homeassistant.components import onboarding
from homeassistant.core import HomeAssistant
from playwright.async_api import Locator, Page

from ..browser import chromium, new_page
from . import MODELS, Row, footprint
from .footprint import WINDOW
from .instance import Bus, access_token
from .line import RemoteLine, remote_line

_COUNT = 247
_WATCH_TASKS = """() => {
    window.longestTask = 0;
    new PerformanceObserver((list) => list.getEntries().forEach(({ duration }) => {
        window.longestTask = Math.max(window.longestTask, duration);
    })).observe({ type: "longtask" });
}"""


async def measure(hass: HomeAssistant) -> list[Row]:
    models = list(islice(cycle(MODELS), _COUNT))
    async with (
        remote_line(models, 115200) as line,
        Bus(hass, line.port, 115200, models, scan_interval=1) as bus,
        chromium() as browser,
    ):
        await bus.until_read()
        closed = await _watched(hass, line, None, "closed")
        page = await new_page(browser, url := f"http://127.0.0.1:{hass.http.server_port}")
        await _log_in(hass, page, url)
        await page.goto("/rs485-instruments")
        panel = page.locator("rs485-panel")
        await (last := panel.get_by_role("link", name=f"Instrument {_COUNT}")).wait_for()
        listing = await _watched(hass, line, page, "listing 247")
        opening = await _time(last, panel.get_by_text("on above").first)
        await panel.get_by_role("link", name="Back").click()
        await panel.get_by_role("link", name="Monitor").click()
        monitor = await _watched(hass, line, page, "with the monitor")
        pausing = await _time(
            panel.get_by_role("button", name="Pause"), panel.get_by_text("Paused")
        )
    return [
        closed,
        listing,
        monitor,
        Row("panel: from a click on an instrument to its relays' rules", f"{opening:.1f} s"),
        Row("panel: from a click on Pause to its notice", f"{pausing:.2f} s"),
    ]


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
    result = f"{len(await line.take_log()) / WINDOW:.0f} exchanges a second"
    result += f"; the loop's longest stretch of work {phase.work:.0f} ms"
    if page:
        longest = await page.evaluate("window.longestTask")
        result += f"; the browser's longest task {f'{longest:.0f}' if longest else 'under 50'} ms"
    return Row(f"panel: {name}", result, "≤ 50 ms of work", phase.work <= 50)


async def _time(control: Locator, outcome: Locator) -> float:
    began = time.perf_counter()
    await control.click()
    await outcome.wait_for()
    return time.perf_counter() - began
