"""The four Avtomatika instruments are as strict as their manuals."""

import pytest

from simulator import Azhk3122, Azhk3130, Ph4101, Pkc1111

from .talk import ask


def test_worked_example():
    meter = Ph4101()
    assert ask(meter, "03 00C8 0002") == "03 04 40 F4 28 F6"
    assert ask(meter, "04 00C8 0002") == "04 04 40 F4 28 F6"


@pytest.mark.parametrize(
    ("instrument", "blocks"),
    [
        (
            Azhk3122(),
            "0-2 10-12 20-5F 78-93 A8-BB C8-DD E8-F7 108-10F 118-11D 128-130 138-13F 148-14D"
            " 158-160 168-186",
        ),
        (
            Azhk3122(build="panel"),
            "0-2 10-11 20-3F 78-93 A8-BB C8-DD E8-F7 108-10F 118-11D 128-130 138-13F 148-14D"
            " 158-160 168-186",
        ),
        (Ph4101(), "0-2 6-7 50-55 60-67 76-79 7F-8B 91-97 AB-B1 C5-CF"),
        (Pkc1111(), "0-14 70-78 7A-84 88-95 A2-A4 AD-B6"),
        (Azhk3130(), "0-4 6-7 70-74 78-8F 98-BF C4-DF E1-E3 F0-F2 F6-FB"),
    ],
)
def test_exactly_the_listed_registers_can_be_read(instrument, blocks):
    limits = [[int(limit, 16) for limit in block.split("-")] for block in blocks.split()]
    listed = [address for first, last in limits for address in range(first, last + 1)]
    readable = [at for at in range(0x200) if ask(instrument, f"03 {at:04X} 0001") != "83 02"]
    assert readable == listed


@pytest.mark.parametrize(
    ("model", "request_pdu", "reply"),
    [
        (Ph4101, "03 0002 0005", "83 02"),
        (Ph4101, "01 0000 0001", "81 01"),
        (Ph4101, "06 00C7 0000", "86 02"),
        (Ph4101, "06 0050 0000", "86 02"),
        (Ph4101, "06 0076 4080", "86 01"),
        (Ph4101, "10 00AE 0001 02 0001", "90 01"),
        (Ph4101, "10 0076 0001 02 4080", "90 02"),
        (Ph4101, "10 0077 0002 04 4080 0000", "90 02"),
        (Ph4101, "10 0076 0004 08 4080 0000 4080 0000", "90 02"),
        (Ph4101, "10 0076 0002 04 41A0 0001", "90 03"),
        (Ph4101, "10 0076 0002 04 7FC0 0000", "90 03"),
        (Ph4101, "10 0091 0002 04 0001 0002", "90 03"),
        (Ph4101, "06 00AF 0000", "86 03"),
        (Ph4101, "06 0006 0003", "86 03"),
        (Azhk3122, "06 010F 0001", "86 01"),
        (Pkc1111, "06 008C 0005", "86 03"),
    ],
)
def test_refusal_changes_nothing(model, request_pdu, reply):
    instrument = model()
    assert ask(instrument, request_pdu) == reply
    assert instrument.holding == model().holding


def test_float_limit_itself_is_accepted():
    transmitter = Azhk3130()
    assert ask(transmitter, "10 00D2 0002 04 411F FBE7") == "10 00 D2 00 02"
    assert transmitter.get_float(0xD2) == pytest.approx(9.999)
    assert transmitter.writes == [(16, 0xD2, (0x411F, 0xFBE7))]


def test_ascii_reads_at_most_61_registers():
    transmitter = Azhk3130(framing="ascii")
    transmitter.holding.update(dict.fromkeys(range(0x70, 0xC0), 0))
    assert ask(transmitter, "03 0070 003D").startswith("03 7A")
    assert ask(transmitter, "03 0070 003E") == "83 03"


def test_older_firmware():
    meter = Pkc1111()
    meter.refused = {0x8F}
    meter.refuse_service_reads = True
    assert ask(meter, "03 008E 0002") == ask(meter, "03 00AF 0008") == "83 02"
    assert ask(meter, "06 008F 0001") == "86 02"


@pytest.mark.parametrize(("how", "reply"), [("exception", "86 04"), ("ignore", "06 00 07 00 02")])
def test_locked_write(how, reply):
    meter = Pkc1111()
    meter.locked_write = how
    ask(meter, "06 0006 0000")
    assert ask(meter, "06 0007 0002") == reply
    assert meter.holding[7] == 1


def test_bus_cannot_grant_permissions():
    transmitter = Azhk3130()
    ask(transmitter, "06 0006 0008")
    ask(transmitter, "06 0006 000F")
    assert transmitter.holding[6] == 8


def test_slow_and_deaf_memory(freezer):
    meter = Ph4101()
    meter.write_delay = 60
    ask(meter, "06 00AC 0009")
    assert meter.holding[0xAC] == 5
    freezer.tick(61)
    assert meter.holding[0xAC] == 9
    meter.write_delay, meter.ignore_writes = 0, True
    assert ask(meter, "06 00AC 0001") == "06 00 AC 00 01"
    assert meter.holding[0xAC] == 9


def test_broadcast_changes_the_speed_but_not_the_address():
    meter = Ph4101()
    assert ask(meter, "10 0000 0003 06 0004 0002 0009", address=0) is None
    assert (meter.baudrate, meter.parity, meter.address) == (19200, "even", 1)


def test_mode_change_can_strand_a_code_until_a_factory_reset():
    meter = Pkc1111(address=7)
    for write in ("06 0084 0004", "06 008C 000C", "06 0084 0003"):
        ask(meter, write)
    assert not meter.settings_valid
    ask(meter, "06 0090 0000")
    assert meter.holding == Pkc1111(address=7).holding
    assert meter.factory_resets == 1


def test_identity_is_koi8():
    assert ask(Pkc1111(), "11").startswith("11 14 44 FF F0 EB E3 2D 31 31 31 31")


def test_counters_and_event_log():
    meter = Ph4101()
    assert ask(meter, "08 0000 1234") == "08 00 00 12 34"
    ask(meter, "03 0003 0001")
    ask(meter, "06 0007 0001", address=0)
    assert ask(meter, "0B") == "0B FF FF 00 01"
    assert ask(meter, "0C") == "0C 0E FF FF 00 01 00 05 80 40 80 C0 41 80 40 80"
    counters = [ask(meter, f"08 {sub:04X} 0000")[-2:] for sub in range(11, 19)]
    assert counters == ["04", "00", "01", "09", "01", "00", "00", "00"]
    ask(meter, "08 000A 0000")
    assert ask(meter, "08 000B 0000") == "08 00 0B 00 00"
    assert ask(meter, "08 0005 0000") == "88 01"


def test_listen_only():
    meter = Ph4101()
    for request in ("08 0004 0000", "06 0007 0001", "08 0001 0000"):
        assert ask(meter, request) is None
    assert ask(meter, "03 0007 0001") == "03 02 00 00"


def test_relay_waits_for_its_delay_and_only_while_moving():
    analyser = Azhk3122()
    analyser.set_float(0x24, -50)
    analyser.holding[0x22] = 10
    analyser.tick(60)
    assert analyser.get_float(0x16D) == 12.5
    analyser.moving = True
    analyser.tick(9)
    assert analyser.holding[0x17F] & 1 == 0
    analyser.tick(1)
    assert analyser.holding[0x17F] & 1 == 1
    assert analyser.get_float(0x183) == pytest.approx(4 + 16 * analyser.get_float(0x16D) / 50)


def test_relay_reacts_to_a_fault():
    meter = Pkc1111()
    meter.moving = True
    meter.holding.update({0xAF: 3, 0x0F: 1})
    meter.tick(1)
    assert meter.holding[0xB6] == 0b10
