"""32 instruments at 9600 baud, asked for a reading every second: more than the line can carry."""

import asyncio
import random
import time
from collections.abc import Sequence
from itertools import pairwise
from statistics import mean

from homeassistant.core import HomeAssistant

from . import MODELS, Row, percentile, sweep_limit, websocket_user
from .instance import Bus, access_token, until
from .line import Logged, RemoteLine, remote_line
from .process import answer_of
from .readings import times_of

_MODELS = MODELS * 8
_DEAD = (1, 2, 3, 4, 17, 18, 19, 20)
_SETTINGS_INTERVAL = 600
_SETPOINTS = 200


async def polling(hass: HomeAssistant) -> list[Row]:
    """One whole settings interval, so that all of its traffic is included."""
    limit = sweep_limit(9600) * 8
    async with (
        remote_line(_MODELS, 9600) as line,
        Bus(hass, line.port, 9600, _MODELS, scan_interval=1) as bus,
    ):
        await bus.until_read()
        first = await line.take_log()
        await asyncio.sleep(_SETTINGS_INTERVAL)
        log = await line.take_log()
    readings = [times_of(log, address) for address in bus.addresses]
    gaps = [[later - earlier for earlier, later in pairwise(times)] for times in readings]
    slowest, every_gap = (
        max(map(mean, gaps)) / limit,
        [gap / limit for each in gaps for gap in each],
    )
    missed = _registers(first) - _registers(log)
    return [
        Row("saturated: wire limit for one round", f"{limit:.2f} s"),
        Row(
            "saturated: time between readings, slowest instrument's mean",
            f"{slowest:.3f}× (single gaps: p95 {percentile(every_gap, 0.95):.2f}×, "
            f"longest {max(every_gap):.2f}×)",
            "≤ 1.15×",
            slowest <= 1.15,
        ),
        Row(
            "saturated: reads not repeated within the settings interval",
            str(len(missed)),
            "0",
            not missed,
        ),
    ]


def _registers(log: Sequence[Logged]) -> set[tuple[int, int]]:
    """Each address with the registers that were read from it."""
    reads = [
        (each.address, int(each.pdu[2:6], 16), int(each.pdu[6:], 16))
        for each in log
        if each.pdu[:2] == "03"
    ]
    return {(address, start + index) for address, start, count in reads for index in range(count)}


async def setpoints(hass: HomeAssistant) -> list[Row]:
    chance = random.Random(1)
    async with (
        remote_line(_MODELS, 9600) as line,
        Bus(hass, line.port, 9600, _MODELS, scan_interval=1) as bus,
    ):
        await bus.until_read()
        calls = [
            (
                chance.uniform(0.05, 0.5),
                bus.entity_id(chance.randrange(1, 33, 2), "relay_1_setpoint", "number"),
                count + 0.5,
            )
            for count in range(_SETPOINTS)
        ]
        order = [hass.http.server_port, await access_token(hass), calls]
        times = await answer_of(websocket_user.__name__, order)
        writes = sum(each.pdu[:2] == "10" for each in await line.take_log())
    assert writes >= len(times) == _SETPOINTS
    p95 = percentile(times, 0.95)
    return [
        Row(
            "saturated: a setpoint, confirmed, as a websocket client sees it",
            f"p95 {p95:.0f} ms (median {percentile(times, 0.5):.0f} ms)",
            "p95 ≤ 275 ms",
            p95 <= 275,
        )
    ]


async def dead(hass: HomeAssistant) -> list[Row]:
    async with remote_line(_MODELS, 9600) as line:
        async with Bus(hass, line.port, 9600, _MODELS, scan_interval=1) as bus:
            await _switch_off(bus, line)
            await asyncio.sleep(120)
            log = await line.take_log()
            wasted = sum(b.time - a.time for a, b in pairwise(log) if a.address in _DEAD)
            share = wasted / (log[-1].time - log[0].time)
            busy = await _time_to_return(bus, line)
        async with Bus(hass, line.port, 9600, _MODELS, scan_interval=30) as bus:
            await _switch_off(bus, line)
            await asyncio.sleep(20)
            quiet = await _time_to_return(bus, line)
    return [
        Row("8 of 32 dead: their share of the line's time", f"{share:.1%}", "≤ 5%", share <= 0.05),
        Row("8 of 32 dead: the last is back after", f"{busy:.1f} s", "≤ 60 s", busy <= 60),
        Row("the same on a quiet line (30 s interval)", f"{quiet:.1f} s", "≤ 15 s", quiet <= 15),
    ]


async def _switch_off(bus: Bus, line: RemoteLine) -> None:
    await bus.until_read()
    await line.ask("power", _DEAD, False)
    await until(lambda: not any(map(bus.is_available, _DEAD)))
    await line.take_log()


async def _time_to_return(bus: Bus, line: RemoteLine) -> float:
    """They return at the worst moment: just after one of them was probed."""
    await line.take_log()
    while not any(each.address in _DEAD for each in await line.take_log()):  # noqa: ASYNC110
        await asyncio.sleep(0.1)
    await line.ask("power", _DEAD, True)
    started = time.perf_counter()
    await until(lambda: all(map(bus.is_available, _DEAD)))
    return time.perf_counter() - started
