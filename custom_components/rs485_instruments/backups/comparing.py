"""What a backup's values mean without the instrument, and how two backups differ."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..instruments.recorder.program import Step
from ..registers.memory import Reading, meaning_of
from ..registers.model import Amount, Field, Model
from .document import Backup


class Comparison(NamedTuple):
    settings: dict[Field, tuple[Amount | None, Amount | None]]
    """Those that differ, before and after; None where a file lacks the setting."""
    programs: tuple[Sequence[Step] | None, Sequence[Step] | None]


def amounts(backup: Backup, model: Model) -> dict[Field, Amount]:
    """Each value with its unit and options, as the backup's own modes give them."""
    readings = backup.readings_after(dict.fromkeys(model.fields, Reading()), model)
    found = {}
    for field, value in backup.values.items():
        meaning = meaning_of(field, readings)
        if meaning is None:  # its unit depends on a register that is not backed up
            unit = backup.units.get(field.key)
            meaning = replace(field.meaning, unit=unit, user_unit=None, device_class=None)
        found[field] = Amount(field, meaning, value)
    return found


def compare(older: Backup, newer: Backup, model: Model) -> Comparison:
    before, after = amounts(older, model), amounts(newer, model)
    settings = {
        field: (before.get(field), after.get(field))
        for field in model.fields.values()
        if older.values.get(field) != newer.values.get(field)
    }
    return Comparison(settings, (older.steps, newer.steps))
