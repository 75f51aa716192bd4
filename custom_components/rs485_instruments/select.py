"""Settings with a list of options."""

from typing import override

from homeassistant.components.select import SelectEntity

from .entities.base import ControlEntity, field_entities, platform_of
from .instruments.writing.order import Ticket
from .registers.cache import holds
from .registers.codec import Value
from .registers.model import Kind

PARALLEL_UPDATES = 0  # the bus puts commands in order

NOT_USED = "not_used"


class FieldSelect(ControlEntity, SelectEntity):
    @property
    @override
    def current_option(self) -> str | None:
        if self._is_idle:
            return NOT_USED
        return None if (value := self.field_value) is None else str(value)

    @property
    @override
    def options(self) -> list[str]:
        names = (self._meaning.options or {}).values()
        return [NOT_USED] if self._is_idle else list(dict.fromkeys(names))

    @override
    async def async_select_option(self, option: str) -> None:
        await self._write(option)

    @override
    async def async_set(self, value: Value, ticket: Ticket) -> None:
        """YAML turns a bare `off` into false, and an option may be a number or its label."""
        text = ("on" if value else "off") if isinstance(value, bool) else str(value).strip()
        field = self.field
        names = [name for each in field.meanings for name in (each.options or {}).values()]
        option = text if text in names else self.coordinator.formatter.meant(field, text, names)
        option = text[:200] if option is None else option
        if not self.coordinator.data[field.key].meaning and not field.is_off(option):
            await self.coordinator.read_now([field])  # the options depend on a mode
        await self._write(option, ticket)

    @property
    def _is_idle(self) -> bool:
        """Whether the setting is unused in this mode, which is shown instead of "unknown"."""
        translated = self.coordinator.model.translated
        return translated and holds(self.field.valid_when, self.coordinator.data) is False

    @override
    def _source(self) -> object:
        return super()._source(), self._is_idle


async_setup_entry = platform_of(SelectEntity, field_entities(Kind.SELECT, FieldSelect))
