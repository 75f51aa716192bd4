"""The recorder's sensors that are no register of its map."""

from collections.abc import Iterator
from typing import override

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorStateClass
from homeassistant.const import EntityCategory, UnitOfRatio, UnitOfTime
from homeassistant.helpers.entity import Entity

from ...entities.base import CommandButton, InstrumentEntity
from ...instruments.models.disk_250m.clock import clock_fields
from ...runtime.instrument import RunningInstrument
from .download import Archive
from .history import HistoryFiller


class ClockDriftSensor(InstrumentEntity, SensorEntity):
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_translation_key = "clock_drift"
    _attr_device_class = SensorDeviceClass.DURATION
    _attr_native_unit_of_measurement = UnitOfTime.SECONDS
    _attr_state_class = SensorStateClass.MEASUREMENT
    _attr_suggested_display_precision = 0

    def __init__(self, instrument: RunningInstrument, archive: Archive) -> None:
        super().__init__(instrument, "clock_drift", clock_fields(instrument.model))
        self._archive = archive

    @property
    @override
    def native_value(self) -> int | None:
        return self._archive.clock_drift


class DownloadSensor(InstrumentEntity, SensorEntity):
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_translation_key = "archive_download"
    _attr_native_unit_of_measurement = UnitOfRatio.PERCENTAGE
    _works_while_silent = True

    def __init__(self, instrument: RunningInstrument, archive: Archive) -> None:
        super().__init__(instrument, "archive_download")
        self._archive = archive

    @property
    @override
    def native_value(self) -> int | None:
        return self._archive.progress


def of(instrument: RunningInstrument) -> Iterator[Entity]:
    if filler := instrument.part(HistoryFiller):
        yield from (kind(instrument, filler.archive) for kind in (ClockDriftSensor, DownloadSensor))
        yield CommandButton(instrument, "set_clock", EntityCategory.CONFIG, filler.set_clock)
