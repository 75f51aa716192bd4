"""A sleep that ends on time.

The event loop rounds its timers up to a millisecond, which is half of the silence between two
frames on a fast line. A timerfd has no such step.
"""

import asyncio
import os
import sys
import time

WAKE_UP_TIME = 0.0003
"""About how long it takes from a timer's expiry until its task runs again."""


def spin(seconds: float) -> None:
    """Busy-wait for the rest of a pause, which is too short for another sleep."""
    end = time.monotonic() + min(seconds, WAKE_UP_TIME)
    while time.monotonic() < end:
        pass


async def sleep_precisely(seconds: float) -> None:
    if sys.platform != "linux" or seconds < 1e-6:  # a timerfd set to zero never fires
        await asyncio.sleep(seconds)
        return
    loop = asyncio.get_running_loop()
    expired: asyncio.Future[None] = loop.create_future()
    timer = os.timerfd_create(time.CLOCK_MONOTONIC, flags=os.TFD_NONBLOCK | os.TFD_CLOEXEC)
    try:
        os.timerfd_settime(timer, initial=seconds)
        loop.add_reader(timer, _finish, expired)
        await expired
    finally:
        loop.remove_reader(timer)
        os.close(timer)


def _finish(expired: asyncio.Future[None]) -> None:
    if not expired.done():
        expired.set_result(None)
