"""Pictures that features draw, such as a recorder's program."""

from homeassistant.components.image import ImageEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .runtime.hub import BusEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: BusEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    entry.runtime_data.platforms.register(ImageEntity)
