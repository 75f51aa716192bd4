"""Relays that the bus can drive, and settings that are on or off."""

from typing import Any, override

from homeassistant.components.switch import SwitchDeviceClass, SwitchEntity
from homeassistant.util.enum import try_parse_enum

from .entities.base import ControlEntity, field_entities, platform_of
from .instruments.writing.order import Ticket
from .registers.codec import Value
from .registers.model import Kind, Meaning

PARALLEL_UPDATES = 0  # the bus puts commands in order

_TRUTHS = dict.fromkeys(("on", "true", "1"), True) | dict.fromkeys(("off", "false", "0"), False)


class FieldSwitch(ControlEntity, SwitchEntity):
    @property
    @override
    def is_on(self) -> bool | None:
        return None if (value := self.field_value) is None else bool(value)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self._write(True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._write(False)

    @override
    async def async_set(self, value: Value, ticket: Ticket) -> None:
        text = str(value).strip().lower()
        state = _TRUTHS.get(text, self.coordinator.formatter.meant(self.field, text, (True, False)))
        await self._write(text[:50] if state is None else state, ticket)

    @override
    def _apply(self, meaning: Meaning) -> None:
        self._attr_device_class = try_parse_enum(SwitchDeviceClass, meaning.device_class)


async_setup_entry = platform_of(SwitchEntity, field_entities(Kind.SWITCH, FieldSwitch))
