"""The start, the steps and the end of a recorder's runs."""

from homeassistant.components.event import EventEntity

from .entities.base import platform_of

PARALLEL_UPDATES = 0

async_setup_entry = platform_of(EventEntity)
