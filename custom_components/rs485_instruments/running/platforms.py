"""Add and remove one instrument's entities, on platforms that stay loaded."""

import asyncio
from collections.abc import Callable, Iterable
from itertools import batched

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import EntityPlatform, async_get_current_platform

_ENTITIES_AT_ONCE = 4  # adding one takes a while, and a bus can have thousands

type EntityKey = tuple[str, str | None]
"""An entity's platform and unique id."""


class Platforms[Source]:
    """Holds each platform's function that makes its entities from a `Source`."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass = hass
        self._entry = entry
        self._makers: dict[EntityPlatform, Callable[[Source], Iterable[Entity]]] = {}
        self._adding = asyncio.Lock()

    @callback
    def register(self, entities: Callable[[Source], Iterable[Entity]]) -> None:
        """Called by a platform while it is set up."""
        self._makers[async_get_current_platform()] = entities

    async def add(self, source: Source, subentry_id: str) -> set[EntityKey]:
        """Add the source's entities, and return the keys of all of them, disabled ones too."""
        offered: set[EntityKey] = set()
        async with self._adding:  # a scan can add many instruments at once
            for platform, entities in self._makers.items():
                for batch in batched(entities(source), _ENTITIES_AT_ONCE, strict=False):
                    offered.update((platform.domain, entity.unique_id) for entity in batch)
                    if subentry_id in self._entry.subentries:
                        await platform.async_add_entities(batch, config_subentry_id=subentry_id)
                    await asyncio.sleep(0)
        return offered

    async def remove(self, device_id: str, besides: set[EntityKey]) -> None:
        """Unload a device's entities. They stay in the registry, for the user to delete."""
        platforms = {platform.domain: platform for platform in self._makers}
        for entry in er.async_entries_for_device(er.async_get(self._hass), device_id):
            platform = platforms.get(entry.domain)
            is_loaded = platform and entry.entity_id in platform.entities
            if platform and is_loaded and (entry.domain, entry.unique_id) not in besides:
                await platform.async_remove_entity(entry.entity_id)
                await asyncio.sleep(0)

    @callback
    def delete_disabled(self, device_id: str, besides: set[EntityKey]) -> None:
        """Delete obsolete disabled entities: with no state, the user cannot delete them."""
        registry = er.async_get(self._hass)
        for entry in er.async_entries_for_device(registry, device_id, True):
            is_ours = entry.config_entry_id == self._entry.entry_id
            if is_ours and entry.disabled and (entry.domain, entry.unique_id) not in besides:
                registry.async_remove(entry.entity_id)
