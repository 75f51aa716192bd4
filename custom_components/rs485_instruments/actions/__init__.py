"""The actions. services.yaml gives their selectors, and docs/actions.md explains them."""

import probatio
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.service import async_register_admin_service

from ..const import DOMAIN
from . import backups, commission, diagnose, maps, recorder

ACTIONS = (
    *diagnose.ACTIONS,
    *commission.ACTIONS,
    *recorder.ACTIONS,
    *maps.ACTIONS,
    *backups.ACTIONS,
)


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    for action in ACTIONS:
        name, schema = action.run.__name__, probatio.Schema(action.fields)
        if action.admin:
            async_register_admin_service(hass, DOMAIN, name, action.run, schema, action.response)
        else:
            hass.services.async_register(DOMAIN, name, action.run, schema, action.response)
