"""Finds RTU and ASCII requests in the master's byte stream, without relying on pauses."""

import re
from collections.abc import Iterator

from .frames import Request, crc16, lrc

# Well above what any instrument accepts, so that the instruments enforce their own limits.
_LONGEST_RTU = 264
_SHORTEST_RTU = 4
_ASCII = re.compile(rb":((?:[0-9A-F]{2}){3,264})\r(.)", re.DOTALL)
_UNFINISHED_ASCII = re.compile(rb":[0-9A-F]{0,528}\r?")
_FIXED_LENGTHS = {1: 8, 2: 8, 3: 8, 4: 8, 5: 8, 6: 8, 7: 4, 8: 8, 11: 4, 12: 4, 17: 4}
_GARBAGE = Request(address=0, pdu=b"", framing="rtu", length=0, intact=False)


class RequestFinder:
    """Keeps the bytes that may yet become a request, and drops those that cannot."""

    def __init__(self) -> None:
        """Start with nothing heard."""
        self._pending = b""

    def feed(self, data: bytes) -> Iterator[tuple[Request, int]]:
        """Yield each request, with the number of bytes that arrived after it.

        A run of garbage is yielded as one damaged RTU request.
        """
        stream = self._pending + data
        consumed = position = 0
        unfinished: int | None = None
        while position < len(stream):
            request = _ascii_at(stream, position) or _rtu_at(stream, position)
            if request is None:
                # Garbage can look like the start of a long frame, so keep looking behind it.
                if unfinished is None and _may_continue(stream, position):
                    unfinished = position
                position += 1
                continue
            if position > consumed:
                yield _GARBAGE, len(stream) - position
            consumed = position = position + request.length
            unfinished = None
            yield request, len(stream) - position
        self._pending = b"" if unfinished is None else stream[unfinished:]
        if len(stream) - len(self._pending) > consumed:
            yield _GARBAGE, len(self._pending)


def _ascii_at(stream: bytes, start: int) -> Request | None:
    if (match := _ASCII.match(stream, start)) is None:
        return None
    body = bytes.fromhex(match[1].decode())
    return Request(body[0], body[1:-1], "ascii", len(match[0]), match[2][0], lrc(body) == 0)


def _rtu_at(stream: bytes, start: int) -> Request | None:
    rest = len(stream) - start
    expected = _rtu_length(stream[start : start + 7])
    lengths = [expected] if expected is not None and expected <= rest else []
    # A frame of unusual length can only be told by the master falling silent after it.
    short_delimiter_change = rest == 7 and stream[start + 1 : start + 4] == b"\x08\x00\x03"
    if expected is None or rest > expected or short_delimiter_change:
        lengths.append(rest)
    for length in lengths:
        if _SHORTEST_RTU <= length <= _LONGEST_RTU:
            frame = stream[start : start + length]
            if crc16(frame) == 0 and not _UNFINISHED_ASCII.fullmatch(frame):
                return Request(frame[0], frame[1:-2], "rtu", length)
    return None


def _rtu_length(head: bytes) -> int | None:
    """Return the least length of a request that starts so, or None for an unknown function."""
    if len(head) < 2:
        return _SHORTEST_RTU
    if head[1] in (15, 16):
        return 9 + (head[6] if len(head) > 6 else 0)
    return _FIXED_LENGTHS.get(head[1])


def _may_continue(stream: bytes, start: int) -> bool:
    if _UNFINISHED_ASCII.fullmatch(stream, start):
        return True
    return len(stream) - start < (_rtu_length(stream[start : start + 7]) or 0)
