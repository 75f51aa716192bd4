"""What a config entry costs in memory and in stalls of the loop, whichever integration has it."""

import asyncio
import gc
import threading
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

WINDOW = 26
_TICK = 0.002
_OLDEST_GENERATION = 2


@dataclass
class Phase:
    """A stretch of time, watched by a timer. `work` and `wait` are the longest, in ms."""

    work: float = 0.0
    """The loop thread's CPU time without garbage collection: no stall of ours can be longer."""
    wait: float = 0.0
    """How late the timer came, also for other threads and garbage collection."""
    full_collections: int = 0
    changes: int = 0
    seconds: float = 0.0


@dataclass
class Footprint:
    set_up_seconds: float
    first: Phase
    running: Phase
    megabytes: float
    collection: float
    """How long a full garbage collection takes at the end, in ms."""
    size: list[int]
    """Subentries, devices, entities, and those of them that have a state."""


@contextmanager
def watch(hass: HomeAssistant) -> Iterator[Phase]:
    phase, collecting, started = Phase(), 0.0, time.perf_counter()
    timer: asyncio.TimerHandle

    def on_collection(step: str, details: dict[str, int]) -> None:
        nonlocal collecting
        phase.full_collections += step == "stop" and details["generation"] == _OLDEST_GENERATION
        if threading.current_thread() is threading.main_thread():
            collecting += time.thread_time() * (1 if step == "stop" else -1)

    @callback
    def on_state(event: Event[EventStateChangedData]) -> None:
        phase.changes += event.data["old_state"] is not None

    def tick(due: float, before: float) -> None:
        nonlocal timer
        now, worked = time.perf_counter(), time.thread_time() - collecting
        phase.wait = max(phase.wait, (now - due) * 1000)
        phase.work = max(phase.work, (worked - before) * 1000)
        timer = hass.loop.call_later(_TICK, tick, now + _TICK, worked)

    gc.callbacks.append(on_collection)
    stop_listening = hass.bus.async_listen(EVENT_STATE_CHANGED, on_state)
    timer = hass.loop.call_later(_TICK, tick, started + _TICK, time.thread_time())
    try:
        yield phase
    finally:
        phase.seconds = time.perf_counter() - started
        timer.cancel()
        stop_listening()
        gc.callbacks.remove(on_collection)


def _megabytes() -> float:
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def _collection() -> float:
    started = time.perf_counter()
    gc.collect()
    return (time.perf_counter() - started) * 1000


def _size(hass: HomeAssistant, entry: ConfigEntry) -> list[int]:
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    shown = sum(hass.states.get(each.entity_id) is not None for each in entities)
    return [len(entry.subentries), len(devices), len(entities), shown]


async def forget(hass: HomeAssistant, warm_up: ConfigEntry) -> None:
    """Remove the small entry that paid for the imports, which cost the same at any size."""
    await hass.config_entries.async_remove(warm_up.entry_id)
    await asyncio.sleep(5)


async def measure(
    hass: HomeAssistant, entry: ConfigEntry, until_ready: Callable[[], Awaitable[None]]
) -> Footprint:
    """Add the entry, and leave it running."""
    before = _megabytes()
    with watch(hass) as first:
        started = time.perf_counter()
        await hass.config_entries.async_add(entry)
        set_up = time.perf_counter() - started
        assert entry.state is ConfigEntryState.LOADED
        await until_ready()
    await asyncio.sleep(15)  # the registries are saved
    with watch(hass) as running:
        await asyncio.sleep(WINDOW)
    gained = _megabytes() - before
    collection = min(_collection() for _ in range(3))
    return Footprint(set_up, first, running, gained, collection, _size(hass, entry))
