"""The folder of the user's own maps."""

import logging
from collections.abc import Collection, Container
from pathlib import Path

from ..registers.document import FileError, decode_text, parse
from ..registers.loading import load_map
from ..registers.model import Model
from ..support import files
from .classes import check_classes

_LOGGER = logging.getLogger(__name__)

FOLDER = "maps"
MOST_FILES = 200


class MapFolder:
    """Its methods do file I/O, so run them in the executor."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._loaded: dict[Path, tuple[bytes, tuple[Model, ...]]] = {}
        self._mistakes: dict[str, FileError] = {}

    def paths(self) -> list[Path]:
        return sorted(
            path
            for path in self.path.glob("[!.]*")
            if path.suffix.lower() in (".yaml", ".yml") and path.is_file()
        )

    def load(
        self, reserved: Collection[str], only: Container[str] | None = None
    ) -> tuple[dict[str, tuple[Model, ...]], dict[str, FileError]]:
        """The models by id, and the mistakes by file name. An unchanged map keeps its models.

        With `only`, all other maps stay as they were loaded, whatever their files hold by now.
        """

        def is_read(path: Path) -> bool:
            return only is None or path.stem in only

        before = self._loaded
        self._loaded = {path: each for path, each in before.items() if not is_read(path)}
        mistakes = {name: each for name, each in self._mistakes.items() if not is_read(Path(name))}
        models = {path.stem: builds for path, (_, builds) in self._loaded.items()}
        for index, path in enumerate(self.paths()):
            if not is_read(path):
                continue
            try:
                if index >= MOST_FILES:
                    mistakes[path.name] = FileError("map_too_many_files", limit=MOST_FILES)
                    break
                if path.stem in reserved or path.stem in models:
                    raise FileError("map_name_taken")
                data = files.read(path)
                if path in before and _says_the_same(before[path][0], data):
                    self._loaded[path] = before[path]
                else:
                    self._loaded[path] = data, load_map(path.stem, data, check=check_classes)
                models[path.stem] = self._loaded[path][1]
            except FileError as mistake:
                mistakes[path.name] = mistake
            except Exception as error:  # whatever one file does, the others must load
                _LOGGER.exception("Unexpected error in the map %s", path.name)
                mistakes[path.name] = FileError("file_unreadable", cause=type(error).__name__)
        self._mistakes = mistakes
        return models, mistakes


def _says_the_same(one: bytes, other: bytes) -> bool:
    """Whether two files differ only in comments or layout, which needs no new entities."""
    return one == other or repr(parse(decode_text(one))) == repr(parse(decode_text(other)))
