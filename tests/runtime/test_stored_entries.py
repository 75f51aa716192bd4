"""Config entries of every released version still open."""

import json
from pathlib import Path

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from simulator import Azhk3122, Pkc1111

from ..rig import DOMAIN

SAMPLES = [
    entry
    for path in sorted(Path(__file__).parents[1].glob("formats/entries-*.json"))
    for entry in json.loads(path.read_text())
]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample["title"])
async def test_entry_opens(rig, hass, sample):
    meter = Pkc1111(3, framing="ascii")
    meter.holding.update({4: 36, 0x84: 1, 0x89: 4})
    is_serial = "port" in sample["data"]
    line = await rig.wire(Azhk3122(1), meter, via="pty" if is_serial else "tunnel")
    where = "port" if is_serial else "tcp_port"
    stored = sample | {"data": sample["data"] | {where: line[where]}}
    stored["subentries_data"] = stored.pop("subentries")
    rig.entry = MockConfigEntry(domain=DOMAIN, **stored)
    rig.entry.add_to_hass(hass)
    await hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.settle()

    assert hass.states.get("binary_sensor.analyser_relay_8").state == "off"
    assert rig.entity_id(meter, "measurement") == "sensor.boiler_measurement"
    assert (rig.state(meter, "measurement"), rig.unit(meter, "measurement")[0]) == ("64.5", "bar")
    assert rig.entry.minor_version == 3
    data, before = [*rig.entry.subentries.values()][1].data, sample["subentries"][1]["data"]
    assert {**data, "limits": None} == {**before, "limits": None}
    highest = rig.get(meter, "relay_1_setpoint").attributes["max"]
    assert highest == (20 if "limits" in before else 9999)
