"""Read the archive from the newest record backwards. Every read moves the recorder's cursor.

After an unanswered read the cursor's position is unknown, so we step forwards to a record that we
have, and go on from there. The manual does not say what lies past the oldest record, so an apparent
end is checked against the archive's first record.

A gateway that retries a request moves the cursor twice without telling us. Behind a gateway, an
unusual time gap between two records is therefore accepted only after it is read again.
"""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ....bus import NoReply, Priority, Refused, requests
from ....errors import Failure
from ...writing.change import Instrument

CAPACITY = 2973

_LAST, _FIRST, _PREVIOUS, _NEXT = 0x10, 0x16, 0x1C, 0x22
_RECORD_SIZE = 11
_MOST_SILENCES = 10
_NEARBY = 16  # equal records can lie an hour apart, after the clock was set back
_MOST_READS = 12 * CAPACITY
_SIGHTINGS = 3
_GAP_TOLERANCE = 0.25


def stamp_digits(record: bytes) -> tuple[int, ...]:
    """Year first, so that they sort by time whether they are BCD or binary."""
    hour, minute, second, day, month, year = record[:6]
    return year, month, day, hour, minute, second


class Steps:
    """Judges whether a record directly precedes the oldest one so far."""

    def __init__(self, period: float, seconds_between: Callable[[bytes, bytes], float]) -> None:
        self._recent = deque([period], maxlen=4)
        self._seconds_between = seconds_between
        self._step: tuple[bytes, bytes] | None = None
        self._sightings = 0

    def is_single(self, earlier: bytes, later: bytes) -> bool:
        gap, usual = self._seconds_between(earlier, later), min(self._recent)
        if abs(gap - usual) > usual * _GAP_TOLERANCE:
            self._sightings = self._sightings + 1 if self._step == (earlier, later) else 1
            self._step = earlier, later
            if self._sightings < _SIGHTINGS:
                return False
        if gap > 0:
            self._recent.append(gap)
        return True

    def saw_between(self) -> None:
        """Stepping forwards met a record that we do not have, so the gap was a skipped record."""
        self._step = None


class ArchiveWalk:
    """One download. `enough` sees the records so far, newest first, after each new one."""

    def __init__(
        self, instrument: Instrument, enough: Callable[[list[bytes]], bool], steps: Steps | None
    ) -> None:
        self._steps = steps
        self._instrument = instrument
        self._enough = enough
        self._reads = 0
        self._silences = 0
        self._false_ends: set[bytes] = set()

    async def run(self) -> list[bytes]:
        while (records := await self._from_the_newest()) is None:
            pass
        return records

    async def _from_the_newest(self) -> list[bytes] | None:
        """None if the cursor was lost for good, and the walk must start again."""
        if (newest := await self._jump(_LAST)) is None:
            return []
        records, position, refusals, is_retry = [newest], 0, 0, False
        if self._enough(records):
            return records
        while True:
            at_the_edge = position == len(records) - 1
            try:
                record = await self._read(_PREVIOUS, quickly=at_the_edge and not is_retry)
            except (NoReply, Refused) as failure:
                refusals += at_the_edge and isinstance(failure, Refused)
                if refusals >= 3:
                    return await self._if_complete(records)
            else:
                if not at_the_edge:
                    if record in (ahead := records[position + 1 :]):
                        position += 1 + ahead.index(record)
                        continue
                    if not self._steps:
                        return None
                elif len(records) == CAPACITY or self._looks_like_the_end(records, record):
                    self._false_ends.add(records[-1])
                    return await self._if_complete(records)
                elif not self._steps or self._steps.is_single(record, records[-1]):
                    records.append(record)
                    position, refusals, is_retry = position + 1, 0, False
                    if self._enough(records):
                        return records
                    continue
            if (found := await self._find_position(records)) is None:
                return await self._if_complete(records)
            position, is_retry = found, True

    def _looks_like_the_end(self, records: list[bytes], record: bytes) -> bool:
        """Whether the record repeats, or jumps to the newest time: the archive wrapped or ended."""
        stamp, newest, oldest = map(stamp_digits, (record, records[0], records[-1]))
        suspect = record == records[-1] or (stamp >= newest and stamp > oldest)
        return suspect and records[-1] not in self._false_ends

    async def _if_complete(self, records: list[bytes]) -> list[bytes] | None:
        return records if await self._jump(_FIRST) in records else None

    async def _find_position(self, records: list[bytes]) -> int | None:
        nearby = {records[index]: index for index in range(len(records))[-_NEARBY:]}
        for _ in range(_NEARBY // 2):
            with suppress(NoReply, Refused):
                if (record := await self._read(_NEXT)) in nearby:
                    return nearby[record]
                if self._steps:
                    self._steps.saw_between()
        return None

    async def _jump(self, window: int) -> bytes | None:
        """The first or last record, which is safe to ask for again. None if there is none."""
        refusals = 0
        while refusals < 3:
            try:
                return await self._read(window)
            except NoReply:
                pass
            except Refused as refusal:
                if refusal.key == "refused_function":
                    raise
                refusals += refusal.key != "refused_checksum"
        return None

    async def _read(self, window: int, *, quickly: bool = False) -> bytes:
        self._reads += 1
        if self._silences >= _MOST_SILENCES:
            raise Failure("archive_interrupted")
        if self._reads > _MOST_READS:
            raise Failure("archive_inconsistent")
        request = replace(requests.read(4, window, 6), always_differs=quickly)
        self._silences += 1
        async with self._instrument.link(Priority.BACKGROUND) as link:
            try:
                reply = await link.ask_once(request)
            except Refused:
                self._silences = 0
                raise
        self._silences = 0
        return reply[2 : 2 + _RECORD_SIZE]
