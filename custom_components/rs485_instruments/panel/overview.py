"""Every bus and instrument at a glance. It asks the line nothing."""

from collections import deque
from collections.abc import Callable

from homeassistant.config_entries import ConfigEntryState

from ..const import DOMAIN
from ..running.hub import BusEntry, Hub
from .commands import Json, PanelRequest, View
from .instrument_list import InstrumentList
from .speech import UserLocale

_LOAD_WINDOW = 30.0
_SHORTEST_WINDOW = 5.0


async def overview(request: PanelRequest) -> Callable[[], Json]:
    hass, locale = request.hass, request.locale
    watched: dict[str, tuple[_Load, InstrumentList]] = {}

    def watch(entry: BusEntry) -> tuple[_Load, InstrumentList]:
        hub = entry.runtime_data
        if entry.entry_id not in watched or watched[entry.entry_id][0].hub is not hub:
            watched[entry.entry_id] = _Load(hub), InstrumentList(hub, locale)
        return watched[entry.entry_id]

    def state() -> Json:
        buses: Json = {}
        instruments: Json = {}
        for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False):
            line = None
            if entry.state is ConfigEntryState.LOADED:
                load, rows = watch(entry)
                line = _line(load.hub, load, locale)
                instruments |= rows.state()
            buses[entry.entry_id] = {"id": entry.entry_id, "name": entry.title, "line": line}
        return {"buses": buses, "instruments": instruments}

    for _, first in [watch(each) for each in hass.config_entries.async_loaded_entries(DOMAIN)]:
        await first.prepare()
    return state


class _Load:
    """The share of the last half minute for which the line was busy."""

    def __init__(self, hub: Hub) -> None:
        self.hub = hub
        self._samples: deque[tuple[float, float]] = deque()

    def percent(self) -> float | None:
        hub, samples = self.hub, self._samples
        samples.append((now := hub.health.hass.loop.time(), hub.bus.statistics.total.busy_time))
        while now - samples[0][0] > _LOAD_WINDOW:
            samples.popleft()
        if (elapsed := now - samples[0][0]) < _SHORTEST_WINDOW:
            return hub.health.data.get(hub.entry.entry_id, {}).get("load")
        return min(100, round((samples[-1][1] - samples[0][1]) / elapsed * 100))


def _line(hub: Hub, load: _Load, locale: UserLocale) -> Json:
    bus, settings, members = hub.bus, hub.bus.settings, hub.members.values()
    is_silent = len(members) > 1 and all(each.status.state == "no_reply" for each in members)
    return {
        "device_id": hub.device_id,
        "format": settings.format if settings.adjustable else str(settings.baudrate),
        "baudrate": settings.baudrate,
        "parity": settings.parity,
        "adjustable": settings.adjustable,
        "read_only": bus.read_only,
        "failure": bus.failure and locale.reason(bus.failure),
        "silence": locale.word("nobody_answers") if is_silent else None,
        "load": load.percent(),
        "exchanges": bus.statistics.total.exchanges,
        "timeouts": bus.statistics.total.timeouts,
    }


COMMANDS = (View(overview, {}, period=1.0),)
