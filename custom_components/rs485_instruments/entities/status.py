"""The sensor that says why an instrument, or a part of it, is unavailable."""

from typing import override

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.const import EntityCategory
from homeassistant.core import callback
from homeassistant.helpers.device_registry import DeviceInfo

from ..const import CONF_ADDRESS, CONF_FRAMING, DOMAIN
from ..polling.status import STATES
from ..running.member import Member
from ..support.messages import reason_for
from .base import own_unique_id

_MOST_NAMES = 20


class StatusSensor(SensorEntity):
    """Belongs to the instrument, not to its map, so it exists even when the map is missing."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    _attr_translation_key = "status"
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_device_class = SensorDeviceClass.ENUM
    _attr_options = list(STATES)  # noqa: RUF012

    def __init__(self, member: Member) -> None:
        self._member = member
        self._attr_unique_id = own_unique_id(member.id, "status")
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, member.id)})
        self._shown: object = None

    @override
    async def async_added_to_hass(self) -> None:
        self._member.on_update = self._show
        self._take_in()

    @override
    async def async_will_remove_from_hass(self) -> None:
        self._member.on_update = lambda: None

    async def async_update(self) -> None:
        if coordinator := self._member.coordinator:
            await coordinator.read_now()

    @callback
    def _show(self) -> None:
        if self._take_in():
            self.async_write_ha_state()

    def _take_in(self) -> bool:
        """True if there is something new to show."""
        member = self._member
        (state, cause, fields, hint), data = member.status, member.subentry.data
        if (current := (state, str(cause), str(hint), fields, data)) == self._shown:
            return False
        self._shown, self._attr_native_value = current, state
        attributes = {key: data[key] for key in (CONF_ADDRESS, CONF_FRAMING)}
        if cause:
            attributes["reason"] = reason_for(self.hass, cause)
        if hint:
            attributes["reason"] += f" {reason_for(self.hass, hint)}"
            if option := hint.details.get("option"):
                attributes["try_option"] = option
        if fields and member.coordinator:
            first = sorted(fields, key=lambda f: (f.hidden, f.table, f.address, f.key))
            names = [member.coordinator.formatter.name(field) for field in first[:_MOST_NAMES]]
            attributes["not_read"] = names + ["…"] * (len(fields) > _MOST_NAMES)
        self._attr_extra_state_attributes = attributes
        return True
