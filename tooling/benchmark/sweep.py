"""The 28 live values of the four Avtomatika instruments: us, core `modbus`, and the wire."""

import asyncio
import time
from contextlib import AsyncExitStack
from statistics import median

from homeassistant.core import HomeAssistant
from homeassistant.setup import async_setup_component

from . import MODELS, Row, sweep_limit
from .instance import Bus
from .line import remote_line

_TARGETS = {9600: 1.05, 115200: 1.2}
_CORE_SETTINGS = {"default": {}, "tuned": {"message_wait_milliseconds": 0}}
# By address: the registers of words, and of floats.
_VALUES = {
    1: (
        (0x168, 0x17F, 0x180),
        (*range(0x16B, 0x173, 2), *range(0x176, 0x17E, 2), 0x181, 0x183, 0x185),
    ),
    2: ((0xC7,), (0xC5, 0xC8, 0xCA, 0xCC, 0xCE)),
    3: ((0xAF, 0xB6), (0xB0, 0xB4)),
    4: ((0xF6, 0xF7), (0xF8, 0xFA)),
}


async def _time_sweeps(hass: HomeAssistant, entity_ids: list[str], count: int) -> float:
    """Back to back, so that each sweep pays for the silence after the one before."""
    times = []
    for _ in range(count):
        started = time.perf_counter()
        data = {"entity_id": entity_ids}
        await hass.services.async_call("homeassistant", "update_entity", data, blocking=True)
        times.append(time.perf_counter() - started)
    for entity_id in entity_ids:
        assert (state := hass.states.get(entity_id))
        assert state.state not in ("unknown", "unavailable"), entity_id
    return median(times)


def _core_sensors(hub: str) -> list[dict[str, object]]:
    return [
        {
            "name": f"{hub}_{address}_{register}",
            "device_address": address,
            "address": register,
            "data_type": data_type,
            "scan_interval": 0,
        }
        for address, groups in _VALUES.items()
        for data_type, registers in zip(("uint16", "float32"), groups, strict=True)
        for register in registers
    ]


async def measure(hass: HomeAssistant) -> list[Row]:
    rows = []
    async with AsyncExitStack() as lines:
        hubs = [
            {
                "name": f"{name}_{baudrate}",
                "type": "serial",
                "port": (await lines.enter_async_context(remote_line(MODELS, baudrate))).port,
                "baudrate": baudrate,
                "bytesize": 8,
                "method": "rtu",
                "parity": "N",
                "stopbits": 2,
                "sensors": _core_sensors(f"{name}_{baudrate}"),
                **settings,
            }
            for baudrate in _TARGETS
            for name, settings in _CORE_SETTINGS.items()
        ]
        assert await async_setup_component(hass, "modbus", {"modbus": hubs})
        await asyncio.sleep(8)  # each of its sensors reads once by itself
        for baudrate, target in _TARGETS.items():
            limit = sweep_limit(baudrate)
            rows.append(Row(f"sweep at {baudrate}: wire limit", f"{limit * 1000:.1f} ms"))
            async with (
                remote_line(MODELS, baudrate) as line,
                Bus(hass, line.port, baudrate, MODELS, scan_interval=3600) as bus,
            ):
                await bus.until_read()
                ours = await _time_sweeps(hass, [*map(bus.entity_id, bus.addresses)], 60)
            result = f"{ours * 1000:.1f} ms, {ours / limit:.3f}×"
            rows.append(
                Row(f"sweep at {baudrate}: ours", result, f"≤ {target}×", ours <= limit * target)
            )
            for name in _CORE_SETTINGS:
                sensors = [f"sensor.{each['name']}" for each in _core_sensors(f"{name}_{baudrate}")]
                core = await _time_sweeps(hass, sensors, 7)
                result = f"{core * 1000:.0f} ms, {core / limit:.1f}×"
                rows.append(Row(f"sweep at {baudrate}: core `modbus`, {name}", result))
    return rows
