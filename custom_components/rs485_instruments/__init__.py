"""RS-485 Instruments: the Modbus master of a bus of process instruments."""

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import HassJob, HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .actions import async_register_actions
from .chart_recorder.export import ExportView
from .const import DOMAIN, MINOR_VERSION
from .panel import async_set_up_panel
from .running.hub import BusEntry, Hub
from .running.leftovers import remove_leftovers, watch_for_removals
from .sharing.core_modbus import reconnect_core_modbus_at_start
from .user_maps.catalog import async_get_library

PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.EVENT,
    Platform.IMAGE,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
]


CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    async_register_actions(hass)
    await async_get_library(hass)
    await watch_for_removals(hass)
    reconnect_core_modbus_at_start(hass)
    hass.http.register_view(ExportView())
    await async_set_up_panel(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: BusEntry) -> bool:
    hub = entry.runtime_data = Hub(hass, entry, await async_get_library(hass))
    entry.async_on_unload(hub.close)  # also after a failed set-up
    entry.async_on_unload(entry.add_update_listener(lambda *_: hub.follow()))
    entry.async_on_unload(hass.async_add_shutdown_job(HassJob(hub.let_writes_end)))
    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, hub.stop))
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    await hub.start()
    return True


async def async_unload_entry(hass: HomeAssistant, entry: BusEntry) -> bool:
    await entry.runtime_data.close()
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_migrate_entry(hass: HomeAssistant, entry: BusEntry) -> bool:
    """Migrate 1.1 to 1.2, which only adds optional keys."""
    if entry.version == 1 and entry.minor_version < MINOR_VERSION:
        hass.config_entries.async_update_entry(entry, minor_version=MINOR_VERSION)
    return entry.version == 1


async def async_remove_entry(hass: HomeAssistant, entry: BusEntry) -> None:
    for owner in (entry.entry_id, *entry.subentries):
        await remove_leftovers(hass, owner)
