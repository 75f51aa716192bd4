"""The recorder's sensors that are no register of its map."""

from typing import override

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorStateClass
from homeassistant.const import EntityCategory, UnitOfRatio, UnitOfTime

from ..chart_recorder.archive import Archive
from ..instruments.recorder.clock import clock_fields
from ..polling.coordinator import InstrumentCoordinator
from .base import InstrumentEntity


class _RecorderSensor(InstrumentEntity, SensorEntity):
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    @override
    def _source(self) -> object:
        return self.native_value


class ClockDriftSensor(_RecorderSensor):
    _attr_translation_key = "clock_drift"
    _attr_device_class = SensorDeviceClass.DURATION
    _attr_native_unit_of_measurement = UnitOfTime.SECONDS
    _attr_state_class = SensorStateClass.MEASUREMENT
    _attr_suggested_display_precision = 0

    def __init__(self, coordinator: InstrumentCoordinator, archive: Archive) -> None:
        super().__init__(coordinator, "clock_drift", clock_fields(coordinator.instrument.model))
        self._archive = archive

    @property
    @override
    def native_value(self) -> int | None:
        return self._archive.clock_drift


class DownloadSensor(_RecorderSensor):
    _attr_translation_key = "archive_download"
    _attr_native_unit_of_measurement = UnitOfRatio.PERCENTAGE

    def __init__(self, coordinator: InstrumentCoordinator, archive: Archive) -> None:
        super().__init__(coordinator, "archive_download")
        self._archive = archive

    @property
    @override
    def available(self) -> bool:
        """Always true: our download's progress is known even when the recorder is silent."""
        return True

    @property
    @override
    def native_value(self) -> int | None:
        return self._archive.progress
