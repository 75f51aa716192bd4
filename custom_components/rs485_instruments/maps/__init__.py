"""The maps that come with the integration, one YAML file a model."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from ..registers.loading import load_map
from ..registers.model import Model


@cache
def built_in_models() -> Mapping[str, tuple[Model, ...]]:
    """Each model's builds, by model id. Reads files, so it belongs in an executor."""
    return _load(Path(__file__).parent)


@cache
def starting_models() -> Mapping[str, tuple[Model, ...]]:
    """The maps of other makers' devices. A user's file of the same name replaces one."""
    return _load(Path(__file__).parent / "starting")


def shipped_text(model_id: str) -> str:
    """The file of a built-in model or a starting map. Run this in the executor."""
    folder = Path(__file__).parent / ("" if model_id in built_in_models() else "starting")
    return (folder / f"{model_id}.yaml").read_text(encoding="utf-8")


def _load(folder: Path) -> Mapping[str, tuple[Model, ...]]:
    return {
        path.stem: load_map(path.stem, path.read_bytes(), translated=True)
        for path in sorted(folder.glob("*.yaml"))
    }
