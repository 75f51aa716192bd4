"""Add and remove one instrument's entities, on platforms that stay loaded."""

import asyncio
from collections.abc import Callable, Iterable
from itertools import batched, chain

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import EntityPlatform, async_get_current_platform

from ..const import DOMAIN
from .instrument import RunningInstrument

_ENTITIES_AT_ONCE = 4  # adding one takes a while, and a bus can have thousands

type EntityMaker = Callable[[RunningInstrument], Iterable[Entity]]


class LastingEntity(Entity):
    """Belongs to the instrument, not to its map, and so stays loaded when the map changes."""


class Platforms:
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._registry = er.async_get(hass)
        self._entry = entry
        self._makers: dict[EntityPlatform, tuple[type[Entity], EntityMaker]] = {}
        self._adding = asyncio.Lock()

    @callback
    def register(self, kind: type[Entity], own: EntityMaker = lambda instrument: ()) -> None:
        """Called by a platform at its set-up. It also gets the features' entities of `kind`."""
        self._makers[async_get_current_platform()] = kind, own

    async def add(self, instrument: RunningInstrument, of_features: list[Entity]) -> None:
        offered: set[tuple[str, str | None]] = set()
        async with self._adding:  # a scan can add many instruments at once
            for platform, (kind, own) in self._makers.items():
                entities = chain(own(instrument), (e for e in of_features if isinstance(e, kind)))
                for batch in batched(entities, _ENTITIES_AT_ONCE, strict=False):
                    offered.update((platform.domain, entity.unique_id) for entity in batch)
                    new = [entity for entity in batch if not self._has_lasted(platform, entity)]
                    if instrument.id in self._entry.subentries:
                        await platform.async_add_entities(new, config_subentry_id=instrument.id)
                    await asyncio.sleep(0)
        # An obsolete entity that is disabled has no state, so the user could not delete it.
        for each in er.async_entries_for_device(self._registry, instrument.device_id, True):
            is_ours = each.config_entry_id == self._entry.entry_id and instrument.has_map
            if is_ours and each.disabled and (each.domain, each.unique_id) not in offered:
                self._registry.async_remove(each.entity_id)

    async def remove(self, instrument: RunningInstrument) -> None:
        """Unload the entities of its map. They stay in the registry, for the user to delete."""
        for each in er.async_entries_for_device(self._registry, instrument.device_id):
            for platform in self._makers:
                entity = platform.entities.get(each.entity_id)
                if entity and not isinstance(entity, LastingEntity):
                    await platform.async_remove_entity(each.entity_id)
                    await asyncio.sleep(0)

    def _has_lasted(self, platform: EntityPlatform, entity: Entity) -> bool:
        key = platform.domain, DOMAIN, entity.unique_id or ""
        return self._registry.async_get_entity_id(*key) in platform.entities
