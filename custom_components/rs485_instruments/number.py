"""Setpoints and other numeric settings."""

from homeassistant.components.number import NumberEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entities.base import field_entities
from .entities.number import FieldNumber
from .registers.model import Kind
from .runtime.hub import BusEntry

PARALLEL_UPDATES = 0  # the bus puts commands in order


async def async_setup_entry(
    hass: HomeAssistant, entry: BusEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    entry.runtime_data.platforms.register(NumberEntity, field_entities(Kind.NUMBER, FieldNumber))
