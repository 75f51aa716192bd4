"""Each feature, through its actions and entities."""
