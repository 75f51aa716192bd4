"""Texts and numbers in the language of the person at the panel, which may not be the system's."""

import re
from typing import override

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import DOMAIN as CORE
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.translation import async_get_cached_translations, async_get_translations

from ..const import DOMAIN
from ..errors import Failure, Figure, Rejected
from ..polling.coordinator import InstrumentCoordinator
from ..registers.changes import Code
from ..registers.memory import Reading
from ..registers.model import Amount, Field, Group, Meaning, Model
from ..support import messages
from ..support.units import unit_and_class
from ..support.wording import ValueFormatter

LANGUAGES = ("en", "ru")
NOTHING = "—"
_TYPED_NUMBER = re.compile(r"[+-]?([0-9]{1,30}([.,][0-9]{0,30})?|[.,][0-9]{1,30})")
_THOUSANDS_GAP = re.compile(r"(?<=[0-9])\s(?=[0-9]{3}(?![0-9]))")


async def load_languages(hass: HomeAssistant) -> None:
    """Load both languages at set-up, so that no command waits for its texts."""
    for language in LANGUAGES:
        await async_get_translations(hass, language, "exceptions", [DOMAIN, CORE])


def typed_number(text: str) -> float:
    """A comma is always a decimal sign, and only a space may separate thousands."""
    plain = _THOUSANDS_GAP.sub("", text.strip()).replace("\N{MINUS SIGN}", "-")
    if not _TYPED_NUMBER.fullmatch(plain):
        raise Rejected("typed_no_number", value=text.strip()[:50])
    return float(plain.replace(",", "."))


def optional_number(text: str) -> float | None:
    return typed_number(text) if text.strip() else None


class UserLocale:
    def __init__(self, hass: HomeAssistant, language: str) -> None:
        self.hass = hass
        self.language = language if language in LANGUAGES else LANGUAGES[0]

    def word(self, key: str, /, **details: object) -> str:
        return messages.word(self.hass, key, self.language).format(**details)

    def text(self, category: str, key: str) -> str | None:
        return messages.cached_text(self.hass, category, key, self.language)

    def number(self, value: float, decimals: int | None = None) -> str:
        if decimals is not None:
            text = f"{value:z.{decimals}f}"
        else:
            text = str(value) if isinstance(value, int) else f"{value:z.10g}"
        return self.with_decimal_sign(text)

    def with_decimal_sign(self, number: str) -> str:
        return number if self.language == "en" else number.replace(".", ",")

    def about(self, coordinator: InstrumentCoordinator) -> PanelFormatter:
        return PanelFormatter(self, coordinator.subentry, coordinator.instrument.model)

    def reason(self, failure: Failure, words: PanelFormatter | None = None) -> str:
        copy = failure.copy()
        if words:
            words.translate_details(copy)
        return messages.reason_for(self.hass, copy, self.language)

    def in_advance(self, refusal: Rejected, words: PanelFormatter) -> str:
        """A refusal's text without "Nothing was sent", to show before the command is given."""
        return self.reason(refusal, words).replace(f" {self.word('not_sent')}", "")

    def error(
        self, error: HomeAssistantError, words: PanelFormatter | None = None
    ) -> dict[str, str]:
        """The message and, separately, the name of what it is about."""
        details = error.translation_placeholders or {}
        if isinstance(error.__cause__, Failure):
            text = self.reason(error.__cause__, words)
        else:
            domain, key = error.translation_domain or CORE, error.translation_key
            texts = async_get_cached_translations(self.hass, self.language, "exceptions", domain)
            known = texts.get(f"component.{domain}.exceptions.{key}.message")
            text = known.removeprefix("{name}: ").format(**details) if known else str(error)
        return {"message": text, "subject": details.get("name", "")}


class PanelFormatter(ValueFormatter):
    """The panel shows the instrument's own units, as its display and its backups do."""

    def __init__(self, locale: UserLocale, subentry: ConfigSubentry, model: Model) -> None:
        super().__init__(locale.hass, subentry, model, locale.language)
        self.locale = locale

    @override
    def name(self, field: Field, meaning: Meaning | None = None) -> str:
        if field.hidden and self._model.translated:
            text = self.locale.text("common", f"hidden_{field.meaning.name}")
            return text.format(n=field.number) if text else field.key
        return super().name(field, meaning)

    def unit(self, field: Field, meaning: Meaning) -> str:
        return unit_and_class(field, meaning, self._subentry.data)[0] or ""

    def title(self, group: Group) -> str:
        return self.locale.word(group.name) if self._model.translated else group.name

    def or_nothing(self, amount: Amount | None) -> str:
        return NOTHING if amount is None else self.amount(amount)

    def reading(self, field: Field, reading: Reading) -> str:
        value, meaning = reading
        return (
            NOTHING
            if meaning is None or value is None
            else self.amount(Amount(field, meaning, value))
        )

    def bare(self, amount: Amount) -> str:
        """The value without its unit. Only readings are rounded, as their map says."""
        field, meaning, value = amount
        if isinstance(value, Code):
            return self.locale.word("code", code=int(value))
        if isinstance(value, bool) and meaning.device_class == "problem":
            return self.locale.word("fault_present" if value else "fault_absent")
        if isinstance(value, bool | str):
            return super().amount(amount)
        decimals = meaning.precision
        if decimals is None:
            decimals = field.codec.shifted(meaning.exponent).decimals
        is_exact = field.writable or (isinstance(value, int) and not decimals)
        return self.locale.number(value, None if is_exact else decimals)

    @override
    def _text(self, subject: object) -> str:
        text = super()._text(subject)
        return self.locale.with_decimal_sign(text) if isinstance(subject, Figure | float) else text

    @override
    def _number(self, field: Field, meaning: Meaning, value: float) -> str:
        return f"{self.bare(Amount(field, meaning, value))} {self.unit(field, meaning)}".strip()
