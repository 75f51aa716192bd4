"""Calibrate a sensor. All of these are for administrators."""

from typing import Any

import probatio
from homeassistant.core import ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers import config_validation as cv

from ..calibration import Calibration, point_as_dict
from ..entities.number import as_number
from ..support.messages import reason_for
from .common import DEVICE, TYPED_VALUE, Action, part_of, whole

_CHANNEL: dict[Any, Any] = {**DEVICE, probatio.Optional("channel"): whole(1, 2)}


def calibration_of(call: ServiceCall) -> Calibration:
    return part_of(call, lambda parts: parts.calibration)


async def start_calibration(call: ServiceCall) -> ServiceResponse:
    calibration = calibration_of(call)
    outputs = await calibration.start(call.data.get("channel"), confirm=call.data["confirm"])
    name = calibration.coordinator.formatter.name
    answer: dict[str, Any] = {
        "relays": [
            {"relay": each.field.number, "name": name(each.field), "armed": each.is_armed}
            for each in outputs
            if each.is_relay
        ],
        "current_outputs": [each.field.number for each in outputs if not each.is_relay],
    }
    return answer


async def calibration_point(call: ServiceCall) -> ServiceResponse:
    calibration = calibration_of(call)
    with calibration.coordinator.commanding():
        value = as_number(call.data["value"])
    channel, limit = call.data.get("channel"), call.data["time_limit"]
    point, result = await calibration.take_point(value, channel, limit)
    return point_as_dict(point) | {
        "would_write": dict(result.coefficients),
        "health": result.health,
        "can_apply": result.obstacle is None,
        "obstacle": reason_for(call.hass, result.obstacle) if result.obstacle else None,
    }


async def apply_calibration(call: ServiceCall) -> ServiceResponse:
    return await calibration_of(call).apply(call.data.get("channel"))


async def cancel_calibration(call: ServiceCall) -> None:
    await calibration_of(call).end(call.data.get("channel"))


async def list_calibrations(call: ServiceCall) -> ServiceResponse:
    return {"calibrations": list(calibration_of(call).records.past)}


ACTIONS = (
    Action(
        start_calibration,
        {**_CHANNEL, probatio.Optional("confirm", default=False): cv.boolean},
        response=SupportsResponse.OPTIONAL,
    ),
    Action(
        calibration_point,
        {
            **_CHANNEL,
            probatio.Required("value"): TYPED_VALUE,
            probatio.Optional("time_limit", default=300): whole(35, 1800),
        },
        response=SupportsResponse.OPTIONAL,
    ),
    Action(apply_calibration, _CHANNEL, response=SupportsResponse.OPTIONAL),
    Action(cancel_calibration, _CHANNEL),
    Action(list_calibrations, DEVICE, response=SupportsResponse.ONLY),
)
