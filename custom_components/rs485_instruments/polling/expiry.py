"""Forget the values that could not be refreshed for three of their intervals."""

import time
from collections.abc import Iterable

from ..registers.memory import RegisterCache
from ..registers.model import Field

SHORTEST_LIFE = 30.0
_INTERVALS = 3


class Expiry:
    """Expires values by age alone, whatever kept them from being read."""

    def __init__(self, cache: RegisterCache) -> None:
        self._cache = cache
        self._expired: set[Field] = set()
        self._since = 0.0

    @property
    def stale(self) -> set[Field]:
        """What has expired, and has not been read since."""
        if self._expired:
            self._expired = {f for f in self._expired if f.cells[0] not in self._cache.read_at}
        return self._expired

    def restart(self) -> None:
        """Count every value's age from now, as after a change of the intervals."""
        self._since = time.monotonic()
        self._expired = set()

    def check(self, *groups: tuple[Iterable[Field], float]) -> float:
        """Expire old values in each (fields, interval) group. Returns seconds to the next check."""
        now, read_at, wait = time.monotonic(), self._cache.read_at, SHORTEST_LIFE
        expired = set()
        for fields, interval in groups:
            life = max(SHORTEST_LIFE, _INTERVALS * interval)
            for field in fields:
                if (when := read_at.get(field.cells[0])) is not None:
                    if (left := max(when, self._since) + life - now) <= 0:
                        expired.add(field)
                    else:
                        wait = min(wait, left)
        if expired:
            self._expired |= expired
            self._cache.expire(expired)
        return wait
