"""What every way of calibrating has in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, Literal, NamedTuple

from ...errors import Failure, Rejected
from ...registers.model import Field
from ..instrument import Instrument


class Sample(NamedTuple):
    """The sensor's values from one read."""

    signal: float
    """What must settle: an electrode's millivolts, or the conductivity shown."""
    temperature: float | None
    shown: float


class Point(NamedTuple):
    given: float
    standard: float
    """The standard's true value at the measured temperature; `given` is its label."""
    sample: Sample


class Result(NamedTuple):
    coefficients: Mapping[str, float]
    """What the meter should hold afterwards, by key."""
    health: Literal["good", "fair", "worn"]
    obstacle: Rejected | None = None
    """Why it cannot be applied."""


class Output(NamedTuple):
    """A relay or a current output that keeps following the sensor during a calibration."""

    field: Field
    is_relay: bool
    is_armed: bool


class Method(ABC):
    channel = 1
    most_points = 1
    reading_key: str
    signal_key: str | None = None
    """The value that must settle, if it is not the reading."""
    usual_standards: ClassVar[Mapping[str | None, Sequence[float]]] = {}
    """By the reading's unit."""
    coefficient_keys: tuple[str, ...]
    setting_keys: tuple[str, ...] = ()
    """Other settings that must not change during a calibration."""
    live_keys: tuple[str, ...]
    process_keys: tuple[str, ...]
    """The readings that say nothing about the process while the sensor is out of it."""

    def __init__(self, instrument: Instrument) -> None:
        self._instrument = instrument
        self._fields = instrument.model.fields

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.coefficient_keys, *self.setting_keys, *self.live_keys)

    def fields(self, keys: Sequence[str]) -> list[Field]:
        return [self._fields[key] for key in keys if key in self._fields]

    @property
    def coefficients(self) -> dict[str, float]:
        """As last read."""
        return {key: self._number(key) for key in self.coefficient_keys}

    @property
    def settings(self) -> dict[str, float]:
        return {key: self._number(key) for key in (*self.coefficient_keys, *self.setting_keys)}

    async def outputs(self) -> list[Output]:
        return []

    def ensure_ready(self) -> None:  # noqa: B027
        """Refuse settings under which it cannot be calibrated."""

    def writes(self, result: Result, points: Sequence[Point]) -> Mapping[str, float]:
        return result.coefficients

    def has_taken(self, result: Result, point: Point, before: Mapping[str, float]) -> bool:
        """Whether the meter, as last read, shows the standard."""
        return abs(self.sample().shown - point.standard) <= self.tolerance(point.standard)

    @abstractmethod
    def sample(self) -> Sample:
        """The sample from the last read. Raises if a fault makes it invalid."""

    @abstractmethod
    def steady_band(self, signal: float) -> float:
        """How far a signal that has settled may still move."""

    @abstractmethod
    def tolerance(self, standard: float) -> float:
        """How far from the standard a calibrated meter may read."""

    @abstractmethod
    def check_value(self, given: float, earlier: Sequence[Point]) -> None:
        """Refuse a bad standard value at once, before waiting for the signal to settle."""

    @abstractmethod
    def point(self, given: float, sample: Sample, earlier: Sequence[Point]) -> Point:
        """Refuses a signal that does not fit the standard."""

    @abstractmethod
    def result(self, points: Sequence[Point]) -> Result: ...

    @abstractmethod
    def would_show(self, result: Result, sample: Sample) -> float: ...

    def _number(self, key: str) -> float:
        if (value := self._instrument.setting(key)) is None:
            raise Failure("calibration_without_signal")
        return float(value)

    def _optional(self, key: str) -> float | None:
        value = self._instrument.cache.behind_distrust(self._fields[key])
        return value if isinstance(value, float) else None

    def _live(self, key: str) -> float:
        if (value := self._optional(key)) is None:
            raise Failure("calibration_without_signal")
        return value

    def _accepts(self, key: str, value: float) -> bool:
        field = self._fields[key]
        low, high = self._instrument.bounds.of(field, field.meaning)
        return low <= value <= high
