"""Which backups there are, and whose. Everything here blocks."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from homeassistant.util import dt as dt_util

from ..registers.document import FileError, decode_text, parse
from ..support import files
from .storage import AUTOMATIC

_OUR_NAME = re.compile(rf"{AUTOMATIC}_.*?(\d{{4}}-\d\d-\d\d_\d{{6}}(?:_\d+)?)\.yaml")


class SavedBackup(NamedTuple):
    name: str
    """The file's path inside the backups' folder, which is how the actions name it."""
    model: str
    instrument: str
    """The instrument's name when the backup was taken."""
    owner: str | None
    """The instrument's subentry id. Older backups have none."""
    created: datetime
    taken_before: str | None

    @property
    def is_automatic(self) -> bool:
        return "/" in self.name


def automatic_paths(folder: Path) -> list[Path]:
    """In one instrument's folder, the files that we named, oldest first."""
    dated = ((_OUR_NAME.fullmatch(path.name), path) for path in folder.glob("*"))
    return [path for _, path in sorted((found[1], path) for found, path in dated if found)]


def newest_automatic(folder: Path) -> SavedBackup | None:
    """Ignores a backup dated in the future, which a wrong clock can leave behind."""
    now, found = dt_util.utcnow(), map(describe, reversed(automatic_paths(folder)))
    return next((each for each in found if each and each.created <= now), None)


def of_model(folder: Path, model_id: str, in_full: str) -> list[SavedBackup]:
    """Oldest first. Automatic ones: all of instrument `in_full`, the newest of each other."""
    found: list[SavedBackup | None] = [describe(path) for path in folder.glob("[!.]*")]
    for own in (folder / AUTOMATIC).glob("*"):
        is_chosen = own.name == in_full
        found += map(describe, automatic_paths(own)) if is_chosen else [newest_automatic(own)]
    return _by_age(each for each in found if each and each.model == model_id)


def describe(path: Path) -> SavedBackup | None:
    """None if the file is not a backup."""
    with suppress(OSError):
        if path.is_file() and not path.is_symlink():
            return _describe(path, (stat := path.stat()).st_mtime, stat.st_size)
    return None


def _by_age(backups: Iterable[SavedBackup]) -> list[SavedBackup]:
    return sorted(backups, key=lambda each: (each.created, each.name))


@lru_cache(maxsize=4096)
def _describe(path: Path, modified: float, size: int) -> SavedBackup | None:
    try:
        root = parse(decode_text(files.read(path)))
    except FileError:
        return None
    items = root.items() if isinstance(root, dict) else ()
    facts = {key.lower(): value[:100] for key, value in items if isinstance(value, str)}
    if "model" not in facts:
        return None
    created = dt_util.utc_from_timestamp(modified)
    with suppress(ValueError, OverflowError):
        created = dt_util.as_utc(datetime.fromisoformat(facts.get("created", "")))
    name, owner = path.name, facts.get("instrument_id")
    if path.parent.parent.name == AUTOMATIC:
        name, owner = f"{AUTOMATIC}/{path.parent.name}/{name}", path.parent.name
    return SavedBackup(
        name,
        facts["model"],
        facts.get("instrument") or path.stem,
        owner,
        created,
        facts.get("taken_before"),
    )
