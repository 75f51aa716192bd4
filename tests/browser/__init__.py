"""The integration as a user meets it: in Chromium, on a real Home Assistant."""
