"""Actions on our switches, numbers and selects, which work even while those are unavailable."""

import asyncio
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, ServiceResponse, SupportsResponse
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import async_get_platforms
from homeassistant.util.async_ import create_eager_task

from ...actions import TYPED_VALUE, Action, UserRequest
from ...bus.turn import LONGEST_COMMAND_WAIT
from ...const import DOMAIN
from ...entities.base import ControlEntity
from ...entities.number import FieldNumber, as_number
from ...errors import Failure, Rejected
from ...runtime.hub import BusEntry
from ...runtime.instrument import command_order
from ...support.texts import translated

_LOOK_AGAIN = 0.05


async def set_value(request: UserRequest) -> ServiceResponse:
    """Set every entity even if some fail, then raise the first failure."""

    async def set_one(entity_id: str) -> None:
        registered = er.async_get(request.hass).async_get(entity_id)
        order = command_order(request.hass, (registered and registered.config_subentry_id) or "")
        with order.expecting(request.ticket):
            entity = await _control(request.hass, entity_id)
            entity.async_set_context(request.context)
            await entity.async_set(request.data["value"], request.ticket)

    entity_ids = request.data[ATTR_ENTITY_ID]
    # Started at once, or an "on" could end up behind an "off" that was asked for later.
    tasks = [create_eager_task(set_one(each)) for each in entity_ids]
    for outcome in await asyncio.gather(*tasks, return_exceptions=True):
        if outcome:
            raise outcome
    return {"confirmed": list(entity_ids)}


async def set_limits(request: UserRequest) -> None:
    for entity_id in request.data[ATTR_ENTITY_ID]:
        entity = await _control(request.hass, entity_id)
        with translated(entity_id):
            if not isinstance(entity, FieldNumber):
                raise Rejected("needs_number")
            given = (request.data.get(key, "") for key in ("min", "max"))
            low, high = (None if each == "" else as_number(each) for each in given)
        await entity.async_set_limits(low, high)


async def _control(hass: HomeAssistant, entity_id: str) -> ControlEntity:
    """The entity, after waiting for its bus or its instrument to finish loading."""
    with translated(entity_id):
        registered = er.async_get(hass).async_get(entity_id)
        if not (registered and registered.platform == DOMAIN and registered.config_entry_id):
            raise Rejected("needs_control_entity")
        if registered.disabled:
            raise Rejected("entity_disabled")
        entry: BusEntry = hass.config_entries.async_get_known_entry(registered.config_entry_id)
        for _ in range(int(LONGEST_COMMAND_WAIT / _LOOK_AGAIN)):
            hub = getattr(entry, "runtime_data", None)
            is_open = hub is not None and not hub.bus.is_closed
            for platform in async_get_platforms(hass, DOMAIN) if is_open else ():
                if isinstance(entity := platform.entities.get(entity_id), ControlEntity):
                    return entity
                if entity:
                    raise Rejected("needs_control_entity")
            is_building = hub and hub.is_building(registered.config_subentry_id or "")
            if not (entry.setup_lock.locked() or is_building):
                break
            await asyncio.sleep(_LOOK_AGAIN)
        raise Failure("entity_not_loaded" if is_open else "bus_closed")


_ENTITIES: dict[Any, Any] = {ATTR_ENTITY_ID: probatio.All(cv.entity_ids, probatio.Length(min=1))}

ACTIONS = (
    Action(
        set_value, {**_ENTITIES, "value": TYPED_VALUE}, POLICY_CONTROL, SupportsResponse.OPTIONAL
    ),
    Action(
        set_limits,
        {**_ENTITIES, probatio.Optional("min"): TYPED_VALUE, probatio.Optional("max"): TYPED_VALUE},
    ),
)
