"""The rows of a bus's list of instruments."""

import asyncio
import math
from itertools import batched

from homeassistant.helpers import device_registry as dr

from ..bus import NoReply
from ..const import CONF_ADDRESS, CONF_FRAMING, CONF_MODEL
from ..instruments.dialect import Ability
from ..running.hub import Hub
from ..running.member import Member
from ..running.parts import Parts
from .commands import Json
from .layout import is_in_this_mode, layout_of
from .reading import fresh_reading
from .speech import PanelFormatter, UserLocale

_AT_ONCE = 32  # all 247 would hold the event loop for 70 ms


class InstrumentList:
    """A row is made anew when what it shows may have changed.

    Nothing announces that a value which no entity polls has grown too old. So each turn also
    renews some of the rows that seem unchanged.
    """

    def __init__(self, hub: Hub, locale: UserLocale) -> None:
        self._hub = hub
        self._locale = locale
        self._made: dict[str, tuple[object, Json]] = {}
        self._turn = 0

    async def prepare(self) -> None:
        """Make the first rows a few at a time."""
        for members in batched(list(self._hub.members.values()), _AT_ONCE, strict=False):
            is_heard = self._anyone_answers()
            for member in members:
                self._made[member.id] = self._renewed(member, is_heard, always=True)
            await asyncio.sleep(0.005)  # lets the timers that are due run first

    def state(self) -> Json:
        members = sorted(self._hub.members.values(), key=lambda m: m.subentry.data[CONF_ADDRESS])
        parts, is_heard = math.ceil(len(members) / _AT_ONCE), self._anyone_answers()
        self._turn += 1
        self._made = {
            member.id: self._renewed(member, is_heard, always=(index - self._turn) % parts == 0)
            for index, member in enumerate(members)
        }
        return {key: row for key, (_, row) in self._made.items()}

    def _anyone_answers(self) -> bool | None:
        """None if the bus has one instrument, whose silence then says nothing about the line."""
        hub = self._hub
        return any(m.online for m in hub.coordinators.values()) if len(hub.members) > 1 else None

    def _renewed(
        self, member: Member, is_heard: bool | None, *, always: bool
    ) -> tuple[object, Json]:
        hub, locale, parts, data = self._hub, self._locale, member.parts, member.subentry.data
        device = dr.async_get(locale.hass).async_get(member.device_id)
        name = (device and device.name_by_user) or member.subentry.title
        running = parts and (parts.coordinator, parts.coordinator.revision, _is_calibrating(parts))
        source = name, data, member.status.state, is_heard, hub.bus.read_only, running
        if not always and (made := self._made.get(member.id)) and made[0] == source:
            return made
        words = locale.about(parts.coordinator) if parts else None
        return source, {
            "id": member.id,
            "bus": hub.entry.entry_id,
            "device_id": member.device_id,
            "name": name,
            "address": data[CONF_ADDRESS],
            "framing": data[CONF_FRAMING],
            "model_id": data[CONF_MODEL],
            "model": data[CONF_MODEL],
            "map": hub.library.kind_of(data[CONF_MODEL]),
            "reading": None,
            "faults": [],
            "abilities": [],
            "calibrating": False,
            "locked": False,
            "read_only": hub.bus.read_only,
            **_status(member, locale, words, is_heard),
            **(_from_the_map(parts, words) if parts and words else {}),
        }


def _is_calibrating(parts: Parts) -> bool:
    return bool(parts.calibration and parts.calibration.records.session)


def _status(
    member: Member, locale: UserLocale, words: PanelFormatter | None, is_heard: bool | None
) -> Json:
    state, cause, _, hint = member.status
    causes = [locale.reason(each, words) for each in (cause, hint) if each]
    if isinstance(cause, NoReply) and state == "no_reply" and is_heard is not None:
        causes.append(locale.word("others_answer" if is_heard else "nobody_answers"))
    return {
        "state": state,
        "status": locale.text("entity", f"sensor.status.state.{state}"),
        "cause": " ".join(causes),
        "online": bool(member.coordinator and member.coordinator.online),
    }


def _from_the_map(parts: Parts, words: PanelFormatter) -> Json:
    instrument = parts.coordinator.instrument
    model, readings = instrument.model, instrument.cache.readings
    layout = layout_of(model)
    abilities = {each.name.lower() for each in instrument.abilities - {Ability.CALIBRATION}}
    abilities |= {"calibration"} if parts.calibration else set()
    abilities |= {"backups"} if parts.backups.is_possible else set()
    active = [each for each in layout.faults if fresh_reading(parts.coordinator, each).value]
    main = next((f for f in layout.readings if is_in_this_mode(model, f, readings)), None)
    lock, reading = model.fields.get(instrument.dialect.lock_key), None
    if main and parts.coordinator.online:
        shown = fresh_reading(parts.coordinator, main)
        reading = {"name": words.name(main, shown.meaning), "text": words.reading(main, shown)}
    return {
        "model": model.name,
        "reading": reading,
        # A general fault flag says nothing more once a particular one is on.
        "faults": [words.name(each) for each in [f for f in active if f.category] or active],
        "abilities": sorted(abilities),
        "calibrating": _is_calibrating(parts),
        "locked": bool(lock and fresh_reading(parts.coordinator, lock).value),
    }
