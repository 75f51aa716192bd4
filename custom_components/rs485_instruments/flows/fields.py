"""Form fields that several dialogs share."""

from collections.abc import Iterable, Mapping
from typing import Any

import probatio
from homeassistant.helpers.selector import (
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)

from ..bus import Refused
from ..errors import Failure


def form_errors(failure: Failure | None) -> dict[str, str]:
    if failure is None:
        return {}
    return {"base": "refused" if isinstance(failure, Refused) else failure.key}


class _WholeNumberSelector(NumberSelector):
    def __call__(self, data: Any) -> int:
        if not (value := float(super().__call__(data))).is_integer():
            raise probatio.Invalid("expected a whole number")
        return int(value)


class _ChoiceSelector(SelectSelector):
    """Also takes 9600 for "9600", as scripts send it."""

    def __call__(self, data: Any) -> Any:
        return super().__call__(str(data))


def whole_number(low: int, high: int, unit: str | None = None) -> NumberSelector:
    config = NumberSelectorConfig(min=low, max=high, step=1, mode=NumberSelectorMode.BOX)
    if unit:
        config["unit_of_measurement"] = unit
    return _WholeNumberSelector(config)


def seconds(low: float, high: float, step: float) -> NumberSelector:
    return NumberSelector(
        NumberSelectorConfig(
            min=low, max=high, step=step, unit_of_measurement="s", mode=NumberSelectorMode.BOX
        )
    )


def dropdown(
    options: Iterable[object] | Mapping[str, str],
    translation_key: str | None = None,
    *,
    custom: bool = False,
) -> SelectSelector:
    """A list of values, or of values and their labels."""
    labels = options if isinstance(options, Mapping) else {str(o): str(o) for o in options}
    config = SelectSelectorConfig(
        options=[SelectOptionDict(value=value, label=label) for value, label in labels.items()],
        mode=SelectSelectorMode.DROPDOWN,
    )
    if custom:
        config["custom_value"] = True
    if translation_key:
        config["translation_key"] = translation_key
    return _ChoiceSelector(config)


SCAN_INTERVAL = whole_number(1, 3600, "s")


type FormInput = dict[str, Any] | None
"""None until the form has been sent."""
