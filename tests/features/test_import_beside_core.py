"""An imported map and Home Assistant's own `modbus` integration, on one Modbus TCP server."""

import random
from datetime import timedelta

import pytest
import yaml
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from simulator import GenericDevice

from ..rig import until

ENTITIES = """
sensors:
  - {name: s1, address: 0}
  - {name: s2, address: 0, data_type: uint16, scale: 0.1}
  - {name: s3, address: 0, scale: 0.01, offset: -40, precision: 1, scan_interval: 600}
  - {name: s4, address: 1, data_type: uint32, swap: word, scale: 0.001, precision: 2}
  - {name: s5, address: 2, swap: byte, precision: 2, min_value: -100.5, max_value: 20000}
  - {name: s6, address: 3, data_type: int64, swap: word_byte, scale: 0.000001, scan_interval: 0}
  - {name: s7, address: 8, input_type: input, data_type: float32}
  - {name: s8, address: 8, input_type: input, data_type: float32, precision: 0, zero_suppress: 50}
  - {name: s9, address: 10, nan_value: 0x8000, scale: 0.5}
  - {name: s10, address: 10, nan_value: 0xFFFF, unit_of_measurement: kWh, device_class: energy}
  - {name: s11, address: 11, data_type: uint16, nan_value: "FFFF", virtual_count: 2}
  - {name: s12, address: 14, data_type: custom, structure: ">xb", count: 1}
  - {name: s13, address: 14, data_type: custom, structure: "<2xI", count: 3, scale: 0.1}
  - {name: s14, address: 010, slave: 01, data_type: float16, input_type: input, precision: 3}
  - {name: s15, address: 20, data_type: string, count: 2, swap: byte}
  - {name: s16, address: 30, state_class: measurement}
binary_sensors:
  - {name: b1, address: 0, virtual_count: 1}
  - {name: b2, address: 0, input_type: discrete_input}
  - {name: b3, address: 0, input_type: holding}
switches:
  - {name: w1, address: 30, verify: }
  - {name: w2, address: 30, command_on: 2, verify: {state_off: 0}}
  - {name: w3, address: 31, write_type: holdings, command_on: 0x100, command_off: 0x200}
  - {name: w4, address: 2, write_type: coil, verify: {delay: 1}}
  - {name: w5, address: 3, write_type: coils}
  - {name: w6, address: 32, command_on: 5, command_off: 6, verify: {address: 32}}
lights:
  - {name: l1, address: 4, write_type: coil, verify: }
fans:
  - {name: f1, address: 33, command_on: 3}
"""


@pytest.fixture
async def both(rig, hass):
    """The device, and each entity's id in core and here."""
    device = GenericDevice(1)
    device.holding.update(dict.fromkeys(range(34), 0) | {20: 0x4241, 21: 0x4443, 32: 6})
    device.inputs.update({8: 0, 9: 0})
    device.coils.update(dict.fromkeys(range(5), False))
    device.discrete_inputs[0] = False
    data = await rig.wire(device, via="modbus_tcp", baudrate=9600)
    hub = {
        "type": "tcp",
        "host": data["host"],
        "port": data["tcp_port"],
        **yaml.safe_load(ENTITIES),
    }
    assert await async_setup_component(hass, "modbus", {"modbus": [hub]})
    await hass.async_block_till_done()
    theirs = {state.name: state.entity_id for state in hass.states.async_all()}
    await until(lambda: rig.port.connections)
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=1))
    await rig.set_up(data)
    answer = await rig.act("import_map", device=False, source=ENTITIES, name="old")
    assert answer["left_out"] == []
    await rig.add(device, "old")
    entries = er.async_get(hass).entities.values()
    ours = {each.original_name: each.entity_id for each in entries if each.config_subentry_id}
    assert len(theirs) == 30
    yield device, {name: (entity_id, ours[name]) for name, entity_id in theirs.items()}
    await hass.services.async_call("modbus", "stop", {"hub": "modbus_hub"}, blocking=True)


def shown(hass, entity_id):
    state = hass.states.get(entity_id)
    keys = ("unit_of_measurement", "device_class", "state_class")
    try:
        value = float(state.state)
    except ValueError:
        value = state.state.replace("unavailable", "unknown")  # core's word for a NaN in a row
    return value, *(state.attributes.get(key) for key in keys)


async def test_states_equal_cores(rig, hass, both):
    (device, pairs), chance = both, random.Random(1)
    pairs = {name: pair for name, pair in pairs.items() if name[0] in "sb"}
    for _ in range(25):
        for address in range(17):
            likely = [5, 15, 25, 1235, 0x8000, 0xFFFF, chance.randrange(0x10000)]
            device.holding[address] = chance.choice([*likely, chance.randrange(0x10000)])
        device.inputs.update({8: chance.randrange(0x3C00, 0x4600), 9: chance.randrange(0x10000)})
        device.coils[chance.randrange(2)] = device.discrete_inputs[0] = chance.random() < 0.5
        await rig.update(
            *(each for name, pair in pairs.items() for each in pair if " " not in name)
        )
        for name, (theirs, ours) in pairs.items():
            assert shown(hass, ours) == shown(hass, theirs), name


async def test_written_frames_equal_cores(rig, hass, both):
    device, pairs = both
    for name, pair in pairs.items():
        outcomes = []
        for entity_id in pair if name[0] in "wlf" else ():
            states = []
            device.writes.clear()
            for action in ("turn_on", "turn_off", "turn_off"):
                data = {"entity_id": entity_id}
                await hass.services.async_call("homeassistant", action, data, blocking=True)
                await rig.update(entity_id)
                states.append(hass.states.get(entity_id).state)
            outcomes.append((list(device.writes), states))
            assert (len(device.writes), states) == (3, ["on", "off", "off"]), name
        assert outcomes[:1] == outcomes[1:], name
