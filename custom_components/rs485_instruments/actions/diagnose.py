"""Actions that only read."""

from dataclasses import asdict
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.core import ServiceCall, ServiceResponse, SupportsResponse

from ..bus import Priority
from ..const import CONF_FIRST_ADDRESS, CONF_LAST_ADDRESS, DEFAULT_LAST_ADDRESS, HIGHEST_ADDRESS
from ..errors import Rejected
from ..instruments.avtomatika import diagnostics
from ..instruments.dialect import Ability
from ..instruments.scanning import ProgressCallback, Scan, scan
from ..support.messages import translated
from .common import DEVICE, Action, bus_of, instrument_of, whole

_PARTS = ("diagnostic_register", "counters", "event_counter", "event_log", "loopback")


async def run_scan(call: ServiceCall, progress: ProgressCallback = lambda share: None) -> Scan:
    hub = bus_of(call)
    addresses = range(call.data[CONF_FIRST_ADDRESS], call.data[CONF_LAST_ADDRESS] + 1)
    with translated(hub.entry.title):
        if not addresses:
            raise Rejected("empty_range")
        result = await scan(hub.bus, addresses, progress)
    if any(found.address == 0 for found in result.found):
        hub.issues.report("address_zero", "recorder_at_address_zero", name=hub.entry.title)
    else:
        hub.issues.withdraw("address_zero")
    return result


async def scan_bus(call: ServiceCall) -> ServiceResponse:
    hub, result = bus_of(call), await run_scan(call)
    own_maps = {
        each.instrument.peer.address: each.instrument.model.id
        for each in hub.coordinators.values()
        if not each.instrument.model.identity
    }
    return {
        "instruments": [
            {
                "address": found.address,
                "model": found.identity.model or own_maps.get(found.address, "unknown"),
                "framing": found.framing.value,
            }
            for found in result.found
        ],
        "clashes": list(result.clashes),
    }


async def read_diagnostics(call: ServiceCall) -> ServiceResponse:
    with instrument_of(call).commanding() as instrument:
        model = instrument.model
        faults = [field for field in model.fields.values() if field.is_fault_flag]
        async with instrument.link(Priority.LIVE) as link:
            identity = await instrument.confirm_identity(link)
        answer: dict[str, Any] = dict.fromkeys(_PARTS)
        if Ability.DIAGNOSTICS in instrument.abilities:
            answer |= await diagnostics.read_diagnostics(instrument)
        await instrument.poll()
        if unpolled := set(faults) - instrument.schedule.live:
            await instrument.refresh(unpolled, Priority.LIVE)
        readings = instrument.cache.readings
        counters = instrument.bus.statistics.by_address[instrument.peer.address]
    return {
        "identity": {
            "model": model.id,
            "build": identity.build,
            "firmware": identity.firmware,
            "serial_number": identity.serial_number,
            "text": identity.text,
        },
        "faults": [each.key for each in faults if readings[each.key].value],
        **answer,
        "line": {key: n for key, n in asdict(counters).items() if isinstance(n, int)},
    }


ACTIONS = (
    Action(
        scan_bus,
        {
            **DEVICE,
            probatio.Optional(CONF_FIRST_ADDRESS, default=1): whole(1, HIGHEST_ADDRESS),
            probatio.Optional(CONF_LAST_ADDRESS, default=DEFAULT_LAST_ADDRESS): whole(
                1, HIGHEST_ADDRESS
            ),
        },
        POLICY_CONTROL,  # it takes the line for a long time, and can raise a repair
        response=SupportsResponse.OPTIONAL,
    ),
    Action(read_diagnostics, DEVICE, POLICY_READ, response=SupportsResponse.ONLY),
)
