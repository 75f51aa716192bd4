"""What the built-in models have beyond their maps, one folder a dialect."""

from ...registers.model import Model
from ..dialect import Dialect
from .avtomatika.dialect import AVTOMATIKA, MODELS
from .disk_250m.dialect import MODEL, RECORDER

STANDARD = Dialect()


def dialect_of(model: Model) -> Dialect:
    if model.identity in MODELS:
        return AVTOMATIKA
    return RECORDER if model.identity == MODEL else STANDARD
