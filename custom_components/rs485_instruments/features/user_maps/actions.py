"""Actions for writing maps of one's own."""

import asyncio
from collections.abc import Container, Mapping
from typing import Any

import probatio
from homeassistant.core import HomeAssistant, ServiceResponse, SupportsResponse
from homeassistant.helpers import config_validation as cv

from ...actions import DEVICE, FRAMINGS, TYPED_VALUE, Action, UserRequest, whole
from ...bus import Framing
from ...const import CONF_ADDRESS, CONF_FRAMING, CONF_NAME, DOMAIN, HIGHEST_ADDRESS
from ...errors import Failure, Rejected
from ...instruments.discovery import inspection
from ...instruments.models import STANDARD
from ...registers import validation
from ...registers.model import Model, Table
from ...runtime.hub import Hub
from ...runtime.map_library import MapLibrary, async_get_library
from ...support.texts import UserLocale, translated
from .core_import import Import
from .editing import check_name, create


async def reload_everywhere(
    hass: HomeAssistant, library: MapLibrary, only: Container[str] | None = None
) -> Mapping[str, str]:
    mistakes = await library.reload(only)
    entries = hass.config_entries.async_loaded_entries(DOMAIN)
    await asyncio.gather(*(entry.runtime_data.follow() for entry in entries))
    return mistakes


async def reload_maps(request: UserRequest) -> ServiceResponse:
    library = await async_get_library(request.hass)
    mistakes = await reload_everywhere(request.hass, library)
    return {"maps": list(library.own), "mistakes": list(mistakes.values())}


async def import_map(request: UserRequest) -> ServiceResponse:
    hass, name = request.hass, request.data[CONF_NAME].strip()
    library = await async_get_library(hass)
    with translated(name[:60]):
        check_name(name)
        result = await hass.async_add_executor_job(Import.run, request.data["source"])
        if not (maps := result.maps) and not result.left_out:
            raise Rejected("import_nothing")
        texts = {name if len(maps) == 1 else f"{name}_{at}": text for at, text in maps.items()}
        await hass.async_add_executor_job(create, library.folder, texts, library.reserved_names)
    await reload_everywhere(hass, library, only=texts)
    return {
        "maps": list(texts),
        "left_out": _in_words(UserLocale(hass), result.left_out),
        "notes": _in_words(UserLocale(hass), result.notes),
    }


def _in_words(locale: UserLocale, items: list[tuple[str, Failure]]) -> list[Any]:
    return [{"name": what, "reason": f"{what}: {locale.reason(why)}"} for what, why in items]


def possible_models(hub: Hub, address: int) -> list[Model]:
    """What the device at an address may turn out to be."""
    return [
        *(builds[0] for builds in hub.library.built_in.values()),
        *(each.model for each in hub.instruments.values() if each.peer.address == address),
    ]


async def read_registers(request: UserRequest) -> ServiceResponse:
    hub, device_id, name = request.device()
    with translated(name):
        table, first = TABLES[request.data["table"]], register_address(request.data[CONF_ADDRESS])
        addresses = range(first, min(first + request.data["count"], 0x10000))
        if device_id != hub.device_id:
            instrument = request.instrument()
            peer, dialect = instrument.peer, instrument.dialect
        elif (address := request.data.get("device_address")) is not None:
            peer = inspection.unconfigured_peer(
                address, Framing(request.data[CONF_FRAMING]), table, addresses
            )
            dialect = STANDARD
        else:
            raise Rejected("needs_device_address")
        models = possible_models(hub, peer.address)
        words = await inspection.read_range(hub.bus, peer, dialect, models, table, addresses)
    answer: dict[str, Any] = {"registers": list(words), "decoded": []}
    if table in (Table.HOLDING, Table.INPUT):
        answer["decoded"] = inspection.every_reading(first, words)
    return answer


def register_address(value: object) -> int:
    """Written as in a map: 363, 0x16B or 016Bh."""
    try:
        return validation.whole(0, 0xFFFF)(str(value).strip())
    except validation.InvalidValue:
        raise Rejected("typed_no_register", value=str(value)[:50]) from None


TABLES = {table.name.lower(): table for table in Table}
ACTIONS = (
    Action(reload_maps, {}, response=SupportsResponse.OPTIONAL),
    Action(
        import_map, {"source": cv.string, CONF_NAME: cv.string}, response=SupportsResponse.OPTIONAL
    ),
    Action(
        read_registers,
        {
            **DEVICE,
            CONF_ADDRESS: TYPED_VALUE,
            probatio.Optional("count", default=4): whole(1, inspection.MOST_REGISTERS),
            probatio.Optional("table", default="holding"): probatio.In(list(TABLES)),
            probatio.Optional("device_address"): whole(0, HIGHEST_ADDRESS),
            probatio.Optional(CONF_FRAMING, default=Framing.RTU.value): probatio.In(FRAMINGS),
        },
        response=SupportsResponse.ONLY,
    ),
)
