"""Show and set an instrument's values, and give numbers the site's own limits."""

from ...runtime.hub import Feature
from . import actions, panel

FEATURE = Feature((*actions.ACTIONS, *panel.COMMANDS))
