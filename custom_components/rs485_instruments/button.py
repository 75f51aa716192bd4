"""Commands that take no value."""

from collections.abc import Awaitable, Callable, Iterator
from functools import partial
from typing import override

from homeassistant.components.button import ButtonDeviceClass, ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.enum import try_parse_enum

from .entities.base import FieldEntity, InstrumentEntity, field_entities
from .entities.program import StartProgram, StopProgram
from .instruments.avtomatika.diagnostics import clear_counters, restart_communications
from .instruments.dialect import Ability
from .polling.commands import press
from .polling.coordinator import InstrumentCoordinator
from .registers.model import Kind, Meaning
from .running.hub import BusEntry
from .running.parts import Parts

PARALLEL_UPDATES = 0  # the bus puts commands in order


_CLEAR_COUNTERS, _RESTART = (
    ButtonEntityDescription(key=key, entity_category=EntityCategory.DIAGNOSTIC)
    for key in ("clear_counters", "restart_communications")
)
_SET_CLOCK = ButtonEntityDescription(key="set_clock", entity_category=EntityCategory.CONFIG)


async def async_setup_entry(
    hass: HomeAssistant, entry: BusEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    hub = entry.runtime_data

    def buttons(parts: Parts) -> Iterator[ButtonEntity]:
        coordinator, instrument = parts.coordinator, parts.coordinator.instrument
        yield from field_entities(Kind.BUTTON, FieldButton, parts)
        if Ability.DIAGNOSTICS in instrument.abilities:
            yield CommandButton(coordinator, _CLEAR_COUNTERS, partial(clear_counters, instrument))
            yield CommandButton(coordinator, _RESTART, partial(restart_communications, instrument))
        if recorder := parts.recorder:
            yield CommandButton(coordinator, _SET_CLOCK, recorder.set_clock)
        if parts.firing:
            yield from (StartProgram(parts.firing), StopProgram(parts.firing))

    hub.from_the_map.register(buttons)


class FieldButton(FieldEntity, ButtonEntity):
    @property
    @override
    def available(self) -> bool:
        return super().available or self.coordinator.is_starting

    @override
    async def async_press(self) -> None:
        await press(self.coordinator, self.field, f"{self.coordinator.name} {self.name}")

    @override
    def _apply(self, meaning: Meaning) -> None:
        self._attr_device_class = try_parse_enum(ButtonDeviceClass, meaning.device_class)


class CommandButton(InstrumentEntity, ButtonEntity):
    def __init__(
        self,
        coordinator: InstrumentCoordinator,
        description: ButtonEntityDescription,
        action: Callable[[], Awaitable[None]],
    ) -> None:
        super().__init__(coordinator, description.key)
        self.entity_description = description
        self._attr_translation_key = description.key
        self._command = action

    @property
    @override
    def available(self) -> bool:
        """Keep the restart button available: it ends listen-only mode, in which polls fail."""
        is_restart = self.entity_description is _RESTART
        return super().available or self.coordinator.is_starting or is_restart

    @override
    async def async_press(self) -> None:
        with self.coordinator.writing():
            await self._command()
        if not self.coordinator.online:
            await self.coordinator.async_refresh()
