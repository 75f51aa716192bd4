"""What numbers, selects and switches share: a confirmed write."""

from abc import abstractmethod
from typing import override

from ..polling.commands import set_field
from ..polling.coordinator import InstrumentCoordinator
from ..registers.codec import Value
from ..registers.model import Amount, Field
from .base import FieldEntity


class ControlEntity(FieldEntity):
    def __init__(self, coordinator: InstrumentCoordinator, field: Field) -> None:
        super().__init__(coordinator, field)
        if field.is_assumed:
            self._attr_assumed_state = True

    @property
    @override
    def available(self) -> bool:
        """Also true before the first poll: actions silently skip an unavailable entity."""
        return super().available or self.coordinator.is_starting

    @property
    def full_name(self) -> str:
        return f"{self.coordinator.name} {self.name}"

    @abstractmethod
    async def async_set(self, value: Value) -> None:
        """Write a value given as a user would type it."""

    async def _write(self, value: Value) -> None:
        wanted = Amount(self.field, self._meaning, value)
        mark = self.coordinator.instrument.ordering.mark
        await set_field(self.coordinator, wanted, self.full_name, mark)
