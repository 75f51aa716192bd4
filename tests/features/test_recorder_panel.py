"""The recorder's program, clock and keypad."""

import math
from datetime import timedelta
from xml.etree import ElementTree

import pytest
from homeassistant.components.image import async_get_image
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from homeassistant.util import dt as dt_util

from simulator import Disk250M, LostReply, LostRequest

from ..conftest import fails

MANUAL = [(10, 50.0), (11, 150.0), (9, 150.0), (10, 100.0)]
LONGEST = [(61 + index, 100.5 + index) for index in range(30)]


def as_steps(program):
    return [{"minutes": minutes, "target": target} for minutes, target in program]


def run_program(recorder):
    recorder.holding[0x09] = 0x0100
    recorder.holding[0x1AB] |= 0x4000


async def test_program_is_stored_as_the_manual_shows(rig):
    recorder = await rig.start(Disk250M())
    await rig.act("set_program", recorder, steps=as_steps(MANUAL))
    assert [recorder.holding[at] for at in (0x41, 0x44, 0x47, 0x4A, 0x4D)] == [
        10,
        11,
        9,
        10,
        0xFFFF,
    ]
    assert recorder.get_float(0x45) == 150
    recorder.writes.clear()
    await rig.act("set_program", recorder, steps=as_steps(MANUAL))
    assert recorder.writes == []
    for end in (0xFF00, 0x00FF):
        recorder.holding[0x47] = end
        assert await rig.act("get_program", recorder) == {
            "steps": as_steps(MANUAL[:2]),
            "running": False,
        }
    recorder.set_float(0x42, math.nan)
    with fails("program_unreadable"):
        await rig.act("get_program", recorder)


@pytest.mark.parametrize("program", [LONGEST, [], [(15299, -1.1)]], ids=len)
async def test_program_comes_back(rig, program):
    recorder = Disk250M()
    recorder.program = MANUAL
    await rig.start(recorder)
    await rig.act("set_program", recorder, steps=as_steps(program))
    assert (await rig.act("get_program", recorder))["steps"] == as_steps(program)
    assert [minutes for minutes, _ in recorder.program] == [minutes for minutes, _ in program]


@pytest.mark.parametrize(
    "last", [(0, 1), (1.5, 1), (15300, 1), (math.nan, 1), (1, math.nan), (1, 1e6), None], ids=str
)
async def test_whole_program_is_checked_first(rig, last):
    recorder = await rig.start(Disk250M())
    recorder.requests.clear()
    with fails("program_bad_step" if last else "program_too_long"):
        await rig.act(
            "set_program", recorder, steps=as_steps([*MANUAL, last] if last else LONGEST * 2)
        )
    assert recorder.requests == []


async def test_running_program_is_not_replaced(rig):
    recorder = await rig.start(Disk250M())
    run_program(recorder)
    with fails("program_running"):
        await rig.act("set_program", recorder, steps=as_steps(MANUAL))
    assert recorder.writes == []


async def test_upload_never_leaves_a_runnable_mix(rig):
    recorder = Disk250M()
    recorder.program = MANUAL
    await rig.start(recorder)
    seen = set()

    def watch(_, pdu):
        seen.add(tuple(recorder.program))
        if pdu[0] == 16 and len(recorder.writes) == 2 and not rig.line.faults_applied:
            rig.line.inject(LostRequest())

    rig.line.before_request = watch
    with fails("program_interrupted"):
        await rig.act("set_program", recorder, steps=as_steps(LONGEST))
    assert list(recorder.program) == []
    await rig.act("set_program", recorder, steps=as_steps(LONGEST))
    assert seen == {tuple(MANUAL), (), tuple(LONGEST)}


async def test_plot_marks_the_current_step(rig, hass):
    recorder = Disk250M()
    recorder.program = MANUAL
    recorder.holding.update({0x08: 0x0001, 0x23: 0x0200})
    await rig.start(recorder, stored={"unit": "<script>"})

    async def plot():
        image = await async_get_image(hass, rig.entity_id(recorder, "program"))
        root = ElementTree.fromstring(image.content)
        return [each.text for each in root if each.tag.endswith("text")], root.findall(".//*[@id]")

    texts, marks = await plot()
    assert ({"<script>", "150", "0:40"} <= set(texts), marks) == (True, [])
    updated = rig.state(recorder, "program")

    run_program(recorder)
    recorder.inputs[3] = 0x0200
    await rig.update(rig.entity_id(recorder, "program"))
    texts, marks = await plot()
    assert ("2/4" in texts, len(marks), rig.state(recorder, "program_step")) == (True, 1, "2")
    assert rig.state(recorder, "program") != updated

    recorder.program = []
    await rig.wait(600)
    assert await plot() == (["No program"], [])


@pytest.mark.parametrize("lost_reply", [False, True])
async def test_clock(rig, lost_reply):
    recorder = Disk250M()
    recorder.clock = dt_util.now().replace(tzinfo=None) - timedelta(hours=2)
    await rig.start(recorder)
    assert int(rig.state(recorder, "clock_drift")) == pytest.approx(-7200, abs=3)
    if lost_reply:
        rig.line.inject(LostReply(), function=16)
    await rig.press(recorder, "set_clock")
    assert [(address, len(words)) for _, address, words in recorder.writes] == [(0x39, 3)]
    assert abs(recorder.clock - dt_util.now().replace(tzinfo=None)) < timedelta(seconds=3)
    assert int(rig.state(recorder, "clock_drift")) == pytest.approx(0, abs=3)


async def test_clock_that_ignores_the_write(rig):
    recorder = Disk250M()
    recorder.clock, recorder.ignore_writes = recorder.clock - timedelta(days=2), True
    await rig.start(recorder)
    with fails("write_ignored"):
        await rig.press(recorder, "set_clock")


async def test_keys_are_sent_once(rig, hass_read_only_user):
    recorder = await rig.start(Disk250M())
    for key in ("reset", "left", "down", "up", "right", "enter", "enter", "up_and_down"):
        await rig.act("press_key", recorder, key=key)
    assert recorder.keys == [1, 2, 4, 8, 16, 32, 32, 12]
    rig.line.inject(LostReply(), function=16)
    with fails("command_unconfirmed"):
        await rig.act("press_key", recorder, key="up")
    with pytest.raises(Unauthorized):
        await rig.act(
            "press_key", recorder, key="up", context=Context(user_id=hass_read_only_user.id)
        )
    assert len(recorder.keys) == 9
    assert rig.entries(recorder)["operating_mode"].disabled
