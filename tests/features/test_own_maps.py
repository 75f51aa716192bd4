"""Users' own maps in Home Assistant; the documented examples run against pymodbus's server."""

import errno
import struct
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from pymodbus import FramerType
from pymodbus.simulator import DataType, SimData, SimDevice

from simulator import Disk250M, GenericDevice, Late, LostReply, Ph4101

from ..bus.test_pymodbus_server import serve
from ..conftest import fails
from ..dialog import Dialog

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
FIVE_LINES = "registers:\n  level:\n    address: 7\n    type: int16\n    unit: cm\n"


def registers(address, *values):
    return SimData(address, values=list(values), datatype=DataType.UINT16)


def bits(*values):
    return [SimData(0, values=[*values, *[False] * (16 - len(values))], datatype=DataType.BITS)]


def low_word_first(letter, *numbers):
    words = [struct.pack(f">{letter}", number) for number in numbers]
    return [word for data in words for word in reversed(struct.unpack(f">{len(data) // 2}H", data))]


@pytest.fixture
async def example(rig):
    servers = []

    async def start(name, memories, framer):
        rig.put(f"maps/{name}.yaml", (EXAMPLES / f"{name}.yaml").read_bytes())
        server, port = await serve(SimDevice(1, memories), framer)
        servers.append(server)
        protocol = "modbus_tcp" if framer is FramerType.SOCKET else "tunnel"
        await rig.set_up(
            {"host": "127.0.0.1", "tcp_port": port, "protocol": protocol, "baudrate": 9600}
        )
        dialog = await Dialog.for_instrument(rig, "manual")
        await dialog.submit(model=name)
        return SimpleNamespace(address=1)

    yield start
    await rig.close()
    for server in servers:
        await server.shutdown()


@pytest.mark.parametrize("framer", [FramerType.RTU, FramerType.ASCII, FramerType.SOCKET])
async def test_relay_board_example(rig, example, framer):
    holding = [registers(0x20, 1, 253, 0x0101), registers(0x30, 0x5631, 0x2E32, 0)]
    board = await example(
        "relay_board", (bits(False, True), bits(True), holding, [registers(0, 0)]), framer
    )
    shown = ("relay_1", "relay_2", "input_1", "input_8", "power_on_state", "watchdog", "firmware")
    assert [rig.state(board, key) for key in shown] == [
        "off",
        "on",
        "on",
        "off",
        "on",
        "25.3",
        "V1.2",
    ]
    for key, value in {
        "relay_8": True,
        "relay_2": False,
        "watchdog": 0.3,
        "beeper": True,
        "power_on_state": "As before",
    }.items():
        await rig.set(board, key, value)
    coils = await rig.act("read_registers", board, table="coil", address=0, count=8)
    assert coils["registers"] == [0] * 7 + [1]
    assert (await rig.act("read_registers", board, address="20h", count=3))["registers"] == [
        2,
        3,
        0x0109,
    ]
    assert rig.get(board, "relay_8").name == "Relay board Relay 8"


async def test_energy_meter_example(rig, example):
    inputs = registers(
        0,
        *low_word_first("f", 230.1, 229.9, 231, 1.25, 0, 0, 0, 0),
        *low_word_first("i", -12345),
        0xFFFF,
        0x8001,
        *low_word_first("Q", 5_000_000_123),
    )
    memories = (bits(), bits(), [registers(0, *low_word_first("f", 1))], [inputs])
    meter = await example("energy_meter", memories, FramerType.RTU)
    shown = ("voltage_2", "current_1", "power", "frequency", "tariff", "cover_open", "energy")
    assert [rig.state(meter, key) for key in shown] == [
        "229.9",
        "1.25",
        "-1234.5",
        "unknown",
        "Night",
        "on",
        "5000000.123",
    ]
    assert rig.unit(meter, "energy") == ("kWh", "energy")
    assert rig.get(meter, "energy").attributes["state_class"] == "total_increasing"
    await rig.set(meter, "transformer_ratio", 40.5)
    assert (await rig.act("read_registers", meter, address=0, count=2))[
        "registers"
    ] == low_word_first("f", 40.5)


async def start_own(rig, text=FIVE_LINES, **holding):
    device = GenericDevice(1)
    device.holding.update({7: 0xFFFE} | {int(key[1:]): word for key, word in holding.items()})
    rig.put("maps/tank.yaml", text)
    return await rig.start(device, stored={"model": "tank"})


async def test_missing_map_keeps_its_entities_until_it_is_back(rig):
    rig.put("maps/ph_4101.yml", FIVE_LINES)
    rig.put("maps/notes.txt", "not a map")
    device = await start_own(rig)
    entity_id = rig.entity_id(device, "level")
    assert (rig.state(device, "level"), rig.device(device).model) == ("-2", "tank")
    assert "Rename the file" in rig.issues["map_mistake"].translation_placeholders["cause"]
    (rig.folder / "rs485_instruments/maps/ph_4101.yml").unlink()

    rig.put("maps/tank.yaml", FIVE_LINES.replace("unit", "unti"))
    rig.put("maps/other.YAML", FIVE_LINES)
    answer = await rig.act("reload_maps", device=False)
    assert answer == {
        "maps": ["other", "tank"],
        "mistakes": [
            "tank.yaml: Line 5, registers.level.unti: there is no such key. Did you mean: unit?"
        ],
    }
    (rig.folder / "rs485_instruments/maps/tank.yaml").unlink()
    await rig.act("reload_maps", device=False)
    assert (set(rig.issues), rig.state(device, "level")) == ({"map_missing"}, "unavailable")
    dialog = await Dialog.for_instrument(rig, reconfigure=device)
    assert dialog.result["reason"] == "map_missing"
    for action, target, data in (
        ("backup_settings", device, {}),
        ("change_line_settings", None, {"baudrate": 4800}),
    ):
        with fails("instrument_without_map"):
            await rig.act(action, target, **data)

    rig.put("maps/tank.yaml", FIVE_LINES + "    scale: 0.5\n")
    await rig.act("reload_maps", device=False)
    assert (rig.hass.states.get(entity_id).state, rig.issues) == ("-1.0", {})
    device.requests.clear()
    await rig.act("reload_maps", device=False)
    assert device.requests == []
    with fails("line_setting_unsupported"):
        await rig.act("change_line_settings", baudrate=4800)


@pytest.mark.parametrize("fault", [LostReply(), Late(0.5)], ids=repr)
async def test_one_register_device_gets_back_in_step(rig, fault):
    device = await start_own(rig)
    rig.line.inject(fault)
    await rig.poll(device, key="level")
    device.holding[7] = 5
    await rig.poll(device, key="level", times=2)
    assert rig.state(device, "level") == "5"


async def test_long_map_is_batched_but_never_across_a_gap(rig):
    text = "registers:\n  a_N: {address: 0, repeat: 130}\n  b: {address: 131}\n"
    device = await start_own(rig, text, **{f"r{n}": n for n in (*range(130), 131)})
    assert [struct.unpack(">HH", each[1:]) for each in device.requests] == [
        (0, 125),
        (125, 5),
        (131, 1),
    ]
    assert (rig.state(device, "a_130"), rig.state(device, "b")) == ("129", "131")


async def test_conditions_and_names_in_an_own_map(rig):
    text = """registers:
  auto: {address: 1, type: bool, write: 6}
  speed: {address: 2, write: 16, writable_when: {auto: off},
          cases: [{when: {auto: on}, name: Limit}]}
"""
    device = await start_own(rig, text, r1=1, r2=0)
    assert rig.get(device, "speed").name == "Meter 1 Limit"
    with fails("needs_condition"):
        await rig.set(device, "speed", 3)
    await rig.set(device, "auto", False)
    await rig.set(device, "speed", 3)
    assert (device.writes[-1], rig.get(device, "speed").name) == ((16, 2, (3,)), "Meter 1 Speed")


async def test_device_that_refuses_every_register_is_unavailable(rig):
    device = await start_own(rig, FIVE_LINES.replace("7", "8"))
    assert rig.state(device, "level") == "unavailable"
    device.holding[8] = 1
    await rig.wait(15)
    assert rig.state(device, "level") == "1"


async def test_read_registers(rig, hass_read_only_user):
    meter, stranger = Ph4101(1), GenericDevice(9)
    stranger.holding.update({4: 0x0000, 5: 0x48C1})
    await rig.set_up(await rig.wire(meter, stranger), meter)
    answer = await rig.act("read_registers", meter, address="0xC8", count=4)
    first = answer["decoded"][0]
    assert (answer["registers"][:2], first["hex"], first["float32"]["ABCD"]) == (
        [0x40F4, 0x28F6],
        "40F4",
        7.63,
    )
    assert (len(first["uint64"]), first["int16"]["BADC"], "int32" in answer["decoded"][3]) == (
        4,
        -3008,
        False,
    )
    answer = await rig.act("read_registers", device_address=9, address=4, count=2)
    assert answer["decoded"][0]["float32"]["DCBA"] == -12.5
    with fails("refused_register"):
        await rig.act("read_registers", meter, address=3)
    with fails("needs_device_address"):
        await rig.act("read_registers", address=3)
    with pytest.raises(Unauthorized):
        await rig.act(
            "read_registers", meter, address=0, context=Context(user_id=hass_read_only_user.id)
        )


@pytest.mark.parametrize(
    ("table", "address"), [("holding", 1), ("holding", 7), ("input", 0x0D), ("input", 0x27)]
)
async def test_passwords_and_the_cursor_are_never_read(rig, table, address):
    known, unknown = Disk250M(1), Disk250M(2)
    await rig.set_up(await rig.wire(known, unknown), known)
    for target, data in ((known, {}), (None, {"device_address": 2, "framing": "ascii"})):
        with fails("registers_forbidden"):
            await rig.act("read_registers", target, table=table, address=address, **data)
    assert [(each.passwords_read, each.cursor_moves) for each in (known, unknown)] == [
        (False, 0)
    ] * 2


async def test_off_is_sent_even_if_the_feedback_never_came_on(rig):
    text = """registers:
  pump: {address: 1, type: bool, write_to: run}
  run: {address: 2, type: bool, write: 6, command: true}
"""
    device = await start_own(rig, text, r1=0, r2=0)
    with fails("write_ignored"):
        await rig.set(device, "pump", True)
    await rig.set(device, "pump", False)
    assert device.holding[2] == 0


async def test_setting_is_read_again_when_the_device_reports_another_unit(rig):
    text = """registers:
  unit: {address: 1, options: {0: bar, 1: psi}}
  limit: {address: 30, write: 6, unit: bar, cases: [{when: {unit: psi}, unit: psi}]}
never_read: {holding: 40}
"""
    device = await start_own(rig, text, r1=0, r30=10, r40=0)
    device.holding.update({1: 1, 30: 145})
    await rig.poll(device, key="unit")
    assert (rig.state(device, "limit"), rig.unit(device, "limit")[0]) == ("145", "psi")
    with fails("registers_forbidden"):
        await rig.act("read_registers", device_address=1, address=40, count=1)


async def test_restore_leaves_relays_alone_and_refuses_what_it_could_not_finish(rig):
    text = """registers:
  relay: {address: 1, type: bool, write: true}
  alarm: {address: 2, write: 6, options: {0: off, 1: above}, disarmed: off}
  limit: {address: 3, write: 6, armed_by: alarm, valid_when: {alarm: above}}
"""
    device = await start_own(rig, text, r1=1, r2=1, r3=5)
    name = (await rig.act("backup_settings", device))["backup"]
    device.holding[1] = 0
    await rig.act("restore_settings", device, backup=name)
    device.holding[3] = 6
    with fails("restore_impossible"):
        await rig.act("restore_settings", device, backup=name)
    assert device.writes == []


async def test_maps_beyond_the_first_two_hundred_are_not_read(rig):
    await rig.start()
    names = [f"tank_{number:03}" for number in range(202)]
    for name in names:
        rig.put(f"maps/{name}.yaml", FIVE_LINES)
    assert await rig.act("reload_maps", device=False) == {
        "maps": names[:200],
        "mistakes": [
            "tank_200.yaml: Only the first 200 maps are read. Remove those you do not use."
        ],
    }


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (OSError(errno.EACCES, "Permission denied"), "Permission denied"),
        (MemoryError, "MemoryError"),
    ],
)
async def test_file_that_cannot_be_read_does_not_stop_the_next_map(rig, error, cause):
    bad, real_open = rig.put("maps/bad.yaml", FIVE_LINES), Path.open

    def open_all_but_one(path, *arguments, **options):  # permissions would not stop root
        if path == bad:
            raise error
        return real_open(path, *arguments, **options)

    with patch.object(Path, "open", open_all_but_one):
        device = await start_own(rig)
    assert rig.state(device, "level") == "-2"
    assert (
        f"cannot be read ({cause})" in rig.issues["map_mistake"].translation_placeholders["cause"]
    )
