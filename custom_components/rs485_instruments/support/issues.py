"""Raise and withdraw repair issues."""

import re

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN

# An underscore inside a word is plain text already, and file names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<>&~|]|(?<![^\W_])_|_(?![^\W_])")


def as_text(value: object) -> str:
    """Text from a user or an instrument, safe to put into Markdown."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(str(value).split()))


class Issues:
    """One owner's repair issues. A *slot* is the end of an issue id, and holds one issue."""

    def __init__(self, hass: HomeAssistant, owner: str) -> None:
        self._hass = hass
        self._owner = owner
        self._raised: set[str] = set()

    @callback
    def report(
        self,
        slot: str,
        key: str,
        /,
        *,
        severity: ir.IssueSeverity = ir.IssueSeverity.ERROR,
        fix: dict[str, str | int | float | None] | None = None,
        persistent: bool = False,
        **details: object,
    ) -> None:
        """`fix` is the data for the flow that repairs it, where there is one."""
        if not persistent:
            self._raised.add(slot)
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            f"{self._owner}-{slot}",
            data=fix,
            is_fixable=fix is not None,
            is_persistent=persistent,
            severity=severity,
            translation_key=key,
            translation_placeholders={name: as_text(value) for name, value in details.items()},
        )

    @callback
    def withdraw(self, slot: str) -> None:
        self._raised.discard(slot)
        ir.async_delete_issue(self._hass, DOMAIN, f"{self._owner}-{slot}")

    @callback
    def withdraw_all(self) -> None:
        for slot in list(self._raised):
            self.withdraw(slot)
