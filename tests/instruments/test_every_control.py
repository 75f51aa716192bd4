"""Walk every control of every model, and check the simulator's memory against the manuals."""

import pytest

from simulator import Disk250M

from ..rig import EVERY_BUILD

LINE_AND_LOCKS = {0, 1, 2, 3, 4, 6}
# Controls that apply only in one mode, and the way into it.
PREPARE = {
    ("pkc_1111", "input_range"): ("input_mode", "voltage"),
    ("pkc_1111", "sensor_type"): ("input_mode", "thermocouple"),
    ("disk_250m", "input_range"): ("input_type", "tc_k"),
    **{("disk_250m", f"relay_{n}"): ("remote_control", True) for n in range(1, 5)},
}


def spans(text):
    """'10-12 20' is the addresses 0x10 to 0x12 and 0x20."""
    ends = [[int(end, 16) for end in part.split("-")] for part in text.split()]
    return {address for part in ends for address in range(part[0], part[-1] + 1)}


PANEL = spans(
    "10-11 20-3F 78-7D 86-8B A8-BB C8-DD E8-F7 108-10F 118-11D 128 12A-130"
    " 138-13F 148-14D 158 15A-160"
)
WRITABLE = {
    "azhk_3122_panel": PANEL,
    "azhk_3122_wall": PANEL | spans("12 40-5F"),
    "azhk_3130": spans("7 C4-DF"),
    "ph_4101": spans("7 76-79 7F-8B 91-97 AB-B1"),
    "pkc_1111": spans("5 7-14 7A-84 88-8F 91-95"),
    "disk_250m": spans("8-38 3C-3D 9C-9D 1AB 1AD"),
}


def values_to_try(state):
    if state.domain == "switch":
        return [state.state == "off", state.state == "on"]
    if state.domain == "select":
        return state.attributes["options"]
    low, high = state.attributes["min"], state.attributes["max"]
    return [low, high, *([1.1] if state.attributes["step"] < 1 and low < 1.1 < high else [])]


@pytest.mark.parametrize("build", EVERY_BUILD)
async def test_every_control(rig, all_entities, build, snapshot):
    instrument = await rig.start(EVERY_BUILD[build](), baudrate=9600)
    rows = []
    for key, entry in sorted(rig.entries(instrument).items()):
        if entry.domain not in ("number", "select", "switch") or key == "program_choice":
            continue
        if (build, key) in PREPARE:
            await rig.set(instrument, *PREPARE[build, key])
        for value in values_to_try(rig.get(instrument, key)):
            already = len(instrument.writes)
            await rig.set(instrument, key, value)
            state = rig.state(instrument, key)
            if entry.domain == "number":
                assert float(state) == value, key
            else:
                assert state == {True: "on", False: "off"}.get(value, value), key
            for function, address, words in instrument.writes[already:]:
                stored = [instrument.holding[address + index] for index in range(len(words))]
                assert stored == list(words), key
                if len(words) == 2:
                    assert instrument.get_float(address) == pytest.approx(value), key
                rows.append(f"{key}={value} f{function} {address:X}h {bytes_of(words)}")

    written = {at + index for _, at, words in instrument.writes for index in range(len(words))}
    assert written == WRITABLE[build]
    assert written.isdisjoint(LINE_AND_LOCKS)
    assert "\n".join(rows) == snapshot
    if isinstance(instrument, Disk250M):
        assert not instrument.invalid_writes
        assert not instrument.passwords_read
        assert not instrument.firmware_bits_violated


def bytes_of(words):
    return "".join(f"{word:04X}" for word in words)
