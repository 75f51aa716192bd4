"""How long to leave a failing instrument alone, so that it costs the healthy ones little."""

from ..bus import Bus, Peer, PortDown, Refused
from ..errors import Failure

SHORTEST_PROBE_GAP = 5.0

_LONGEST_PROBE_GAP_QUIET = 10.0
_LONGEST_PROBE_GAP_BUSY = 45.0
_LONGEST_RETRY_GAP = 60.0
_SHARE_OF_THE_LINE = 0.04


def probe_gap(bus: Bus, peer: Peer, failure: Failure, *, down: int, spent: float) -> float:
    """Seconds to the next probe. `down` instruments are failing; this poll took `spent` s."""
    if isinstance(failure, PortDown):
        return SHORTEST_PROBE_GAP
    cost = bus.silence_time(peer)
    busy = bus.statistics.useful_load > 0.5
    longest = _LONGEST_PROBE_GAP_BUSY if busy else _LONGEST_PROBE_GAP_QUIET
    gap = min(max(cost * down / _SHARE_OF_THE_LINE, SHORTEST_PROBE_GAP), longest)
    # If refusals take longer than a timeout, probe less often, to keep the same line share.
    return gap * max(1, spent / cost) if isinstance(failure, Refused) else gap


def retry_gap(tries: int, spent: float = 0.0) -> float:
    """Seconds until a block is retried that has failed `tries` times, last taking `spent` s."""
    return min(max(2.0 ** min(tries, 10), spent / _SHARE_OF_THE_LINE), _LONGEST_RETRY_GAP)
