"""One config entry at run time. Its bus lives as long as its connection settings do."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ..bus import PortDown
from ..commissioning import Commissioning
from ..const import CONF_ADDRESS, DOMAIN, PANEL_PATH
from ..polling.changes import RunningChanges
from ..polling.coordinator import InstrumentCoordinator
from ..polling.health import HealthCoordinator
from ..polling.outages import OutageLog
from ..sharing import Sharing
from ..sharing.desk import GuestDispatcher
from ..support.config import Options, create_bus, with_found_protocol
from ..support.issues import Issues
from ..user_maps.catalog import MapLibrary
from .leftovers import remove_leftovers
from .member import Member, Shared
from .parts import Parts
from .platforms import Platforms

type BusEntry = ConfigEntry[Hub]


class Hub:
    def __init__(self, hass: HomeAssistant, entry: BusEntry, library: MapLibrary) -> None:
        self.entry = entry
        self.library = library
        self.bus = create_bus(
            hass,
            entry.data,
            on_port_change=self._on_port_change,
            on_failure=self._on_failure,
            on_protocol=self._store_protocol,
        )
        self.issues = Issues(hass, entry.entry_id)
        self.members: dict[str, Member] = {}
        self.coordinators: dict[str, InstrumentCoordinator] = {}
        self.from_the_map = Platforms[Parts](hass, entry)
        self.lasting = Platforms[Member](hass, entry)
        self.health = HealthCoordinator(hass, entry, self.bus, self.issues, self.coordinators)
        self._hass = hass
        self._changes = RunningChanges(hass)
        self.commissioning = Commissioning(
            hass, entry, self.bus, self.issues, self._changes, self.coordinators
        )
        dispatcher = GuestDispatcher(
            hass, entry, self.bus, library, self._changes, self.coordinators
        )
        self.sharing = Sharing(hass, entry, dispatcher, self.issues)
        self.device_id = self._register()
        self._shared = Shared(
            entry,
            self.device_id,
            self.bus,
            library,
            self.issues,
            OutageLog(entry),
            self._changes,
            self.coordinators,
            self.from_the_map,
            self.lasting,
        )
        self._connection: Mapping[str, Any] = entry.data
        self._is_running = False
        self._follow_options()

    async def start(self) -> None:
        """Add the instruments, once the platforms are there. Nothing here waits for the line."""
        entry = self.entry
        await self.commissioning.resume()
        # A coordinator refreshes only while it has a listener.
        entry.async_on_unload(self.health.async_add_listener(lambda: None))
        entry.async_create_background_task(self._hass, self._open(), "open")
        for index, subentry in enumerate(subentries := list(entry.subentries.values())):
            if subentry.subentry_id in entry.subentries:
                member = Member(self._hass, subentry, self._shared)
                self.members[member.id] = member
                await member.follow(1 - index / len(subentries), urgent=False)
                self.commissioning.follow()
        self._is_running = True
        await self.follow()

    async def follow(self) -> None:
        """Take up the edits of the entry, its subentries and their maps, on the running bus."""
        entry = self.entry
        if not self._is_running:
            return
        if entry.data != self._connection:
            self._is_running = False
            self._hass.config_entries.async_schedule_reload(entry.entry_id)
            return
        self._register()
        self._follow_options()
        gone = [self.members.pop(key) for key in self.members.keys() - entry.subentries.keys()]
        for key, subentry in entry.subentries.items():
            if key not in self.members:
                self.members[key] = Member(self._hass, subentry, self._shared)
        outdated = [member for member in self.members.values() if member.is_outdated]
        await asyncio.gather(
            *(member.follow() for member in outdated),
            *map(self._remove, gone),
            self._lock_port(),
            self.sharing.follow(),
        )
        if self._is_running:
            self.commissioning.follow()

    async def let_writes_end(self) -> None:
        await self._changes.let_single_writes_end()

    async def stop(self, *_: Any) -> None:
        await self.close(show=True)

    async def close(self, *, show: bool = False) -> None:
        """Give running changes a limited time, then close the port, which fails the rest."""
        self._is_running = False
        await self.sharing.stop()
        await self._changes.finish()
        for member in self.members.values():
            if show:
                member.show_as_stopped()
        await asyncio.gather(self.bus.close(), *(each.stop() for each in self.members.values()))
        await self._changes.wait()
        await self.sharing.wait()
        self.issues.withdraw_all()

    async def _open(self) -> None:
        with suppress(PortDown):
            await self.bus.open()

    async def _remove(self, member: Member) -> None:
        await member.stop()
        await self._changes.wait(member.id)
        addresses = {each.data[CONF_ADDRESS] for each in self.entry.subentries.values()}
        if (address := member.subentry.data[CONF_ADDRESS]) not in addresses:
            self.health.forget(address)
        await remove_leftovers(self._hass, member.id)

    def _follow_options(self) -> None:
        options = Options(**self.entry.options)
        self.bus.set_reply_timeout(options.reply_timeout)
        self.bus.set_pauses(request=options.request_pause, connect=options.connect_pause)
        self._changes.read_only = options.read_only
        self.bus.read_only = options.read_only and (self.bus.read_only or not self._is_running)

    async def _lock_port(self) -> None:
        """The port itself becomes read-only once the changes in progress are over."""
        if self._changes.read_only:
            await self._changes.wait()
            self.bus.read_only = self._changes.read_only

    def _register(self) -> str:
        device = dr.async_get(self._hass).async_get_or_create(
            config_entry_id=self.entry.entry_id,
            identifiers={(DOMAIN, self.entry.entry_id)},
            name=self.entry.title,
            model="RS-485",
            configuration_url=f"homeassistant://{PANEL_PATH}/bus/{self.entry.entry_id}",
        )
        return device.id

    @callback
    def _store_protocol(self) -> None:
        if self.entry.data == self._connection:  # do not overwrite an edit by the user
            self._connection = with_found_protocol(self._connection, self.bus.settings)
            self._hass.config_entries.async_update_entry(self.entry, data=self._connection)

    @callback
    def _on_failure(self, address: int) -> None:
        for coordinator in self.coordinators.values():
            if coordinator.instrument.peer.address == address:
                coordinator.check_soon()

    @callback
    def _on_port_change(self) -> None:
        if (failure := self.bus.failure) is None:
            self.issues.withdraw("port")
            if self.bus.was_hung_up_on:
                self.entry.async_create_background_task(
                    self._hass, self._open(), "open", eager_start=False
                )
        # a lost port is reopened at once
        elif failure.key != "port_lost" and not self.bus.is_closed:
            if failure.key != "port_waiting":
                self.issues.report("port", failure.key, name=self.entry.title)
            for coordinator in self.coordinators.values():
                coordinator.check_soon()
        self.health.async_update_listeners()
