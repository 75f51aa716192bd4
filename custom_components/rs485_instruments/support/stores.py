"""What we keep in Home Assistant's storage about a bus or an instrument."""

from collections.abc import Container
from enum import Enum
from pathlib import Path
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import STORAGE_DIR, Store
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN

_OPEN: HassKey[dict[str, Store[dict[str, Any]]]] = HassKey(f"{DOMAIN}.journals")


class Stored(Enum):
    """Each kind's format version, and the start of its key; its owner's id is the rest."""

    LINE_CHANGE = (1, 1), f"{DOMAIN}."
    CHANGES = (1, 2), f"{DOMAIN}.changes."
    HISTORY = (1, 1), f"{DOMAIN}.history."
    FIRING = (1, 1), f"{DOMAIN}.firing."
    RUNS = (1, 1), f"{DOMAIN}.runs."
    CALIBRATIONS = (1, 1), f"{DOMAIN}.calibrations."

    def of(self, hass: HomeAssistant, owner: str) -> Store[dict[str, Any]]:
        """The owner's store. It is cached, so that a reload sees data not yet written to disk."""
        (version, minor), prefix = self.value
        stores = hass.data.setdefault(_OPEN, {})
        if (key := prefix + owner) not in stores:
            stores[key] = Store(hass, version, key, atomic_writes=True, minor_version=minor)
        return stores[key]


async def remove_stores(hass: HomeAssistant, owner: str) -> None:
    for kind in Stored:
        store = kind.of(hass, owner)
        del hass.data[_OPEN][store.key]
        await store.async_remove()


def owners_on_disk(hass: HomeAssistant, besides: Container[str]) -> set[str]:
    """The ids that own one of our files in `.storage`. Run this in the executor."""
    prefixes = {kind.value[1] for kind in Stored}
    keys = (path.name for path in Path(hass.config.path(STORAGE_DIR)).glob(f"{DOMAIN}.*"))
    parts = (key.rpartition(".") for key in keys)
    return {
        owner for start, dot, owner in parts if start + dot in prefixes and owner not in besides
    }
