"""How the monitor puts refusals, coils and the archive into words."""

import pytest

from simulator import Disk250M, ExceptionReply, GenericDevice, Pkc1111

from ..conftest import fails
from ..rig import until


@pytest.fixture
def monitor(connect):
    """Open the monitor, and return a function that waits for so many rows of a kind."""

    async def start():
        view = await (await connect()).subscribe("monitor", None)
        await view.until(bool)

        async def rows(count, is_wanted):
            def wanted():
                parts = (each.get("state", each.get("changes")) for each in view.events)
                return [row for part in parts for row in part["rows"] if is_wanted(row)]

            await until(lambda: len(wanted()) >= count)
            return wanted()

        return rows

    return start


async def test_a_refusal_is_explained_with_or_without_a_map(rig, monitor):
    meter = await rig.start(Pkc1111(1))
    rig.line.instruments.append(GenericDevice(9))
    rows = await monitor()
    rig.line.inject(ExceptionReply(3), function=16)
    with fails("refused_value"):
        await rig.set(meter, "relay_1_setpoint", 50)
    with fails("refused_register"):
        await rig.act("read_registers", device_address=9, address=0x300)
    [ours] = await rows(1, lambda row: row["is_write"])
    strangers, *_ = await rows(1, lambda row: "0300h" in row["what"])
    assert (ours["outcome"], ours["instrument"]) == ("refused", "Meter 1")
    assert "(code 0x03)" in ours["problem"]
    assert (strangers["outcome"], strangers["instrument"]) == ("refused", "")
    assert strangers["problem"].startswith("The instrument does not have a register")


@pytest.mark.parametrize("function", [5, 15])
async def test_a_written_coil_is_shown_by_name(rig, monitor, function):
    rig.put(
        "maps/board.yaml", f"registers: {{pump: {{table: coil, address: 3, write: {function}}}}}"
    )
    (board := GenericDevice(1)).coils[3] = False
    await rig.start(board, stored={"model": "board"})
    rows = await monitor()
    for state in (True, False):
        await rig.set(board, "pump", state)
    assert [(row["what"], row["values"]) for row in await rows(2, lambda row: row["is_write"])] == [
        ("Write coils 0003h", [["Pump", "on"]]),
        ("Write coils 0003h", [["Pump", "off"]]),
    ]


async def test_a_read_of_the_archive_is_named_and_has_no_values(rig, monitor):
    (recorder := Disk250M()).fill_archive(3, 60)
    await rig.start(recorder, options={"fill_history": False})
    rows = await monitor()
    await rig.act("read_archive", recorder, limit=1)
    [row] = await rows(1, lambda row: "archive" in row["what"])
    assert (row["what"], row["values"]) == ("Read a record of the archive (0010h–0015h)", [])
