"""Find, add, diagnose and move instruments."""

from ...runtime.hub import Feature
from . import actions, entities, panel
from .line_changes import Commissioning

FEATURE = Feature(
    (*actions.ACTIONS, *panel.COMMANDS), for_bus=Commissioning, entities=entities.service_buttons
)
