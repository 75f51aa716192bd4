"""A headless Chromium that reaches only this computer."""

import re
import shutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from playwright.async_api import Browser, Page, async_playwright

PATIENCE = 60_000  # ms; only a failure takes this long
# Home Assistant fetches brand icons from the internet on the browser's behalf.
_INTERNET = re.compile(r"^https?://(?!127\.0\.0\.1:)|/api/brands/")


def find_chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


@asynccontextmanager
async def chromium() -> AsyncIterator[Browser]:
    async with (
        async_playwright() as playwright,
        await playwright.chromium.launch(
            executable_path=find_chromium(), args=["--disable-background-networking"]
        ) as browser,
    ):
        yield browser


async def new_page(browser: Browser, url: str, width: int = 1280, **options: Any) -> Page:
    page = await browser.new_page(
        base_url=url,
        viewport={"width": width, "height": 900},
        reduced_motion="reduce",
        service_workers="block",  # the frontend reloads the page when its worker takes over
        **options,
    )
    page.set_default_timeout(PATIENCE)
    await page.route(_INTERNET, lambda route: route.abort())
    return page
