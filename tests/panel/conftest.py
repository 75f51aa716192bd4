import pytest
from homeassistant.setup import async_setup_component

from ..rig import DOMAIN
from .page import Page


@pytest.fixture
async def connect(rig, hass, hass_ws_client):
    """Connect after the bus has started, or without one."""
    pages = []

    async def connect_as(*token):
        assert await async_setup_component(hass, DOMAIN, {})
        pages.append(Page(rig, await hass_ws_client(hass, *token)))
        return pages[-1]

    yield connect_as
    for page in pages:
        await page.close()
