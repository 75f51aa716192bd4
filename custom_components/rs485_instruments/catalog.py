"""The models that can be added to a bus."""

from collections.abc import Mapping

from homeassistant.core import HomeAssistant

from .maps import built_in_models
from .registers.model import Model

type Catalog = Mapping[str, tuple[Model, ...]]


async def async_get_catalog(hass: HomeAssistant) -> Catalog:
    return await hass.async_add_executor_job(built_in_models)


def find_model(catalog: Catalog, model_id: str, build: str | None = None) -> Model | None:
    """The build of a model; its first one until the instrument has said which it is."""
    builds = catalog.get(model_id, ())
    return next((model for model in (*(m for m in builds if m.build == build), *builds)), None)
