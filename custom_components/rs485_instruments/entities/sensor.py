"""A reading from the map, and a counter that ignores a brief drop in its total."""

from typing import override

from homeassistant.components.sensor import SensorEntity
from homeassistant.components.sensor.const import (
    DEVICE_CLASS_STATE_CLASSES,
    SensorDeviceClass,
    SensorStateClass,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.restore_state import ExtraStoredData, RestoredExtraData, RestoreEntity
from homeassistant.util.enum import try_parse_enum

from ..registers.codec import Value
from ..registers.model import Field, Meaning
from ..runtime.instrument import RunningInstrument
from ..support.units import unit_and_class
from .base import FieldEntity

_READS_TO_BELIEVE_IT = 3
# A rise by this factor is suspect too: after a false one, the true total looks like a drop.
_LEAP = 1000


def sensor_for(instrument: RunningInstrument, field: Field) -> FieldSensor:
    classes = {_state_class(field, meaning.device_class) for meaning in field.meanings}
    is_counter = SensorStateClass.TOTAL_INCREASING in classes
    return (CounterSensor if is_counter else FieldSensor)(instrument, field)


def _state_class(field: Field, class_name: str | None) -> SensorStateClass | None:
    if field.state_class:
        return try_parse_enum(SensorStateClass, field.state_class)
    device_class = try_parse_enum(SensorDeviceClass, class_name)
    possible = DEVICE_CLASS_STATE_CLASSES.get(device_class) if device_class else None
    usual = (SensorStateClass.MEASUREMENT, SensorStateClass.TOTAL_INCREASING)
    return next((each for each in usual if possible is None or each in possible), None)


class FieldSensor(FieldEntity, SensorEntity):
    @property
    @override
    def native_value(self) -> Value | None:
        return self.field_value

    @override
    def _apply(self, meaning: Meaning) -> None:
        codec = self.field.codec.shifted(meaning.exponent)
        if meaning.options is not None:
            self._attr_device_class = SensorDeviceClass.ENUM
            self._attr_options = list(dict.fromkeys(meaning.options.values()))
        elif codec.type != "string":
            unit, name = unit_and_class(self.field, meaning, self.coordinator.subentry.data)
            self._attr_native_unit_of_measurement = unit
            self._attr_device_class = try_parse_enum(SensorDeviceClass, name)
            self._attr_state_class = _state_class(self.field, name)
            self._attr_suggested_display_precision = (
                codec.decimals if meaning.precision is None else meaning.precision
            )

    @override
    def _on_change(self) -> None:
        stored = self._stored
        super()._on_change()
        entry, unit = self.registry_entry, self.unit_of_measurement
        if stored is not self._stored and entry and entry.unit_of_measurement not in (None, unit):
            # Otherwise Home Assistant would convert back to the old unit at its next start.
            er.async_get(self.hass).async_update_entity(self.entity_id, unit_of_measurement=unit)


class CounterSensor(FieldSensor, RestoreEntity):
    """Accepts a lower total only after three reads in a row.

    Statistics treat a drop as a meter reset, and would count the whole total a second time.
    """

    _total: tuple[float, str | None] | None = None
    """The last accepted total and its unit, kept across outages and restarts."""
    _shown: Value | None = None
    _odd_reads: frozenset[float] = frozenset()

    @property
    @override
    def native_value(self) -> Value | None:
        return self._shown

    @property
    @override
    def extra_restore_state_data(self) -> ExtraStoredData:
        return RestoredExtraData({"total": self._total})

    @override
    async def async_added_to_hass(self) -> None:
        stored = await self.async_get_last_extra_data()
        if stored and (total := stored.as_dict().get("total")):
            self._total = tuple(total)
        self.async_on_remove(lambda: self.coordinator.counting_polls.discard(self.field))
        await super().async_added_to_hass()

    @override
    def _source(self) -> object:
        return super()._source(), self._read_number if self._odd_reads else None

    @override
    def _on_change(self) -> None:
        super()._on_change()
        value, unit = self.field_value, self.native_unit_of_measurement
        if not (self.available and isinstance(value, int | float)):
            self._shown, self._odd_reads = None, frozenset()
        else:
            counts = self.state_class is SensorStateClass.TOTAL_INCREASING
            total = self._total[0] if counts and self._total and unit == self._total[1] else None
            is_odd = total is not None and (value < total or value > total * _LEAP > 0)
            self._odd_reads = self._odd_reads | {self._read_number} if is_odd else frozenset()
            if len(self._odd_reads) in (0, _READS_TO_BELIEVE_IT):
                self._shown, self._total, self._odd_reads = value, (value, unit), frozenset()
        counting = self.coordinator.counting_polls
        (counting.add if self._odd_reads else counting.discard)(self.field)

    @property
    def _read_number(self) -> float:
        """Changes with each poll, or with each read of a value that has its own interval."""
        if self.field.live:
            return self.coordinator.polls
        return self.coordinator.cache.read_at.get(self.field.cells[0], 0)
