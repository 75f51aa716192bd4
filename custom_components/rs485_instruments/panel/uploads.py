"""A file from the browser, with the limits that a file in the folder has."""

import base64
from typing import Any

import probatio

from ..registers.document import MOST_BYTES, FileError
from .commands import PanelRequest

UPLOAD: dict[Any, Any] = {probatio.Required("content"): str}
"""The content is Base64, so that the server can detect the file's text encoding."""


def uploaded(request: PanelRequest) -> bytes:
    """Cut just past the limit, like a file that is read from disk."""
    try:
        return base64.b64decode(request.data["content"][: (MOST_BYTES // 3 + 1) * 4], validate=True)
    except ValueError:
        raise FileError("file_encoding") from None
