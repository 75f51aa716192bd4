"""Groups and secrets in a map, and the built-in maps as examples of the format."""

import json
from dataclasses import fields, replace

import pytest
import yaml

from custom_components.rs485_instruments.maps import built_in_models, starting_models
from custom_components.rs485_instruments.registers.document import FileError
from custom_components.rs485_instruments.registers.loading import load_map
from custom_components.rs485_instruments.registers.model import Group
from custom_components.rs485_instruments.support.units import check_classes
from tooling import COMPONENT, ROOT
from tooling.translations import LANGUAGES

GROUPED = (ROOT / "tests/formats/map-1-groups.yaml").read_text(encoding="utf-8")
FLAT = """\
registers:
  water_level: {table: input, address: 0, unit: cm}
  uptime: {address: 9}
  relay_N_delay: {address: 0x20, repeat: 2, stride: 8, write: 6, category: config, enabled: false}
  relay_N_setpoint: {address: 0x21, repeat: 2, stride: 8, write: 6, valid_when: {horn: on}}
  horn: {address: 0x30, type: bool, write: 6, category: config, enabled: false}
  licence: {address: 0x40, secret: true}
"""
every_built_in_map = pytest.mark.parametrize("model_id", built_in_models())


def load(text):
    return load_map("own", text.encode(), check=check_classes)


def built_in_text(model_id):
    return (COMPONENT / "maps" / f"{model_id}.yaml").read_text(encoding="utf-8")


def without_names(model):
    return {
        key: {each.name: getattr(field, each.name) for each in fields(field)}
        | {
            "meaning": replace(field.meaning, name=""),
            "cases": [(when, replace(meaning, name="")) for when, meaning in field.cases],
        }
        for key, field in model.fields.items()
    }


def test_shared_keys_mean_what_they_would_on_each_line():
    assert without_names(*load(GROUPED)) == without_names(*load(FLAT))


def test_model_lists_its_groups_in_file_order():
    relays = ("relay_1_delay", "relay_2_delay", "relay_1_setpoint", "relay_2_setpoint", "horn")
    assert load(GROUPED)[0].groups == (
        Group("tank_readings", "Tank readings", ("water_level", "uptime")),
        Group("relays", "Реле", relays),
    )
    assert load(FLAT)[0].groups == ()


def test_grouping_does_not_change_the_order_of_the_fields():
    a, b = "  a: {registers: {x: {address: 0}}}\n", "  b: {registers: {y: {address: 1}}}\n"
    for text in (a + b, b + a):
        assert list(load(f"groups:\n{text}")[0].fields) == ["x", "y"]


def test_build_without_a_groups_values_has_no_such_group():
    small, big = load(
        "builds: [small, big]\ngroups:\n"
        "  a: {registers: {x: {address: 0}}}\n"
        "  b: {registers: {y: {address: 1, builds: {small: absent}}}}\n"
    )
    assert [[group.key for group in each.groups] for each in (small, big)] == [["a"], ["a", "b"]]


def test_example_in_the_docs_loads():
    section = (ROOT / "docs/maps.md").read_text(encoding="utf-8").partition("## Groups")[2]
    (model,) = load(section.split("```")[1].removeprefix("yaml"))
    assert (model.groups[0].name, model.fields["relay_2_delay"].address) == ("Alarm relays", 0x28)


def mistake_in(text):
    with pytest.raises(FileError) as caught:
        load(text)
    details = dict(caught.value.details)
    place = int(details.pop("line")), details.pop("field")
    return caught.value.key, *place, " ".join(details.values())


HORN = "groups.relays.registers.horn"


@pytest.mark.parametrize(
    ("old", "new", "key", "line", "path", "hint"),
    [
        ("stride:", "strid:", "file_unknown_key", 12, "groups.relays.strid", "stride"),
        ("stride: 8", "write: 6", "file_unknown_key", 12, "groups.relays.write", "category"),
        ("repeat: 2", "repeat: 0", "file_expected_whole", 11, "groups.relays.repeat", "1000"),
        ("table: input", "repeat: 2", "map_repeat_needs_n", 5, "groups.tank_readings.repeat", ""),
        ("relays:", "Relays:", "map_bad_key", 9, "groups.Relays", "Relays"),
        ("type: bool", "type: boool", "file_unknown_value", 18, f"{HORN}.type", "bool"),
        ("address: 0x30, ", "", "file_missing_key", 18, HORN, "address"),
        ("0x30", "0x20", "map_overlap", 18, f"{HORN}.address", "relay_1_delay"),
        ("bool, write: 6", "bool", "map_keys_conflict", 18, f"{HORN}.category", "write"),
        ("uptime:", "horn:", "file_duplicate_key", 18, HORN, "8"),
        ("licence:", "horn:", "file_duplicate_key", 20, "registers.horn", "18"),
    ],
)
def test_mistake_in_a_group_names_its_place(old, new, key, line, path, hint):
    *found, details = mistake_in(GROUPED.replace(old, new))
    assert found == [key, line, path]
    assert hint in details


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name: x", ("file_missing_key", 1, "-", "registers")),
        ("groups: {}", ("file_empty_value", 1, "groups", "")),
        ("groups: [a]", ("file_expected_mapping", 1, "groups", "")),
        ("groups:\n  a: {name: x}", ("file_missing_key", 2, "groups.a", "registers")),
        ("groups:\n  a: {registers: {}}", ("file_empty_value", 2, "groups.a.registers", "")),
    ],
)
def test_map_or_group_without_values_is_refused(text, expected):
    assert mistake_in(text) == expected


@pytest.mark.parametrize(
    ("line", "secret"),
    [
        ("pin: {address: 0}", False),
        ("pin: {address: 0, secret: true}", True),
        ("meter_serial: {address: 0}", True),
        ("serial_speed: {address: 0, secret: false}", False),
    ],
)
def test_secret(line, secret):
    (field,) = load(f"registers:\n  {line}")[0].fields.values()
    assert field.secret is secret


@every_built_in_map
def test_copy_of_a_built_in_map_differs_only_in_names(model_id):
    copies, originals = load(built_in_text(model_id)), built_in_models()[model_id]
    assert list(map(without_names, copies)) == list(map(without_names, originals))


@every_built_in_map
def test_built_in_map_is_all_in_groups_and_has_no_aliases(model_id):
    for model in built_in_models()[model_id]:
        assert {key for group in model.groups for key in group.fields} == model.fields.keys()
    assert yaml.AliasEvent not in map(type, yaml.parse(built_in_text(model_id)))


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_built_in_group_has_a_title_and_none_is_left_over(language):
    common = json.loads((COMPONENT / "translations" / f"{language}.json").read_bytes())["common"]
    models = [
        model for builds in (built_in_models() | starting_models()).values() for model in builds
    ]
    used = {group.name for model in models for group in model.groups}
    assert used == {key for key in common if key.startswith("group_")}
