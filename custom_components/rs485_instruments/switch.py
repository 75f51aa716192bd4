"""Relays that the bus can drive, and settings that are on or off."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity

from .entities.base import ControlEntity, field_entities, platform_of
from .errors import Rejected
from .instruments.writing.order import Ticket
from .registers.codec import Value
from .registers.model import Kind
from .support.texts import as_error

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
    async def async_toggle(self, **kwargs: Any) -> None:
        """Home Assistant would take an unknown state for off, and turn the output on."""
        if self.is_on is None and not self.field.is_assumed:
            raise as_error(Rejected("state_unknown"), self.full_name)
        await super().async_toggle(**kwargs)

    @override
    async def async_set(self, value: Value, ticket: Ticket) -> None:
        text = str(value).strip().lower()
        state = _TRUTHS.get(text, self.coordinator.formatter.meant(self.field, text, (True, False)))
        await self._write(text[:50] if state is None else state, ticket)


async_setup_entry = platform_of(SwitchEntity, field_entities(Kind.SWITCH, FieldSwitch))
