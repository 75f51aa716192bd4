"""What is made for an instrument from its map: its coordinator, and the features that it has."""

import asyncio
from dataclasses import dataclass

from homeassistant.core import callback

from ..backups.automatic import AutomaticBackups
from ..calibration import Calibration
from ..chart_recorder import ChartRecorder
from ..chart_recorder.firing import Firing
from ..instruments.calibration import methods_for
from ..instruments.dialect import Ability
from ..polling.coordinator import InstrumentCoordinator


@dataclass(frozen=True, slots=True)
class Parts:
    coordinator: InstrumentCoordinator
    recorder: ChartRecorder | None
    firing: Firing | None
    calibration: Calibration | None
    backups: AutomaticBackups

    @classmethod
    async def around(cls, coordinator: InstrumentCoordinator, backing_up: asyncio.Lock) -> Parts:
        """Build the parts. Call before the first poll: an open calibration must hide readings."""
        abilities, methods = coordinator.instrument.abilities, methods_for(coordinator.instrument)
        parts = cls(
            coordinator,
            ChartRecorder(coordinator) if Ability.ARCHIVE in abilities else None,
            Firing(coordinator) if Ability.PROGRAM in abilities else None,
            Calibration(coordinator, methods) if methods else None,
            AutomaticBackups(coordinator, backing_up),
        )
        for stored in (parts.firing, parts.calibration):
            if stored:
                await stored.load()
        return parts

    @callback
    def fill_history(self, enabled: bool) -> None:
        if self.recorder:
            self.recorder.fill_history(enabled)

    @callback
    def take_in_readings(self, *, came_back: bool) -> None:
        if came_back:
            self.backups.came_back()
        if self.recorder and came_back:
            self.recorder.came_back()
        if self.firing:
            self.firing.runs.review()
