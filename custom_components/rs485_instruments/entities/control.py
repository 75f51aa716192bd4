"""What numbers, selects and switches share: a confirmed write, and a warning about wear."""

from abc import abstractmethod
from collections import deque
from typing import override

from homeassistant.helpers.issue_registry import IssueSeverity

from ..polling.commands import set_field
from ..polling.coordinator import InstrumentCoordinator
from ..registers.codec import Value
from ..registers.model import Field
from .base import FieldEntity

# At this rate, memory rated for 100,000 writes lasts a little over two years.
_WEAR_WRITES = 30
_WEAR_HOURS = 6


class ControlEntity(FieldEntity):
    def __init__(self, coordinator: InstrumentCoordinator, field: Field) -> None:
        super().__init__(coordinator, field)
        self._write_times: deque[float] | None = None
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
        written = await set_field(
            self.coordinator, self.field, value, self._meaning, self.full_name
        )
        if written and self.field.stored:
            self._watch_wear()

    def _watch_wear(self) -> None:
        times = self._write_times = self._write_times or deque(maxlen=_WEAR_WRITES)
        times.append(self.hass.loop.time())
        issues, slot = self.coordinator.issues, f"wear-{self.unique_id}"
        if len(times) == _WEAR_WRITES and times[-1] - times[0] < _WEAR_HOURS * 3600:
            issues.report(
                slot,
                "memory_wear",
                severity=IssueSeverity.WARNING,
                entity_id=self.entity_id,
                count=_WEAR_WRITES,
                hours=_WEAR_HOURS,
            )
        else:
            issues.withdraw(slot)
