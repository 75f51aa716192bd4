"""The models to choose from, and what the bus's page refuses."""

import pytest

from simulator import Azhk3130, Disk250M, Ph4101

from .page import Refusal


async def test_each_model_says_where_its_map_comes_from(rig, connect):
    rig.put("maps/tank.yaml", "name: Water tank\nregisters: {level: {address: 1}}")
    page = await connect()
    models = {each["id"]: (each["name"], each["kind"]) for each in await page.call("models")}
    assert (models["ph_4101"], models["tank"]) == (("pH-4101", "built_in"), ("Water tank", "own"))
    shipped = (await page.call("maps"))["shipped"]
    starting = {each["id"] for each in shipped if not each["built_in"]}
    assert {key for key, (_, kind) in models.items() if kind == "starting"} == starting != set()


@pytest.mark.parametrize("address", [1, 3], ids=["of a silent instrument", "of two that clash"])
async def test_a_recorder_is_not_given_an_address_that_is_taken(rig, connect, address):
    meter = await rig.start(Ph4101(1))
    meter.powered = False
    rig.line.instruments += [recorder := Disk250M(0), Ph4101(3), Azhk3130(3)]
    with pytest.raises(Refusal, match="This address is in use"):
        await (await connect()).call("give_address", None, address=address)
    assert (recorder.address, recorder.writes) == (0, [])


async def test_a_recorder_gets_no_address_on_a_read_only_bus(rig, connect):
    await rig.start(options={"read_only": True})
    rig.line.instruments.append(recorder := Disk250M(0))
    with pytest.raises(Refusal, match="read-only"):
        await (await connect()).call("give_address", None, address=6)
    assert (recorder.address, recorder.requests) == (0, [])


async def test_giving_an_address_says_when_no_recorder_answers(rig, connect):
    await rig.start()
    with pytest.raises(Refusal, match="No answer from address 6"):
        await (await connect()).call("give_address", None, address=6)
    assert {entry.pdu[0] for entry in rig.line.log} <= {3, 4}


async def test_the_bus_cannot_be_removed_as_an_instrument(rig, connect):
    meter = await rig.start(Ph4101())
    with pytest.raises(Refusal, match="Choose an instrument, not the bus"):
        await (await connect()).call("remove_instrument", None)
    assert rig.state(meter, "ph") == "7.63"
