"""The pH of the usual buffers against temperature. These are NIST-type values."""

from bisect import bisect_right
from collections.abc import Iterable

from ...errors import Figure, Rejected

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
