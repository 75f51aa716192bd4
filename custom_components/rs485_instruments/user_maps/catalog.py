"""The models that can be added to a bus: the built-in ones, the user's, and starting maps."""

import asyncio
from collections.abc import Container, Mapping
from pathlib import PurePath
from typing import Literal

from homeassistant.core import HomeAssistant
from homeassistant.helpers.singleton import singleton

from ..const import AUTO, DOMAIN
from ..instruments.dialect import Identity
from ..maps import built_in_models, starting_models
from ..registers.document import FileError
from ..registers.model import Model
from ..support import files
from ..support.issues import Issues
from ..support.messages import as_error, async_message
from . import FOLDER, MapFolder

type Catalog = Mapping[str, tuple[Model, ...]]


class MapLibrary:
    """Reads the maps when first asked, and again on request."""

    def __init__(self, hass: HomeAssistant) -> None:
        self.catalog: Catalog = {}
        self.built_in: Catalog = {}
        self.own: Catalog = {}
        self.mistakes: Mapping[str, FileError] = {}
        """By file name."""
        self.editing = asyncio.Lock()
        """Held from checking that a file is unchanged since it was opened until it is replaced."""
        self.folder = MapFolder(files.folder(hass, FOLDER))
        self._hass = hass
        self._issues = Issues(hass, "map")
        self._lock = asyncio.Lock()

    async def reload(self, only: Container[str] | None = None) -> Mapping[str, str]:
        """Read the folder, raise a repair for each broken file, and return what those say."""
        hass = self._hass
        async with self._lock:
            self.built_in = built_in = await hass.async_add_executor_job(built_in_models)
            own, mistakes = await hass.async_add_executor_job(
                self.folder.load, self.reserved_names, only
            )
            starting = await hass.async_add_executor_job(starting_models)
            # A broken user's file still hides the starting map of that name, whose keys may differ.
            replaced = {*own, *(PurePath(name).stem for name in mistakes)}
            starting = {key: builds for key, builds in starting.items() if key not in replaced}
            self.own = own
            self.catalog = {**built_in, **own, **starting}
            for name in self.mistakes.keys() - mistakes.keys():
                self._issues.withdraw(name)
            self.mistakes = mistakes
            return {name: await self._report(name, each) for name, each in mistakes.items()}

    @property
    def reserved_names(self) -> set[str]:
        """The names that a user's map may not have."""
        return {*self.built_in, AUTO}

    def kind_of(self, key: str) -> Literal["built_in", "starting", "own"]:
        """An unknown key counts as "own": it names a user's map whose file is missing."""
        if key in self.built_in:
            return "built_in"
        return "starting" if key in self.catalog and key not in self.own else "own"

    def describe(self, identity: Identity) -> str:
        """What to call something that answered."""
        model = find_model(self.catalog, identity.model or "")
        return model.name if model else identity.text or "?"

    async def _report(self, name: str, mistake: FileError) -> str:
        cause = await async_message(self._hass, as_error(mistake, name))
        line, field = mistake.details["line"], mistake.details["field"]
        self._issues.report(name, "map_mistake", file=name, cause=cause, line=line, field=field)
        return cause


@singleton(f"{DOMAIN}.library")
async def async_get_library(hass: HomeAssistant) -> MapLibrary:
    library = MapLibrary(hass)
    await library.reload()
    return library


async def async_get_catalog(hass: HomeAssistant) -> Catalog:
    return (await async_get_library(hass)).catalog


def find_model(catalog: Catalog, model_id: str, build: str | None = None) -> Model | None:
    """The build of a model; its first one until the instrument has said which it is."""
    builds = catalog.get(model_id, ())
    return next((model for model in builds if model.build == build), builds[0] if builds else None)
