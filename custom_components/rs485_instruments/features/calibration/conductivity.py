"""A conductivity cell: one point, and a reading that is proportional to the cell's constant."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from ...errors import Figure, Rejected
from ...instruments.writing.change import Instrument
from .method import Method, Output, Point, Result, Sample

_LARGEST_STANDARD = 2000
_PLAUSIBLE_FACTORS = (0.6, 1.6)  # a larger error means the wrong standard
_SOUND_WITHIN = 0.1
_TOLERANCE = 0.01
_RELAYS, _CURRENT_OUTPUTS = range(1, 9), range(1, 3)


class _CellMethod(Method):
    usual_standards: ClassVar[Mapping[str | None, Sequence[float]]] = {
        "mS/cm": (1.413, 12.88),
        "\N{GREEK SMALL LETTER MU}S/cm": (84, 1413),
    }

    def sample(self) -> Sample:
        shown = self._live(self.reading_key)
        return Sample(shown, self._optional(self.live_keys[1]), shown)

    def steady_band(self, signal: float) -> float:
        return abs(signal) * _TOLERANCE / 2

    def tolerance(self, standard: float) -> float:
        return standard * _TOLERANCE

    def check_value(self, given: float, earlier: Sequence[Point]) -> None:
        if given > _LARGEST_STANDARD:
            raise Rejected("standard_too_large", value=Figure(given))
        if not given > 0:
            raise Rejected(
                "standard_out_of_range", value=Figure(given), low=0, high=_LARGEST_STANDARD
            )

    def point(self, given: float, sample: Sample, earlier: Sequence[Point]) -> Point:
        low, high = _PLAUSIBLE_FACTORS
        if not sample.shown * low <= given <= sample.shown * high:
            raise Rejected("standard_wrong", value=Figure(given), shown=Figure(sample.shown, ".4g"))
        return Point(given, given, sample)

    def result(self, points: Sequence[Point]) -> Result:
        (key,), factor = self.coefficient_keys, points[-1].standard / points[-1].sample.shown
        values = {key: (constant := round(self._number(key) * factor, 4))}
        if not self._accepts(key, constant):
            return Result(values, "worn", Rejected("cell_worn", constant=Figure(constant)))
        return Result(values, "good" if abs(factor - 1) <= _SOUND_WITHIN else "fair")

    def would_show(self, result: Result, sample: Sample) -> float:
        (key,) = self.coefficient_keys
        return sample.shown * result.coefficients[key] / (self._number(key) or 1)


class ConstantMethod(_CellMethod):
    """We work out the new constant, and write it."""

    def __init__(self, instrument: Instrument, channel: int) -> None:
        super().__init__(instrument)
        self.channel, self.reading_key = channel, f"conductivity_{channel}"
        self.coefficient_keys = (f"channel_{channel}_sensor_constant",)
        self.setting_keys = (f"channel_{channel}_compensation",)
        self.live_keys = (self.reading_key, f"temperature_{channel}")
        self.process_keys = (*self.live_keys, f"concentration_{channel}", f"resistivity_{channel}")

    async def outputs(self) -> list[Output]:
        fields, readings = self._fields, self._instrument.cache.readings
        triples = [(f"relay_{n}", f"relay_{n}_binding", f"relay_{n}_function") for n in _RELAYS]
        triples += [(f"output_{n}_current", f"output_{n}_binding", "") for n in _CURRENT_OUTPUTS]
        triples = [each for each in triples if each[0] in fields and each[1] in fields]
        await self._instrument.fetch(self.fields([key for each in triples for key in each[1:]]))
        # A relay whose binding or function cannot be read counts as armed.
        return [
            Output(
                fields[key],
                bool(function),
                function not in fields or readings[function].value != "off",
            )
            for key, binding, function in triples
            if readings[binding].value in (*self.live_keys, None)
        ]


class StandardMethod(_CellMethod):
    """The meter is given the standard's conductivity, and works out the constant by itself."""

    reading_key = "conductivity"
    coefficient_keys = ("sensor_constant_ratio",)
    setting_keys = ("mode", "compensation", "tank_factor")
    live_keys = ("conductivity", "temperature")
    process_keys = (*live_keys, "concentration")

    @property
    def keys(self) -> tuple[str, ...]:
        return (*super().keys, "calibration_conductivity")

    def ensure_ready(self) -> None:
        if self._instrument.cache.readings["mode"].value != "conductivity":
            raise Rejected("calibration_needs_conductivity_mode")

    def writes(self, result: Result, points: Sequence[Point]) -> Mapping[str, float]:
        return {"calibration_conductivity": points[-1].standard}

    def has_taken(self, result: Result, point: Point, before: Mapping[str, float]) -> bool:
        was_right = abs(point.sample.shown - point.standard) <= self.tolerance(point.standard)
        has_followed = was_right or self.coefficients != before
        return has_followed and super().has_taken(result, point, before)
