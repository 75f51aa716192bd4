"""A guest's "off" counts as ours, and its other writes do not."""

import asyncio

import pytest

from simulator import Disk250M, GenericDevice, LostRequest, Pkc1111

from ..conftest import fails
from ..instruments.test_failed_offs import lose_every_reply
from ..instruments.test_turning_off import FEEDBACK, PUMP
from .test_backups import backup, restore


async def share_own(rig, shared, text, **holding):
    device = GenericDevice(1)
    device.holding.update({7: 1} | {int(k[1:]): w for k, w in holding.items()})
    rig.put("maps/tank.yaml", text)
    await rig.start(
        device, stored={"model": "tank"}, options={"share_port": shared.port, "share_writes": True}
    )
    return device, await shared.guest()


async def test_guests_blind_off_does_not_undo_our_blind_off(rig, shared):
    recorder = Disk250M(5)
    recorder.holding[0x09] = 0x0100
    recorder.holding[0x23] |= 0x0400
    recorder.holding[0x1AB] |= 0x08
    guest = await shared.start(recorder)
    word = recorder.holding[0x1AB]
    lose_every_reply(rig)
    await rig.poll(recorder, times=2)
    with fails("off_unconfirmed"):
        await rig.set_value(recorder, "measuring", "off")
    assert recorder.control == "off"
    await guest.write(5, 0x1AB, word & ~0x08)
    assert recorder.control == "off"


async def test_guests_repeated_off_reaches_a_silent_recorder(rig, shared):
    recorder = Disk250M(5)
    recorder.holding[0x09] = 0x0100
    recorder.holding[0x1AB] &= ~0x8000
    guest = await shared.start(recorder)
    word = recorder.holding[0x1AB]
    lose_every_reply(rig)
    await rig.poll(recorder, times=2)
    recorder.holding[0x1AB] |= 0x8000  # started at the front panel
    await guest.write(5, 0x1AB, word)  # measuring off
    assert (recorder.control, "off_failed" in rig.issues) == ("off", True)


async def test_guests_off_that_feedback_denies_leaves_a_repair(rig, shared):
    device, guest = await share_own(rig, shared, FEEDBACK, r2=1, r128=1)
    await guest.write(1, 2, 0, function=6)
    await rig.poll(device, key="pump", times=2)
    assert (device.holding[2], rig.state(device, "pump")) == (0, "on")
    assert "off_failed" in rig.issues


async def test_guests_off_on_a_write_only_output_clears_the_repair(rig, shared):
    text = PUMP.replace("write: 6", "write: 6, verify: false") + "  level: {address: 7}\n"
    device, guest = await share_own(rig, shared, text, r1=1)
    rig.line.inject(LostRequest(), function=6)
    with fails("command_unconfirmed"):
        await rig.set(device, "pump", False)
    await guest.write(1, 1, 0, function=6)
    await rig.poll(device, key="level", times=2)
    assert (rig.state(device, "pump"), "off_failed" in rig.issues) == ("off", False)


async def test_queued_off_does_not_undo_a_later_on(rig, shared):
    device, guest = await share_own(rig, shared, PUMP, r1=0)
    other = await shared.guest()
    other.send(9, bytes.fromhex("0300000001"))  # a silent unit holds the guests' queue
    await asyncio.sleep(0.03)
    guest.send(1, bytes.fromhex("0600010000"))
    await asyncio.sleep(0.03)
    await rig.set(device, "pump", True)
    assert (await guest.receive(), device.holding[1], rig.issues) == ((1, 4), 1, {})


@pytest.mark.parametrize("frames", [12, 30])
async def test_off_in_a_block_stops_our_start(rig, shared, frames):
    (recorder := Disk250M(5)).program = [(10, 100)]
    guest = await shared.start(recorder)
    await rig.act("save_program", device=False, name="Glaze", steps=[{"minutes": 5, "target": 200}])
    before = len(recorder.requests)
    rest = b"".join(recorder.holding[address].to_bytes(2) for address in range(0x0A, 0x13))

    def write_the_off(*_):
        if len(recorder.requests) == before + frames:
            guest.send(5, bytes.fromhex("100009000a140000") + rest)

    rig.line.before_request = write_the_off
    with fails("start_stopped", "program_interrupted"):
        await rig.act("start_program", recorder, name="Glaze", control_law="pid_c")
    await guest.receive()
    assert recorder.control == "off"


async def test_ordinary_write_does_not_stop_a_restore(rig, shared):
    (meter := Pkc1111()).holding[0x07] = 1
    guest = await shared.start(meter)
    name = await backup(rig, meter)
    await rig.set(meter, "relay_1_setpoint", 70)
    meter.writes.clear()
    hysteresis = b"".join(meter.holding[address].to_bytes(2) for address in (0x0C, 0x0D))

    def write(*_):
        if meter.writes and not guest.number:
            guest.send(1, bytes.fromhex("10000c000204") + hysteresis)

    rig.line.before_request = write
    await restore(rig, meter, name)
    assert (await guest.receive(), meter.holding[0x07], rig.issues) == ((1, 4), 1, {})
