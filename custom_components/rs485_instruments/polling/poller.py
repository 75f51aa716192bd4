"""When one instrument is polled, and whether it is available."""

import asyncio
import logging
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import chain
from typing import Any, override

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator

from ..bus import NoReply, Peer, PortDown, Priority
from ..const import CONF_SCAN_INTERVAL
from ..errors import Failure
from ..instruments.instrument import Instrument, WrongInstrument
from ..registers.memory import Reading
from ..registers.model import Field
from ..support.background import Background
from ..support.config import Options
from . import status
from .expiry import SHORTEST_LIFE, Expiry
from .outages import OutageLog
from .pacing import SHORTEST_PROBE_GAP, probe_gap
from .settings import MODE_INTERVAL, SettingsReads

_LOGGER = logging.getLogger(__name__)

_FAILURES_TO_GO_DOWN = 2
_CHECK_AFTER_A_FAILURE = 1.0


class Poller(DataUpdateCoordinator[Mapping[str, Reading]]):
    """Each listener's context is the fields it shows; only those are read.

    A failed poll does not raise `UpdateFailed`: a single failure is tolerated, and a dead line must
    be logged once, not once per instrument. `online` says whether the data is good.
    """

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        subentry: ConfigSubentry,
        instrument: Instrument,
        outages: OutageLog,
    ) -> None:
        # No `config_entry`: the entry would keep a replaced coordinator alive until it is unloaded.
        super().__init__(hass, _LOGGER, config_entry=None, name=subentry.title)
        self.subentry = subentry
        self.instrument = instrument
        self.background = Background(hass, entry)
        self.settings = SettingsReads(instrument, self.background, self._settings_read)
        self.data = instrument.cache.readings
        self.online = False
        self.failure: Failure | None = None
        self.polls = 0
        self.counting_polls: set[Field] = set()
        """While this is not empty, listeners are also called after polls that changed nothing."""
        self.on_update: Callable[[], None] = lambda: None
        """Called along with the listeners, but unlike a listener it does not keep polling on."""
        self._entry = entry
        self._outages = outages
        self._expiry = Expiry(instrument.cache)
        self._failures = 0
        self._polls_begun = 0
        self._is_polling = False
        self._poll_again = False
        self._due: float | None = None
        self._watch_changed = True
        self._announced: object = None
        self._intervals = self._stored_intervals()
        self._phase = 1.0
        self._also_watched: set[Field] = set()
        self._asked_lock = asyncio.Lock()

    @property
    def is_starting(self) -> bool:
        """It has not answered yet, and has not been given up on."""
        return not self.online and self._failures < _FAILURES_TO_GO_DOWN

    @property
    def interval(self) -> float:
        return self._intervals[0]

    @property
    def status(self) -> status.Status:
        if self.online:
            plain = status.when_up(self.instrument, self._expiry.stale)
        else:
            plain = status.when_down(self.failure)
        return status.with_hint(plain, self.instrument)

    @callback
    def start(self, phase: float, *, urgent: bool) -> None:
        """Begin reading. `phase`, up to 1, spreads the instruments' slow reads over time."""
        self._phase = phase
        self.background.every("modes", MODE_INTERVAL, MODE_INTERVAL * phase, self._modes_are_due)
        self.background.after("expiry", SHORTEST_LIFE, self._expire)
        self._plan_settings()
        for seconds in filter(None, {f.interval for f in self.instrument.model.fields.values()}):
            self.background.every(
                f"each {seconds}", seconds, seconds, partial(self._timed, seconds)
            )
        self._poll_now(urgent=urgent)

    @callback
    def follow_settings(self) -> None:
        """Take up the present name, units and intervals."""
        before, self._intervals = self._intervals, self._stored_intervals()
        self.name = self.subentry.title
        if self.interval != before[0] and self.online:
            first = self.interval * self._phase
            self.background.every("poll", self.interval, first, self._poll_is_due)
        if self._intervals[1] != before[1]:
            self._plan_settings()
        if self._intervals != before:
            self._expiry.restart()
        self.async_update_listeners(always=True)

    @callback
    def look_at(self, place: Peer) -> None:
        """Read it at another address from now on."""
        self.instrument.look_at(place)
        self.online, self.failure, self._failures = False, None, 0
        self.async_update_listeners(always=True)
        self._poll_now(urgent=True)

    @override
    async def async_shutdown(self) -> None:
        await super().async_shutdown()
        await self.background.stop()

    @callback
    @override
    def async_add_listener(
        self, update_callback: CALLBACK_TYPE, context: Any = None
    ) -> Callable[[], None]:
        remove = super().async_add_listener(update_callback, context)
        self._watch_changed = True

        @callback
        def remove_listener() -> None:
            remove()
            self._watch_changed = True

        return remove_listener

    @callback
    @override
    def async_update_listeners(self, *, always: bool = False) -> None:
        state = self.revision, self.polls if self.counting_polls else None
        if always or state != self._announced:
            self._announced = state
            super().async_update_listeners()
            self.on_update()
        if self.instrument.schedule.lost and self.is_followed and not self.settings.is_retrying:
            self.settings.plan_retry()

    @property
    def revision(self) -> object:
        """Stays equal until a value, the identity or the state of the contact changes."""
        instrument = self.instrument
        revisions = instrument.cache.revision, instrument.schedule.revision
        return self.online, self.failure, instrument.identity, instrument.fault, revisions

    async def read_now(self, fields: Iterable[Field] | None = None) -> None:
        """Read on request; with no fields, poll and retry. Concurrent requests share one poll."""
        instrument, schedule = self.instrument, self.instrument.schedule
        fields = None if fields is None else list(fields)
        wanted = instrument.model.with_deciders(schedule.missed if fields is None else fields)
        needs_poll = fields is None or not self.online or any(field.live for field in fields)
        blocks = schedule.for_a_retry if schedule.lost else ()
        again = {f for each in blocks if not wanted.isdisjoint(each.fields) for f in each.fields}
        again |= instrument.model.with_deciders(f for f in fields or () if not f.live)
        schedule.overdue |= (again := {field for field in again if not field.command})
        polls_begun = self._polls_begun
        await asyncio.sleep(0)
        async with self._asked_lock:
            if (needs_poll or not instrument.identity) and polls_begun == self._polls_begun:
                await self.async_refresh()
            if again and instrument.unread(again):
                await self.settings.catch_up(Priority.LIVE)

    @callback
    def poll_within(self, seconds: float) -> None:
        """Poll now if the interval is longer than `seconds`, the caller's own refresh period."""
        if self.interval > seconds:
            self._poll_is_due()

    @property
    def is_followed(self) -> bool:
        """Whether the instrument is online and being polled, so that changes show up unasked."""
        return self.online and self._is_wanted

    @callback
    def check_soon(self) -> None:
        """Probe soon after a failed exchange, rather than wait for the next poll."""
        if self.is_followed and not (self._is_polling or self.settings.is_retrying):
            self.background.within("probe", _CHECK_AFTER_A_FAILURE, self._probe)

    @callback
    def went_down(self, failure: Failure, spent: float = 0.0) -> None:
        """Mark the instrument unavailable, forget its values, and schedule a probe."""
        if isinstance(failure, NoReply) and self.failure and self.failure.key == "listen_only":
            failure = self.failure
        self.online, self.failure = False, failure
        self._failures = max(self._failures, _FAILURES_TO_GO_DOWN)
        self.instrument.lose_contact()
        if not isinstance(failure, PortDown):
            self.instrument.forget_assumed()
        self._expiry.restart()
        self._outages.went_down(self.subentry.subentry_id, self.name, failure)
        bus, peer, down = self.instrument.bus, self.instrument.peer, self._outages.failing
        gap = probe_gap(bus, peer, failure, down=down, spent=spent)
        gap = min(gap, self.interval) if isinstance(failure, PortDown) else gap
        self.background.after("probe", gap, self._probe)

    @override
    async def _async_update_data(self) -> Mapping[str, Reading]:
        instrument, line_time = self.instrument, self.instrument.line_time
        self._watch()
        due, self._due = self._due, None
        self._polls_begun += 1
        self._is_polling = True
        try:
            await instrument.poll(due)
        except Failure as failure:
            self._failed(failure, instrument.line_time - line_time)
        except Exception:  # a bug must not leave old values on show
            _LOGGER.exception("%s: unexpected error in a poll", self.name)
            self.went_down(Failure("unexpected"))
        else:
            self._answered()
        finally:
            self._is_polling = False
        return self.data

    def _watch(self) -> None:
        if self._watch_changed:
            self._watch_changed = False
            self.instrument.schedule.watch(chain(self._also_watched, *self.async_contexts()))

    def _stored_intervals(self) -> tuple[float, float]:
        options = Options(**self._entry.options)
        poll = self.subentry.data.get(CONF_SCAN_INTERVAL, options.scan_interval)
        return poll, options.settings_interval

    def _plan_settings(self) -> None:
        period = self._intervals[1] - min(5, self._intervals[1] / 10)
        self.background.every("settings", period, period * self._phase, self._settings_are_due)

    def _failed(self, failure: Failure, spent: float) -> None:
        self._failures += 1
        self._outages.poll_failed(self.subentry.subentry_id)
        if self._failures >= _FAILURES_TO_GO_DOWN or isinstance(failure, WrongInstrument):
            self.went_down(failure, spent)
        else:
            self.failure = None if self.online else failure
            self.background.after("probe", min(self.interval, SHORTEST_PROBE_GAP), self._probe)

    def _answered(self) -> None:
        self.polls += 1
        self.background.cancel("probe")
        if not self.online:
            self.background.every("poll", self.interval, self.interval, self._poll_is_due)
        if self._failures or not self.online:
            self.online, self.failure, self._failures = True, None, 0
            self._outages.answered(self.subentry.subentry_id, self.name)
        if not self.instrument.has_every_setting:
            self.background.run("catch up", self.settings.catch_up)

    @property
    def _is_wanted(self) -> bool:
        """Whether polling is on: there are listeners, and the user has not disabled it."""
        return bool(self._listeners) and not self._entry.pref_disable_polling

    def _poll_now(self, *, urgent: bool = False) -> None:
        async def poll() -> None:
            while self._poll_again:
                self._poll_again = False
                await self.async_refresh()
                self._poll_again &= not self._failures  # after a failure, the probe timer decides

        if urgent:  # a user is waiting, so go ahead of the other polls
            self._due = self.hass.loop.time() - SHORTEST_LIFE
        self._poll_again = True
        self.background.run("poll", poll)

    def _poll_is_due(self) -> None:
        self._watch()
        if self.instrument.schedule.needs_no_polls and self.instrument.has_every_setting:
            self.polls += 1  # nothing to poll; count it, or the line would seem overloaded
        elif self.is_followed and not self._failures:
            self._poll_now()

    def _timed(self, seconds: float) -> None:
        if self.is_followed:
            self.background.run(f"each {seconds}", partial(self.settings.read_timed, seconds))

    def _probe(self) -> None:
        if self._is_wanted:
            self._poll_now()

    def _modes_are_due(self) -> None:
        if self.is_followed:
            slow = self.interval > MODE_INTERVAL
            self.background.run("modes", partial(self.settings.read_modes, live_ones_too=slow))
        elif self._entry.pref_disable_polling:  # the next manual poll reads them
            self.instrument.schedule.overdue |= self.instrument.schedule.modes

    def _settings_are_due(self) -> None:
        if self.is_followed:
            self.background.run("settings", self.settings.read_settings)

    def _settings_read(self, failure: Failure | None) -> None:
        if isinstance(failure, WrongInstrument):
            self.went_down(failure)
        elif failure and self.is_followed:
            self.background.within("probe", _CHECK_AFTER_A_FAILURE, self._probe)
        self.async_update_listeners()

    def _expire(self) -> None:
        schedule, (poll, settings) = self.instrument.schedule, self._intervals
        groups = [(schedule.live, poll), (schedule.modes & schedule.untimed, MODE_INTERVAL)]
        groups += [
            (schedule.untimed, settings),
            *((f, each) for each, f in schedule.timed.items() if each),
        ]
        wait = self._expiry.check(*groups) if self._is_wanted else SHORTEST_LIFE
        self.background.after("expiry", wait, self._expire)
        self.async_update_listeners()
