"""Functions 8, 11 and 12: counters, the event log, and listen-only mode."""

import secrets
import struct
from contextlib import suppress
from typing import Any

from ....bus import NoReply, Priority, Refused, Request
from ....errors import Failure
from ...writing.change import Change, Instrument

_LOOPBACK, _RESTART, _REGISTER, _DELIMITER, _LISTEN_ONLY, _CLEAR = 0, 1, 2, 3, 4, 10
_COUNTERS = {
    "replies": 11,
    "checksum_errors": 12,
    "exceptions": 13,
    "messages": 14,
    "unanswered": 15,
    "naks": 16,
    "busy": 17,
    "bad_characters": 18,
}
_RECEIVE_FLAGS = {1: "communication_error", 4: "overrun", 5: "listen_only", 6: "broadcast"}
_SEND_FLAGS = {
    0: "read_exception",
    1: "abort_exception",
    2: "busy_exception",
    3: "nak_exception",
    4: "write_timeout",
    5: "listen_only",
}


def _request(sub_function: int, data: int = 0, *, changes: bool = False) -> Request:
    pdu = struct.pack(">BHH", 8, sub_function, data)
    return Request(pdu, pdu[:3], (5,), changes=changes)


def change_delimiter(character: int) -> Request:
    """Two manuals draw the reply with one data byte, two with both."""
    pdu = struct.pack(">BHBB", 8, _DELIMITER, character, 0)
    return Request(pdu, pdu[:4], (4, 5), changes=True)


async def read_diagnostics(instrument: Instrument) -> dict[str, Any]:
    """Each part is None where the instrument refuses or ignores its request."""

    async def ask(request: Request) -> bytes | None:
        with suppress(NoReply, Refused):
            async with instrument.link(Priority.LIVE) as link:
                return await link.ask(request)
        return None

    async def number(sub_function: int, data: int = 0) -> int | None:
        reply = await ask(_request(sub_function, data))
        return int.from_bytes(reply[3:]) if reply else None

    # The log comes first, before these requests push older events out of it.
    log = await ask(Request(b"\x0c", b"\x0c", longest_reply=72))
    counter = await ask(Request(b"\x0b", b"\x0b", (5,)))
    register, pattern = await number(_REGISTER), secrets.randbits(16)
    return {
        "diagnostic_register": None
        if register is None
        else {
            "raw": register,
            "watchdog": bool(register & 1),
            "eeprom_changed": bool(register & 2),
        },
        "counters": {name: await number(code) for name, code in _COUNTERS.items()},
        "event_counter": _words(counter[1:], "status", "count") if counter else None,
        "event_log": _words(log[2:], "status", "event_count", "message_count")
        | {"events": [_event(byte) for byte in log[8:]]}
        if log and len(log) >= 8
        else None,
        "loopback": await number(_LOOPBACK, pattern) == pattern,
    }


def _words(data: bytes, *names: str) -> dict[str, Any]:
    return dict(zip(names, struct.unpack_from(f">{len(names)}H", data), strict=True))


def _event(byte: int) -> dict[str, Any]:
    flags: dict[int, str] = {}
    if byte & 0x80:
        kind, flags = "received", _RECEIVE_FLAGS
    elif byte & 0x40:
        kind, flags = "sent", _SEND_FLAGS
    else:
        kind = {0: "restarted", 4: "entered_listen_only"}.get(byte, "unknown")
    return {
        "event": kind,
        "flags": [name for bit, name in flags.items() if byte >> bit & 1],
        "raw": byte,
    }


async def clear_counters(change: Change) -> None:
    async with change.link() as link:
        await change.send(link, _request(_CLEAR, changes=True))


async def restart_communications(change: Change, *, only_if_silent: bool = False) -> None:
    """Restart the port. This ends listen-only mode, in which the request gets no reply."""
    instrument, request = change.instrument, _request(_RESTART, changes=True)
    async with change.link(identify=False) as link:
        try:
            await instrument.confirm_identity(link)
        except NoReply:
            await link.turn.tell(link.peer, request)
            try:
                await instrument.confirm_identity(link)
            except Failure as failure:
                failure.was_sent = True
                raise
        else:
            if not only_if_silent:
                await change.send(link, request)


async def enter_listen_only(change: Change) -> None:
    """The request has no reply, so confirm it by checking that the instrument has gone silent."""
    async with change.link() as link:
        await link.turn.tell(link.peer, _request(_LISTEN_ONLY, changes=True))
        try:
            await change.instrument.confirm_identity(link)
        except NoReply:
            return
    raise Failure("write_ignored")
