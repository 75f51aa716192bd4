"""Maps as people save them, and each mistake by name."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from custom_components.rs485_instruments.registers import schema
from custom_components.rs485_instruments.registers.document import FileError
from custom_components.rs485_instruments.registers.loading import load_map
from custom_components.rs485_instruments.support.units import check_classes

CLEAN = """\
registers:
  level:
    name: Уровень в баке
    address: 363
    type: float32
    unit: °C
  pump: {address: 10, write: 6, options: {0: off, 1: on, 2: no, 3: null}}
"""


def load(text):
    data = text if isinstance(text, bytes) else text.encode()
    (model,) = load_map("own", data, check=check_classes)
    return {key: (f.address, f.codec, f.meaning, f.kind) for key, f in model.fields.items()}


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.encode("cp1251"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("  ", "\xa0\xa0") + "\x1a",
        CLEAN.replace("float32", "Float32"),
        CLEAN.replace("float32", "FLOAT"),
        CLEAN.replace("363", "0x16B"),
        CLEAN.replace("363", "016Bh"),
        CLEAN.replace("363", "'016Вh'"),  # with a Cyrillic letter, as copied from a manual
        "---\n" + CLEAN + "---\n",
        CLEAN.replace("float32", "REAL"),
        CLEAN.replace("type:", "data_type:").replace("unit:", "unit_of_measurement:"),
        CLEAN.replace("address:", "Address:").replace("registers:", "REGISTERS:"),
        CLEAN.replace("write: 6", "write: 6, type: U16, table: Holding"),
    ],
    ids=range(19),
)
def test_file_reads_as_the_clean_one(saved):
    assert load(saved) == load(CLEAN)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("{address: 0007}", "{address: 7}"),
        ("{address: 1, scale: 0,1, offset: -2,5}", "{address: 1, scale: 0.1, offset: -2.5}"),
        ("\n    address: 1\n    scale: 0,001", "{address: 1, scale: 0.001}"),
        ("{address: 1, type: DINT}", "{address: 1, type: int32}"),
        ("{address: 1, type: S32}", "{address: 1, type: int32}"),
        ("{address: 1, type: word}", "{address: 1}"),
        ("{address: 1, input_type: discrete_input}", "{address: 1, table: discrete}"),
    ],
)
def test_what_can_mean_only_one_thing_is_read_so(written, meant):
    assert load(entries(f"a: {written}")) == load(entries(f"a: {meant}"))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "cp1251") for name in ("Uвх", "Tводы", "pH в баке", "м", "Т1", "°С", "Вход 1")),
        *((name, "utf-8") for name in ("Т1", "м3/ч", "Бак №2")),
        *((name, "cp1252") for name in ("Außentemperatur", "Öl", "Pompe à eau", "GRÖSSE", "m³/h")),
    ],
)
@pytest.mark.parametrize("comments", [0, 300])
def test_a_few_letters_are_enough_to_tell_the_encoding(name, encoding, comments):
    text = "# an English comment\n" * comments + entries(f"a: {{address: 1, name: {name}}}")
    assert load(text.encode(encoding))["a"][2].name == name


def test_name_may_hold_any_visible_text():
    name = "Оператор 👩\u200d🔬"
    assert load(CLEAN.replace("Уровень в баке", name))["level"][2].name == name


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("type: float32, no_value: 9.9e37", (0x7E94, 0xF56A)),
        ("type: float32, no_value: 3.4028235e38", (0x7F7F, 0xFFFF)),
        ("type: float32, no_value: 0x7F7FFFFF", (0x7F7F, 0xFFFF)),
        ("no_value: -1", (0xFFFF,)),
        ("type: int16, no_value: 0x8000", (0x8000,)),
    ],
)
def test_no_value_marker(keys, words):
    codec = load(entries(f"a: {{address: 0, {keys}}}"))["a"][1]
    assert (codec.decode(words), codec.decode([0] * len(words))) == (None, 0)


def test_position_under_numbers_is_taken_as_given():
    fields = load(entries("r_N: {address: 0, repeat: 4, numbers: {3-4: {address: 8}}}"))
    assert [fields[f"r_{n}"][0] for n in (1, 2, 3, 4)] == [0, 1, 8, 9]


def test_yaml_words_are_names():
    assert load(CLEAN)["pump"][2].options == {0: "off", 1: "on", 2: "no", 3: "null"}


def test_map_of_format_1_loads():
    fields = load((Path(__file__).parents[1] / "formats/map-1.yaml").read_bytes())
    assert (len(fields), fields["relay_8"][0], fields["relay_8"][2].name) == (20, 7, "Relay 8")


def entries(*lines):
    return "registers:\n" + "".join(f"  {line}\n" for line in lines)


BOMB = "anchors:\n  - &a0 [x, x]\n" + "".join(
    f"  - &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)
MISTAKES = [
    (entries("a:", "  adress: 1"), "file_unknown_key", 3, "address"),
    (entries("a: {address: 1, type: flaot32}"), "file_unknown_value", 2, "float32"),
    (entries("a: {type: int16}"), "file_missing_key", 2, "address"),
    (entries("a: {address: 010}"), "file_leading_zero", 2, "0x010"),
    (entries("a: {address: 1:30}"), "file_expected_number", 2, "1:30"),
    (entries("a:", "  address: 1", "  scale: 1,000"), "file_expected_number", 4, "1,000"),
    (entries("a: {address: 1E00}"), "file_bare_hex", 2, "0x1E00"),
    (entries("a: {address: 00c5}"), "file_bare_hex", 2, "0x00C5"),
    (entries("a: {address: 1,5}"), "file_expected_whole", 2, "1,5"),
    (entries("a: {address: 1, type: INT}"), "file_unknown_value", 2, "int16, int32"),
    (entries("a: {\N{CYRILLIC SMALL LETTER A}ddress: 1}"), "file_lookalike_key", 2, "address"),
    (entries("a: {address: 1, swap: word}"), "file_unknown_key", 2, "byte_order"),
    (entries("a: {address: 1, Address: 2}"), "file_unknown_key", 2, "address"),
    (entries("a: {address: 1, unit: MPa, device_class: pressure}"), "map_unit_misfit", 2, "kPa"),
    (entries("a: {address: 1, interval: 0.1}"), "file_expected_between", 2, "1"),
    (entries("a: {address: 1, interval: 5, poll: live}"), "map_keys_conflict", 2, "interval"),
    (entries("a: {address: 1, write: 6, write_delay: 60}"), "file_expected_between", 2, "25"),
    (entries("a: {address: 1, verify: false}"), "file_missing_key", 2, "write"),
    (entries("a: {address: 1, bit: 1, write: 6, verify: no}"), "map_keys_conflict", 2, "verify"),
    (entries("a: {address: 1, press: 70000}"), "file_expected_between", 2, "65535"),
    (entries("a: {address: 1, press: 0.5}"), "map_keys_conflict", 2, "scale"),
    (entries("a: {address: 1, table: input, press: 1}"), "map_keys_conflict", 2, "input"),
    (entries("a: {address: 1, write: 6, round: 1}"), "map_keys_conflict", 2, "write"),
    (entries("a: {address: 1, clamp_min: 2, clamp_max: 1}"), "map_keys_conflict", 2, "clamp_max"),
    (entries("a: {address: 1, exponent_from: a}"), "map_cycle", 2, "a → a"),
    (
        entries("a: {address: 1, decimals_from: b}", "b: {address: 2, bit: 0}"),
        "map_needs_number",
        2,
        "b",
    ),
    ("blocks: {holding: [0-3, 3-4]}\n" + entries("a: {address: 1}"), "map_blocks_overlap", 1, ""),
    (
        "blocks: {holding: 0-3}\nnever_read: {holding: 3}\n" + entries("a: {address: 1}"),
        "map_keys_conflict",
        1,
        "never_read",
    ),
    ("max_read: 1\n" + entries("a: {address: 1, type: int32}"), "map_keys_conflict", 3, "max_read"),
    ("blocks: {holding: 0-200}\n" + entries("a: {address: 1}"), "map_block_too_long", 1, "125"),
    (
        "blocks: {holding: 0-1}\n" + entries("a: {address: 1, type: int32}"),
        "map_keys_conflict",
        3,
        "blocks",
    ),
    (entries("a: {address: 1, scale: .nan}"), "file_expected_number", 2, ""),
    (entries("a: {address: 1, scale: 0}"), "map_zero_scale", 2, ""),
    (entries("a: {address: 70000}"), "file_expected_whole", 2, "65535"),
    (entries("a: {address: 65535, type: int32}"), "file_expected_whole", 2, "65534"),
    (entries("a: {address: 1, bit: 16}"), "file_expected_whole", 2, "15"),
    (entries("a: {address: 1, bits: 0-1, on_value: 4}"), "file_expected_whole", 2, "3"),
    (entries("a: {address: 1, byte: lo, options: {256: x}}"), "file_expected_whole", 2, "255"),
    (entries("a: {address: 1, options: {1: x, 0x1: y}}"), "file_duplicate_key", 2, ""),
    (entries("a: {address: 1, options: {}}"), "file_empty_value", 2, ""),
    (entries("a: {address: }"), "file_empty_value", 2, ""),
    (entries("a: {address: [1]}"), "file_expected_text", 2, ""),
    (entries("a: {address: 1}", "a: {address: 2}"), "file_duplicate_key", 3, "2"),
    (entries("a_N: {address: 1, repeat: 2}", "a_2: {address: 9}"), "file_duplicate_key", 3, "2"),
    (entries("a: {address: 1, type: int32}", "b: {address: 2}"), "map_overlap", 3, "a"),
    (
        entries("wide: {address: 1, type: int32, write: 16}", "b: {address: 1, write: 6}"),
        "map_overlap",
        3,
        "wide",
    ),
    (
        entries("a: {address: 1, write: 6}", "b: {address: 1, bit: 0, write: 6}"),
        "map_overlap",
        3,
        "a",
    ),
    (
        entries("a:", "  address: 1", "  unit: mwh", "  device_class: energy"),
        "map_unit_misfit",
        4,
        "kWh",
    ),
    (entries("a: {address: 1, device_class: temprature}"), "file_unknown_value", 2, "temperature"),
    (
        entries("a: {address: 1, unit: Wh, device_class: energy, state_class: measurement}"),
        "map_keys_conflict",
        2,
        "energy",
    ),
    (
        entries("a: {address: 1, options: {0: x}, device_class: power}"),
        "map_keys_conflict",
        2,
        "options",
    ),
    (entries("a: {address: 1, table: input, write: true}"), "map_keys_conflict", 2, "input"),
    (entries("a: {address: 1, type: float32, write: 6}"), "map_keys_conflict", 2, "float32"),
    (entries("a: {address: 1, table: coil, type: int16}"), "map_keys_conflict", 2, "coil"),
    (entries("a: {address: 1, min: 5, max: 1}"), "map_keys_conflict", 2, "max"),
    (entries("a: {address: 1, category: config}"), "map_keys_conflict", 2, "write"),
    (entries("a: {address: 1, type: string}"), "file_missing_key", 2, "length"),
    (entries("a: {address: 1, table: coil, on_value: 0xFF00}"), "file_expected_whole", 2, "1"),
    (entries("a: {address: 1, on_value: 1, off_value: 1}"), "map_keys_conflict", 2, "on_value"),
    (entries("a: {address: 1, scale: 0.1, no_value: 3276.7}"), "file_expected_whole", 2, "65535"),
    (
        entries(
            "a: {address: 1, options: {0: x}, write_to: b}",
            "b: {address: 2, options: {1: x}, write: 6}",
        ),
        "map_bad_write_to",
        2,
        "b",
    ),
    (entries("Pump: {address: 1}"), "map_bad_key", 2, "Pump"),
    (entries("a: {address: 1, repeat: 2}"), "map_repeat_needs_n", 2, ""),
    (
        entries("mode: {address: 1}", "a: {address: 2, valid_when: {mod: 1}}"),
        "map_unknown_name",
        3,
        "mode",
    ),
    (
        entries("m: {address: 1, options: {0: auto}}", "a: {address: 2, valid_when: {m: aut}}"),
        "file_unknown_value",
        3,
        "auto",
    ),
    (entries("a: {address: 1, quantity: q}"), "map_unknown_name", 2, "q"),
    (entries("a: {address: 1, quantity_from: q}"), "map_unknown_name", 2, "q"),
    (entries("a: {address: 1, builds: {big: absent}}"), "map_unknown_name", 2, "big"),
    (entries("a: {address: 1, valid_when: {a: 1}}"), "map_cycle", 2, "a → a"),
    (entries("a: {address: 1, write_to: b}", "b: {address: 2}"), "map_bad_write_to", 2, "b"),
    (entries("a: {address: 1, armed_by: b}", "b: {address: 2}"), "file_missing_key", 2, "disarmed"),
    (
        "never_read: {holding: 1-2}\n" + entries("a: {address: 1}"),
        "map_keys_conflict",
        3,
        "never_read",
    ),
    ("version: 2\nnew: 1\n", "file_too_new", 1, "2"),
    ("registers:\n\ta: 1", "file_syntax", 2, ""),
    ("a: 1\n---\nb: 2", "file_syntax", 3, ""),
    ("a: 1\nb: \x07", "file_syntax", 2, ""),
    ("a: &a [*a]", "file_syntax", 1, ""),
    ("", "file_expected_mapping", 1, ""),
    ("registers: {}", "file_empty_value", 1, ""),
    ("registers: !!python/object/apply:os.getcwd []", "file_tag", 1, "python"),
    (CLEAN.encode().replace(b"pump", b"pu\xffmp"), "file_encoding", 1, ""),
    (bytes(range(256)) + b"\0", "file_encoding", 1, ""),
    ("#" * 600_000, "file_too_large", 1, "512"),
    ("a: " + "[" * 100_000, "file_too_deep", 1, "20"),
    (BOMB, "file_too_many_values", 7, "100000"),
    (
        entries("a_N: {address: 0, repeat: 1000}", "b: {address: 5000}"),
        "map_too_many_fields",
        3,
        "1000",
    ),
]


@pytest.mark.parametrize(("text", "key", "line", "hint"), MISTAKES, ids=[m[1] for m in MISTAKES])
def test_mistake_is_named(text, key, line, hint):
    with pytest.raises(FileError) as caught:
        load(text)
    details = dict(caught.value.details)
    assert (caught.value.key, int(details.pop("line"))) == (key, line)
    assert hint in " ".join(details.values())


@pytest.mark.parametrize(
    ("text", "key", "path"),
    [
        ("new: 1\nversion: 2", "file_too_new", "version"),
        (entries("a: {address: x, adress: 1}"), "file_unknown_key", "registers.a.adress"),
        (entries("a: {address: x}", "b: {new: 1}"), "file_expected_number", "registers.a.address"),
        (entries("a: {scale: x}"), "file_expected_number", "registers.a.scale"),
        (entries("a: {options: {0x1: '', 1: y}}"), "file_empty_value", "registers.a.options.0x1"),
        (entries("a: {options: {1: x, 1h: ''}}"), "file_duplicate_key", "registers.a.options.1h"),
        (entries("a: {cases: {unit: V}}"), "file_missing_key", "registers.a.cases.0"),
        (entries("a: {builds: {b: {bt: 1}}}"), "file_unknown_key", "registers.a.builds.b.bt"),
        (entries("a: {builds: {b: gone}}"), "file_expected_mapping", "registers.a.builds.b"),
        ("readable: {Input: [1, x]}", "file_expected_number", "readable.Input.1"),
    ],
)
def test_first_mistake_is_reported_with_its_path_as_written(text, key, path):
    with pytest.raises(FileError) as caught:
        load(text)
    assert (caught.value.key, caught.value.details["field"]) == (key, path)


WORDS = "0 1 -1 2 6 16 0-3 1e99 0.5 a b a_N true absent coil input float32 string bool hi V config"
values = st.recursive(
    st.sampled_from(WORDS.split()),
    lambda inner: (
        st.lists(inner, max_size=2).map(lambda items: f"[{', '.join(items)}]")
        | st.tuples(st.sampled_from([*WORDS.split(), "when"]), inner).map(
            "{{{0[0]}: {0[1]}}}".format
        )
    ),
    max_leaves=2,
)
specs = st.dictionaries(st.sampled_from(sorted(schema._ENTRY)), values, max_size=2)


@given(st.dictionaries(st.sampled_from(["a", "b", "a_N"]), specs, min_size=1))
def test_any_map_loads_or_is_refused_by_name(fields):
    def flow(spec):
        return ", ".join(f"{key}: {value}" for key, value in spec.items())

    text = entries(
        *(
            f"{key}: {{{flow({'address': index * 9} | spec)}}}"
            for index, (key, spec) in enumerate(fields.items())
        )
    )
    try:
        outcome = len(load(text))
    except FileError as mistake:
        outcome = int(mistake.details["line"])
    assert outcome >= 1
