"""The line's exchanges as they happen, in names and values. It only listens."""

from collections import deque
from collections.abc import Callable
from itertools import count

from ...actions import DEVICE
from ...bus.statistics import LoggedFrame, Statistics
from ...panel.commands import Json, PanelRequest, View
from ...runtime.hub import Feature, Hub
from .decoding import decode

_MOST_IN_A_BATCH = 200  # more than the fastest line carries in a period
_PERIOD = 0.25


class _Monitor:
    def __init__(self, request: PanelRequest) -> None:
        self._request = request
        self._statistics: Statistics | None = None
        self._asked: LoggedFrame | None = None
        self._exchanges: deque[tuple[int, LoggedFrame, LoggedFrame | None]] = deque(
            maxlen=_MOST_IN_A_BATCH
        )
        self._numbers = count(1)
        self._rows: list[Json] = []
        request.cleanup.callback(self._stop)

    def state(self) -> Json:
        """The latest batch. Its rows are numbered, so a page can tell if any were left out."""
        hub = self._request.bus()
        if hub.bus.statistics is not self._statistics:  # also after a reload
            self._stop()
            self._statistics, self._asked = hub.bus.statistics, None
            self._statistics.listeners.append(self._heard)
        if self._exchanges:
            self._rows = [self._row(hub, *each) for each in self._exchanges]
            self._exchanges.clear()
        return {"rows": self._rows}

    def _row(self, hub: Hub, number: int, asked: LoggedFrame, answer: LoggedFrame | None) -> Json:
        instrument = hub.instrument_at(asked.address)
        return {"number": number} | decode(self._request.locale, instrument, asked, answer)

    def _heard(self, frame: LoggedFrame) -> None:
        is_request = frame.direction == "sent"
        if self._asked:
            self._exchanges.append(
                (next(self._numbers), self._asked, None if is_request else frame)
            )
        self._asked = frame if is_request else None

    def _stop(self) -> None:
        if self._statistics:
            self._statistics.listeners.remove(self._heard)
            self._statistics = None


async def monitor(request: PanelRequest) -> Callable[[], Json]:
    return _Monitor(request).state


FEATURE = Feature([View(monitor, DEVICE, period=_PERIOD)])
