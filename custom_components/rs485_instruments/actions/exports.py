"""What the actions that save a CSV file have in common."""

from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from functools import partial
from typing import Any

import probatio
from homeassistant.components.http.auth import async_sign_path
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv

from ..chart_recorder import export
from ..support import files
from ..support.messages import async_words

DECIMAL_COMMA: dict[Any, Any] = {probatio.Optional("decimal_comma"): cv.boolean}

_LINK_LIFETIME = timedelta(minutes=5)


async def save_csv(
    call: ServiceCall, title: str, rows: Callable[[Mapping[str, str]], Iterable[export.Row]]
) -> dict[str, Any]:
    """`rows` is given the translated headings."""
    hass = call.hass
    comma = call.data.get("decimal_comma", not hass.config.language.startswith("en"))
    save = partial(export.save, files.folder(hass, export.FOLDER), title, decimal_comma=comma)
    name = await hass.async_add_executor_job(save, rows(await async_words(hass)))
    url = export.ExportView.url.format(name=name)
    # A link cannot carry an auth header, so give the calling user a short-lived signed one.
    link = async_sign_path(hass, url, _LINK_LIFETIME) if call.context.user_id else None
    return {"file": name, "url": url, "link": link}
