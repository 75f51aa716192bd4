"""A fault costs only what it hit."""

import asyncio
from unittest.mock import patch

import pytest

from custom_components.rs485_instruments.bus import Priority
from simulator import Azhk3122, Disk250M, ExceptionReply, GenericDevice, Ph4101, Pkc1111

from ..conftest import fails
from ..dialog import Dialog
from ..features.test_own_maps import start_own
from ..rig import DOMAIN, until

PUMP_AND_PROBE = """registers:
  pump: {address: 0x10, type: bool, write: 6}
  probe: {address: 0x80}
  limit: {address: 0x100, write: 6}
  delay: {address: 0x200, write: 6}
"""
HUNDRED = "registers:\n  value_N: {address: 0x100, repeat: 100}\n"
REFUSED_OR_SILENT = pytest.mark.parametrize("code", [1, 2, 3, 4, 6, 0x55, None])


async def start_pump(rig, text=PUMP_AND_PROBE):
    return await start_own(rig, text, r16=1, r17=3, r128=7, r256=8, r512=9)


def shown(rig, device):
    return [rig.state(device, key) for key in ("pump", "probe", "limit", "delay")]


def reads_of(device, address):
    return sum(pdu[:3] == b"\x03" + address.to_bytes(2) for pdu in device.requests)


@REFUSED_OR_SILENT
async def test_failed_probe_costs_only_the_probe(rig, code):
    device = await start_pump(rig)
    changes = rig.watch(device)
    device.fail_reads(3, [0x80], code)
    await rig.poll(device, key="pump", times=2)
    status = rig.get(device, "line-status")
    assert changes == [
        (rig.entity_id(device, "probe"), "unavailable"),
        (status.entity_id, "partly_refused" if code else "partly_silent"),
    ]
    assert status.attributes["not_read"] == ["Probe"]
    await rig.set(device, "pump", False)
    assert device.holding[0x10] == 0

    device.failing_reads.clear()
    await rig.update(rig.entity_id(device, "probe"))
    assert (rig.state(device, "probe"), rig.status(device)) == ("7", "ok")


@pytest.mark.parametrize("code", [2, 4, None])
@pytest.mark.parametrize(("index", "address"), enumerate([0x10, 0x80, 0x100, 0x200]))
async def test_any_block_may_fail_from_the_start(rig, code, index, address):
    device = GenericDevice(1)
    device.holding.update({0x10: 1, 0x80: 7, 0x100: 8, 0x200: 9})
    device.fail_reads(3, [address], code)
    rig.put("maps/tank.yaml", PUMP_AND_PROBE)
    await rig.start(device, stored={"model": "tank"})
    expected, lost = ["on", "7", "8", "9"], "unavailable" if index else "unknown"
    assert shown(rig, device) == [*expected[:index], lost, *expected[index + 1 :]]
    device.failing_reads.clear()
    await rig.wait(30)
    assert shown(rig, device) == expected


async def test_refusal_is_narrowed_down_to_the_value(rig):
    device = await start_pump(rig, PUMP_AND_PROBE.replace("0x80", "0x11"))
    device.fail_reads(3, [0x11], 4)
    changes = rig.watch(device)
    await rig.poll(device, key="pump")
    assert shown(rig, device) == ["on", "unavailable", "8", "9"]
    assert len(changes) == 2


async def test_lost_block_is_retried_soon_and_then_less_often(rig):
    device = await start_pump(rig)
    device.fail_reads(3, [0x80], 4)
    await rig.poll(device, key="pump")
    for gap in (2, 4, 8, 16, 32, 60, 60):
        device.requests.clear()
        await rig.wait(gap * 0.4)
        assert reads_of(device, 0x80) == 0
        await rig.wait(gap + 0.5)
        assert reads_of(device, 0x80) == 1


async def test_built_in_model_keeps_its_settings_without_its_readings(rig):
    meter = await rig.start(Pkc1111())
    meter.fail_reads(3, range(0xAF, 0xB7), 4)
    await rig.poll(meter, times=3)
    assert (rig.state(meter, "measurement"), rig.status(meter)) == ("unavailable", "partly_refused")
    await rig.set(meter, "relay_1_setpoint", 5)
    meter.powered = False
    await rig.poll(meter, times=2)
    assert (rig.state(meter, "relay_1_setpoint"), rig.status(meter)) == ("unavailable", "no_reply")


@pytest.mark.parametrize("code", [0x08, 0x20, None])
async def test_recorder_whose_input_registers_fail_keeps_its_settings(rig, code):
    recorder = await rig.start(Disk250M())
    changes = rig.watch(recorder)
    recorder.fail_reads(4, range(4), code)
    await rig.poll(recorder)
    recorder.requests.clear()
    await rig.poll(recorder, key="relay_1", times=2)
    assert len(recorder.requests) <= 4
    assert not [
        entity for entity, _ in changes if entity.startswith(("number", "select", "switch"))
    ]
    assert rig.state(recorder, "measurement") == ("unknown" if code == 8 else "unavailable")
    assert rig.state(recorder, "sensor_break") == ("on" if code == 8 else "off")
    assert rig.status(recorder) == {8: "fault", 0x20: "partly_refused", None: "partly_silent"}[code]
    recorder.failing_reads.clear()
    await rig.update(rig.entity_id(recorder, "measurement"))
    assert rig.state(recorder, "measurement") == "245.5"
    await rig.wait(3)
    assert rig.status(recorder) == "ok"


async def test_device_that_refuses_everything_costs_no_more_than_a_dead_one(rig):
    rig.put("maps/tank.yaml", HUNDRED)
    refusing, dead = devices = GenericDevice(1), GenericDevice(2)
    for each in devices:
        each.holding.update(dict.fromkeys(range(0x100, 0x164), 5))
    await rig.start(*devices, stored={"model": "tank"}, options={"scan_interval": 10})
    refusing.refused.update(refusing.holding)
    dead.powered = False
    for most in (5, 1, 1, 1):
        rig.line.log.clear()
        for _ in range(2 if most > 1 else 1):
            await rig.wait(11)
        asked = [entry.address for entry in rig.line.log]
        assert 0 < asked.count(1) <= most <= asked.count(2) + 1
    assert (rig.status(refusing), rig.state(refusing, "value_1")) == ("refused", "unavailable")
    refusing.refused.clear()
    await rig.wait(11)
    assert (rig.status(refusing), rig.state(refusing, "value_100")) == ("ok", "5")


async def test_built_in_model_that_refuses_everything_is_not_called_another_model(rig):
    meter = await rig.start(Ph4101())
    rig.line.inject(ExceptionReply(2), count=1000)
    await rig.poll(meter, times=2)
    assert (rig.status(meter), rig.issues) == ("refused", {})


async def test_good_values_are_found_among_many_refused_ones(rig):
    device = await start_own(rig, HUNDRED, **{f"r{0x100 + n}": n for n in (0, 41, 99)})
    await rig.wait(3)
    states = [rig.state(device, f"value_{n}") for n in range(1, 101)]
    assert [state for state in states if state != "unavailable"] == ["0", "41", "99"]
    device.requests.clear()
    await rig.wait(61)
    assert len(device.requests) <= 4


async def split(rig, other):
    other.refused.update(range(0x16B, 0x187))
    await rig.poll(other)


async def resynchronise(rig, other):
    other.powered = False
    await rig.poll(other, times=3)


async def scan(rig, other):
    await rig.call("scan_bus", first_address=2, last_address=4)


async def back_up(rig, other):
    await rig.call("backup_settings", other)


@pytest.mark.parametrize("work", [split, resynchronise, scan, back_up])
async def test_command_waits_for_one_exchange_at_most(rig, work):
    meter, other = await rig.start(Pkc1111(1), Azhk3122(2), timed=True)
    heard, commands = [], []

    def command_at_the_first_request(address, _):
        heard.append(address)
        if not commands:
            commands.append(asyncio.create_task(rig.set(meter, "relay_1_setpoint", 5)))

    rig.line.before_request = command_at_the_first_request
    await work(rig, other)
    await commands[0]
    assert heard[:6] == [2, 1, 1, 1, 1, 1]


async def test_failed_write_brings_a_poll_forward(rig):
    meter = await rig.start(Pkc1111())
    meter.powered = False
    with fails("no_reply"):
        await rig.set(meter, "relay_1_setpoint", 5)
    await rig.wait(2)
    await rig.wait(6)
    assert (rig.state(meter, "measurement"), rig.status(meter)) == ("unavailable", "no_reply")


async def test_values_expire_while_the_line_is_held(rig):
    with (
        patch(f"custom_components.{DOMAIN}.instruments.reading.freshness.SHORTEST_LIFE", 0.2),
        patch(f"custom_components.{DOMAIN}.runtime.instrument.SHORTEST_LIFE", 0.2),
    ):
        meter = await rig.start(Pkc1111(), options={"scan_interval": 1})
        async with rig.entry.runtime_data.bus.turn(Priority.COMMAND):
            await until(lambda: rig.state(meter, "measurement") == "unknown")
            assert (rig.status(meter), rig.state(meter, "relay_1_setpoint")) == ("stale", "66.0")
        await until(lambda: rig.state(meter, "measurement") == "64.5")
        assert rig.status(meter) == "ok"


async def test_polls_are_planned_from_when_they_were_due(rig, hass):
    meter, planned = Ph4101(), []
    call_at = hass.loop.call_at

    def note(when, action, *arguments, **options):
        if "Background" in action.__qualname__ and when - hass.loop.time() <= 1:
            planned.append(when)
        return call_at(when, action, *arguments, **options)

    with patch.object(hass.loop, "call_at", note):
        await rig.start(meter, options={"scan_interval": 1}, timed=True)
        await until(lambda: len(planned) >= 3)
    assert [when - planned[0] for when in planned[:3]] == pytest.approx([0, 1, 2], abs=1e-3)


async def test_status_speaks_the_systems_language_and_names_the_port(rig, hass):
    await hass.config.async_update(language="ru")
    meter = await rig.start(Ph4101())
    meter.refused.update({0xCA, 0xCB})
    await rig.poll(meter)
    attributes = rig.get(meter, "line-status").attributes
    assert (attributes["not_read"], attributes["reason"][:9]) == (["Температура"], "В приборе")
    meter.refused.clear()
    await rig.update(rig.entity_id(meter, "line-status"))
    assert rig.status(meter) == "ok"
    await rig.port.unplug()
    await until(lambda: rig.state(None, "line-connection") == "off")
    await rig.poll(meter, times=2)
    assert rig.status(meter) == "port_missing"


async def test_instrument_added_while_switched_off_says_so(rig):
    await rig.start()
    dialog = await Dialog.for_instrument(rig, "manual")
    await dialog.submit(address=7, model="ph_4101")
    assert (dialog.result["description"], rig.status(Ph4101(7))) == ("silent", "no_reply")


@pytest.mark.parametrize("code", [4, None])
async def test_output_outlives_the_failure_of_every_other_block(rig, code):
    ranges = [range(start, start + 30) for start in (0x100, 0x200, 0x300)]
    text = "registers:\n  run: {address: 0x180, bit: 0, write: 6}\n" + "".join(
        f"  x{each.start}_N: {{address: {each.start}, repeat: 30}}\n" for each in ranges
    )
    device = await start_own(rig, text, r384=1, **{f"r{at}": 1 for each in ranges for at in each})
    for each in ranges:
        device.fail_reads(3, each, code)
    await rig.poll(device, key="run", times=2)
    assert (rig.state(device, "run"), rig.state(device, "x512_1")) == ("on", "unavailable")
    await rig.set(device, "run", False)
    assert device.holding[0x180] == 0


async def test_death_is_noticed_by_the_retry_of_a_lost_block(rig):
    device = await start_pump(rig)
    device.fail_reads(3, [0x80], 4)
    await rig.poll(device, key="pump")
    device.powered = False
    for seconds in (3, 2, 6):
        await rig.wait(seconds)
    assert (rig.state(device, "pump"), rig.status(device)) == ("unknown", "no_reply")


@pytest.mark.parametrize("code", [4, 6])
@pytest.mark.parametrize("count", [2, 4])
async def test_brief_refusal_changes_no_state(rig, code, count):
    meter = await rig.start(Ph4101())
    changes = rig.watch(meter)
    rig.line.inject(ExceptionReply(code), count=count)
    await rig.poll(meter, times=2)
    assert changes == []
