"""Compare unfinished changes and failed offs with what the instrument holds; keep their repairs."""

import time
from collections.abc import Awaitable, Callable
from functools import partial

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import callback

from ..instruments.writing.change import Instrument
from ..instruments.writing.plans import Plan, PlanProgress, doubtful_readings
from ..registers.cache import interpret
from ..registers.model import Amount, Field
from ..support.formatting import ValueFormatter
from ..support.issues import Issues

_REPAIRS = {
    "mode": "mode_half_changed",
    "program": "program_left_empty",
    "restore": "restore_interrupted",
    "start": "start_interrupted",
    "calibration": "calibration_interrupted",
}


class UnfinishedChanges:
    def __init__(
        self,
        instrument: Instrument,
        subentry: ConfigSubentry,
        issues: Issues,
        formatter: ValueFormatter,
        read_again: Callable[[], Awaitable[None]],
    ) -> None:
        self.doubtful: set[Field] = set()
        """The readings that are shown as unknown because of an unfinished change."""
        self._subentry = subentry
        self._instrument = instrument
        self._journal = instrument.journal
        self._issues = issues
        self._formatter = formatter
        self._read_again = read_again
        self._reported: dict[str, object] = {}

    @callback
    def take_up_plans(self) -> None:
        """Their repairs have outlasted the restart, and may be confirmed before the first poll."""
        for name in self._journal.plans:
            self._reported[name] = None
            self._issues.fixes[self._slot(name)] = partial(self._fix, name)

    @property
    def fields(self) -> set[Field]:
        """The fields to read to see how far the unfinished changes got."""
        return {field for plan in self._journal.plans.values() for field in plan.steps}

    @callback
    def review(self, *, may_be_read_soon: bool) -> None:
        journal, cache = self._journal, self._instrument.cache
        if not (journal.plans or self._reported or self.doubtful):
            return
        doubtful: set[Field] = set()
        for name, plan in list(journal.plans.items()):
            is_known = all(map(cache.has, plan.steps))
            progress = plan.progress(cache) if is_known else plan.at_worst
            doubtful |= doubtful_readings(self._instrument.model, progress)
            if plan is journal.running:
                continue
            is_coming = may_be_read_soon and self._instrument.schedule.lost.keys().isdisjoint(
                plan.steps
            )
            if is_known and not progress.is_half_done:
                self._withdraw(name)
                # A write that has not shown yet may still leave it half done.
                if journal.history.unsettled.isdisjoint(plan.steps):
                    journal.close(name)
            elif is_known or not is_coming:
                self._report(name, plan, progress, is_known)
        for name in self._reported.keys() - journal.plans.keys():
            self._withdraw(name)
        self._instrument.freshness.hide(doubtful, self)
        self.doubtful = doubtful

    @callback
    def accept(self, name: str) -> None:
        self._journal.close(name)
        self._withdraw(name)

    def _report(self, name: str, plan: Plan, progress: PlanProgress, is_known: bool) -> None:
        if self._reported.get(name) == (facts := (progress, is_known, self._subentry.title)):
            return
        self._reported[name] = facts
        outputs = (field for field in progress.pending if field.disarmed is not None)
        raw = self._instrument.cache.raw
        left_off = [f for f in outputs if not is_known or raw(f) in plan.steps[f].meanwhile]
        before = (f"{self._formatter.name(f)}: {self._before(plan, f)}" for f in progress.changed)
        self._issues.report(
            self._slot(name),
            _REPAIRS[plan.kind],
            fix=partial(self._fix, name),
            persistent=True,
            name=self._subentry.title,
            certainty=self._formatter.word("as_read" if is_known else "at_worst"),
            before=", ".join(before) if plan.kind == "mode" else "",
            changed=self._formatter.settings(progress.changed),
            left_off=self._formatter.settings(left_off),
            backup=plan.details.get("backup", ""),
            previous=plan.details.get("previous", ""),
        )

    def _before(self, plan: Plan, field: Field) -> str:
        """The old value as text. A plan stores option names, as the present mode may lack them."""
        meaning, raw = field.meaning, plan.steps[field].before
        value = plan.details.get(field.key) or interpret(field, meaning, raw)
        return self._formatter.amount(Amount(field, meaning, str(raw) if value is None else value))

    def _withdraw(self, name: str) -> None:
        self._reported.pop(name, None)
        self._issues.withdraw(self._slot(name))

    def _slot(self, name: str) -> str:
        return f"{name}-{self._subentry.subentry_id}"

    async def _fix(self, name: str) -> None:
        """The user has checked the instrument. Nothing is written."""
        self.accept(name)
        await self._read_again()


class FailedOffs:
    """Each has a repair until its output is read as off. Only the user sends it again."""

    def __init__(
        self,
        instrument: Instrument,
        subentry: ConfigSubentry,
        issues: Issues,
        formatter: ValueFormatter,
        send_again: Callable[[Field], Awaitable[None]],
    ) -> None:
        self._instrument = instrument
        self._subentry = subentry
        self._issues = issues
        self._formatter = formatter
        self._send_again = send_again
        self._reported: dict[Field, str] = {}

    @callback
    def review(self) -> None:
        journal, title = self._instrument.journal, self._subentry.title
        for field, failed_at in list(journal.failed_offs.items()):
            if self._reported.get(field) != title:
                self._reported[field] = title
                self._issues.report(
                    self._slot(field),
                    "off_failed",
                    fix=partial(self._send_again, field),
                    persistent=True,
                    name=title,
                    output=self._formatter.name(field),
                )
            if self._is_read_as_off(field, failed_at):
                journal.note_is_off(field)
        for field in self._reported.keys() - journal.failed_offs.keys():
            del self._reported[field]
            self._issues.withdraw(self._slot(field))

    def _is_read_as_off(self, field: Field, since: float) -> bool:
        instrument, cache = self._instrument, self._instrument.cache
        is_new = cache.age(field) < time.monotonic() - since and instrument.identity is not None
        may_change = instrument.history.may_yet_change(
            instrument.model.target_of(field), cache.raw(field)
        )
        return is_new and field.is_off(cache.readings[field.key].value) and not may_change

    def _slot(self, field: Field) -> str:
        return f"off-{self._instrument.id}-{field.key}"
