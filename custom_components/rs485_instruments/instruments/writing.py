"""Change one value: check, read, write once, and read back."""

import asyncio
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from ..bus import Failure, NoReply, PortDown, Priority, Refused, Rejected, Request, requests
from ..registers.changes import Code, listed_by, repairs_needed, to_raw
from ..registers.codec import Value
from ..registers.memory import holds, interpret
from ..registers.model import Field, Kind, Meaning
from .instrument import Instrument
from .link import Link

_GRACE = (0.1, 0.2, 0.3, 0.4)  # pauses between read-backs, for an instrument that stores slowly
_LOCK_FIELD = "settings_locked"


async def write(
    instrument: Instrument, field: Field, value: Value, shown: Meaning | None = None
) -> bool:
    """Set a field and confirm it. False if it already had the value.

    `shown` is the meaning under which the user chose the value.
    """
    ensure_writable(instrument)
    if shown:
        to_raw(field, shown, value)
    async with instrument.changing():
        prepared: dict[Field, Value | None] = {}
        try:
            # A list that the new mode would invalidate gets its own write first, if it lies apart.
            for _ in range(len(listed_by(instrument.model, field)) + 1):
                if not (attempt := await _write_next(instrument, field, value, shown)):
                    return False
                await attempt.confirm()
                if field in attempt.before:
                    return True
                prepared |= attempt.before
            raise Failure("write_ignored")
        except Failure as failure:
            if prepared and failure.key != "write_unconfirmed":
                await _undo(instrument, prepared)
            raise


async def _write_next(
    instrument: Instrument, field: Field, value: Value, shown: Meaning | None = None
) -> Attempt | None:
    async with instrument.link(Priority.COMMAND) as link:
        await instrument.confirm_identity(link)
        await instrument.read(link, _needed_for(instrument, field))
        if not (changes := _next_changes(instrument, field, value, shown)):
            return None
        attempt = Attempt(instrument, changes)
        await attempt.send(link)
    return attempt


async def _undo(instrument: Instrument, prepared: Mapping[Field, Value | None]) -> None:
    """The mode stayed, so a code that was changed for the new one would falsify the reading."""
    for field, code in prepared.items():
        try:
            if attempt := await _write_next(instrument, field, Code(code or 0)):
                await attempt.confirm()
        except Failure as failure:
            raise Failure("write_half_done", setting=field.key) from failure


async def command(instrument: Instrument, field: Field, value: Value) -> None:
    """Send a command register its value, once. There is nothing to compare or read back."""
    ensure_writable(instrument)
    words = field.codec.encode(to_raw(field, field.meaning, value), (0,) * field.codec.size)
    async with instrument.changing(), instrument.link(Priority.COMMAND) as link:
        await instrument.confirm_identity(link)
        await send_command(instrument, link, write_request(field, words))


async def send_command(instrument: Instrument, link: Link, request: Request) -> None:
    """Send a request whose effect cannot be read back, so only its acknowledgement tells."""
    try:
        await link.ask_once(request)
    except NoReply, PortDown:
        link.turn.discard_unsent()
        raise Failure("command_unconfirmed") from None
    except Refused:
        if await is_locked(instrument, link):
            raise Failure("write_locked") from None
        raise


def ensure_writable(instrument: Instrument) -> None:
    if instrument.bus.wire.read_only:
        raise Rejected("read_only")


def write_request(field: Field, words: tuple[int, ...]) -> Request:
    assert field.write_function
    return requests.write(field.write_function, field.address, words)


async def is_locked(instrument: Instrument, link: Link) -> bool:
    """Whether permissions are missing. It explains a failed write, and never prevents one."""
    if lock := instrument.model.fields.get(_LOCK_FIELD):
        with suppress(Failure):
            await instrument.read(link, [lock])
            return instrument.memory.readings[lock.key].value is True
    return False


def _target(instrument: Instrument, field: Field) -> Field:
    return instrument.model.fields[field.write_to or field.key]


def _needed_for(instrument: Instrument, field: Field) -> set[Field]:
    """What must be fresh before the write."""
    model, target = instrument.model, _target(instrument, field)
    needed = model.with_deciders([field, *listed_by(model, field)])
    if field.kind is Kind.NUMBER and instrument.identity:
        # The first decider chooses the quantity. Other modes only refine the unit and are read
        # every 25 s anyway; a setpoint must not wait for each of them.
        lesser = {mode for mode in instrument.modes if mode.key not in field.deciders[:1]}
        needed -= lesser - instrument.unread(lesser)
    needed |= model.with_deciders(model.fields[key] for key, _ in field.writable_when)
    return needed | {field} | ({target} if target.codec.width else set())


def _next_changes(
    instrument: Instrument, field: Field, value: Value, shown: Meaning | None
) -> dict[Field, Value]:
    """The raw values for the next frame; none if the field already has the value."""
    model, memory = instrument.model, instrument.memory
    reading = memory.readings[field.key]
    if field in instrument.refused or _target(instrument, field) in instrument.refused:
        raise Refused(2, "refused_register")
    for key, allowed in field.writable_when:
        if memory.readings[key].value not in allowed:
            if model.identity and key == "remote_control":
                raise Rejected("needs_remote_control")
            raise Rejected("needs_condition", field=model.fields[key].meaning.name)
    if isinstance(value, Code):
        return {} if memory.raw(field) == value else {field: int(value)}
    if shown and field.kind is Kind.NUMBER and shown != reading.meaning:
        raise Failure("meaning_changed")
    if reading.meaning is None or not holds(field.valid_when, memory.readings):
        raise Rejected("not_in_this_mode")
    raw = to_raw(field, reading.meaning, value)
    if interpret(field, reading.meaning, raw) == reading.value:
        return {}
    repairs = repairs_needed(model, memory, field, value)
    for dependent, code in repairs.items():
        if dependent.cells != field.cells:
            return {dependent: code}
    return {field: raw, **repairs}


class Attempt:
    """One write frame for adjoining fields, and the read-backs that decide whether it took."""

    def __init__(self, instrument: Instrument, changes: Mapping[Field, Value]) -> None:
        self._instrument = instrument
        self._changes = changes
        self._complaint: Failure | None = None
        self._verdict: bool | None = None
        self.before = dict(zip(changes, self._now(), strict=True))

    async def send(self, link: Link) -> None:
        instrument = self._instrument
        targets = {_target(instrument, field): raw for field, raw in self._changes.items()}
        words = {
            cell: instrument.memory.words.get(cell, 0) for each in targets for cell in each.cells
        }
        for target, raw in targets.items():
            if target.codec.width and not instrument.memory.has(target):
                raise Failure("meaning_changed")  # its other bits are not known
            encoded = target.codec.encode(raw, [words[cell] for cell in target.cells])
            words.update(zip(target.cells, encoded, strict=True))
        first = min(targets, key=lambda target: target.address)
        request = write_request(first, tuple(word for _, word in sorted(words.items())))
        with self._unknown_if_cancelled():
            try:
                await link.ask_once(request)
            except (NoReply, PortDown, Refused) as complaint:
                self._complaint = complaint
            await self._read_back(link)

    async def confirm(self) -> None:
        """Return once the new value has been read; otherwise raise the cause."""
        instrument, complaint = self._instrument, self._complaint
        refused = isinstance(complaint, Refused) and complaint.key != "refused_busy"
        with self._unknown_if_cancelled():
            for pause in _GRACE:
                if self._verdict or (refused and self._verdict is not None):
                    break
                await asyncio.sleep(pause)
                self._verdict = None
                with suppress(Failure):  # no turn on the line is no read-back either
                    async with instrument.link(Priority.COMMAND) as link:
                        await self._read_back(link)
        if self._verdict:
            return
        instrument.overdue.update(self._changes)  # in case it takes after all
        if self._verdict is None and not refused:
            self._forget()
            raise Failure("write_unconfirmed")
        if isinstance(complaint, NoReply | PortDown):
            raise Failure("write_unanswered")
        if self._verdict is False and self._now() != list(self.before.values()):
            raise Failure("write_altered", value=self._now()[0])
        async with instrument.link(Priority.COMMAND) as link:
            if await is_locked(instrument, link):
                raise Failure("write_locked")
        raise complaint or Failure("write_ignored")

    def _now(self) -> list[Value | None]:
        return [self._instrument.memory.raw(field) for field in self._changes]

    async def _read_back(self, link: Link) -> None:
        try:
            await self._instrument.read(link, self._changes)
        except Failure:
            self._verdict = None
            if isinstance(self._complaint, NoReply):
                link.turn.discard_unsent()
        else:
            self._verdict = self._now() == list(self._changes.values())

    def _forget(self) -> None:
        self._instrument.memory.forget(cell for field in self._changes for cell in field.cells)

    @contextmanager
    def _unknown_if_cancelled(self) -> Iterator[None]:
        try:
            yield
        except asyncio.CancelledError:
            self._forget()
            self._instrument.settled_at = time.monotonic() + sum(_GRACE)
            raise
