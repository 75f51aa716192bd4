"""Readings, codes, and the line's health."""

from collections.abc import Iterator
from typing import override

from homeassistant.components.sensor import SensorEntity, SensorEntityDescription
from homeassistant.components.sensor.const import SensorDeviceClass, SensorStateClass
from homeassistant.const import UnitOfRatio, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entities.base import HealthEntity, field_entities
from .entities.calibration import CalibrationProgress, LastCalibration
from .entities.program import PlannedValue, ProgramEndsAt, ProgramState
from .entities.recorder import ClockDriftSensor, DownloadSensor
from .entities.sensor import sensor_for
from .entities.status import StatusSensor
from .polling.health import HealthCoordinator
from .registers.model import Kind
from .running.hub import BusEntry
from .running.parts import Parts

PARALLEL_UPDATES = 0

_LINE_FIGURES = [
    SensorEntityDescription(
        key=key,
        native_unit_of_measurement=UnitOfRatio.PERCENTAGE,
        state_class=SensorStateClass.MEASUREMENT,
    )
    for key in ("load", "error_rate")
]
_INSTRUMENT_FIGURES = [
    SensorEntityDescription(
        key="reply_time",
        device_class=SensorDeviceClass.DURATION,
        native_unit_of_measurement=UnitOfTime.MILLISECONDS,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=0,
    ),
    SensorEntityDescription(key="timeouts", state_class=SensorStateClass.TOTAL_INCREASING),
    SensorEntityDescription(key="checksum_errors", state_class=SensorStateClass.TOTAL_INCREASING),
]


async def async_setup_entry(
    hass: HomeAssistant, entry: BusEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    hub = entry.runtime_data

    def sensors(parts: Parts) -> Iterator[SensorEntity]:
        coordinator = parts.coordinator
        yield from field_entities(Kind.SENSOR, sensor_for, parts)
        for description in _INSTRUMENT_FIGURES:
            yield HealthSensor(hub.health, coordinator.subentry.subentry_id, description)
        if recorder := parts.recorder:
            yield ClockDriftSensor(coordinator, recorder.archive)
            yield DownloadSensor(coordinator, recorder.archive)
        if firing := parts.firing:
            yield from (kind(firing) for kind in (ProgramState, ProgramEndsAt, PlannedValue))
        if calibration := parts.calibration:
            yield CalibrationProgress(calibration)
            yield from (LastCalibration(calibration, channel) for channel in calibration.methods)

    add(HealthSensor(hub.health, entry.entry_id, each) for each in _LINE_FIGURES)
    hub.from_the_map.register(sensors)
    hub.lasting.register(lambda member: [StatusSensor(member)])


class HealthSensor(HealthEntity, SensorEntity):
    def __init__(
        self, health: HealthCoordinator, owner_id: str, description: SensorEntityDescription
    ) -> None:
        super().__init__(health, owner_id, description.key)
        self.entity_description = description
        self._owner_id = owner_id

    @property
    @override
    def native_value(self) -> float | None:
        return self.coordinator.data.get(self._owner_id, {}).get(self.entity_description.key)
