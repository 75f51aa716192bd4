"""A real Home Assistant in this process, started as its own launcher starts it."""

import asyncio
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from types import MappingProxyType
from typing import Any

from homeassistant import bootstrap, runner
from homeassistant.config_entries import ConfigEntry, ConfigSubentryData
from homeassistant.core import HomeAssistant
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


async def until(condition: Callable[[], object], seconds: float = 300) -> None:
    async with asyncio.timeout(seconds):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.1)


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
        self.entry: ConfigEntry = ConfigEntry(
            data={"port": port, "baudrate": baudrate, "parity": "none", "stopbits": 2},
            discovery_keys=MappingProxyType({}),
            domain=DOMAIN,
            minor_version=1,
            options=options,
            source="user",
            subentries_data=subentries,
            title="Bus",
            unique_id=None,
            version=1,
        )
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

    async def until_read(self) -> None:
        """Wait until every instrument's readings and settings are in."""
        instruments = [each.instrument for each in self.entry.runtime_data.coordinators.values()]
        await until(lambda: all(each.identity and each.has_every_setting for each in instruments))
