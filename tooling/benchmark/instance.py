"""A real Home Assistant in this process, started as its own launcher starts it."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterable, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import Any

from homeassistant import bootstrap, runner
from homeassistant.auth.const import GROUP_ID_USER
from homeassistant.config_entries import ConfigEntry, ConfigSubentryData
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from .. import DOMAIN
from ..home_assistant import free_port, prepare


@asynccontextmanager
async def home_assistant(folder: Path) -> AsyncIterator[HomeAssistant]:
    prepare(folder, free_port(), "homeassistant:\n  time_zone: UTC\nhistory:\n")
    hass = await bootstrap.async_setup_hass(runner.RuntimeConfig(config_dir=str(folder)))
    assert hass
    await hass.async_start()
    try:
        yield hass
    finally:
        await hass.async_stop()


async def access_token(hass: HomeAssistant, group: str = GROUP_ID_USER) -> str:
    """Log a new user in to this throw-away instance."""
    user = await hass.auth.async_create_user("Benchmark", group_ids=[group])
    client_id = f"http://127.0.0.1:{hass.http.server_port}/"
    return hass.auth.async_create_access_token(
        await hass.auth.async_create_refresh_token(user, client_id)
    )


async def until(condition: Callable[[], object], seconds: float = 300, step: float = 0.1) -> None:
    async with asyncio.timeout(seconds):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(step)


def config_entry(
    domain: str,
    data: dict[str, Any],
    options: dict[str, Any],
    subentries: Iterable[ConfigSubentryData],
) -> ConfigEntry:
    return ConfigEntry(
        data=data,
        discovery_keys=MappingProxyType({}),
        domain=domain,
        minor_version=1,
        options=options,
        source="user",
        subentries_data=subentries,
        title="Bus",
        unique_id=None,
        version=1,
    )


class Bus:
    """A config entry with these models at addresses 1, 2 and so on."""

    def __init__(
        self, hass: HomeAssistant, port: str, baudrate: int, models: Sequence[str], **options: Any
    ) -> None:
        self.hass = hass
        self.addresses = range(1, len(models) + 1)
        subentries = [
            ConfigSubentryData(
                data={
                    "model": model,
                    "address": address,
                    "framing": "ascii" if model == "disk_250m" else "rtu",
                }
                | ({"build": "wall"} if model == "azhk_3122" else {}),
                subentry_type="instrument",
                title=f"Instrument {address}",
                unique_id=str(address),
            )
            for address, model in enumerate(models, 1)
        ]
        data = {"port": port, "baudrate": baudrate, "parity": "none", "stopbits": 2}
        self.entry = config_entry(DOMAIN, data, options, subentries)
        self._subentry_ids = list(self.entry.subentries)

    async def __aenter__(self) -> Bus:
        await self.hass.config_entries.async_add(self.entry)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.hass.config_entries.async_unload(self.entry.entry_id)

    def entity_id(self, address: int, key: str = "problem", domain: str = "binary_sensor") -> str:
        unique_id = f"{self._subentry_ids[address - 1]}-{key}"
        entity_id = er.async_get(self.hass).async_get_entity_id(domain, DOMAIN, unique_id)
        assert entity_id
        return entity_id

    def device_id(self, address: int | None = None) -> str:
        owner = self._subentry_ids[address - 1] if address else self.entry.entry_id
        device = dr.async_get(self.hass).async_get_device_by_identifier(
            (DOMAIN, owner), self.entry.entry_id
        )
        assert device
        return device.id

    def is_available(self, address: int) -> bool:
        return not self.hass.states.is_state(self.entity_id(address), "unavailable")

    @contextmanager
    def watch_dropouts(self, addresses: Iterable[int]) -> Iterator[set[str]]:
        """Collect these instruments' entities that go unavailable or unknown, or vanish."""
        owners, dropped = {self._subentry_ids[address - 1] for address in addresses}, set()
        entries = er.async_entries_for_config_entry(er.async_get(self.hass), self.entry.entry_id)
        watched = {each.entity_id for each in entries if each.config_subentry_id in owners}
        assert watched

        @callback
        def note(event: Event[EventStateChangedData]) -> None:
            old, new = event.data["old_state"], event.data["new_state"]
            if event.data["entity_id"] not in watched or (old and new and old.state == new.state):
                return
            if new is None or new.state in ("unavailable", "unknown"):
                dropped.add(event.data["entity_id"])

        stop = self.hass.bus.async_listen(EVENT_STATE_CHANGED, note)
        try:
            yield dropped
        finally:
            stop()

    async def until_read(self) -> None:
        """Wait until every instrument's readings and settings are in."""
        instruments = list(self.entry.runtime_data.instruments.values())
        await until(lambda: all(each.identity and each.has_every_setting for each in instruments))
