"""Raise and withdraw repair issues."""

import re
from collections.abc import Awaitable, Callable

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN

# An underscore inside a word is plain text already, and file names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<>&~|]|(?<![^\W_])_|_(?![^\W_])")


def as_text(value: object) -> str:
    """Text from a user or an instrument, safe to put into Markdown."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(str(value).split()))


def issue_ids(hass: HomeAssistant) -> list[str]:
    return [issue_id for domain, issue_id in ir.async_get(hass).issues if domain == DOMAIN]


def withdraw_about(hass: HomeAssistant, part_of_the_id: str) -> None:
    for issue_id in issue_ids(hass):
        if f"-{part_of_the_id}-" in f"-{issue_id}-":
            ir.async_delete_issue(hass, DOMAIN, issue_id)


type Fix = Callable[[], Awaitable[None]]


class Issues:
    """One owner's repair issues. A *slot* is the end of an issue id, and holds one issue."""

    def __init__(self, hass: HomeAssistant, owner: str) -> None:
        self._hass = hass
        self._owner = owner
        self._raised: set[str] = set()
        self.fixes: dict[str, Fix] = {}
        """By slot: what happens when the user confirms the repair."""

    @callback
    def report(
        self,
        slot: str,
        key: str,
        /,
        *,
        severity: ir.IssueSeverity = ir.IssueSeverity.ERROR,
        fix: Fix | None = None,
        persistent: bool = False,
        **details: object,
    ) -> None:
        self.fixes.pop(slot, None)
        if fix:
            self.fixes[slot] = fix
        if not persistent:
            self._raised.add(slot)
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            f"{self._owner}-{slot}",
            data={"entry_id": self._owner},
            is_fixable=fix is not None,
            is_persistent=persistent,
            severity=severity,
            translation_key=key,
            translation_placeholders={name: as_text(value) for name, value in details.items()},
        )

    @callback
    def withdraw(self, slot: str) -> None:
        self._raised.discard(slot)
        self.fixes.pop(slot, None)
        ir.async_delete_issue(self._hass, DOMAIN, f"{self._owner}-{slot}")

    @callback
    def forget_fixes(self, owner: str) -> None:
        """They are bound to an instrument that has been replaced or removed."""
        self.fixes = {slot: fix for slot, fix in self.fixes.items() if owner not in slot}

    @callback
    def withdraw_all(self) -> None:
        for slot in list(self._raised):
            self.withdraw(slot)
