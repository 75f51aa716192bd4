"""Setpoints and other numeric settings."""

from homeassistant.components.number import NumberEntity

from .entities.base import field_entities, platform_of
from .entities.number import FieldNumber
from .registers.model import Kind

PARALLEL_UPDATES = 0  # the bus puts commands in order

async_setup_entry = platform_of(NumberEntity, field_entities(Kind.NUMBER, FieldNumber))
