"""Settings with a list of options."""

from typing import override

from homeassistant.components.select import SelectEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .control import ControlEntity
from .entity import add_fields
from .hub import BusEntry
from .registers.model import Kind, Meaning

PARALLEL_UPDATES = 0  # the bus puts commands in order


async def async_setup_entry(
    hass: HomeAssistant, entry: BusEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    await add_fields(entry, add, Kind.SELECT, FieldSelect)


class FieldSelect(ControlEntity, SelectEntity):
    @property
    @override
    def current_option(self) -> str | None:
        return None if (value := self.field_value) is None else str(value)

    @override
    async def async_select_option(self, option: str) -> None:
        await self._write(option)

    @override
    def _apply(self, meaning: Meaning) -> None:
        self._attr_options = list(dict.fromkeys((meaning.options or {}).values()))
