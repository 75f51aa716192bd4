"""Gateways as they really are: of unknown protocol, choosy, slow, repeating, or sloppy."""

from datetime import timedelta

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from simulator import (
    MBUSD_FUNCTIONS,
    Azhk3122,
    Azhk3130,
    Disk250M,
    GenericDevice,
    Late,
    LostReply,
    Ph4101,
    Pkc1111,
)

from ..conftest import fails
from ..dialog import Dialog
from ..features.test_archive import ENDS, FAST, recorder_with, values
from ..rig import EVERY_BUILD, until

TWO_VALUES = "registers:\n  level: {address: 7}\n  pump: {address: 0x40, type: bool, write: 6}\n"


def plain_device(rig, address=1):
    rig.put("maps/own.yaml", TWO_VALUES)
    device = GenericDevice(address)
    device.holding.update({7: 42, 0x40: 0})
    return device


async def scan_gateway(rig, last, **form):
    dialog = await Dialog.for_bus(rig, "gateway")
    await dialog.submit(host="127.0.0.1", tcp_port=rig.port.port, **form)
    await dialog.choose("scan")
    await dialog.submit(last_address=last)
    return dialog


def stored(rig):
    return [
        (each.data["address"], each.data["model"], each.data.get("build"))
        for each in rig.entry.subentries.values()
    ]


@pytest.mark.parametrize(
    ("protocol", "reports"), [("tunnel", False), ("modbus_tcp", True), ("modbus_tcp", False)]
)
async def test_protocol_is_found_by_a_scan(rig, protocol, reports):
    meter = Ph4101(2)
    data = await rig.wire(meter, via=protocol)
    rig.port.answer_silence = reports
    dialog = await scan_gateway(rig, 2)
    assert dialog.notes["notes"] == ""
    await dialog.submit()
    assert (rig.entry.data, rig.state(meter, "ph")) == (data, "7.63")
    assert {entry.pdu[0] for entry in rig.line.log} <= {3, 4, 17}


@pytest.mark.parametrize("protocol", ["tunnel", "modbus_tcp"])
@pytest.mark.parametrize("make", [Ph4101, Disk250M])
async def test_protocol_is_stored_once_something_answers(rig, protocol, make):
    meter = make(1)
    meter.powered = False
    data = await rig.wire(meter, via=protocol)
    rig.port.gateway.framing = meter.framing
    await rig.set_up(data | {"protocol": "auto"}, meter)
    hub = rig.entry.runtime_data
    assert (rig.entry.data["protocol"], rig.state(None, "line-connection")) == ("auto", "on")
    meter.powered = True
    await rig.poll(meter)
    assert (rig.entry.data, rig.state(meter, "problem")) == (data, "off")
    assert (rig.entry.runtime_data is hub, meter.writes) == (True, [])


async def test_off_finds_the_protocol_with_a_read(rig):
    device = plain_device(rig)
    device.powered = False
    data = await rig.wire(device, via="modbus_tcp")
    await rig.set_up(data | {"protocol": "auto"}, device, stored={"model": "own"})
    device.powered, device.holding[0x40] = True, 1
    await rig.set_value(device, "pump", "off")
    assert device.writes == [(6, 0x40, (0,))]


async def test_nothing_behind_a_gateway_leads_back_to_its_form(rig):
    data = await rig.wire(meter := Ph4101(), via="modbus_tcp")
    dialog = await scan_gateway(rig, 1, protocol="tunnel", baudrate="19200")
    assert dialog.result["step_id"] == "nothing_behind_gateway"
    assert dialog.result["menu_options"] == ["gateway", "scan", "finish"]
    await dialog.choose("gateway")
    assert dialog.filled_in == data | {"protocol": "tunnel", "baudrate": "19200"}
    await dialog.submit(host="127.0.0.1", tcp_port=rig.port.port)
    await dialog.choose("scan")
    await dialog.submit(last_address=1)
    await dialog.submit()
    assert (rig.entry.data, rig.state(meter, "ph")) == (data, "7.63")


@pytest.mark.parametrize("refusal", [1, 4, 0x0A, None])
async def test_every_model_and_build_proves_itself_without_function_17(rig, refusal):
    meters = [make() for name, make in EVERY_BUILD.items() if name != "disk_250m"]
    meters = meters[1:3] if refusal is None else meters  # each dropped request takes a second
    for address, meter in enumerate(meters, 1):
        meter.address = address
    stranger = GenericDevice(len(meters) + 1)
    stranger.holding.update(dict.fromkeys(range(0x200), 0))
    await rig.wire(*meters, stranger, via="modbus_tcp")
    rig.port.gateway.functions, rig.port.gateway.refusal = MBUSD_FUNCTIONS, refusal
    await (await scan_gateway(rig, stranger.address)).submit()
    expected = [("azhk_3122", "panel"), ("azhk_3122", "wall")]
    expected += [(model, None) for model in ("azhk_3130", "ph_4101", "pkc_1111")]
    assert [each[1:] for each in stored(rig)] == (expected[1:3] if refusal is None else expected)
    assert {rig.status(meter) for meter in meters} == {"ok"}


@pytest.fixture
async def mbusd(rig):
    async def start(*instruments):
        data = await rig.wire(*instruments, via="modbus_tcp")
        rig.port.gateway.functions, rig.port.answer_silence = MBUSD_FUNCTIONS, True
        await rig.set_up(data, *instruments)
        return instruments[0]

    return start


async def test_registers_are_checked_before_each_write(rig, mbusd):
    meter = await mbusd(Pkc1111())
    await rig.set(meter, "relay_1_delay", 7)
    assert (await rig.act("read_diagnostics", meter))["identity"]["model"] == "pkc_1111"
    rig.line.instruments[:] = [other := Azhk3130()]
    with fails("wrong_instrument"):
        await rig.set(meter, "relay_1_delay", 8)
    assert (meter.holding[9], other.writes) == (7, [])
    assert rig.issues["wrong_instrument"].translation_placeholders["found"] == "АЖК-3130"


async def test_another_build_is_adopted_by_its_registers(rig, mbusd):
    await mbusd(Azhk3122(build="panel"))
    rig.line.instruments[:] = [Azhk3122(build="wall")]
    await rig.wait(600)
    assert stored(rig) == [(1, "azhk_3122", "wall")]


async def test_recorder_in_a_meters_place_keeps_its_passwords(rig):
    meter = await rig.start(Pkc1111(framing="ascii"))
    rig.line.instruments[:] = [recorder := Disk250M(1)]
    await rig.wait(600)
    assert (rig.status(meter), recorder.passwords_read) == ("wrong_instrument", False)


@pytest.mark.parametrize("reports", [True, False])
async def test_gateway_that_takes_long_over_a_silent_address(rig, reports):
    await rig.wire(*(Ph4101(address) for address in (1, 2, 5, 8)), via="modbus_tcp")
    rig.port.gateway.timeout, rig.port.answer_silence = 2.0, reports
    dialog = await scan_gateway(rig, 8)
    assert dialog.notes["notes"] == ""
    await dialog.submit()
    assert [each[0] for each in stored(rig)] == [1, 2, 5, 8]


@pytest.mark.parametrize("via", ["tunnel", "modbus_tcp"])
async def test_scan_finds_an_instrument_that_is_deaf_after_each_reply(rig, via):
    await rig.wire(meter := Ph4101(1), via=via)
    meter.deaf_for = 0.1
    await (await scan_gateway(rig, 1)).submit()
    assert [each[:2] for each in stored(rig)] == [(1, "ph_4101")]


async def test_protocol_of_a_very_slow_tunnel_is_found_on_a_running_bus(rig):
    data = await rig.wire(meter := Ph4101(1), via="tunnel")
    rig.port.latency = 0.6
    await rig.set_up(data | {"protocol": "auto"}, meter, settle=False)
    for _ in range(6):
        if rig.entry.data["protocol"] == "auto":
            await rig.entry.runtime_data.instruments["bus_1"].read_now()
    assert rig.entry.data["protocol"] == "tunnel"


@pytest.mark.parametrize("protocol", ["tunnel", "auto"])
async def test_scan_through_a_slow_tunnel(rig, protocol):
    await rig.wire(Ph4101(1), Azhk3130(4), via="tunnel")
    rig.port.latency = 0.3
    dialog = await scan_gateway(rig, 4, protocol=protocol)
    assert dialog.notes["notes"] == ""
    await dialog.submit()
    assert [each[0] for each in stored(rig)] == [1, 4]


async def test_one_late_instrument_does_not_slow_the_wait_for_others(rig):
    late, other = await rig.start(Ph4101(1), Ph4101(2), via="tunnel")
    rig.line.inject(Late(0.5), address=1)
    await rig.poll(late)
    bus = rig.entry.runtime_data.bus
    waits = [bus.silence_time(c.peer) for c in rig.entry.runtime_data.instruments.values()]
    assert waits[0] > 0.5 > waits[1]
    assert (rig.status(late), rig.status(other)) == ("ok", "ok")


@pytest.fixture
async def repeating(rig):
    async def start(recorder):
        data = await rig.wire(recorder, via="modbus_tcp", baudrate=FAST)
        rig.port.gateway.framing, rig.port.gateway.retries = "ascii", 3
        await rig.set_up(data, recorder)
        return recorder

    return start


@pytest.mark.parametrize("end", ENDS)
async def test_records_that_a_repeating_gateway_skipped_are_fetched(rig, repeating, end):
    recorder = await repeating(recorder_with(60, archive_end=end))
    rig.line.random_faults(0.12, seed=10 + ENDS.index(end), faults=[LostReply()])
    assert await values(rig, recorder) == list(range(60))
    assert rig.line.faults_applied >= 3


async def test_true_gaps_and_another_period_are_not_skips(rig, repeating):
    recorder, minutes = recorder_with(0), [-200, -195, -190, -185, -100, -99, -98, -96, -3, -2, -1]
    for minute in minutes:
        recorder.add_record(recorder.clock + timedelta(minutes=minute), minute)
    await repeating(recorder)
    for seed in range(4):
        rig.line.random_faults(0.15, seed=seed, faults=[LostReply()])
        assert await values(rig, recorder) == minutes


@pytest.mark.parametrize("via", ["tunnel", "modbus_tcp"])
@pytest.mark.parametrize(
    "habit", [("hangs_up_when_idle", 0.6), ("hangs_up_after_a_reply", True)], ids=str
)
async def test_gateway_that_hangs_up_stays_connected(rig, via, habit):
    data = await rig.wire(meter := Pkc1111(), via=via)
    setattr(rig.port.habits, *habit)
    await rig.set_up(data, meter)
    await rig.poll(meter)
    changes = rig.watch(None)
    for value in (66, 67):
        await until(lambda: rig.port.connections == 0 or habit[1] is True)
        meter.set_float(0xB0, value)
        await rig.poll(meter)
        await rig.set(meter, "relay_1_delay", value)
        assert rig.state(meter, "measurement") == f"{value}.0"
    assert (changes, rig.state(None, "line-connection"), rig.issues) == ([], "on", {})
    assert rig.port.accepted > 2


@pytest.mark.parametrize(
    "quirk",
    [("reply_transaction", 0), ("reply_unit", 0), ("reply_unit", 255)]
    + [("length_error", error) for error in (-1, 2)],
    ids=str,
)
async def test_sloppy_header(rig, quirk):
    data = await rig.wire(meter := Pkc1111(), via="modbus_tcp")
    setattr(rig.port.gateway, *quirk)
    await rig.set_up(data | {"protocol": "auto"}, meter)
    await rig.set(meter, "relay_1_delay", 7)
    assert (rig.status(meter), meter.holding[9]) == ("ok", 7)


async def test_reply_with_neither_number_nor_unit_could_be_anyones(rig):
    data = await rig.wire(meter := Pkc1111(), via="modbus_tcp")
    rig.port.gateway.reply_transaction = rig.port.gateway.reply_unit = 0
    await rig.set_up(data, meter)
    assert rig.state(meter, "measurement") == "unavailable"


@pytest.mark.parametrize("unit", [0, 248, 255])
async def test_every_unit_id(rig, unit):
    device = plain_device(rig, unit)
    await rig.set_up(await rig.wire(device, via="modbus_tcp") | {"protocol": "auto"})
    dialog = await Dialog.for_instrument(rig, "manual")
    await dialog.submit(address=unit, model="own")
    await rig.set(device, "pump", True)
    assert (rig.state(device, "level"), device.holding[0x40]) == ("42", 1)
    answer = await rig.act("read_registers", device_address=unit, address=7, count=1)
    assert answer["registers"] == [42]


@pytest.mark.parametrize("via", ["pty", "tunnel", "modbus_tcp"])
async def test_address_zero_is_never_a_broadcast(rig, via):
    device = plain_device(rig)
    data = await rig.wire(device, via=via)
    rig.port.answer_silence = True
    await rig.set_up(data, options={"reply_timeout": 0.1})
    dialog = await Dialog.for_instrument(rig, "manual")
    await dialog.submit(address=0, model="own")
    assert dialog.error == "address_is_broadcast"
    await dialog.submit(address=250, model="ph_4101")
    assert (dialog.error, dialog.notes["high"]) == ("address_too_high", "247")
    if via != "modbus_tcp":  # as after moving the bus from Modbus TCP
        await rig.add(zero := GenericDevice(0), "own")
        with fails("address_is_broadcast"):
            await rig.set_value(zero, "pump", "off")
        assert not rig.line.log


async def test_connect_pause(rig):
    data = await rig.wire(meter := Ph4101(), via="tunnel")
    rig.port.habits.mute_if_used_within = 0.5
    await rig.set_up(data, meter)
    await rig.poll(meter)
    status = rig.get(meter, "line-status")
    assert (status.state, status.attributes["try_option"]) == ("no_reply", "connect_pause")
    assert "Pause after connecting" in status.attributes["reason"]
    rig.set_options(connect_pause=0.7)
    await rig.poll(meter)
    assert rig.state(meter, "ph") == "7.63"
    meter.powered = False
    await rig.poll(meter, times=2)
    assert "try_option" not in rig.get(meter, "line-status").attributes


async def test_esphome_port_is_waited_for_and_has_its_own_name(rig, hass):
    MockConfigEntry(domain="esphome", entry_id="boiler", title="Boiler").add_to_hass(hass)
    url = "esphome-hass://esphome/boiler?port_name=rs485"
    data = {"port": url, "baudrate": 9600, "parity": "none", "stopbits": 2}
    await rig.set_up(data, meter := Ph4101())
    assert (rig.status(meter), rig.issues) == ("port_waiting", {})

    hass.config_entries.async_update_entry(rig.entry, title="RS-485 Boiler rs485")
    dialog = await Dialog.for_bus(rig, "serial", reconfigure=True)
    await dialog.submit(port=url.replace("rs485", "spare"))
    assert dialog.error == "port_waiting"
    await dialog.submit(port=(await rig.wire(meter))["port"])
    assert rig.entry.title == "RS-485 tty0"  # so the old title was the one that we give
