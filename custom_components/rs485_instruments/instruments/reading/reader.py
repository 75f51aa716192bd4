"""Read one instrument: its address, its confirmed identity, and its values."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager, suppress
from dataclasses import replace

from ...bus import Bus, NoReply, OutOfStep, Peer, Priority, Refused
from ...errors import Failure
from ...registers.cache import RegisterCache
from ...registers.model import Field, Model
from ..dialect import Dialect, Identity
from ..link import Link, Outdated
from .blocks import BlockReader
from .freshness import Freshness
from .schedule import ReadSchedule

_REFUSALS_IN_A_POLL = 8  # enough to halve the longest read down to one register
_FAILURES_IN_A_RETRY = 4


class WrongInstrument(Failure):
    """Something other than the configured instrument answers at the address."""

    def __init__(self, key: str, found: Identity, /, **details: object) -> None:
        super().__init__(key, **details)
        self.found = found


class OtherBuild(WrongInstrument):
    """The same model, with other registers."""


class OtherSerialNumber(WrongInstrument):
    """Another instrument of the same model and build."""


class InstrumentReader:
    """Reads the watched fields into `cache`."""

    def __init__(self, bus: Bus, model: Model, dialect: Dialect, peer: Peer) -> None:
        self.bus = bus
        self.model = model
        self.dialect = dialect
        self.abilities = dialect.abilities_of(model)
        self.controller = dialect.controller(model)
        self.peer = peer
        self.other_place: Peer | None = None
        """Where else it may answer, while a change of its line settings is unfinished."""
        self.schedule = ReadSchedule(model, peer.framing, bus.settings, dialect.followed)
        self.cache = RegisterCache(model)
        self.freshness = Freshness(model, self.cache, self.schedule)
        self.identity: Identity | None = None
        """None until the device is confirmed to be the model, and again after a failed poll."""
        self.serial_number: str | None = None
        """The first one heard, or the one that the user has accepted since."""
        self._reader = BlockReader(dialect, self.schedule, self.cache, self.confirm_identity)
        self._last_found: Identity | None = None
        self._is_down = False
        self._contact = 0
        """Incremented when the instrument is lost or moved, which voids the reads in progress."""

    @property
    def fault(self) -> Refused | None:
        """The exception reply, if the instrument answers polls with a fault code."""
        return self._reader.fault

    @property
    def line_time(self) -> float:
        """The seconds for which its exchanges have held the line so far."""
        return self.bus.statistics.by_address[self.peer.address].busy_time

    @asynccontextmanager
    async def link(
        self, priority: Priority, due: float | None = None, *, retries: bool = True
    ) -> AsyncIterator[Link]:
        """A turn on the line, to speak to this instrument."""
        async with self.bus.turn(priority, due) as turn:
            contact, checks = self._contact, not priority.is_command
            yield Link(
                turn,
                self.peer,
                self.dialect.explain,
                retries,
                lambda: checks and contact != self._contact,
            )

    async def reach(self, link: Link) -> Link:
        """Confirm the identity, trying `other_place` on silence. Returns the link that worked."""
        try:
            await self.confirm_identity(link)
        except NoReply:
            places = (each for each in (self.peer, self.other_place) if each != link.peer)
            if not (place := next(places, None)):
                raise
            link = replace(link, peer=place)
            await self.confirm_identity(link)
            self.heard_at(place)
        return link

    async def confirm_identity(self, link: Link) -> Identity:
        before = self._last_found
        found = await self.dialect.identify(link, before)
        if before and found.model == before.model and not found.serial_number:
            found = replace(found, serial_number=before.serial_number)  # a fault hides it
        self._last_found = found
        try:
            self._ensure_is_ours(found)
        except WrongInstrument:
            self.meet_another()
            raise
        if self.identity:
            self.identity = found
        return found

    def _ensure_is_ours(self, found: Identity) -> None:
        model, address, serial = self.model, self.peer.address, found.serial_number
        if model.identity and found.answers_every_address:
            raise WrongInstrument("answers_every_address", found, address=address)
        if model.identity and found.model != model.identity:
            raise WrongInstrument("wrong_instrument", found, address=address)
        if model.identity and found.build not in (None, model.build):
            raise OtherBuild("wrong_instrument", found, address=address)
        self.serial_number = ours = self.serial_number or serial
        if serial not in (None, ours):
            raise OtherSerialNumber(
                "other_serial_number", found, address=address, found=serial, expected=ours
            )

    def meet_another(self) -> None:
        self.lose_contact()

    def lose_contact(self) -> None:
        """Forget the identity and every value: another unit may be there when contact returns."""
        self.identity, self._is_down, self._reader.fault = None, True, None
        self._contact += 1
        self.cache.forget_all()
        self.schedule.forget_all()

    def heard_at(self, place: Peer) -> None:
        """Use the place where the instrument has answered, and keep the old one as the other."""
        if place != self.peer:
            self.other_place = self.peer
            self._go_to(place)

    def look_at(self, place: Peer) -> None:
        """Switch to a place that the user gave, and check the identity there afresh."""
        self.lose_contact()
        self._last_found = None
        self._is_down, self._reader.refusal, self.other_place = False, None, None
        self._go_to(place)

    async def poll(self, due: float | None = None) -> None:
        """Read the live fields, after the identity and the modes if those are not known."""
        while True:
            with suppress(Outdated):
                try:
                    return await self._poll(due)
                except NoReply:
                    if not self.other_place:
                        raise
                async with self.link(Priority.LIVE, due, retries=not self._is_down) as link:
                    if place := self.other_place:
                        await self.confirm_identity(replace(link, peer=place))
                        self.heard_at(place)
                return await self._poll(due)

    @property
    def has_every_setting(self) -> bool:
        if not self.schedule.overdue and self.cache.words.keys() >= self.schedule.settings_cells:
            return True
        return not self.unread(self.schedule.settings)

    def unread(self, fields: Iterable[Field]) -> set[Field]:
        """The fields whose value is missing or overdue. Lost fields are left to their retries."""
        schedule, has = self.schedule, self.cache.has
        return {f for f in fields if f in schedule.overdue or not (has(f) or f in schedule.lost)}

    async def refresh(
        self, fields: Iterable[Field], priority: Priority, *, identify: bool = False
    ) -> None:
        """Read the fields, queueing anew for each request."""
        blocks, overdue = self.schedule.for_fields(fields), self.schedule.overdue
        try:
            if identify or (blocks and self.identity):
                async with self.link(priority) as link:
                    if identify:
                        if self._last_found and self._last_found.by_registers:
                            self._last_found = None  # try function 17 again: it may work by now
                        await self.confirm_identity(link)
                        link.turn.step_back()
                    while blocks and self.identity:
                        await self._reader.read(link, blocks[0], patience=_REFUSALS_IN_A_POLL)
                        del blocks[0]
                        link.turn.step_back()
        finally:
            # A missed field is read again after the next poll. Missed twice, its value is dropped.
            missed = {field for block in blocks for field in block.fields}
            self.cache.forget(cell for field in missed & overdue for cell in field.cells)
            overdue |= missed - self.schedule.lost.keys()

    async def read_unwatched(self, fields: set[Field], priority: Priority) -> None:
        """Like `refresh`, for a page or a backup: a missed field is not marked overdue."""
        async with self.link(priority) as link:
            if not all(field.live for field in fields):
                await self.confirm_identity(link)
            for block in self.schedule.apart_from_watched(fields):
                link.turn.step_back()
                if not self.identity:
                    raise Outdated
                try:
                    await self._reader.read(link, block)
                except OutOfStep as silence:  # the marker may read a register that is ignored
                    if not self.schedule.watched.isdisjoint(block.fields):
                        raise
                    self.schedule.note_lost(block.fields, silence)

    async def retry_lost(self) -> None:
        """Ask for the lost fields again, until a few reads have failed."""
        failures = 0
        async with self.link(Priority.SETTINGS, retries=False) as link:
            for block in self.schedule.for_a_retry:
                if failures == _FAILURES_IN_A_RETRY or not self.identity:
                    return
                # A poll may have left this block unsplit. Splitting it now counts as no failure.
                unsplit = self.schedule.tries(block) == 1 and block.halves() is not None
                await self._reader.read(link, block)
                failures += self.schedule.tries(block) > 0 and not unsplit
                link.turn.step_back()

    async def fetch(self, fields: Iterable[Field]) -> None:
        """Confirm the identity, then read the fields at live priority, for a user who waits."""
        async with self.link(Priority.LIVE) as link:
            await self.confirm_identity(link)
            await self.read(link, self.model.with_deciders(fields))

    async def read(self, link: Link, fields: Iterable[Field]) -> None:
        """Read the fields. Raises the cause of a missing one, unless the instrument lacks it."""
        wanted, schedule = set(fields), self.schedule
        await self.read_partial(link, wanted)
        if schedule.lost:
            self.ensure_read(wanted - schedule.refused)

    def ensure_read(self, fields: Iterable[Field]) -> None:
        for field in fields:
            if loss := self.schedule.lost.get(field):
                raise loss.cause.again()

    async def read_partial(self, link: Link, fields: set[Field]) -> None:
        for block in self.schedule.for_fields(fields):
            await self._reader.read(link, block)
        # If a mode has changed, the values read before it were dropped, so read them again.
        for block in self.schedule.for_fields(self.unread(fields)):
            await self._reader.read(link, block)

    async def _poll(self, due: float | None) -> None:
        reader, schedule = self._reader, self.schedule
        try:
            # An instrument that is down gets a single request, without retries, until it answers.
            once = self._is_down or reader.refusal is not None
            async with self.link(Priority.LIVE, due, retries=not once) as link:
                modes = self.unread(schedule.modes)
                if self.identity is None:
                    self.identity = await self.confirm_identity(link)
                    modes = schedule.modes - schedule.lost.keys()
                if reader.refusal or not schedule.for_a_poll:
                    await reader.find_witness(link, None)
                    link = replace(link, retries=True)
                elif once and self.model.identity:
                    link = replace(link, retries=True)
                if modes:
                    await self.read_partial(link, modes)
                for block in schedule.for_a_poll:
                    await reader.read(link, block, patience=_REFUSALS_IN_A_POLL)
                # A scale register read later in this poll may have changed, dropping the values it
                # scales.
                if schedule.scaled and (outdated := self.unread(schedule.scaled)):
                    await self.read_partial(link, outdated)
        except Failure as failure:
            if not isinstance(failure, Outdated):
                self.identity = None
            raise
        self._is_down = False

    def _go_to(self, place: Peer) -> None:
        self.peer = place
        self._contact += 1
        self.schedule.fit(place.framing, place.line or self.bus.settings)
