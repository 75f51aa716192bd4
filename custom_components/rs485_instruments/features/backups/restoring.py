"""Bring an instrument to a backup's settings, so that no output acts on a mix of old and new."""

import logging
from collections.abc import Callable, Mapping

from ...errors import Failure, Rejected
from ...instruments.dialects.recorder_control import RUN_STATE_KEYS, SETPOINT_KEY, is_running
from ...instruments.instrument import Instrument
from ...instruments.plans import Plan, Stages
from ...instruments.recorder import program
from ...instruments.writing import write
from ...registers.changes import Code, to_raw
from ...registers.codec import Value, shifted
from ...registers.document import FileError
from ...registers.memory import Reading, holds
from ...registers.model import Field, Kind
from .document import Backup, has_program, present_value

_LOGGER = logging.getLogger(__name__)

PROGRAM = "program"


class Restore:
    """Planned from the settings just read; nothing is written before `run`."""

    def __init__(self, instrument: Instrument, backup: Backup, *, calibration: bool) -> None:
        self._instrument = instrument
        self._model, self._cache = model, cache = instrument.model, instrument.cache
        backup.check_against(cache.readings, model)
        self.left_alone = dict.fromkeys(backup.foreign, "unsupported")
        self.wanted: dict[Field, Value] = {}
        self._refused = instrument.schedule.refused
        for field in model.fields.values():  # modes come before what depends on them
            if field not in backup.values:
                continue
            if field in self._refused:
                self.left_alone[field.key] = "unsupported"
            elif field.backup == "calibration" and not calibration:
                self.left_alone[field.key] = "calibration_left_alone"
            else:
                self.wanted[field] = backup.values[field]
        self._after = backup.readings_after(cache.readings, model)
        self.backup, self.steps = backup, backup.steps
        self.present_steps = program.stored_steps(model, cache) if has_program(model) else None
        self.real_differences = self._differences()
        """Every difference, even those that the restore will not write."""
        self._leave_alone_what_is_out_of_bounds()
        self.differences = self._differences()
        self._outputs = self._outputs_to_turn_off()
        self._leave_off_what_would_overheat()
        self.differences = self._differences()
        self.changed: dict[Field, None] = {}
        """What has been written so far, in order."""
        self.attempted: Field | None = None
        self.on_progress: Callable[[float], None] = lambda share: None
        self._writes = 0

    @property
    def program_differs(self) -> bool:
        return self.steps is not None and list(self.steps) != self.present_steps

    @property
    def has_work(self) -> bool:
        return bool(self.differences or self.program_differs or any(map(self._is_due, self.wanted)))

    @property
    def outputs_interrupted(self) -> list[Field]:
        """The outputs that are on now, and will be off only during the restore."""
        return [each for each in self._outputs_on if self.wanted.get(each) != each.disarmed]

    @property
    def outputs_turned_off(self) -> list[Field]:
        """The outputs that are on now, and off in the backup."""
        return [
            each
            for each in self._outputs_on
            if self.wanted.get(each) == each.disarmed and each.key not in self.left_alone
        ]

    @property
    def _outputs_on(self) -> list[Field]:
        readings = self._cache.readings
        return [each for each in self._outputs if readings[each.key].value != each.disarmed]

    @property
    def outputs_left_off(self) -> list[Field]:
        return [
            output
            for output in self._outputs
            if self._cache.readings[output.key].value != self.wanted[output]
            and self._cache.readings[output.key].value in (output.disarmed, None)
        ]

    def ensure_possible(self) -> None:
        for output in self._outputs:
            if output not in self.wanted:  # it could not be armed again after an interruption
                raise FileError("file_missing_key", field="settings", missing=output.key)
        fields = self._model.fields
        disarmed = self._after | {each.key: Reading(each.disarmed) for each in self._outputs}
        for field in self.differences.keys() - self._outputs:
            needs = field.writable_when + (
                () if isinstance(self.wanted[field], Code) else field.valid_when
            )
            unguarded = field.armed_by and fields[field.armed_by] in self._refused
            if unguarded or not holds(needs, disarmed):
                raise Rejected("restore_impossible", setting=field)
        touches_control = self.program_differs or any(
            output.key in RUN_STATE_KEYS for output in self._outputs
        )
        if has_program(self._model) and touches_control and program.is_running(self._cache):
            raise Rejected("program_running")
        for field in self.differences:
            self._instrument.dialect.ensure_may_change(field, self._cache.readings)

    def plan(self, details: Mapping[str, str]) -> Plan:
        after = {field: self._raw_after(field) for field in (*self._outputs, *self.differences)}
        if self.program_differs and self.steps is not None:
            after |= program.raw_values(self._model, self.steps)
        steps = {field: Stages(self._cache.raw(field), raw) for field, raw in after.items()}
        for output in self._outputs:
            assert output.disarmed is not None
            off = to_raw(output, output.meaning, output.disarmed)
            steps[output] = steps[output]._replace(meanwhile=(off,))
        return Plan("restore", steps, details)

    async def run(self) -> None:
        """A protection is disarmed after the output that it guards, and armed before it."""
        instrument, cache = self._instrument, self._cache
        for output in sorted(self._outputs, key=self._depth):
            assert output.disarmed is not None
            await self._write(output, output.disarmed)
        settings = [field for field in self.wanted if field not in self._outputs]
        for field in sorted(settings, key=lambda field: bool(field.writable_when)):
            # A new mode may have made the instrument change what depends on it.
            if field in self.differences or not cache.has(field) or self._is_due(field):
                await self._write(field, self.wanted[field])
        if self.program_differs and self.steps is not None:
            self.attempted = first = program.step_fields(self._model)[0]
            await program.write_program(instrument, self.steps)
            self.changed[first] = None
        self.attempted = None
        await instrument.fetch(settings)
        if wrong := tuple(field for field in settings if self._differs(field)):
            raise Failure("restore_not_kept", settings=wrong)
        for output in sorted(self._outputs, key=self._depth, reverse=True):
            await self._write(output, self.wanted[output])
        self.attempted = None

    async def _write(self, field: Field, value: Value) -> None:
        try:
            written = await write(self._instrument, field, value)
        except Failure as failure:
            self.attempted = field if failure.was_sent else None
            raise
        self._writes += 1
        expected = 2 * len(self._outputs) + len(self.differences.keys() - self._outputs)
        self.on_progress(self._writes / (max(expected, self._writes) + 1 + self.program_differs))
        if written:
            self.changed[field] = None
            _LOGGER.info(
                "Restore at address %s: %s = %s", self._instrument.peer.address, field.key, value
            )

    def _leave_alone_what_is_out_of_bounds(self) -> None:
        """Skip values out of bounds. Keep the output off if its present value is out too."""
        for field in [each for each in self.wanted if each.kind is Kind.NUMBER]:
            if self._is_within_bounds(field, self._raw_after(field)):
                continue
            same_unit = self._after[field.key].meaning == self._cache.readings[field.key].meaning
            if self._differs(field):
                del self.wanted[field]
                self.left_alone[field.key] = "outside_limits"
                if not (same_unit and self._is_within_bounds(field, self._cache.raw(field))):
                    self._leave_off(field.armed_by)
            elif any(
                self._raw_after(self._model.fields[key]) != self._instrument.setting(key)
                for key in self._instrument.dialect.range_keys(field)
                if key in self._model.fields
            ):
                self._leave_off(field.armed_by)
        if self.program_differs and self.steps is not None:
            setpoint = self._model.fields[SETPOINT_KEY]
            if not all(self._is_within_bounds(setpoint, step.target) for step in self.steps):
                self.steps, self.left_alone[PROGRAM] = None, "outside_limits"

    def _leave_off_what_would_overheat(self) -> None:
        """Keep control off if its target would be out of bounds, or differ from the backup's."""
        fields, instrument = self._model.fields, self._instrument
        steps = program.raw_values(self._model, self.steps) if self.steps is not None else {}

        def after(key: str) -> Value | None:
            return steps.get(fields[key], self._raw_after(fields[key])) if key in fields else None

        for output in self._outputs:
            for key, target in instrument.dialect.targets_in_force(output, after):
                try:
                    instrument.bounds.check_in_force(
                        fields[key], self._after[key].meaning, target, after
                    )
                except Rejected:
                    self._leave_off(output.key)
                if PROGRAM in self.left_alone and is_running(self._after):
                    self._leave_off(output.key)

    def _differences(self) -> dict[Field, Value | None]:
        return {f: present_value(f, self._cache) for f in self.wanted if self._differs(f)}

    def _leave_off(self, key: str | None) -> None:
        output = self._model.fields.get(key or "")
        if (
            output
            and output.disarmed is not None
            and self.wanted.get(output, output.disarmed) != output.disarmed
        ):
            self.wanted[output] = output.disarmed
            self.left_alone[output.key] = "left_off"

    def _is_within_bounds(self, field: Field, value: Value | None) -> bool:
        def setting(key: str) -> Value | None:
            return self._raw_after(self._model.fields[key]) if key in self._model.fields else None

        if not (meaning := self._after[field.key].meaning) or value is None:
            return False
        try:
            amount = shifted(float(value), meaning.exponent)
            self._instrument.bounds.check(field, meaning, amount, setting)
        except Rejected:
            return False
        return True

    def _raw_after(self, field: Field) -> Value | None:
        value, meaning = self.wanted.get(field), self._after[field.key].meaning
        if value is None or not self._differs(field):
            return self._cache.raw(field)
        if isinstance(value, Code):
            return int(value)
        return value if meaning is None else to_raw(field, meaning, value)

    def _is_due(self, field: Field) -> bool:
        """Whether to write it: its value differs, or our last write to it had another value."""
        raw = self._cache.raw(field)
        return (
            self._differs(field)
            or raw is None
            or self._instrument.history.agrees(field, raw) is False
        )

    def _differs(self, field: Field) -> bool:
        value, raw = self.wanted[field], self._cache.raw(field)
        meaning = self._after[field.key].meaning
        if isinstance(value, Code) or meaning is None:
            return raw != value
        if field.kind is Kind.SELECT:
            return not isinstance(raw, int) or (meaning.options or {}).get(raw) != value
        return raw != to_raw(field, meaning, value)

    def _depth(self, output: Field) -> int:
        """Its place in a chain of protections: 0 for a heater, 1 for the heater's alarm."""
        chain = [output]
        while (key := chain[-1].guards) and self._model.fields[key] not in chain:
            chain.append(self._model.fields[key])
        return len(chain) - 1

    def _outputs_to_turn_off(self) -> list[Field]:
        """Includes an output that is on, if the protection that guards it must be disarmed."""
        readings, fields = self._cache.readings, self._model.fields
        outputs = [field for field in fields.values() if self._must_be_off(field)]
        for output in outputs:  # the loop adds to it
            guarded = fields.get(output.guards or "")
            pair = (output, guarded) if guarded and guarded not in outputs else ()
            if guarded and pair and all(readings[f.key].value != f.disarmed for f in pair):
                outputs.append(guarded)
        return outputs

    def _must_be_off(self, output: Field) -> bool:
        """True if its settings or their unit change, or its reading shifts in several writes."""
        if output.disarmed is None or output in self._refused:
            return False
        own = [field for field in self._model.fields.values() if field.armed_by == output.key]
        # Where the instrument itself reports the unit, a new input type or range may change it.
        unit_is_live = any(self._model.fields[key].live for f in own for key in f.deciders)
        shifts = [field for field in self.differences if field.shifts_reading]
        return (
            any(field in self.differences for field in (output, *own))
            or (output in self.wanted and self._is_due(output))
            or any(self._after[f.key].meaning != self._cache.readings[f.key].meaning for f in own)
            or len(shifts) > 1
            or (unit_is_live and any(self._model.dependents[f.key] or f.deciders for f in shifts))
        )
