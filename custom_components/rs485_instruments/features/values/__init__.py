"""Show and set an instrument's values, and give numbers the site's own limits."""

from ...runtime.hub import Feature
from . import actions, panel, reloads

FEATURE = Feature((*actions.ACTIONS, *panel.COMMANDS), set_up=reloads.deliver_skipped_offs)
