"""A recorder's program as a plot, with the curve of its run."""

from typing import override

from homeassistant.components.image import ImageEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .chart_recorder import plot
from .chart_recorder.firing import Firing
from .entities.program import ProgramEntity
from .instruments.recorder import program
from .running.hub import BusEntry
from .support.messages import async_words

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: BusEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    entry.runtime_data.from_the_map.register(
        lambda parts: [ProgramImage(parts.firing)] if parts.firing else []
    )


class ProgramImage(ProgramEntity, ImageEntity):
    _attr_content_type = "image/svg+xml"
    _attr_translation_key = "program"

    def __init__(self, firing: Firing) -> None:
        ProgramEntity.__init__(self, firing)
        ImageEntity.__init__(self, firing.coordinator.hass)

    @property
    @override
    def available(self) -> bool:
        return super().available and self._picture() is not None

    @override
    async def async_update(self) -> None:
        await self.coordinator.read_now(self._runs.fields)

    @override
    async def async_image(self) -> bytes | None:
        picture = self._picture()
        return plot.draw(picture, await async_words(self.hass)) if picture else None

    def _picture(self) -> plot.Picture | None:
        """The last run stays on show until the recorder gets another program."""
        instrument, runs = self.coordinator.instrument, self._runs
        if (steps := program.stored_steps(instrument.model, instrument.cache)) is None:
            return None
        step = instrument.cache.readings["program_step"].value if runs.state == "running" else None
        picture = plot.Picture(steps, int(step) if step else None, runs.unit_and_class[0])
        run = next(reversed(runs.every_run), None)
        if run and run.steps == steps and run.origin is not None:
            curve = [((each.time - run.origin) / 60, each.measured) for each in run.curve]
            return picture._replace(level=run.level, curve=curve)
        return picture

    @override
    def _source(self) -> object:
        return self._picture()

    @override
    def _on_change(self) -> None:
        self._attr_image_last_updated = dt_util.utcnow()
