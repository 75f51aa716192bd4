"""Pictures that features draw, such as a recorder's program."""

from homeassistant.components.image import ImageEntity

from .entities.base import platform_of

PARALLEL_UPDATES = 0

async_setup_entry = platform_of(ImageEntity)
