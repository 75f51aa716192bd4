"""Check a field's device class, state class and unit against what Home Assistant allows."""

from collections.abc import Collection

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.button import ButtonDeviceClass
from homeassistant.components.number.const import NumberDeviceClass
from homeassistant.components.sensor.const import (
    DEVICE_CLASS_STATE_CLASSES,
    DEVICE_CLASS_UNITS,
    NON_NUMERIC_DEVICE_CLASSES,
    SensorDeviceClass,
)
from homeassistant.components.switch import SwitchDeviceClass

from ..registers.model import Field, Kind, Meaning
from ..registers.validation import InvalidValue, closest
from ..support.units import fitting_unit

_CLASSES: dict[Kind, Collection[str]] = {
    Kind.SENSOR: sorted(set(SensorDeviceClass) - NON_NUMERIC_DEVICE_CLASSES),
    Kind.NUMBER: sorted(set(NumberDeviceClass) & {*map(str, SensorDeviceClass)}),
    Kind.BINARY_SENSOR: list(BinarySensorDeviceClass),
    Kind.SWITCH: list(SwitchDeviceClass),
    Kind.BUTTON: list(ButtonDeviceClass),
}


def check_classes(field: Field) -> None:
    for meaning in field.meanings:
        if (name := meaning.device_class) is None:
            continue
        if meaning.options is not None or field.codec.type == "string":
            other = "type: string" if meaning.options is None else "options"
            raise InvalidValue("map_keys_conflict", "device_class", other=other)
        if name not in (classes := _CLASSES[field.kind]):
            raise InvalidValue(
                "file_unknown_value", "device_class", value=name, fix=closest(name, classes)
            )
        if field.kind in (Kind.SENSOR, Kind.NUMBER):
            _check_numeric(field, meaning, SensorDeviceClass(name))


def _check_numeric(field: Field, meaning: Meaning, device_class: SensorDeviceClass) -> None:
    units = DEVICE_CLASS_UNITS.get(device_class)
    if units is not None and fitting_unit(meaning.unit, device_class) not in units:
        raise InvalidValue(
            "map_unit_misfit",
            "unit",
            unit=meaning.unit or "—",
            device_class=device_class,
            fix=", ".join(sorted(str(unit or "—") for unit in units)),
        )
    possible = DEVICE_CLASS_STATE_CLASSES.get(device_class)
    if possible is not None and field.state_class not in (None, "none", *possible):
        raise InvalidValue(
            "map_keys_conflict", "state_class", other=f"device_class: {device_class}"
        )
