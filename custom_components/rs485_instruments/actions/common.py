"""How an action is declared, and how it finds its device."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Any

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_get_device_and_config_entry

from ..const import DOMAIN
from ..errors import Rejected
from ..instruments.dialect import Ability
from ..polling.coordinator import InstrumentCoordinator
from ..running.hub import Hub
from ..running.parts import Parts
from ..support.messages import as_error

DEVICE: dict[Any, Any] = {probatio.Required(ATTR_DEVICE_ID): cv.string}
TYPED_VALUE = probatio.Any(bool, int, float, str)
"""A value as the user typed it; the action parses it, to give a translated error."""


@dataclass(frozen=True, slots=True)
class Action:
    """An action is named after its function."""

    run: Callable[[ServiceCall], Coroutine[Any, Any, ServiceResponse]]
    fields: dict[Any, Any]
    needs: str | None = None
    """The permission needed on the device's entities; None means administrators only."""
    response: SupportsResponse = SupportsResponse.NONE


def whole(low: int, high: int) -> Callable[[Any], int]:
    """A whole number; 1.5 is refused, not cut down to 1."""

    def check(value: Any) -> int:
        number = probatio.Coerce(float)(value)
        if isinstance(value, bool) or not (number.is_integer() and low <= number <= high):
            raise probatio.Invalid(f"expected a whole number from {low} to {high}")
        return int(number)

    return check


def resolve(call: ServiceCall) -> tuple[Hub, str, str]:
    """The device's bus, its id and its name."""
    device, entry = async_get_device_and_config_entry(call.hass, DOMAIN, call.data[ATTR_DEVICE_ID])
    return entry.runtime_data, device.id, device.name_by_user or device.name or device.id


def bus_of(call: ServiceCall) -> Hub:
    hub, device_id, name = resolve(call)
    if device_id != hub.device_id:
        raise as_error(Rejected("needs_bus_device"), name)
    return hub


def instrument_of(call: ServiceCall, ability: Ability | None = None) -> InstrumentCoordinator:
    """The instrument, if it has the ability that the action needs."""

    def able(parts: Parts) -> InstrumentCoordinator | None:
        is_able = not ability or ability in parts.coordinator.instrument.abilities
        return parts.coordinator if is_able else None

    return part_of(call, able)


def part_of[T](call: ServiceCall, pick: Callable[[Parts], T | None]) -> T:
    """The feature, such as calibration, that the action needs. Refuses a model without it."""
    hub, device_id, name = resolve(call)
    for member in hub.members.values():
        if member.device_id == device_id and member.parts:
            if (part := pick(member.parts)) is None:
                model = member.parts.coordinator.instrument.model.name
                raise as_error(Rejected("action_unsupported", model=model), name)
            return part
    key = "needs_instrument_device" if device_id == hub.device_id else "instrument_without_map"
    raise as_error(Rejected(key), name)
