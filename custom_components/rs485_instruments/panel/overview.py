"""Every bus and instrument at a glance. It asks the line nothing."""

import math
from collections import deque
from collections.abc import Callable
from itertools import count

from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import device_registry as dr

from ..bus import NoReply
from ..const import CONF_ADDRESS, CONF_FRAMING, CONF_MODEL, DOMAIN
from ..instruments.dialect import Ability
from ..running.hub import BusEntry, Hub
from ..running.member import Member
from ..running.parts import Parts
from .commands import Json, Request, View
from .layout import is_in_this_mode, layout_of
from .reading import fresh_reading
from .speech import Speech, Words

_LOAD_WINDOW = 30.0
_SHORTEST_WINDOW = 5.0
_ROWS_AT_ONCE = 64  # all 247 would hold the event loop for 70 ms every second


async def overview(request: Request) -> Callable[[], Json]:
    hass, speech = request.hass, request.speech
    loads: dict[str, _Load] = {}
    rows: dict[str, Json] = {}
    turns = count()

    def state() -> Json:
        buses: Json = {}
        instruments: Json = {}
        entry: BusEntry
        turn = next(turns)
        for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False):
            line = None
            if entry.state is ConfigEntryState.LOADED:
                hub = entry.runtime_data
                if entry.entry_id not in loads or loads[entry.entry_id].hub is not hub:
                    loads[entry.entry_id], rows[entry.entry_id] = _Load(hub), {}
                line = _line(hub, loads[entry.entry_id], speech)
                rows[entry.entry_id] = _instruments(hub, speech, rows[entry.entry_id], turn)
                instruments |= rows[entry.entry_id]
            buses[entry.entry_id] = {"id": entry.entry_id, "name": entry.title, "line": line}
        return {"buses": buses, "instruments": instruments}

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


def _line(hub: Hub, load: _Load, speech: Speech) -> Json:
    bus, settings, members = hub.bus, hub.bus.settings, hub.members.values()
    is_silent = len(members) > 1 and all(each.status.state == "no_reply" for each in members)
    return {
        "device_id": hub.device_id,
        "format": settings.format if settings.adjustable else str(settings.baudrate),
        "baudrate": settings.baudrate,
        "parity": settings.parity,
        "adjustable": settings.adjustable,
        "read_only": bus.read_only,
        "failure": bus.failure and speech.reason(bus.failure),
        "silence": speech.word("nobody_answers") if is_silent else None,
        "load": load.percent(),
        "exchanges": bus.statistics.total.exchanges,
        "timeouts": bus.statistics.total.timeouts,
    }


def _instruments(hub: Hub, speech: Speech, before: Json, turn: int) -> Json:
    """A long list is renewed a part at each turn, but a new status is shown at once."""
    devices = dr.async_get(speech.hass)
    answering = sum(each.online for each in hub.coordinators.values())
    rows = {}
    members = sorted(hub.members.values(), key=lambda each: each.subentry.data[CONF_ADDRESS])
    parts = math.ceil(len(members) / _ROWS_AT_ONCE)
    for index, member in enumerate(members):
        row = before.get(member.id)
        if row and (index - turn) % parts and row["state"] == member.status.state:
            rows[member.id] = row
            continue
        data, device = member.subentry.data, devices.async_get(member.device_id)
        words = speech.about(member.parts.coordinator) if member.parts else None
        rows[member.id] = {
            "id": member.id,
            "bus": hub.entry.entry_id,
            "device_id": member.device_id,
            "name": (device and device.name_by_user) or member.subentry.title,
            "address": data[CONF_ADDRESS],
            "framing": data[CONF_FRAMING],
            "model_id": data[CONF_MODEL],
            "model": data[CONF_MODEL],
            "map": _kind_of_map(hub, data[CONF_MODEL]),
            "reading": None,
            "faults": [],
            "abilities": [],
            "calibrating": False,
            **_status(member, speech, words, answering, len(hub.members)),
            **(_from_the_map(member.parts, words) if member.parts and words else {}),
        }
    return rows


def _kind_of_map(hub: Hub, model: str) -> str:
    """A map that is missing is a file of the user's."""
    library = hub.library
    if model in library.built_in:
        return "built_in"
    return "starting" if model in library.catalog and model not in library.own else "own"


def _status(member: Member, speech: Speech, words: Words | None, up: int, total: int) -> Json:
    state, cause, _, hint = member.status
    causes = [speech.reason(each, words) for each in (cause, hint) if each]
    if isinstance(cause, NoReply) and state == "no_reply" and total > 1:
        causes.append(speech.word("others_answer" if up else "nobody_answers"))
    return {
        "state": state,
        "status": speech.text("entity", f"sensor.status.state.{state}"),
        "cause": " ".join(causes),
        "online": bool(member.coordinator and member.coordinator.online),
    }


def _from_the_map(parts: Parts, words: Words) -> Json:
    instrument = parts.coordinator.instrument
    model, readings, layout = (
        instrument.model,
        instrument.memory.readings,
        layout_of(instrument.model),
    )
    abilities = {each.name.lower() for each in instrument.abilities - {Ability.CALIBRATION}}
    abilities |= {"calibration"} if parts.calibration else set()
    abilities |= {"backups"} if parts.backups.is_possible else set()
    active = [each for each in layout.faults if fresh_reading(parts.coordinator, each).value]
    main = next((f for f in layout.readings if is_in_this_mode(model, f, readings)), None)
    reading = None
    if main and parts.coordinator.online:
        shown = fresh_reading(parts.coordinator, main)
        reading = {"name": words.name(main, shown.meaning), "text": words.reading(main, shown)}
    return {
        "model": model.name,
        "reading": reading,
        # A general fault flag says nothing more once a particular one is on.
        "faults": [words.name(each) for each in [f for f in active if f.category] or active],
        "abilities": sorted(abilities),
        "calibrating": bool(parts.calibration and parts.calibration.records.session),
    }


COMMANDS = (View(overview, {}, period=1.0),)
