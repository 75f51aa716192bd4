"""One instrument of a running bus, which follows the edits of its subentry and its map."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ..bus import Bus, Framing, PortDown, requests
from ..const import (
    CONF_ADDRESS,
    CONF_ASCII_DELIMITER,
    CONF_BUILD,
    CONF_FRAMING,
    CONF_MODEL,
    DOMAIN,
    PANEL_PATH,
)
from ..errors import Failure
from ..instruments.dialect import Identity
from ..instruments.instrument import Instrument, WrongInstrument
from ..polling import status
from ..polling.changes import RunningChanges
from ..polling.coordinator import InstrumentCoordinator
from ..polling.journal import ChangeJournal
from ..polling.outages import OutageLog
from ..registers.model import Model
from ..support.config import Options, place_of
from ..support.issues import Issues
from ..user_maps.catalog import MapLibrary, find_model
from .parts import Parts
from .platforms import EntityKey, Platforms


@dataclass(frozen=True, slots=True)
class Shared:
    """What the instruments of one bus have in common."""

    entry: ConfigEntry
    device_id: str
    bus: Bus
    library: MapLibrary
    issues: Issues
    outages: OutageLog
    changes: RunningChanges
    coordinators: dict[str, InstrumentCoordinator]
    """By subentry id. A member whose map is missing has none."""
    from_the_map: Platforms[Parts]
    """The entities that are made anew when the map changes."""
    lasting: Platforms[Member]
    """The entities that stay, even without a map."""
    backing_up: asyncio.Lock = field(default_factory=asyncio.Lock)
    """Held during an automatic backup, so that only one runs on the bus at a time."""


class Member:
    def __init__(self, hass: HomeAssistant, subentry: ConfigSubentry, shared: Shared) -> None:
        self.id = subentry.subentry_id
        self.subentry = subentry
        self.parts: Parts | None = None
        self.on_update: Callable[[], None] = lambda: None
        self._hass = hass
        self._shared = shared
        self._lock = asyncio.Lock()
        self._stopped = False
        self._followed: object = None
        self._place = self._stored_place()
        self._lasting: set[EntityKey] = set()
        self._seen: tuple[bool, Failure | None, Identity | None] = (False, None, None)
        self.device_id = self._register(self._stored_model())

    @property
    def coordinator(self) -> InstrumentCoordinator | None:
        return self.parts.coordinator if self.parts else None

    @property
    def status(self) -> status.Status:
        if self.coordinator and (self.coordinator.online or not self._needs_building):
            return self.coordinator.status
        missing = Failure("map_missing", model=self.subentry.data[CONF_MODEL])
        return status.when_down(None if self._stored_model() else missing)

    @property
    def is_busy(self) -> bool:
        return self._lock.locked()

    @property
    def is_outdated(self) -> bool:
        return self._followed != self._settings()

    async def follow(self, phase: float = 1, *, urgent: bool = True) -> None:
        """Apply the stored subentry and map, rebuilding only what has changed."""
        async with self._lock:
            if self._stopped or not self.is_outdated:
                return
            if self.coordinator and (self._needs_building or self._place != self._stored_place()):
                await self._shared.changes.wait(self.id)
            if self._stopped or self.id not in self._shared.entry.subentries:
                return
            self._followed = self._settings()
            self._register(self._stored_model())
            if self._needs_building:
                await self._build(phase, urgent)
            elif coordinator := self.coordinator:
                moved, self._place = self._place != self._stored_place(), self._stored_place()
                place = place_of(coordinator.instrument.peer, self.subentry.data)
                if moved and place != coordinator.instrument.peer:
                    self._shared.outages.forget(self.id)
                    coordinator.look_at(place)
                coordinator.follow_settings()
                self._fill_history()
            self.on_update()

    async def stop(self) -> None:
        """Stop reading. A change in progress goes on."""
        self._stopped = True
        async with self._lock:
            await self._stop_reading()

    @callback
    def show_as_stopped(self) -> None:
        """Go unavailable, or statistics would carry the last value through the downtime."""
        if self.coordinator:
            self.coordinator.went_down(PortDown("bus_closed"))
            self.coordinator.async_update_listeners()

    @property
    def _needs_building(self) -> bool:
        return not self.coordinator or self.coordinator.instrument.model is not self._stored_model()

    async def _build(self, phase: float, urgent: bool) -> None:
        shared, subentry, model = self._shared, self.subentry, self._stored_model()
        await self._stop_reading()
        await shared.from_the_map.remove(self.device_id, self._lasting)
        self.parts = None
        self._place, self._seen = self._stored_place(), (False, None, None)
        offered: set[EntityKey] = set()
        if model:
            shared.issues.withdraw(self.id)
            await (journal := ChangeJournal(self._hass, self.id, model)).load()
            coordinator = InstrumentCoordinator(
                self._hass,
                shared.entry,
                subentry,
                Instrument(shared.bus, model, journal, *self._place),
                journal,
                issues=shared.issues,
                outages=shared.outages,
                changes=shared.changes,
            )
            self.parts = await Parts.around(coordinator, shared.backing_up)
            shared.coordinators[self.id], coordinator.on_update = coordinator, self._on_update
            offered = await shared.from_the_map.add(self.parts, self.id)
        else:  # its device and entities stay in the registries, for when the map is back
            missing = subentry.data[CONF_MODEL]
            shared.issues.report(self.id, "map_missing", name=subentry.title, model=missing)
        self._lasting = self._lasting or await shared.lasting.add(self, self.id)
        if self.coordinator:
            shared.from_the_map.delete_disabled(self.device_id, offered | self._lasting)
            self.coordinator.start(phase, urgent=urgent)
            self._fill_history()

    def _fill_history(self) -> None:
        if self.parts:
            self.parts.fill_history(Options(**self._shared.entry.options).fill_history)

    async def _stop_reading(self) -> None:
        if self.parts:
            self.parts.fill_history(False)
        if coordinator := self._shared.coordinators.pop(self.id, None):
            coordinator.on_update = lambda: None
            await coordinator.async_shutdown()
            self._shared.outages.forget(self.id)

    @callback
    def _on_update(self) -> None:
        assert self.parts
        coordinator, came_back = self.parts.coordinator, False
        was_online, _, known = self._seen
        seen = coordinator.online, coordinator.failure, coordinator.instrument.identity or known
        if seen != self._seen and self.id in self._shared.entry.subentries:
            online, failure, identity = self._seen = seen
            if identity and identity != known:
                dr.async_get(self._hass).async_update_device(
                    self.device_id,
                    sw_version=identity.firmware,
                    serial_number=identity.serial_number,
                )
            if isinstance(failure, WrongInstrument):
                self._met_another(failure, coordinator.instrument.model)
            elif online and not was_online:
                self._shared.issues.withdraw(self.id)
                came_back = True
        if self.id in self._shared.entry.subentries:
            self.parts.take_in_readings(came_back=came_back)
        self.on_update()

    def _met_another(self, failure: WrongInstrument, model: Model) -> None:
        shared, subentry = self._shared, self.subentry
        if failure.is_another_build:
            data = {**subentry.data, CONF_BUILD: failure.found.build}
            if find_model(shared.library.catalog, model.id, failure.found.build) is not model:
                self._hass.config_entries.async_update_subentry(shared.entry, subentry, data=data)
                return
        shared.issues.report(
            self.id,
            failure.key,
            name=subentry.title,
            address=subentry.data[CONF_ADDRESS],
            expected=model.name,
            found=shared.library.describe(failure.found),
        )

    def _register(self, model: Model | None) -> str:
        registry, shared = dr.async_get(self._hass), self._shared
        device = registry.async_get_or_create(
            config_entry_id=shared.entry.entry_id,
            config_subentry_id=self.id,
            identifiers={(DOMAIN, self.id)},
            name=self.subentry.title,
            via_device_id=shared.device_id,
            configuration_url=f"homeassistant://{PANEL_PATH}/instrument/{self.id}",
        )
        if model:
            registry.async_update_device(
                device.id, manufacturer=model.manufacturer, model=model.name
            )
        return device.id

    def _settings(self) -> object:
        subentry = self.subentry
        return subentry.title, subentry.data, self._shared.entry.options, self._stored_model()

    def _stored_model(self) -> Model | None:
        data = self.subentry.data
        return find_model(self._shared.library.catalog, data[CONF_MODEL], data.get(CONF_BUILD))

    def _stored_place(self) -> tuple[int, Framing, int]:
        data = self.subentry.data
        delimiter = data.get(CONF_ASCII_DELIMITER, requests.LINE_FEED)
        return data[CONF_ADDRESS], Framing(data[CONF_FRAMING]), delimiter
