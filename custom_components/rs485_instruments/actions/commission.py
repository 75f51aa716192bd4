"""Actions that change how an instrument is reached, or cannot be undone from here."""

import string

import probatio
from homeassistant.core import ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers import config_validation as cv

from ..backups import storage
from ..bus import Framing
from ..bus.settings import BAUDRATES, PARITIES
from ..const import CONF_ADDRESS, CONF_ASCII_DELIMITER, CONF_BAUDRATE, CONF_FRAMING, CONF_PARITY
from ..errors import Failure, Rejected
from ..instruments.avtomatika import diagnostics
from ..instruments.dialect import Ability
from ..instruments.dialects.avtomatika import AVTOMATIKA
from ..instruments.instrument import Instrument
from ..instruments.writing import command, write
from ..support.messages import translated
from .common import DEVICE, Action, bus_of, instrument_of, resolve, whole

_PART_OF_A_FRAME = frozenset(f":\r{string.hexdigits}".encode())
_CONFIRMED = {**DEVICE, probatio.Optional("confirm", default=False): cv.boolean}


async def configure_instrument(call: ServiceCall) -> None:
    coordinator = instrument_of(call, Ability.LINE_SETTINGS)
    keys = (CONF_ADDRESS, CONF_FRAMING, CONF_ASCII_DELIMITER)
    wanted = {key: call.data[key] for key in keys if key in call.data}
    with translated(coordinator.name):
        if not wanted:
            raise Rejected("nothing_to_change")
        if wanted.get(CONF_ASCII_DELIMITER) in _PART_OF_A_FRAME:
            raise Rejected("delimiter_unusable")
    hub, *_ = resolve(call)
    await hub.commissioning.configure(coordinator, wanted)


async def change_line_settings(call: ServiceCall) -> None:
    hub = bus_of(call)
    baudrate, parity = call.data.get(CONF_BAUDRATE), call.data.get(CONF_PARITY)
    with translated(hub.entry.title):
        if not (baudrate or parity):
            raise Rejected("nothing_to_change")
    await hub.commissioning.change_line(baudrate, parity, call.data["broadcast"])


async def set_listen_only(call: ServiceCall) -> None:
    coordinator = instrument_of(call, Ability.DIAGNOSTICS)
    with coordinator.writing() as instrument:
        if call.data["enabled"]:
            await diagnostics.enter_listen_only(instrument)
            coordinator.went_down(Failure("listen_only"))
        else:
            await diagnostics.restart_communications(instrument, only_if_silent=True)
            await coordinator.async_refresh()


async def lock_settings(call: ServiceCall) -> None:
    with instrument_of(call, Ability.LOCK).writing() as instrument:
        _require_confirmation(call)
        await write(instrument, instrument.model.fields["permissions"], 0)


async def factory_reset(call: ServiceCall) -> ServiceResponse:
    coordinator = instrument_of(call, Ability.FACTORY_RESET)

    async def steps(instrument: Instrument) -> str:
        _require_confirmation(call)
        backup = await storage.take_backup(coordinator, "factory_reset")
        try:
            await command(instrument, instrument.model.fields["factory_reset"], 0)
        finally:  # even unacknowledged, it may have changed every setting
            instrument.lose_contact()
            await coordinator.async_refresh()
        return backup

    return {"backup": await coordinator.change(steps)}


def _require_confirmation(call: ServiceCall) -> None:
    if not call.data["confirm"]:
        raise Rejected("needs_confirmation")


ACTIONS = (
    Action(
        configure_instrument,
        {
            **DEVICE,
            probatio.Optional(CONF_ADDRESS): whole(1, AVTOMATIKA.addresses[-1]),
            probatio.Optional(CONF_FRAMING): probatio.In([each.value for each in Framing]),
            probatio.Optional(CONF_ASCII_DELIMITER): whole(0, 255),
        },
    ),
    Action(
        change_line_settings,
        {
            **DEVICE,
            probatio.Optional(CONF_BAUDRATE): probatio.All(
                whole(min(BAUDRATES), max(BAUDRATES)), probatio.In(BAUDRATES)
            ),
            probatio.Optional(CONF_PARITY): probatio.In(PARITIES),
            probatio.Optional("broadcast", default=False): cv.boolean,
        },
    ),
    Action(set_listen_only, {**DEVICE, probatio.Required("enabled"): cv.boolean}),
    Action(lock_settings, _CONFIRMED),
    Action(factory_reset, _CONFIRMED, response=SupportsResponse.OPTIONAL),
)
