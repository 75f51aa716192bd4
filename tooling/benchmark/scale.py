"""What 5, 50 or 247 instruments cost Home Assistant, at 115200 baud and the default intervals."""

import asyncio
import gc
import sys
import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path
from types import FrameType

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from .. import DOMAIN
from . import MODELS, Row
from .instance import Bus
from .line import RemoteLine, remote_line

_WINDOW = 26
_TICK = 0.002


@dataclass
class _Stalls:
    """Between two ticks of a timer, in ms."""

    work: float = 0.0
    """The loop thread's CPU time without garbage collection: no stall of ours can be longer."""
    wait: float = 0.0
    """How late the timer came, also for other threads and garbage collection."""

    def row(self, measure: str) -> Row:
        result = f"{self.work:.0f} ms of work (longest wait: {self.wait:.0f} ms)"
        return Row(measure, result, "≤ 50 ms", self.work <= 50)


@asynccontextmanager
async def _stalls() -> AsyncIterator[_Stalls]:
    stalls, collecting, loop = _Stalls(), 0.0, asyncio.get_running_loop()
    timer: asyncio.TimerHandle

    def on_collection(phase: str, _: object) -> None:
        nonlocal collecting
        if threading.current_thread() is threading.main_thread():
            collecting += time.thread_time() * (1 if phase == "stop" else -1)

    def tick(due: float, before: float) -> None:
        nonlocal timer
        now, worked = time.perf_counter(), time.thread_time() - collecting
        stalls.wait = max(stalls.wait, (now - due) * 1000)
        stalls.work = max(stalls.work, (worked - before) * 1000)
        timer = loop.call_later(_TICK, tick, now + _TICK, worked)

    gc.callbacks.append(on_collection)
    timer = loop.call_later(_TICK, tick, time.perf_counter() + _TICK, time.thread_time())
    try:
        yield stalls
    finally:
        timer.cancel()
        gc.callbacks.remove(on_collection)


def _megabytes() -> float:
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


async def _cpu_per_exchange(line: RemoteLine) -> float:
    """All of the event loop's CPU time, in ms: Home Assistant's and asyncio's share included."""
    await line.take_log()
    started = time.thread_time()
    await asyncio.sleep(_WINDOW)
    return (time.thread_time() - started) * 1000 / len(await line.take_log())


async def _own_share() -> float:
    """The part of the loop's CPU time spent in our code, pymodbus, and built-ins they call."""
    spent, ours, since = {True: 0.0, False: 0.0}, False, time.thread_time()

    def account(frame: FrameType, event: str, _: object) -> None:
        nonlocal ours, since
        spent[ours] += time.thread_time() - since
        running = frame.f_back if event == "return" else frame
        file = running.f_code.co_filename if running else ""
        ours, since = DOMAIN in file or "pymodbus" in file, time.thread_time()

    sys.setprofile(account)  # unlike cProfile, it sees this thread alone
    await asyncio.sleep(_WINDOW)
    sys.setprofile(None)
    return spent[True] / sum(spent.values())


async def measure(hass: HomeAssistant, count: int) -> list[Row]:
    models = list(islice(cycle(MODELS), count))
    async with remote_line(MODELS, 115200) as line, Bus(hass, line.port, 115200, MODELS) as bus:
        await bus.until_read()  # imports and maps are paid for once, whatever the size
    await hass.config_entries.async_remove(bus.entry.entry_id)
    await asyncio.sleep(5)
    async with remote_line(models, 115200) as line:
        memory, bus = _megabytes(), Bus(hass, line.port, 115200, models)
        async with _stalls() as first_stalls:
            started = time.perf_counter()
            await hass.config_entries.async_add(bus.entry)
            set_up = time.perf_counter() - started
            await bus.until_read()
        await asyncio.sleep(15)  # the registries are saved
        async with _stalls() as stalls:
            await asyncio.sleep(_WINDOW)
        cpu = await _cpu_per_exchange(line)
        own = cpu * await _own_share()
        memory = _megabytes() - memory
        await line.ask("move", False)
        await asyncio.sleep(10)
        before = _reports(hass)
        await asyncio.sleep(_WINDOW)
        written = len(_reports(hass) - before)
        await hass.config_entries.async_unload(bus.entry.entry_id)
    name = f"{count} instruments"
    return [
        Row(f"{name}: first set-up", f"{set_up:.2f} s, {set_up / count * 1000:.0f} ms each"),
        Row(f"{name}: memory", f"{memory:.0f} MB, {memory / count:.2f} MB each"),
        Row(
            f"{name}: CPU an exchange, our code",
            f"{own:.2f} ms (the whole loop: {cpu:.2f} ms)",
            "≤ 1 ms",
            own <= 1,
        ),
        first_stalls.row(f"{name}: longest stall in the first set-up"),
        stalls.row(f"{name}: longest stall when running"),
        Row(f"{name}: states written when nothing changed", str(written), "0", not written),
    ]


def _reports(hass: HomeAssistant) -> set[tuple[str, float]]:
    """When each instrument entity was last written; the line's health does change."""
    return {
        (entry.entity_id, state.last_reported_timestamp)
        for entry in er.async_get(hass).entities.values()
        if entry.platform == DOMAIN
        and "-line-" not in entry.unique_id
        and (state := hass.states.get(entry.entity_id))
    }
