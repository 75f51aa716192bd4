import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.async_api import async_playwright, expect

from tooling import frontend
from tooling.home_assistant import free_port, prepare, running

from .screen import Screen
from .texts import Texts

SCREENSHOTS = Path(os.environ["SCREENSHOTS"]) if "SCREENSHOTS" in os.environ else None
_CONFIGURATION = """\
homeassistant:
  language: {language}
  unit_system: metric
  country: GB
  time_zone: UTC
config:
history:
"""
_PATIENCE = 60_000  # ms; only a failing test waits this long
# Home Assistant fetches brand icons from the internet on the browser's behalf.
_INTERNET = re.compile(r"^https?://(?!127\.0\.0\.1:)|/api/brands/")


@pytest.fixture
def chromium():
    if path := shutil.which("chromium") or shutil.which("chromium-browser"):
        return path
    if "CI" in os.environ:
        pytest.fail("Chromium is not on PATH, and CI does not skip the browser tests")
    pytest.skip("Chromium is not on PATH")


@pytest.fixture(params=["en", "ru"])
def language(request):
    """Entity names follow the server's language, and everything else the browser's."""
    return request.param


@pytest.fixture
async def home_assistant(language, socket_enabled, tmp_path):
    folder, port = tmp_path / "config", free_port()
    frontend.build()
    prepare(folder, port, _CONFIGURATION.format(language=language))
    async with running(folder, port) as client:
        yield client


@pytest.fixture
async def open_screen(language, chromium, home_assistant):
    """Gives a logged-in browser window of a given width."""
    expect.set_options(timeout=_PATIENCE)
    async with (
        async_playwright() as playwright,
        await playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        ) as browser,
    ):

        async def open_one(width=1280, **options):
            page = await browser.new_page(
                base_url=home_assistant.url,
                locale=language,
                viewport={"width": width, "height": 900},
                reduced_motion="reduce",
                service_workers="block",  # the frontend reloads the page when its worker takes over
                **options,
            )
            page.set_default_timeout(_PATIENCE)
            await page.route(_INTERNET, lambda route: route.abort())
            screen = Screen(page, Texts(language), SCREENSHOTS)
            await screen.log_in()
            return screen

        yield open_one


@pytest.fixture
async def screen(open_screen):
    return await open_screen()
