"""The sidebar panel's side of the server. Its pages are in frontend/."""

from homeassistant.core import HomeAssistant
from homeassistant.setup import async_when_setup

from . import (
    backups,
    bus,
    calibration,
    instrument,
    maps,
    monitor,
    overview,
    programs,
    recorder,
    registers,
)
from .commands import register
from .sidebar import add_to_sidebar
from .speech import load_languages

COMMANDS = (
    *overview.COMMANDS,
    *bus.COMMANDS,
    *monitor.COMMANDS,
    *instrument.COMMANDS,
    *backups.COMMANDS,
    *programs.COMMANDS,
    *recorder.COMMANDS,
    *calibration.COMMANDS,
    *maps.COMMANDS,
    *registers.COMMANDS,
)


async def async_set_up_panel(hass: HomeAssistant) -> None:
    await load_languages(hass)
    for command in COMMANDS:
        register(hass, command)
    async_when_setup(hass, "frontend", add_to_sidebar)
