"""One instrument: what to read from it, and when a reading can be believed."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from dataclasses import replace

from ..bus import Bus, Failure, Framing, NoReply, Peer, Priority, Refused, requests
from ..bus.master import LONGEST_COMMAND_WAIT
from ..registers.memory import Memory
from ..registers.model import Cell, Field, Model
from ..registers.planning import Block, plan
from .dialect import Identity
from .identification import dialect_of
from .link import Link

_MOST_IN_ASCII = 61
_SETTINGS_READ_TIME = 0.085  # short enough for a write to get in between
_SPLITS_A_READ = ("refused_register", "refused_value")


class WrongInstrument(Failure):
    """Something other than the configured model and build answers at the address."""

    def __init__(self, address: int, found: Identity) -> None:
        key = "answers_every_address" if found.answers_every_address else "wrong_instrument"
        super().__init__(key, address=address)
        self.found = found


class Instrument:
    """Reads the watched fields into `memory`."""

    def __init__(
        self,
        bus: Bus,
        model: Model,
        address: int,
        framing: Framing,
        delimiter: int = requests.LINE_FEED,
    ) -> None:
        self.bus = bus
        self.model = model
        self.dialect = dialect_of(model)
        self.peer = replace(self.dialect.peer(address, framing, model), delimiter=delimiter)
        self.other_place: Peer | None = None
        """Where else it may answer, while a change of its line settings is unfinished."""
        self.memory = Memory(model)
        self.identity: Identity | None = None
        """None until it has proved to be the model, and again after any doubt."""
        self.refused: set[Field] = set()
        """Fields that this instrument does not have after all."""
        self.overdue: set[Field] = set()
        self.settled_at = 0.0
        """Until then, a write whose caller gave up may still take effect."""
        self._write_lock = asyncio.Lock()
        self.restore_lock = asyncio.Lock()
        self.live: set[Field] = set()
        self.modes: set[Field] = set()
        """The settings that decide what the live fields mean."""
        self.settings: set[Field] = set()
        self._changeable: set[Field] = set()
        self._settings_cells: set[Cell] = set()
        self._cuts: set[Cell] = set()
        self._live_blocks: list[Block] | None = None
        self._known_silent = False

    def watch(self, fields: Iterable[Field]) -> None:
        """Choose what is read from now on; nothing else costs a request."""
        needed = self.model.with_deciders(fields)
        self.live = {field for field in needed if field.live}
        self.settings = needed - self.live
        self.modes = self.model.with_deciders(self.live) - self.live
        self._settings_cells = {cell for field in self.settings for cell in field.cells}
        mode_keys = {field.key for field in self.modes}
        self._changeable = {f for f in self.live if not mode_keys.isdisjoint(f.deciders)}
        if self.model.identity and not self._changeable:  # something must betray another model
            self._changeable = self.live
        self._live_blocks = None

    @asynccontextmanager
    async def changing(self) -> AsyncIterator[None]:
        """One change at a time, and none that comes late or meets an earlier one still settling."""
        try:
            async with asyncio.timeout(LONGEST_COMMAND_WAIT):
                await self._write_lock.acquire()
        except TimeoutError:
            raise Failure("bus_busy") from None
        try:
            if (pause := self.settled_at - time.monotonic()) > 0:
                await asyncio.sleep(pause)
            yield
        finally:
            self._write_lock.release()

    @asynccontextmanager
    async def link(
        self, priority: Priority, due: float | None = None, *, retries: bool = False
    ) -> AsyncIterator[Link]:
        """A turn on the line. One known to be silent is asked only once, unless `retries`."""
        async with self.bus.turn(priority, due) as turn:
            yield Link(turn, self.peer, self.dialect, retries=retries or not self._known_silent)

    async def confirm_identity(self, link: Link) -> Identity:
        found = await self.dialect.identify(link)
        model = self.model
        if model.identity and (
            (found.model, found.build or model.build) != (model.identity, model.build)
            or found.answers_every_address
        ):
            self.lose_contact()
            raise WrongInstrument(self.peer.address, found)
        if self.identity:
            self.identity = found
        return found

    def lose_contact(self) -> None:
        """Believe nothing about it any more: it may come back as another unit."""
        self.identity, self._known_silent, self._live_blocks = None, True, None
        self.memory.forget_all()
        self.refused.clear()
        self.overdue.clear()
        self._cuts.clear()

    async def poll(self, due: float | None = None) -> None:
        """Read the live fields, and first whatever is needed to believe them."""
        try:
            await self._poll(due)
        except NoReply:
            if not self.other_place:
                raise
            async with self.link(Priority.LIVE, due) as link:
                if place := self.other_place:
                    await self.confirm_identity(replace(link, peer=place))
                    self.heard_at(place)
            await self._poll(due)

    def heard_at(self, place: Peer) -> None:
        if place != self.peer:
            self.peer, self.other_place = place, self.peer

    async def _poll(self, due: float | None) -> None:
        try:
            async with self.link(Priority.LIVE, due) as link:
                modes = self.unread(self.modes)
                if self.identity is None:
                    self.identity, modes = await self.confirm_identity(link), self.modes
                await self.read(link, modes)
                # With no live field, one setting shows whether it still answers.
                blocks = self._plan_live() or self.plan(self.settings - self.refused)[:1]
                for block in blocks[:1]:
                    await self._read_block(link, block)
            for block in blocks[1:]:
                async with self.link(Priority.LIVE, due) as link:
                    await self._read_block(link, block)
            if self.live and self.live <= self.refused:
                self.lose_contact()
                raise Refused(2, "refused_register")
        except Failure as failure:
            faults = self.dialect.faults(failure.code) if isinstance(failure, Refused) else {}
            if not (faults and self.identity):
                self.identity = None
                raise
            self.memory.forget_all()
            self.memory.assume(faults)
        self._known_silent = False

    @property
    def live_modes(self) -> set[Field]:
        """The live fields that choose another's unit, such as the recorder's unit code."""
        conditions = (when for field in self.live | self.settings for when, _ in field.cases)
        return self.live & {self.model.fields[key] for when in conditions for key, _ in when}

    @property
    def has_every_setting(self) -> bool:
        if not self.overdue and self.memory.words.keys() >= self._settings_cells:
            return True
        return not self.unread(self.settings)

    def unread(self, fields: Iterable[Field]) -> set[Field]:
        """Those of the fields whose value is missing, or was due and could not be read."""
        return {
            field
            for field in fields
            if field in self.overdue or not (self.memory.has(field) or field in self.refused)
        }

    async def refresh(
        self, fields: Iterable[Field], priority: Priority, *, identify: bool = False
    ) -> None:
        """Read the fields, letting others use the line between two requests."""
        blocks = self.plan(fields)
        try:
            if identify:
                async with self.link(priority) as link:
                    await self.confirm_identity(link)
            while blocks and self.identity:
                async with self.link(priority) as link:
                    if self.identity:
                        await self._read_block(link, blocks[0])
                        del blocks[0]
        finally:
            # One more chance, after the next poll, before the values count as stale.
            missed = {field for block in blocks for field in block.fields}
            self.memory.forget(cell for field in missed & self.overdue for cell in field.cells)
            self.overdue |= missed

    async def fetch(self, fields: Iterable[Field]) -> None:
        """Read the fields for a user who waits, from an instrument that has just proved itself."""
        async with self.link(Priority.LIVE, retries=True) as link:
            await self.confirm_identity(link)
        for block in self.plan(self.model.with_deciders(fields)):
            async with self.link(Priority.LIVE, retries=True) as link:
                await self._read_block(link, block)

    async def read(self, link: Link, fields: Iterable[Field]) -> None:
        """Read the fields within one turn."""
        fields = set(fields)
        for _ in range(2):  # a mode that turns out changed outdates what was read before it
            for block in self.plan(fields):
                await self._read_block(link, block)
            fields = self.unread(fields)

    def plan(self, fields: Iterable[Field]) -> list[Block]:
        """The reads for these fields, those that decide others' meaning first."""
        wanted = set(fields)
        if not wanted:
            return []
        blocks = [Block((field,)) for field in wanted & self.refused]
        wanted -= self.refused
        live = {field for field in wanted if field.live}
        blocks += plan(wanted - live, self.model.crossable, self._most_settings(), self._cuts)
        decides = self.model.dependents
        blocks.sort(key=lambda block: not any(decides[field.key] for field in block.fields))
        # A reading is only ever taken together with the fault bits beside it.
        around = self._plan_live() if live <= self.live else self._live_plan_for(self.live | live)
        return blocks + [block for block in around if not live.isdisjoint(block.fields)]

    def _most_in_a_read(self) -> int:
        in_ascii = self.peer.framing is Framing.ASCII
        return min(self.model.max_read, _MOST_IN_ASCII) if in_ascii else self.model.max_read

    def _most_settings(self) -> int:
        characters = _SETTINGS_READ_TIME / self.bus.settings.wire_time(1)
        size = characters / 2 if self.peer.framing is Framing.ASCII else characters
        return min(self._most_in_a_read(), max(8, int(size - 13) // 2))

    def _plan_live(self) -> list[Block]:
        if self._live_blocks is None:
            self._live_blocks = self._live_plan_for(self.live)
        return self._live_blocks

    def _live_plan_for(self, fields: set[Field]) -> list[Block]:
        return plan(fields - self.refused, self.model.crossable, self._most_in_a_read(), self._cuts)

    async def _read_block(self, link: Link, block: Block, *, whole: bool = True) -> bool:
        """Read a block, in parts if it is refused. True if it came in one piece."""
        try:
            words = await link.read(block.table, block.address, block.count)
        except Refused as refusal:
            if refusal.key not in _SPLITS_A_READ:
                raise
            if whole:
                await self.confirm_identity(link)
            await self._read_in_parts(link, block)
            return False
        if self._is_surprising(block, words) and await self._modes_changed(link):
            words = await link.read(block.table, block.address, block.count)
        self.memory.store(block, words)
        if not block.fields[0].live:
            self.memory.note_time(block, time.time())
        self.overdue.difference_update(block.fields)
        if not self.refused.isdisjoint(block.fields):
            self.refused.difference_update(block.fields)
            self._cuts.difference_update(block.cells)
            self._live_blocks = None
        return True

    async def _read_in_parts(self, link: Link, block: Block) -> None:
        self._live_blocks = None
        if (halves := block.halves()) is None:
            self.refused.update(block.fields)
            self.overdue.difference_update(block.fields)
            self.memory.forget(block.cells)
            self._cuts.add(block.cells[0])
        elif all([await self._read_block(link, half, whole=False) for half in halves]):
            try:  # the refusal may have been a passing one
                await link.ask_once(requests.read(block.table, block.address, block.count))
            except Refused:
                self._cuts.add(halves[1].cells[0])

    def _is_surprising(self, block: Block, words: tuple[int, ...]) -> bool:
        return any(
            self.memory.surprises(field, block, words)
            for field in block.fields
            if field in self._changeable
        )

    async def _modes_changed(self, link: Link) -> bool:
        """A surprise may mean another mode, or another instrument."""
        await self.confirm_identity(link)
        before = {field: self.memory.raw(field) for field in self.modes}
        await self.read(link, self.modes - self.refused)
        return any(self.memory.raw(field) != raw for field, raw in before.items())
