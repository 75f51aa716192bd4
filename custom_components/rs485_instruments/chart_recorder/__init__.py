"""What the ДИСК-250М has beyond its map, in Home Assistant: its archive and its clock."""

from homeassistant.core import callback
from homeassistant.util import dt as dt_util

from ..instruments.recorder import clock
from ..polling.coordinator import InstrumentCoordinator
from .archive import Archive
from .history import HistoryFiller


class ChartRecorder:
    def __init__(self, coordinator: InstrumentCoordinator) -> None:
        self.archive = Archive(coordinator)
        self._instrument = coordinator.instrument
        self._history = HistoryFiller(coordinator, self.archive)

    @callback
    def fill_history(self, enabled: bool) -> None:
        self._history.enable(enabled)

    @callback
    def came_back(self) -> None:
        """The recorder has answered for the first time, or after an outage."""
        self._history.start()

    async def set_clock(self) -> None:
        await self._history.check_clock()
        await clock.set_clock(self._instrument, lambda: dt_util.now().replace(tzinfo=None))
        self._history.start()
