"""Change the user's map files without losing what they held. Everything here blocks."""

import hashlib
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ...errors import Failure, Rejected
from ...registers.document import FileError, Section, decode_text, parse
from ...registers.loading import load_map
from ...registers.model import Model
from ...registers.schema import VERSION
from ...runtime.map_library import MOST_FILES, MapFolder
from ...support import files
from ...support.units import check_classes
from .draft import in_flow_style, keys_for

PREVIOUS = "previous"
"""Inside it, each map has a folder of its earlier versions."""
_KEPT = 20
_EMPTY_SECTION = re.compile(r"^registers:[ \t]*\{[ \t]*\}", re.MULTILINE)


def check_name(name: str) -> None:
    if not re.fullmatch(r"\w[\w-]{0,59}", name):
        raise Rejected("import_bad_name")


def as_bytes(text: str) -> bytes:
    return text.encode(errors="replace")


def load_text(text: str) -> Model:
    """Load a map's text, and return its first build. Raises `FileError`."""
    return load_map("", as_bytes(text), check=check_classes)[0]


def path_among(paths: Iterable[Path], name: str) -> Path | None:
    """The map's file. If two have its name, the first, as in the loader."""
    return next((path for path in paths if path.stem == name), None)


def revision(data: bytes) -> str:
    """A hash of the content, to tell whether a file has changed since it was opened."""
    return hashlib.sha256(data).hexdigest()


def versions(folder: MapFolder, name: str) -> list[Path]:
    """Newest first."""
    own = (path for path in (folder.path / PREVIOUS).glob("*") if path.name == name)
    found = (path for each in own for path in each.glob("*.yaml") if not path.is_symlink())
    return sorted(found, key=lambda path: (path.stat().st_mtime_ns, path.name), reverse=True)


def create(folder: MapFolder, texts: Mapping[str, str], reserved: Collection[str]) -> None:
    """Save all of these new maps or none, and never overwrite a file."""
    paths, written = folder.paths(), []
    if len(paths) + len(texts) > MOST_FILES:
        raise Rejected("map_too_many_files", limit=MOST_FILES)
    taken = {name.lower() for name in (*reserved, *(path.stem for path in paths))}
    try:
        for name, text in texts.items():
            path = folder.path / f"{name}.yaml"
            if name.lower() in taken or not files.create(path, as_bytes(text)):
                raise Rejected("import_name_taken", map=name)
            written.append(path)
    except Exception:
        for path in written:
            path.unlink()
        raise


def save(
    folder: MapFolder, name: str, text: str, opened: str | None, reserved: Collection[str]
) -> str:
    """`opened` is the revision that was edited, or None for a new map. Returns the new one."""
    load_text(text)
    data, path = as_bytes(text), path_among(folder.paths(), name) if opened else None
    if path is None:
        check_name(name)
        create(folder, {name: text}, reserved)
    elif (before := files.read(path)) != data:
        if revision(before) != opened:
            raise Rejected("map_changed_meanwhile")
        _keep(folder, name, before)
        files.create(path, data, replace=True)
    return revision(data)


def delete(path: Path) -> None:
    """Delete a map, keeping its file among the earlier versions."""
    earlier = path.parent / PREVIOUS / path.stem
    kept = earlier / files.create_dated(earlier, path.stem, ".yaml", b"")
    try:
        path.replace(kept)  # moved, not copied, since it may be larger than we would read
    except OSError as error:
        with suppress(OSError):
            kept.unlink()
        raise Failure("file_not_written", folder=path.parent, cause=error.strerror) from error


def _keep(folder: MapFolder, name: str, data: bytes) -> None:
    files.create_dated(folder.path / PREVIOUS / name, name, ".yaml", data)
    for old in versions(folder, name)[_KEPT:]:
        with suppress(OSError):
            old.unlink()


def with_register(text: str, spec: Mapping[str, object]) -> str:
    """The text with one more line under `registers`, and its comments and layout as they were."""
    text = _EMPTY_SECTION.sub("registers:", text).rstrip()
    root = parse(decode_text(as_bytes(text)))
    if not root:
        return with_register(f"{text}\nversion: {VERSION}\nregisters:".lstrip(), spec)
    if not isinstance(root, Section):
        raise FileError("file_expected_mapping")
    if "registers" not in root:
        return with_register(f"{text}\nregisters:", spec)
    lines, start = text.split("\n"), root.lines["registers"]
    end = min((line for line in root.lines.values() if line > start), default=len(lines) + 1) - 1
    filled = [at for at in range(start, end) if lines[at].strip()[:1] not in ("", "#")]
    indent = re.split(r"\S", lines[filled[0]])[0] if filled else "  "
    defaults = {"table": "holding", "byte_order": "ABCD", "type": "uint16"} | {
        key: root[key] for key in ("table", "byte_order") if key in root
    }
    own = {key: value for key, value in spec.items() if value not in (None, defaults.get(key))}
    line = f"{indent}{_free_key(str(spec['name']), text)}: {in_flow_style(own)}"
    lines.insert(filled[-1] + 1 if filled else start, line)
    load_text(result := "\n".join([*lines, ""]))
    return result


def _free_key(name: str, text: str) -> str:
    return next(key for key in keys_for(name) if not re.search(rf"^\s+{key}:", text, re.MULTILINE))
