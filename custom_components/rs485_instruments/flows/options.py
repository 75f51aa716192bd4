"""The bus's options."""

import re
from dataclasses import asdict
from ipaddress import ip_address, ip_network
from typing import Any

import probatio
from homeassistant.config_entries import ConfigFlowResult, OptionsFlow
from homeassistant.helpers.selector import BooleanSelector, TextSelector

from ..const import (
    CONF_CONNECT_PAUSE,
    CONF_FILL_HISTORY,
    CONF_READ_ONLY,
    CONF_REPLY_TIMEOUT,
    CONF_REQUEST_PAUSE,
    CONF_SCAN_INTERVAL,
    CONF_SETTINGS_INTERVAL,
    CONF_SHARE_CLIENTS,
    CONF_SHARE_HOST,
    CONF_SHARE_PORT,
    CONF_SHARE_WRITES,
    DOMAIN,
)
from ..errors import Failure
from ..support.config import Options
from ..support.issues import as_text
from .fields import SCAN_INTERVAL, FormInput, seconds, whole_number

_MOST_CLIENTS = 50
_FIELD_AT_FAULT = {
    "share_bad_host": CONF_SHARE_HOST,
    "share_needs_clients": CONF_SHARE_CLIENTS,
    "share_bad_client": CONF_SHARE_CLIENTS,
    "share_too_many_clients": CONF_SHARE_CLIENTS,
    "share_port_of_other_bus": CONF_SHARE_PORT,
}


class _ListAsText(TextSelector):
    """Also takes a list, as scripts send it."""

    def __call__(self, data: Any) -> Any:
        return super().__call__(", ".join(map(str, data)) if isinstance(data, list) else data)


_FIELDS = {
    CONF_SCAN_INTERVAL: SCAN_INTERVAL,
    CONF_SETTINGS_INTERVAL: whole_number(1, 86400, "s"),
    CONF_READ_ONLY: BooleanSelector(),
    CONF_REPLY_TIMEOUT: seconds(0.1, 10, 0.05),
    CONF_REQUEST_PAUSE: seconds(0, 10, 0.001),
    CONF_CONNECT_PAUSE: seconds(0, 20, 0.1),
    CONF_FILL_HISTORY: BooleanSelector(),
    CONF_SHARE_PORT: whole_number(0, 65535),
    CONF_SHARE_HOST: TextSelector(),
    CONF_SHARE_CLIENTS: _ListAsText(),
    CONF_SHARE_WRITES: BooleanSelector(),
}


class BusOptionsFlow(OptionsFlow):
    async def async_step_init(self, user_input: FormInput = None) -> ConfigFlowResult:
        failure = None
        if user_input is not None:
            try:
                return self.async_create_entry(data=user_input | self._sharing(user_input))
            except Failure as error:
                failure = error
        current = asdict(Options(**self.config_entry.options))
        current[CONF_SHARE_CLIENTS] = ", ".join(current[CONF_SHARE_CLIENTS])
        schema = {
            probatio.Optional(key, default="")  # an emptied field is left out
            if key == CONF_SHARE_CLIENTS
            else probatio.Required(key, default=current[key]): selector
            for key, selector in _FIELDS.items()
        }
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(
                probatio.Schema(schema), user_input or current
            ),
            errors={_FIELD_AT_FAULT[failure.key]: failure.key} if failure else None,
            description_placeholders=failure.details if failure else None,
        )

    def _sharing(self, given: dict[str, Any]) -> dict[str, Any]:
        """The host and the clients, checked and in their stored form."""
        port, clients = given[CONF_SHARE_PORT], _networks(given[CONF_SHARE_CLIENTS])
        try:
            host = ip_address(given[CONF_SHARE_HOST].strip().replace("localhost", "127.0.0.1"))
        except ValueError:
            raise Failure("share_bad_host") from None
        if port and not (clients or host.is_loopback):
            raise Failure("share_needs_clients")
        for other in self.hass.config_entries.async_entries(DOMAIN):
            if (
                port
                and other is not self.config_entry
                and other.options.get(CONF_SHARE_PORT) == port
            ):
                raise Failure("share_port_of_other_bus", bus=as_text(other.title))
        return {CONF_SHARE_HOST: str(host), CONF_SHARE_CLIENTS: clients}


def _networks(text: str) -> list[str]:
    clients = re.findall(r"[^\s,;]+", text)
    if len(clients) > _MOST_CLIENTS:
        raise Failure("share_too_many_clients", limit=_MOST_CLIENTS)
    for each in clients:
        try:
            ip_network(each, strict=False)
        except ValueError:
            raise Failure("share_bad_client", client=as_text(each[:50])) from None
    return clients
