"""The entities' common parts, and how platforms add them."""

from collections.abc import Callable, Iterator
from typing import override

from homeassistant.const import EntityCategory
from homeassistant.core import callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from ..const import DOMAIN
from ..polling.coordinator import InstrumentCoordinator
from ..polling.health import HealthCoordinator
from ..registers.codec import Value
from ..registers.model import Field, Kind, Meaning
from ..running.parts import Parts


def own_unique_id(owner_id: str, key: str) -> str:
    """An id that cannot clash with a user's map, because no map key has a dash."""
    return f"{owner_id}-line-{key}"


def field_entities[T: FieldEntity](
    kind: Kind,
    entity: Callable[[InstrumentCoordinator, Field], T],
    parts: Parts,
) -> Iterator[T]:
    """An entity for every field of one kind."""
    coordinator = parts.coordinator
    for field in coordinator.instrument.model.fields.values():
        if field.kind is kind and not field.hidden:
            yield entity(coordinator, field)


class InstrumentEntity(CoordinatorEntity[InstrumentCoordinator]):
    """An entity of an instrument's device. `fields` are read for as long as it is enabled."""

    _attr_has_entity_name = True

    def __init__(
        self, coordinator: InstrumentCoordinator, key: str, fields: tuple[Field, ...] = ()
    ) -> None:
        super().__init__(coordinator, fields)
        subentry_id = coordinator.subentry.subentry_id
        taken = coordinator.instrument.model.fields.get(key)
        clashes = taken is not None and fields != (taken,)
        self._attr_unique_id = (
            own_unique_id(subentry_id, key) if clashes else f"{subentry_id}-{key}"
        )
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, subentry_id)})
        self._written: object = None

    @property
    @override
    def available(self) -> bool:
        return self.coordinator.online

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._take_in()

    @override
    async def async_update(self) -> None:
        await self.coordinator.read_now(self.coordinator_context)

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        if self._take_in():
            self.async_write_ha_state()

    def _take_in(self) -> bool:
        """True if there is something new to show."""
        if (current := (self.available, self._source())) == self._written:
            return False
        self._written = current
        self._on_change()
        return True

    def _source(self) -> object:
        """Whatever the state is made from; it is written only when this changes."""
        return None

    def _on_change(self) -> None:
        """Prepare for writing a new state."""


class FieldEntity(InstrumentEntity):
    """Shows one field of the map. Its name, unit, limits and options follow the mode."""

    def __init__(self, coordinator: InstrumentCoordinator, field: Field) -> None:
        super().__init__(coordinator, field.key, (field,))
        self.field = field
        self._attr_entity_registry_enabled_default = field.enabled
        self._attr_entity_category = EntityCategory(field.category) if field.category else None
        if coordinator.instrument.model.translated:
            self._attr_translation_key = field.meaning.name
            self._attr_translation_placeholders = {"n": str(field.number)}
        else:
            self._attr_name = field.meaning.name
        self._meaning, self._stored = field.meaning, coordinator.subentry.data
        self._apply(field.meaning)

    @property
    @override
    def suggested_object_id(self) -> str | None:
        """A built-in name may end in a remark in brackets, which is no part of the entity id."""
        name = super().suggested_object_id
        return name.partition(" (")[0] if name and self.translation_key else name

    @property
    def field_value(self) -> Value | None:
        return self.coordinator.data[self.field.key].value

    @property
    @override
    def available(self) -> bool:
        return super().available and self.field not in self.coordinator.instrument.schedule.lost

    @override
    def _source(self) -> object:
        return self.coordinator.data[self.field.key], self.coordinator.subentry.data

    @override
    def _on_change(self) -> None:
        meaning = self.coordinator.data[self.field.key].meaning or self._meaning
        if meaning is self._meaning and self._stored is self.coordinator.subentry.data:
            return
        if meaning.name != self._meaning.name:
            self._attr_name = self.coordinator.formatter.name(self.field, meaning)
        self._meaning, self._stored = meaning, self.coordinator.subentry.data
        self._apply(meaning)
        # A display unit that the user chose for the old class must not stick to the new one.
        self.async_registry_entry_updated()

    def _apply(self, meaning: Meaning) -> None:
        """Set the attributes that depend on the meaning."""


class HealthEntity(CoordinatorEntity[HealthCoordinator]):
    """A figure about the line, on the device of the bus or of one instrument."""

    _attr_has_entity_name = True
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    def __init__(self, health: HealthCoordinator, owner_id: str, key: str) -> None:
        super().__init__(health)
        self._attr_translation_key = key
        self._attr_unique_id = own_unique_id(owner_id, key)
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, owner_id)})
        self._written: object = None

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._written = self.state

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        if (state := self.state) != self._written:
            self._written = state
            self.async_write_ha_state()
