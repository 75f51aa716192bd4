"""The built-in register maps, one YAML file a model."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from ..registers.loading import load_map
from ..registers.model import Model


@cache
def built_in_models() -> Mapping[str, tuple[Model, ...]]:
    """Each model's builds, by model id. Reads files, so it belongs in an executor."""
    return {
        path.stem: load_map(path.stem, path.read_bytes(), translated=True)
        for path in sorted(Path(__file__).parent.glob("*.yaml"))
    }
