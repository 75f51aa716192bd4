"""A glass electrode: pH = pHi - (E - Ei) / (k * S / 100). One point gives Ei, two give S too."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar, Literal

from ...errors import Failure, Figure, Rejected
from .method import Method, Point, Result, Sample

_DEGREES = (0, 10, 15, 20, 25, 30, 40, 50)
_BY_LABEL = {
    4.01: (4.000, 3.997, 3.998, 4.001, 4.005, 4.011, 4.027, 4.050),
    6.86: (6.984, 6.923, 6.900, 6.881, 6.865, 6.853, 6.838, 6.833),
    7.00: (7.118, 7.059, 7.036, 7.016, 7.000, 6.987, 6.970, 6.964),
    9.18: (9.464, 9.332, 9.276, 9.225, 9.180, 9.139, 9.068, 9.010),
    10.01: (10.317, 10.179, 10.118, 10.062, 10.012, 9.966, 9.889, 9.828),
}


def labels() -> Iterable[float]:
    return _BY_LABEL.keys()


def true_ph(label: float, temperature: float) -> float:
    """A buffer's pH at this temperature. An unknown buffer's value is returned unchanged."""
    if (values := _BY_LABEL.get(round(label, 4))) is None:
        return label
    if not _DEGREES[0] <= temperature <= _DEGREES[-1]:
        raise Rejected("buffer_temperature", temperature=Figure(temperature, ".1f"))
    above = min(bisect_right(_DEGREES, temperature), len(_DEGREES) - 1)
    share = (temperature - _DEGREES[above - 1]) / (_DEGREES[above] - _DEGREES[above - 1])
    return round(values[above - 1] + (values[above] - values[above - 1]) * share, 3)


_SLOPE, _OFFSET, _ISOPOTENTIAL = "electrode_slope", "isopotential_emf", "isopotential_ph"
_MILLIVOLTS_PER_KELVIN = 0.198416
_EQUATION_HOLDS_WITHIN = 0.02
_FAR_ENOUGH = 2.0  # nearer to pHi a wrong sign would pass, and two buffers give a poor slope
_ANOTHER_BUFFER = 1.5
_SAME_BUFFER = 0.5
_SAME_SOLUTION = 10.0
_SOUND_SLOPES, _SOUND_OFFSET = (85, 105), 30


class PhMethod(Method):
    most_points = 2
    reading_key = "ph"
    signal_key = "electrode_voltage"
    usual_standards: ClassVar[Mapping[str | None, Sequence[float]]] = {None: tuple(labels())}
    coefficient_keys = (_SLOPE, _OFFSET)
    setting_keys = (
        _ISOPOTENTIAL,
        "mode",
        "compensation_mode",
        "manual_temperature",
        "pure_water_correction",
    )
    live_keys = ("ph", "electrode_voltage", "temperature")
    process_keys = ("ph", "orp", "temperature")

    def ensure_ready(self) -> None:
        readings = self._instrument.cache.readings
        if readings["mode"].value != "ph":
            raise Rejected("calibration_needs_ph_mode")
        if readings["pure_water_correction"].value:
            raise Rejected("calibration_with_pure_water_correction")

    def sample(self) -> Sample:
        is_manual = self._instrument.cache.readings["compensation_mode"].value == "manual"
        temperature = self._number("manual_temperature") if is_manual else self._live("temperature")
        return Sample(self._live("electrode_voltage"), temperature, self._live("ph"))

    def steady_band(self, signal: float) -> float:
        return 1.0

    def tolerance(self, standard: float) -> float:
        return 0.05

    def check_value(self, given: float, earlier: Sequence[Point]) -> None:
        if not 0 <= given <= 14:
            raise Rejected("standard_out_of_range", value=Figure(given), low=0, high=14)
        for other in earlier:
            if given == other.given:
                raise Rejected("buffer_repeated", first=Figure(other.given))
            if abs(given - other.given) < _FAR_ENOUGH:
                raise Rejected("buffers_too_close", first=Figure(other.given), second=Figure(given))

    def point(self, given: float, sample: Sample, earlier: Sequence[Point]) -> Point:
        predicted = self._ph(sample, self._number(_SLOPE), self._number(_OFFSET))
        shown, centre = Figure(sample.shown, ".2f"), self._number(_ISOPOTENTIAL)
        if not abs(predicted - sample.shown) <= _EQUATION_HOLDS_WITHIN:
            raise Failure("equation_not_confirmed", shown=shown, predicted=Figure(predicted, ".2f"))
        point = Point(given, true_ph(given, sample.temperature or 0), sample)
        for other in earlier:
            if abs(sample.signal - other.sample.signal) < _SAME_SOLUTION:
                raise Rejected("buffer_repeated", first=Figure(other.given))
        # The present calibration may be far off, so also accept what an ideal electrode shows.
        seems = min(sample.shown, self._ph(sample, 100, 0), key=lambda ph: abs(ph - point.standard))
        sides = (seems - centre, point.standard - centre)
        if sides[0] * sides[1] < 0 and min(map(abs, sides)) > _ANOTHER_BUFFER:
            raise Rejected("buffers_swapped", value=Figure(given), shown=shown)
        is_too_steep = earlier and self._solve([*earlier, point])[0] > self._steepest
        if abs(seems - point.standard) > _ANOTHER_BUFFER or is_too_steep:
            raise Rejected("buffer_wrong", value=Figure(given), shown=shown)
        return point

    def result(self, points: Sequence[Point]) -> Result:
        slope, offset = (round(each, 2) for each in self._solve(points))
        values = {_SLOPE: slope, _OFFSET: offset} if len(points) > 1 else {_OFFSET: offset}
        if not all(self._accepts(key, value) for key, value in values.items()):
            worn = Rejected(
                "electrode_worn", slope=Figure(slope, ".1f"), offset=Figure(offset, ".1f")
            )
            return Result(values, "worn", worn)
        is_sound = _SOUND_SLOPES[0] <= slope <= _SOUND_SLOPES[1] and abs(offset) <= _SOUND_OFFSET
        health: Literal["good", "fair"] = "good" if is_sound else "fair"
        centre = self._number(_ISOPOTENTIAL)
        if all(abs(each.standard - centre) < _FAR_ENOUGH for each in points):
            return Result(values, health, Rejected("equation_untested", centre=Figure(centre)))
        (given, _, sample), *more = points
        nearest = min((given, *labels()), key=lambda label: abs(label - sample.shown))
        if not more and abs(nearest - given) > _SAME_BUFFER:
            # With one point, a wrong buffer looks the same as an electrode offset.
            doubt = Rejected("buffer_doubtful", value=Figure(given), other=Figure(nearest))
            return Result(values, health, doubt)
        return Result(values, health)

    def would_show(self, result: Result, sample: Sample) -> float:
        after = self.coefficients | dict(result.coefficients)
        return self._ph(sample, after[_SLOPE], after[_OFFSET])

    @property
    def _steepest(self) -> float:
        """The meter's highest slope. A steeper result means a wrong buffer, not the electrode."""
        return self._fields[_SLOPE].meaning.max or 110

    def _ph(self, sample: Sample, slope: float, offset: float) -> float:
        per_ph = _ideal_slope(sample) * slope / 100
        return (
            self._number(_ISOPOTENTIAL) - (sample.signal - offset) / per_ph if per_ph else math.nan
        )

    def _solve(self, points: Sequence[Point]) -> tuple[float, float]:
        """The slope and the offset. The points may differ in temperature."""
        centre, slope = self._number(_ISOPOTENTIAL), self._number(_SLOPE) / 100
        ideal = [_ideal_slope(each.sample) * (each.standard - centre) for each in points]
        if len(points) > 1:
            slope = (points[0].sample.signal - points[1].sample.signal) / (ideal[1] - ideal[0])
        return slope * 100, points[-1].sample.signal + slope * ideal[-1]


def _ideal_slope(sample: Sample) -> float:
    return _MILLIVOLTS_PER_KELVIN * ((sample.temperature or 0) + 273.15)
