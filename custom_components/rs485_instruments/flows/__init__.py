"""The dialogs, apart from the bus's own in config_flow.py."""
