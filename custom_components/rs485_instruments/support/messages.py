"""Translated texts: the lower layers' failures as Home Assistant errors, and single words.

Where `language` is optional, it defaults to the system's.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.core import HomeAssistant, async_get_hass
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.translation import async_get_cached_translations, async_get_translations

from ..bus import NoReply, PortDown, Refused
from ..const import DOMAIN
from ..errors import Failure, Rejected


def as_error(failure: Failure, name: str) -> HomeAssistantError:
    """`name` is the entity, instrument, bus or file that the message is about."""
    kind = ServiceValidationError if isinstance(failure, Rejected) else HomeAssistantError
    return kind(
        translation_domain=DOMAIN,
        translation_key=failure.key,
        translation_placeholders={"name": name, **failure.details, "note": _note(failure)},
    )


@contextmanager
def translated(name: str, *, writes: bool = False) -> Iterator[None]:
    """With `writes`, a failure of the line also says whether the frame was sent."""
    try:
        yield
    except Failure as failure:
        if writes and not failure.note and isinstance(failure, NoReply | PortDown | Refused):
            failure.note = "was_sent" if failure.was_sent else "not_sent"
        raise as_error(failure, name) from failure


async def async_message(hass: HomeAssistant, error: HomeAssistantError) -> str:
    """One of our errors in the system's language, for where it is part of another text."""
    texts = await async_get_translations(hass, hass.config.language, "exceptions", [DOMAIN])
    text = texts[f"component.{DOMAIN}.exceptions.{error.translation_key}.message"]
    return text.format(**error.translation_placeholders or {})


async def async_words(hass: HomeAssistant, language: str | None = None) -> dict[str, str]:
    """The `common` texts, for pictures and files."""
    texts = await async_get_translations(hass, language or hass.config.language, "common", [DOMAIN])
    return {key.rpartition(".")[2]: text for key, text in texts.items()}


def reason_for(hass: HomeAssistant, failure: Failure, language: str | None = None) -> str:
    """A failure's message, without the name that it starts with."""
    text = cached_text(hass, "exceptions", f"{failure.key}.message", language) or failure.key
    return text.removeprefix("{name}: ").format(**failure.details, note=_note(failure, language))


def word(hass: HomeAssistant, key: str, language: str | None = None) -> str:
    return cached_text(hass, "common", key, language) or key


def _note(failure: Failure, language: str | None = None) -> str:
    keys = filter(None, (failure.note, failure.warning))
    return "".join(f" {word(async_get_hass(), key, language)}" for key in keys)


def cached_text(
    hass: HomeAssistant, category: str, key: str, language: str | None = None
) -> str | None:
    """A loaded text, or its English: right after a change of language only that is loaded."""
    for each in (language or hass.config.language, "en"):
        texts = async_get_cached_translations(hass, each, category, DOMAIN)
        if text := texts.get(f"component.{DOMAIN}.{category}.{key}"):
            return text
    return None
