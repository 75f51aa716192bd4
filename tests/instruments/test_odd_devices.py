"""Devices as they really are: deaf for a moment, choosy about requests, or of another format."""

import asyncio

import pytest

from simulator import GenericDevice, LostReply, Ph4101, Pieces, Pkc1111

from ..dialog import Dialog
from ..rig import until

TWO_BLOCKS = "registers:\n  level: {address: 7}\n  pump: {address: 0x40, type: bool, write: 6}\n"
OWN = {"model": "own"}


def device_for(rig, text, holding, **line):
    rig.put("maps/own.yaml", text)
    device = GenericDevice(1, **line)
    device.holding.update(holding)
    return device


async def test_request_pause(rig):
    device = device_for(rig, TWO_BLOCKS, {7: 42, 0x40: 0})
    device.deaf_for = 0.1
    await rig.start(device, stored=OWN)
    await rig.poll(device, key="level", times=2)
    status = rig.get(device, "line-status")
    assert status.attributes["try_option"] == "request_pause"
    assert "Pause between requests" in status.attributes["reason"]
    rig.set_options(request_pause=0.12)
    await rig.poll(device, key="line-status", times=2)
    await rig.set(device, "pump", True)
    assert (rig.status(device), rig.state(device, "level"), device.holding[0x40]) == ("ok", "42", 1)


async def test_dead_or_partly_silent_device_gets_no_hint(rig):
    device = device_for(rig, TWO_BLOCKS + "  flow: {address: 0x80}\n", {7: 42, 0x40: 0, 0x80: 1})
    device.fail_reads(3, [0x80], None)
    await rig.start(device, stored=OWN)
    for powered, state in ((True, "partly_silent"), (False, "no_reply")):
        device.powered = powered
        await rig.poll(device, key="line-status", times=3)
        status = rig.get(device, "line-status")
        assert (status.state, status.attributes.get("try_option")) == (state, None)


async def test_device_with_a_pause_of_its_own_leaves_the_line_to_others(rig):
    device = device_for(rig, "request_pause: 0.3\n" + TWO_BLOCKS, {7: 42, 0x40: 0})
    device.deaf_for = 0.25
    await rig.set_up(await rig.wire(device, meter := Ph4101(2)), meter)
    await rig.add(device, "own")
    rig.line.log.clear()
    command = asyncio.create_task(rig.set(device, "pump", True))
    await until(lambda: rig.line.log)
    await rig.poll(meter)
    await command
    addresses = [entry.address for entry in rig.line.log]
    assert (addresses[0], 2 in addresses, addresses[-1]) == (1, True, 1)
    assert all(entry.answered for entry in rig.line.log)


@pytest.mark.parametrize("via", ["pty", "modbus_tcp"])
async def test_device_that_knows_one_function_is_back_at_the_next_poll(rig, via):
    device = device_for(
        rig, "registers:\n  value_N: {address: 0, repeat: 4}\n", dict.fromkeys(range(4), 1)
    )
    device.known_functions = {3}
    await rig.start(device, stored=OWN, via=via)
    changes = rig.watch(device)
    rig.line.inject(LostReply())
    device.holding[0] = 2
    await rig.poll(device, key="value_1")
    assert changes == [(rig.entity_id(device, "value_1"), "2")]

    device.powered = False
    await rig.poll(device, key="value_1", times=4)
    device.powered = True
    await rig.poll(device, key="value_1")
    assert rig.state(device, "value_1") == "2"


async def test_device_that_knows_one_function_and_has_one_value(rig):
    device = device_for(rig, "registers:\n  level: {address: 0}\n", {0: 1})
    device.known_functions = {3}
    await rig.start(device, stored=OWN)
    rig.line.inject(LostReply())
    device.holding[0] = 2
    await rig.poll(device, key="level")
    await asyncio.sleep(4)
    await rig.poll(device, key="level")
    assert rig.state(device, "level") == "2"


async def test_device_that_ignores_unknown_registers_is_found_by_its_map(rig):
    device = device_for(rig, TWO_BLOCKS, {7: 42, 0x40: 0}, framing="ascii")
    device.fail_reads(3, [0], None)
    device.fail_reads(4, [0], None)
    await rig.set_up(await rig.wire(device))
    dialog = await Dialog.for_instrument(rig, "manual")
    await dialog.submit(model="own")
    assert (dialog.result["description"], rig.state(device, "level")) == (None, "42")


async def test_ascii_at_7e1(rig):
    device = device_for(rig, TWO_BLOCKS, {7: 42, 0x40: 0}, framing="ascii", parity="even")
    device.bytesize = 7
    data = await rig.wire(device, via="rfc2217")
    await rig.set_up(data, device, stored=OWN)
    await rig.poll(device, key="level")
    assert rig.get(device, "line-status").attributes["try_option"] == "bytesize"
    dialog = await Dialog.for_bus(rig, "serial", reconfigure=True)
    await dialog.submit(port=data["port"], bytesize=7, parity="even", stopbits=1)
    assert (rig.entry.data["bytesize"], rig.state(device, "level")) == (7, "42")

    dialog = await Dialog.for_instrument(rig, "manual")
    await dialog.submit(address=2, model="ph_4101")
    assert dialog.error == "rtu_needs_8_bits"
    await rig.add(meter := Ph4101(2), "ph_4101")
    assert "8 data bits" in rig.get(meter, "line-status").attributes["reason"]


async def test_adapter_without_7_bits_is_refused(rig):
    dialog = await Dialog.for_bus(rig, "serial")
    await dialog.submit(port=(await rig.wire())["port"], bytesize="7")
    assert dialog.error == "port_unusable"


@pytest.mark.parametrize("baudrate", [300, 14400, 76800, 230400])
async def test_any_speed(rig, baudrate):
    device = device_for(rig, TWO_BLOCKS, {7: 42, 0x40: 0}, baudrate=baudrate)
    port = (await rig.wire(device))["port"]
    dialog = await Dialog.for_bus(rig, "serial")
    for typed in ("fast", "9600.5", "0", "-9600", "9" * 5000):
        await dialog.submit(port=port, baudrate=typed)
        assert dialog.error == "invalid_baudrate"
    await dialog.submit(port=port, baudrate=f"{baudrate:,}".replace(",", " "))
    await dialog.choose("finish")
    await rig.add(device, "own")
    assert (rig.entry.data["baudrate"], rig.state(device, "level")) == (baudrate, "42")


async def test_pause_inside_an_ascii_frame(rig):
    meter = await rig.start(Pkc1111(framing="ascii"))
    meter.requests.clear()
    rig.line.inject(Pieces(gap=0.5, size=20))
    meter.set_float(0xB0, 66)
    await rig.poll(meter)
    assert (rig.state(meter, "measurement"), len(meter.requests)) == ("66.0", 1)


async def test_off_does_not_wait_out_a_pause_inside_a_frame(rig):
    device = device_for(rig, TWO_BLOCKS, {7: 42, 0x40: 1})
    await rig.set_up(await rig.wire(device, meter := Pkc1111(2, framing="ascii")), meter)
    await rig.add(device, "own")
    rig.line.log.clear()
    rig.line.inject(Pieces(gap=0.9, size=30), address=2)
    poll = asyncio.create_task(rig.poll(meter))
    await until(lambda: rig.line.log)
    await rig.set(device, "pump", False)
    paused, off = rig.line.log[0], next(entry for entry in rig.line.log if entry.pdu[0] == 6)
    assert off.time < paused.end
    await poll


@pytest.mark.parametrize(("number", "advice"), [(40001, "holding"), (30011, "input")])
async def test_manuals_register_number_is_taken_literally_with_a_hint(rig, number, advice):
    device = device_for(rig, f"registers:\n  level: {{address: {number}}}\n", {0: 1})
    await rig.start(device, stored=OWN)
    await rig.poll(device, key="level")
    reason = rig.get(device, "line-status").attributes["reason"]
    assert f'"address: {number % 10000 - 1}" and "table: {advice}"' in reason
    assert device.requests[0][1:3] == number.to_bytes(2)


async def test_refusal_of_the_maps_register_shows_that_the_device_is_there(rig):
    device = device_for(rig, "registers: {level: {address: 7}}", {}, framing="ascii")
    device.fail_reads(3, [0], None)
    await rig.set_up(await rig.wire(device))
    dialog = await Dialog.for_instrument(rig, "manual")
    await dialog.submit(model="own")
    framing = rig.get(device, "line-status").attributes["framing"]
    assert (dialog.result["description"], framing) == (None, "ascii")
