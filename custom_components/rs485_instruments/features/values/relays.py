"""What a relay does, as one sentence. docs/maps.md lists the keys that it is made from."""

from collections.abc import Container

from ...instruments.dialect import Dialect
from ...instruments.writing.change import Instrument
from ...panel.formatting import PanelFormatter
from ...panel.layout import Relay
from ...registers.cache import holds
from ...registers.model import Amount, Field

_WITHOUT_SETPOINT = {"fault": "relay_at_fault", "power": "relay_with_power"}
_DELAYS = {"delay": "relay_after", "on_delay": "relay_after", "off_delay": "relay_off_after"}
_USED = ("function", "alarm", "direction", "binding", "setpoint", "hysteresis", *_DELAYS)


def sentence(
    instrument: Instrument, words: PanelFormatter, relay: Relay, fresh: Container[Field]
) -> str | None:
    """None while a part of it is unknown: half a rule would mislead."""
    readings, say = instrument.cache.readings, words.word
    if relay.state.writable:
        conditions = [instrument.model.fields[key] for key, _ in relay.state.writable_when]
        if not all(each in fresh for each in conditions):
            return None
        if holds(relay.state.writable_when, readings):
            return say("relay_remote" if conditions else "relay_by_command")
    parts = {}
    for name in relay.parts.keys() & _USED:
        value, meaning = readings[(field := relay.parts[name]).key]
        if field in fresh and meaning and value is not None:
            parts[name] = Amount(field, meaning, value)
    values = {name: each.value for name, each in parts.items()}
    if values.get("function") == "off" or values.get("alarm") is False:
        return say("relay_unused")
    if len(parts) < len(relay.parts.keys() & _USED):
        return None
    side = values.get("function", values.get("direction"))
    if side not in ("above", "below") or "setpoint" not in parts:
        return ""
    delays = [
        say(key, seconds=words.bare(parts[name]))
        for name, key in _DELAYS.items()
        if values.get(name)
    ]
    return ", ".join([_rule(words, parts, side == "above", instrument.dialect), *delays])


def settings_of(relay: Relay) -> list[str]:
    """Its settings' keys, with the delays last as in the sentence."""
    return [relay.parts[name].key for name in sorted(relay.parts, key=_DELAYS.__contains__)]


def _rule(words: PanelFormatter, parts: dict[str, Amount], above: bool, dialect: Dialect) -> str:
    say, binding, hysteresis = words.word, parts.get("binding"), parts.get("hysteresis")
    if binding and (key := _WITHOUT_SETPOINT.get(str(binding.value))):
        return say(key)
    point = words.amount(parts["setpoint"])
    if hysteresis and hysteresis.value:
        if dialect.trips_past_hysteresis:
            sign = "+" if above else "\N{MINUS SIGN}"
            point = f"{words.bare(parts['setpoint'])} {sign} {words.amount(hysteresis)}"
        else:
            point = say("relay_hysteresis", point=point, hysteresis=words.amount(hysteresis))
    rule = say("relay_above" if above else "relay_below", point=point)
    return f"{words.amount(binding)}: {rule}" if binding else rule
