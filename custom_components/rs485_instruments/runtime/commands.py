"""What a user asks of one value, from an entity or from the panel: a write, or limits."""

from ..bus import Priority
from ..const import CONF_LIMITS
from ..errors import Rejected
from ..instruments.bounds import SiteLimits
from ..instruments.instrument import Instrument
from ..instruments.turning_off import is_off, turn_off
from ..instruments.writing import command, write
from ..registers.changes import listed_by
from ..registers.model import Amount, Field, Meaning
from .instrument import RunningInstrument


async def set_field(instrument: RunningInstrument, wanted: Amount, name: str, mark: int) -> bool:
    """False if it had the value already. An "off" asked for since `mark` overrules it.

    The amount's meaning is the one under which the user chose the value.
    """
    model, (field, shown, value) = instrument.model, wanted

    async def steps(instrument: RunningInstrument) -> bool:
        if is_off(field, value):
            await turn_off(instrument, field, value)
            written = True
        else:
            written = await write(instrument, field, value, shown, mark)
        if model.dependents[field.key]:
            await instrument.catch_up(Priority.COMMAND)
        return written

    if listed_by(model, field) and not is_off(field, value):
        written = await instrument.change(steps, name, undone_if_cancelled=True)
    else:
        with instrument.writing(name):
            written = await steps(instrument)
    instrument.poll_if_down()
    if written:
        instrument.wear.note_write(field)
    if field.always_sent and not field.command:  # the command may have changed other settings
        instrument.start_reading_settings()
    return written


async def press(instrument: RunningInstrument, field: Field, name: str) -> None:
    assert field.press is not None
    with instrument.writing(name):
        await command(instrument, field, field.press)
    instrument.poll_if_down()


def checked_limits(
    instrument: Instrument, field: Field, meaning: Meaning, low: float | None, high: float | None
) -> SiteLimits:
    """The site's limits, given in the instrument's own unit, must leave some value allowed."""
    lowest, highest = instrument.bounds.of(field, meaning, site=False)
    if max(lowest, lowest if low is None else low) > min(
        highest, highest if high is None else high
    ):
        ends = Amount(field, meaning, lowest), Amount(field, meaning, highest)
        raise Rejected("limits_leave_nothing", low=ends[0], high=ends[1])
    return SiteLimits(low, high, meaning.unit)


def store_limits(instrument: RunningInstrument, field: Field, own: SiteLimits | None) -> None:
    entries, data = instrument.hass.config_entries, dict(instrument.subentry.data)
    limits = {key: each for key, each in data.pop(CONF_LIMITS, {}).items() if key != field.key}
    if own:
        limits[field.key] = {"min": own.low, "max": own.high, "unit": own.unit}
    entries.async_update_subentry(
        instrument.entry,
        instrument.subentry,
        data=data | ({CONF_LIMITS: limits} if limits else {}),
    )
    instrument.follow_settings()
