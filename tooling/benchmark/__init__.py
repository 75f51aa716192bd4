"""The benchmark. docs/performance.md gives its method."""

from typing import NamedTuple

TURNAROUND = 0.005
MODELS = ("azhk_3122", "ph_4101", "pkc_1111", "azhk_3130")
# Bytes of request and reply, for each model's one read of its live values.
LIVE_BYTES = (8 + 67, 8 + 27, 8 + 21, 8 + 17)


class Row(NamedTuple):
    measure: str
    result: str
    target: str = ""
    met: bool = True


def exchange_time(characters: int, baudrate: int) -> float:
    """The least that the wire allows: the bytes, the turnaround, and Modbus's silence."""
    character = 11 / baudrate
    return characters * character + TURNAROUND + max(3.5 * character, 0.00175)


def sweep_limit(baudrate: int) -> float:
    return sum(exchange_time(size, baudrate) for size in LIVE_BYTES)


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]
