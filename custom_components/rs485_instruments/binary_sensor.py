"""Relays that the bus cannot drive, LEDs, faults, and the port's connection."""

from typing import override

from homeassistant.components.binary_sensor import BinarySensorDeviceClass, BinarySensorEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entities.base import FieldEntity, HealthEntity, field_entities
from .registers.model import Kind
from .runtime.hub import BusEntry, Hub

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: BusEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    add([ConnectionSensor(entry.runtime_data)])
    entry.runtime_data.platforms.register(
        BinarySensorEntity, field_entities(Kind.BINARY_SENSOR, FieldBinarySensor)
    )


class FieldBinarySensor(FieldEntity, BinarySensorEntity):
    @property
    @override
    def is_on(self) -> bool | None:
        return None if (value := self.field_value) is None else bool(value)


class ConnectionSensor(HealthEntity, BinarySensorEntity):
    _attr_device_class = BinarySensorDeviceClass.CONNECTIVITY

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub.health, hub.entry.entry_id, "connection")
        self._bus = hub.bus

    @property
    @override
    def is_on(self) -> bool | None:
        return self._bus.is_connected
