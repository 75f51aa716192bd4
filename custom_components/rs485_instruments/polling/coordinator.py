"""One instrument in Home Assistant: its polls, its commands and its unfinished changes."""

from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, override

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant, callback

from ..errors import Failure
from ..instruments.instrument import Instrument, WrongInstrument
from ..instruments.link import Outdated
from ..support.config import site_limits
from ..support.issues import Issues
from ..support.messages import translated
from ..support.wording import ValueFormatter
from .changes import RunningChanges
from .journal import ChangeJournal
from .outages import OutageLog
from .poller import Poller
from .status import Status
from .unfinished import UnfinishedChanges
from .wear import WearWatch

_SETTLING_READ_GAP = 5.0
_TIME_TO_MEASURE = 3.0


class InstrumentCoordinator(Poller):
    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        subentry: ConfigSubentry,
        instrument: Instrument,
        journal: ChangeJournal,
        *,
        issues: Issues,
        outages: OutageLog,
        changes: RunningChanges,
    ) -> None:
        super().__init__(hass, entry, subentry, instrument, outages)
        self.issues = issues
        self.entry_id = entry.entry_id
        self.unfinished = UnfinishedChanges(hass, entry, subentry, instrument, journal, issues)
        self.formatter = ValueFormatter(hass, subentry, instrument.model)
        self.wear = WearWatch(hass, subentry.subentry_id, issues, self.formatter)
        self._changes = changes
        self._journal = journal
        instrument.bounds.site = site_limits(subentry.data)
        journal.on_change = self._journal_changed

    @property
    @override
    def status(self) -> Status:
        status, doubtful = super().status, self.unfinished.doubtful
        if doubtful and status.state == "ok":
            return Status("unfinished_change", Failure("readings_doubtful"), frozenset(doubtful))
        return status

    @callback
    @override
    def start(self, phase: float, *, urgent: bool) -> None:
        self._journal_changed()
        super().start(phase, urgent=urgent)

    @callback
    @override
    def follow_settings(self) -> None:
        self.instrument.bounds.site = site_limits(self.subentry.data)
        super().follow_settings()

    @callback
    @override
    def async_update_listeners(self, *, always: bool = False) -> None:
        self.unfinished.review(may_be_read_soon=self.online or self.is_starting)
        if self.instrument.cache.expects_leftovers:
            self.background.within("leftovers", _TIME_TO_MEASURE, self._drop_leftovers)
        super().async_update_listeners(always=always)

    @property
    def is_half_changed(self) -> bool:
        """Whether a change of several steps is running, or was interrupted."""
        return bool(self._journal.plans)

    @callback
    def poll_if_down(self) -> None:
        """The instrument has just answered a command, so do not wait for the next probe."""
        if not (self.online or self._is_polling):
            self._probe()

    @callback
    def catch_up_within(self, seconds: float) -> None:
        """Read whatever has become missing or overdue."""
        run = partial(self.background.run, "catch up", self.settings.catch_up)
        if self.online and self.instrument.unread(self.instrument.schedule.watched):
            self.background.within("catch up", seconds, run)

    @contextmanager
    def commanding(self, name: str | None = None, *, writes: bool = False) -> Iterator[Instrument]:
        """Wrap a user's request: translate its failures, and update the entities afterwards."""
        with translated(name or self.name, writes=writes):
            try:
                yield self.instrument
            except Failure as failure:
                if isinstance(failure, Outdated) and self.failure and not self.online:
                    # A poll or a probe failed meanwhile, and knows the cause.
                    cause = self.failure.in_place_of(failure)
                    self.formatter.translate_details(cause)
                    raise cause from None
                self.formatter.translate_details(failure)
                if isinstance(failure, WrongInstrument):
                    self.went_down(failure)
                raise
            finally:
                self.async_update_listeners()

    @contextmanager
    def writing(
        self, name: str | None = None, *, warning: str | None = None
    ) -> Iterator[Instrument]:
        """`commanding`, around a change of one frame."""
        owner = self.subentry.subentry_id
        with self.commanding(name, writes=True) as instrument:
            try:
                with self._changes.single(owner):
                    yield instrument
            except Failure as failure:
                failure.warning = warning or failure.warning
                raise

    async def change[T](
        self,
        steps: Callable[[Instrument], Coroutine[Any, Any, T]],
        name: str | None = None,
        *,
        undone_if_cancelled: bool = False,
    ) -> T:
        """`commanding`, for a change of several steps."""

        async def run() -> T:
            with self.commanding(name, writes=True) as instrument:
                return await steps(instrument)

        with translated(name or self.name):
            owner = self.subentry.subentry_id
            return await self._changes.run(owner, run, undone_if_cancelled=undone_if_cancelled)

    def _drop_leftovers(self) -> None:
        if self.instrument.cache.drop_leftovers():
            self.poll_within(0)

    def _journal_changed(self) -> None:
        if self.instrument.cache.expects_leftovers:  # the time counts from the last write
            self.background.after("leftovers", _TIME_TO_MEASURE, self._drop_leftovers)
        if (fields := self.unfinished.fields) != self._also_watched:
            self._also_watched, self._watch_changed = fields, True
            self._watch()
        if self._also_watched or self.instrument.history.unsettled:
            self.background.within("settle", _SETTLING_READ_GAP, self._read_unsettled)
            if self._also_watched and not self._journal.running and self.is_followed:
                self.background.run("catch up", self.settings.catch_up)

    def _read_unsettled(self) -> None:
        """Keep rereading the unsettled values: a write that did not show at once may show later."""
        schedule, unsettled = self.instrument.schedule, self.instrument.history.unsettled
        if unsettled:
            self.background.after("settle", _SETTLING_READ_GAP, self._read_unsettled)
            if self.is_followed:
                schedule.overdue |= unsettled & schedule.watched
                self.background.run("catch up", self.settings.catch_up)
        self._journal.save_soon()
        self.async_update_listeners()
