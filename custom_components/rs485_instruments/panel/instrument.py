"""An instrument's page: its readings, relays and settings, and changing them."""

from collections.abc import Callable
from typing import Any

import probatio

from ..actions.common import DEVICE, instrument_of, whole
from ..errors import Failure, Rejected
from ..instruments.cautions import caution_for, given_another_unit
from ..instruments.turning_off import is_off
from ..polling.commands import checked_limits, press, set_field, store_limits
from ..polling.coordinator import InstrumentCoordinator
from ..registers.changes import to_raw
from ..registers.codec import Value
from ..registers.model import Amount, Field, Kind, Meaning
from .commands import CONFIRMED, SHORT_TEXT, Call, Json, PanelRequest, View, action
from .fields import Rows, fingerprint
from .layout import is_in_this_mode, layout_of
from .reading import PageReads, fresh_fields
from .relays import sentence, settings_of
from .speech import NOTHING, PanelFormatter, optional_number, typed_number
from .trend import past_of


async def instrument(request: PanelRequest) -> Callable[[], Json]:
    reads, rows = PageReads(request), Rows()
    last: tuple[object, Json] = None, {}

    def state() -> Json:
        nonlocal last
        coordinator = instrument_of(request.call)
        own, fresh = coordinator.instrument, fresh_fields(coordinator)
        reads.keep_fresh(coordinator, layout_of(own.model).fields)
        source = (own, own.cache.revision, own.schedule.revision, fresh, coordinator.subentry.data)
        if source != last[0]:
            words = request.locale.about(coordinator)
            page = {"fields": rows.of(coordinator, words, fresh)} | _page(coordinator, words, fresh)
            last = source, page
        return last[1]

    return state


def _page(coordinator: InstrumentCoordinator, words: PanelFormatter, fresh: set[Field]) -> Json:
    own = coordinator.instrument
    model, layout = own.model, layout_of(own.model)
    above = {each.key for each in (*layout.readings, *(relay.state for relay in layout.relays))}
    rest = [field.key for field in layout.fields if field.key not in above]
    group_of = {key: words.title(group) for group in model.groups for key in group.fields}
    groups: dict[str, list[str]] = {}
    for key in rest:
        groups.setdefault(group_of.get(key) or words.locale.word("other_values"), []).append(key)
    return {
        "readings": [field.key for field in layout.readings if _has_a_tile(coordinator, field)],
        "relays": [
            {
                "state": relay.state.key,
                "sentence": sentence(own, words, relay, fresh),
                "fields": [
                    *(key for key, _ in relay.state.writable_when if key in rest),
                    *settings_of(relay),
                ],
            }
            for relay in layout.relays
        ],
        "groups": [{"name": name, "fields": keys} for name, keys in groups.items()],
    }


def _has_a_tile(coordinator: InstrumentCoordinator, field: Field) -> bool:
    """A silent instrument keeps the tiles of its last mode, since their trends are still wanted."""
    model, cache = coordinator.instrument.model, coordinator.instrument.cache
    if coordinator.online:
        return bool(is_in_this_mode(model, field, cache.readings))
    return is_in_this_mode(model, field, cache.before_outage) is not False


async def write(request: PanelRequest) -> Json:
    """Answers with a `question`, or `had_it_already`, or whether it `was_read_back`."""
    coordinator, given = instrument_of(request.call), request.data["value"]
    words = request.locale.about(coordinator)
    field = _field(request, coordinator)
    if not field.writable:
        raise Rejected("value_not_in_map")
    value: Value = given if field.press is None else field.press
    if field.kind is Kind.NUMBER:
        value = typed_number(str(given))
    turns_off, mark = is_off(field, value), coordinator.instrument.ordering.mark
    meaning = field.meaning if turns_off else _meaning_as_shown(request, coordinator, field)
    wanted, name = Amount(field, meaning, value), f"{coordinator.name} {words.name(field, meaning)}"
    if not (turns_off or request.data["confirmed"]) and (
        question := await _question(coordinator, words, wanted, name, mark)
    ):
        return {"question": question}
    if field.kind is Kind.BUTTON:
        await press(coordinator, field, name)
    elif not await set_field(coordinator, wanted, name, mark):
        return {"had_it_already": True}
    return {"was_read_back": not field.command}


async def _question(
    coordinator: InstrumentCoordinator, words: PanelFormatter, wanted: Amount, name: str, mark: int
) -> str | None:
    """What to ask before the write, if anything. An invalid value is refused unasked."""
    own, (field, meaning, value) = coordinator.instrument, wanted
    if own.bus.read_only:
        raise Rejected("read_only")
    to_raw(field, meaning, value)
    if field.kind is Kind.NUMBER:
        own.bounds.check(field, meaning, float(value))
    fields = own.model.fields
    if needed := [fields[key] for key in own.dialect.caution_keys(field) if key in fields]:
        with coordinator.commanding(name, writes=True):
            await own.fetch(needed)
            own.ordering.ensure_still_wanted([field], mark)
    if not (key := caution_for(own, field, value)):
        return None
    present = own.cache.readings[field.key].value
    return words.locale.word(
        key,
        setting=words.name(field, meaning),
        present=NOTHING if present is None else words.amount(wanted._replace(value=present)),
        value=words.amount(wanted),
        settings="; ".join(map(words.name, given_another_unit(own, field, value))),
    )


async def limit(request: PanelRequest) -> None:
    """Set the site's limits. An empty field removes that limit."""
    coordinator = instrument_of(request.call)
    field = _field(request, coordinator)
    if field.kind is not Kind.NUMBER:
        raise Rejected("needs_number")
    low, high = (optional_number(request.data[key]) for key in ("min", "max"))
    own = None
    if (low, high) != (None, None):
        meaning = _meaning_as_shown(request, coordinator, field)
        own = checked_limits(coordinator.instrument, field, meaning, low, high)
    store_limits(coordinator, field, own)


async def trend(request: PanelRequest) -> Json:
    coordinator = instrument_of(request.call)
    field = _field(request, coordinator)
    meaning = coordinator.data[field.key].meaning
    return {
        "unit": request.locale.about(coordinator).unit(field, meaning) if meaning else "",
        "points": await past_of(coordinator, field, request.data["hours"]),
    }


def _field(request: PanelRequest, coordinator: InstrumentCoordinator) -> Field:
    """Hidden values, such as the address, have commands of their own that guard them."""
    field = coordinator.instrument.model.fields.get(request.data["key"])
    if field is None or field.hidden:
        raise Rejected("value_not_in_map")
    return field


def _meaning_as_shown(
    request: PanelRequest, coordinator: InstrumentCoordinator, field: Field
) -> Meaning:
    meaning = coordinator.data[field.key].meaning
    if meaning is None:
        raise Failure("unit_unknown")
    if fingerprint(request.locale.about(coordinator), field, meaning) != request.data["meaning"]:
        raise Failure("meaning_changed")
    return meaning


_KEY: dict[Any, Any] = {**DEVICE, probatio.Required("key"): SHORT_TEXT}
_AS_SHOWN = {**_KEY, probatio.Required("meaning"): probatio.Maybe(SHORT_TEXT)}

COMMANDS = (
    View(instrument, DEVICE),
    Call(write, {**_AS_SHOWN, **CONFIRMED, probatio.Required("value"): probatio.Any(bool, str)}),
    Call(limit, {**_AS_SHOWN, probatio.Required("min"): str, probatio.Required("max"): str}),
    Call(trend, {**_KEY, probatio.Required("hours"): whole(1, 24)}),
    *map(action, ("lock_settings", "factory_reset", "set_listen_only")),
)
