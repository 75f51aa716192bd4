"""The three kinds of websocket command, all for administrators only.

A *call* answers once. A *job* reports its progress first, and ends with its subscription.
A *view* is a function's result, sent again whenever it has changed.
"""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any

import probatio
from homeassistant.components import websocket_api
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util.hass_dict import HassKey

from ..actions import ACTIONS
from ..actions.common import instrument_of
from ..const import DOMAIN
from ..errors import Failure
from ..support.listeners import Listeners
from ..support.messages import translated
from .speech import UserLocale

_LOGGER = logging.getLogger(__name__)

type Json = dict[str, Any]

SHORT_TEXT = probatio.All(str, probatio.Length(max=1000))
CONFIRMED: dict[Any, Any] = {probatio.Optional("confirmed", default=False): bool}
"""Until `confirmed` is true, a risky command does nothing and returns its `question`."""
_VIEWS: HassKey[Listeners[ActiveConnection]] = HassKey(f"{DOMAIN}.views")


class PanelRequest:
    def __init__(self, hass: HomeAssistant, connection: ActiveConnection, message: Json) -> None:
        self.hass = hass
        self.data = {k: v for k, v in message.items() if k not in ("id", "type", "language")}
        self.locale = UserLocale(hass, message["language"])
        self.call = ServiceCall(
            hass, DOMAIN, message["type"], self.data, connection.context(message)
        )
        """This request as a service call, for the code that is shared with the actions."""
        self.cleanup = ExitStack()
        """Closed when the view or the job ends."""
        self.on_error = Listeners[()]()
        """Called when a view fails, for example because its instrument was removed."""
        self._connection = connection
        self._id: int = message["id"]
        self._percent = -1

    def progress(self, share: float) -> None:
        if (percent := int(share * 100)) != self._percent:
            self._percent = percent
            self.send({"progress": percent})

    def send(self, event: Json) -> None:
        if self._id in self._connection.subscriptions:
            self._connection.send_event(self._id, event)

    def explain(self, error: Exception) -> Json:
        if not isinstance(error, HomeAssistantError):
            _LOGGER.error("Unexpected error in %s", self.call.service, exc_info=error)
            return {"message": self.locale.reason(Failure("unexpected")), "subject": ""}
        words = None
        with suppress(HomeAssistantError, KeyError):
            words = self.locale.about(instrument_of(self.call))
        return self.locale.error(error, words)


@dataclass(frozen=True, slots=True)
class Call:
    run: Callable[[PanelRequest], Awaitable[Any]]
    fields: Mapping[Any, Any]
    name: str | None = None
    """Defaults to the function's name."""


@dataclass(frozen=True, slots=True)
class Job(Call):
    pass


@dataclass(frozen=True, slots=True)
class View(Call):
    """`run` returns the function that gives the present state."""

    period: float = 0.5


def action(name: str) -> Call:
    """Offer an action as a command, with the action's own schema."""
    found = next(each for each in ACTIONS if each.run.__name__ == name)
    return Call(lambda request: found.run(request.call), found.fields, name)


@callback
def register(hass: HomeAssistant, command: Call) -> None:
    schema = {
        probatio.Required("type"): f"{DOMAIN}/{command.name or command.run.__name__}",
        probatio.Optional("language", default="en"): SHORT_TEXT,
        **command.fields,
    }
    hass.data.setdefault(_VIEWS, Listeners[ActiveConnection]())

    @websocket_api.require_admin
    @websocket_api.websocket_command(schema)
    @callback
    def handle(hass: HomeAssistant, connection: ActiveConnection, message: Json) -> None:
        request = PanelRequest(hass, connection, message)
        if isinstance(command, Job | View):
            connection.subscriptions[message["id"]] = request.cleanup.close
            connection.send_result(message["id"])
        # Started at once, as an action is, or an "on" could end up behind a later "off".
        work = _serve(command, request, connection, message["id"])
        task = hass.async_create_background_task(work, message["type"], eager_start=True)
        request.cleanup.callback(task.cancel)

    websocket_api.async_register_command(hass, handle)


async def _serve(
    command: Call, request: PanelRequest, connection: ActiveConnection, number: int
) -> None:
    try:
        with translated(""):
            outcome = {"result": await command.run(request)}
    except Exception as error:  # whatever it is, the page must not wait for ever
        outcome = {"error": request.explain(error)}
    if isinstance(command, View) and "result" in outcome:
        _Following(request, connection, outcome["result"], command.period)
        return
    request.hass.data[_VIEWS].tell(connection)  # renew the page's values before the result
    if isinstance(command, Job | View):
        request.send(outcome)
    elif error_text := outcome.get("error"):
        connection.send_message(
            {
                "id": number,
                "type": "result",
                "success": False,
                "error": {"code": DOMAIN} | error_text,
            }
        )
    else:
        connection.send_result(number, outcome["result"])


class _Following:
    """Sends a view's `state` whole, and after that only the `changes` to it."""

    _timer: asyncio.TimerHandle

    def __init__(
        self,
        request: PanelRequest,
        connection: ActiveConnection,
        state: Callable[[], Json],
        period: float,
    ) -> None:
        self._request = request
        self._connection = connection
        self._state = state
        self._period = period
        self._sent: Json = {}
        self._error: Json | None = None
        self._tick()
        request.cleanup.callback(lambda: self._timer.cancel())
        request.cleanup.callback(request.hass.data[_VIEWS].add(self._refresh))

    def _tick(self) -> None:
        self._timer = self._request.hass.loop.call_later(self._period, self._tick)
        self._refresh(self._connection)

    def _refresh(self, connection: ActiveConnection) -> None:
        if connection is not self._connection or (self._error and self._error.get("is_final")):
            return
        try:
            with translated(""):
                state = self._state()
        except Exception as error:
            # Retry, since its bus may only be reloading. After a bug, stop: it would flood the log.
            shown = self._request.explain(error)
            shown["is_final"] = not isinstance(error, HomeAssistantError)
            if shown != self._error:
                self._request.send({"error": shown})
            self._sent, self._error = {}, shown
            self._request.on_error.tell()
            return
        if state.keys() != self._sent.keys():
            self._request.send({"state": state})
        elif state != self._sent:
            self._request.send(_changes(self._sent, state))
        self._sent, self._error = state, None


def _changes(before: Json, now: Json) -> Json:
    """`changes` replace whole values; `rows` replace some entries of a mapping."""
    event: Json = {"changes": {}, "rows": {}}
    for key, value in now.items():
        if value == (old := before[key]):
            continue
        if isinstance(value, dict) and isinstance(old, dict) and list(value) == list(old):
            event["rows"][key] = {name: row for name, row in value.items() if row != old[name]}
        else:
            event["changes"][key] = value
    return event
