"""The buttons of an instrument that has Modbus diagnostics."""

from collections.abc import Iterator
from functools import partial

from homeassistant.const import EntityCategory

from ...entities.base import CommandButton
from ...instruments.avtomatika.diagnostics import clear_counters, restart_communications
from ...instruments.dialect import Ability
from ...runtime.instrument import RunningInstrument


def service_buttons(instrument: RunningInstrument) -> Iterator[CommandButton]:
    if Ability.DIAGNOSTICS in instrument.abilities:
        category = EntityCategory.DIAGNOSTIC
        clear, restart = (partial(f, instrument) for f in (clear_counters, restart_communications))
        yield CommandButton(instrument, "clear_counters", category, clear)
        # It ends listen-only mode, in which polls fail.
        yield CommandButton(
            instrument, "restart_communications", category, restart, works_while_silent=True
        )
