"""Home Assistant checks permissions for entity actions only, so ours are checked here."""

from homeassistant.const import ATTR_DEVICE_ID, ATTR_ENTITY_ID
from homeassistant.core import ServiceCall
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN


async def ensure_permitted(call: ServiceCall, policy: str) -> None:
    """Check the named entities; else the device's; with no device, all of the integration's."""
    if not call.context.user_id:
        return
    if (user := await call.hass.auth.async_get_user(call.context.user_id)) is None:
        raise UnknownUser(context=call.context, permission=policy)
    if user.is_admin or user.permissions.access_all_entities(policy):
        return
    registry = er.async_get(call.hass)
    if ATTR_DEVICE_ID in call.data:
        entries = er.async_entries_for_device(registry, call.data[ATTR_DEVICE_ID], True)
    else:
        entries = [entry for entry in registry.entities.values() if entry.platform == DOMAIN]
    entity_ids = call.data.get(ATTR_ENTITY_ID) or [entry.entity_id for entry in entries]
    if not (entity_ids and all(user.permissions.check_entity(each, policy) for each in entity_ids)):
        raise Unauthorized(context=call.context, permission=policy)
