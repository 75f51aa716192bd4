"""Send one frame that changes something, once, and check that it took."""

import math
from collections.abc import Awaitable, Callable, Mapping, Sequence

from ...bus import NoReply, OutOfStep, PortDown, Refused, Request, requests
from ...errors import Failure
from ...registers.model import Cell, Field
from ..link import Link

type Check = Callable[[], Awaitable[bool]]
"""Reads the instrument, and tells whether the change is there."""

# Pauses between read-backs. The long list is for exception 5, "acknowledge, still working".
_GRACE = (0.1, 0.2, 0.3, 0.4)
_LONG_GRACE = (*_GRACE, 1.0, 1.0, 1.0, 1.0)
_PAUSE_IN_A_DELAY = 0.5


async def send_and_confirm(
    link: Link,
    request: Request,
    took: Check | None = None,
    *,
    settle: float = 0,
    delay: float = 0,
    needs_acknowledgement: bool = False,
) -> None:
    """Send a change once. Return when it is confirmed, or raise the cause.

    Without the check `took`, the acknowledgement confirms it. `needs_acknowledgement` requires
    both, for a check that would also pass if the frame were lost. `settle` delays the first check,
    and `delay` keeps checking for that many seconds longer.
    """
    complaint: Failure | None = None
    try:
        await link.ask_once(request)
    except (NoReply, PortDown, Refused) as failure:
        if isinstance(failure, OutOfStep) or (isinstance(failure, PortDown) and not failure.in_use):
            raise
        complaint = failure
    link.turn.become_ordinary()
    try:
        await _confirm(link, complaint, took, (settle, *_pauses(delay)), needs_acknowledgement)
    except Failure as failure:
        failure.was_sent = True
        raise


def _pauses(seconds: float) -> list[float]:
    count = math.ceil(seconds / _PAUSE_IN_A_DELAY)
    return [seconds / count] * count if count else []


async def _confirm(
    link: Link,
    complaint: Failure | None,
    took: Check | None,
    first_pauses: Sequence[float],
    needs_both: bool,
) -> None:
    is_working = complaint is not None and complaint.key == "still_working"
    complaint = None if is_working else complaint
    unanswered = isinstance(complaint, NoReply | PortDown)
    if took is None or (needs_both and complaint):
        if unanswered:
            link.turn.discard_unsent()
            raise Failure("write_unconfirmed" if took else "command_unconfirmed")
        if complaint:
            raise complaint
        return
    refused = isinstance(complaint, Refused) and complaint.key != "refused_busy"
    verdict: bool | None = None
    for pause in (*first_pauses, *(_LONG_GRACE if is_working else _GRACE)):
        if pause:
            await link.turn.pause(pause)
        try:
            verdict = await took()
        except Overruled:
            raise
        except Failure:
            verdict = None
            if isinstance(complaint, NoReply):
                link.turn.discard_unsent()
        if verdict:
            return
        if refused and verdict is not None:
            break
    if verdict is None and not refused:
        raise Failure("write_unconfirmed")
    if unanswered:
        raise Failure("write_unanswered")
    raise complaint or Failure("write_still_working" if is_working else "write_ignored")


class Overruled(Failure):
    """The read-back was abandoned, because an "off" for the same value has been asked for."""

    def __init__(self) -> None:
        super().__init__("overruled_by_off")


def write_request(field: Field, words: Mapping[Cell, int]) -> Request:
    """`field` is the first of those that the words hold."""
    assert field.write_function
    return requests.write(field.write_function, field.address, [words[c] for c in sorted(words)])
