"""The panel inside Home Assistant's own page."""

import json
import re

import pytest
from playwright.async_api import expect

from tooling import DOMAIN

from .panel import Panel

pytestmark = [
    pytest.mark.timeout(300),
    pytest.mark.xdist_group("panel"),
    pytest.mark.parametrize("language", ["en"]),
]


class LateConfiguration:
    """Keeps Home Assistant's configuration from the browser, and passes everything else."""

    def __init__(self):
        self._is_released, self._held = False, []

    def connect(self, socket):
        def receive(text):
            messages = json.loads(text)
            for message in messages if isinstance(messages, list) else [messages]:
                each = json.dumps(message)
                if "unit_system" in each and not self._is_released:
                    self._held.append((socket, each))
                else:
                    socket.send(each)

        socket.connect_to_server().on_message(receive)

    def release(self):
        self._is_released = True
        for socket, message in self._held:
            socket.send(message)


async def test_colours_follow_the_page(open_screen, home_assistant, language):
    """If its themes come before its configuration, Home Assistant is dark and does not say so."""
    page, late = (await open_screen(color_scheme="dark")).page, LateConfiguration()
    panel = Panel(page, language, None)
    await page.route_web_socket(re.compile("/api/websocket"), late.connect)
    await home_assistant.rest("/api/config/config_entries/flow", {"handler": DOMAIN})
    await page.goto("/rs485-instruments")
    await page.wait_for_function('document.querySelector("home-assistant")?.hass?.themes')
    late.release()
    await panel.look("dark", panel.text("no_bus"))
    await expect(panel.root).to_have_css("color-scheme", "dark")

    await page.emulate_media(color_scheme="light")
    await expect(panel.root).to_have_css("color-scheme", "light")
    await panel.look("light")
