"""NPP Avtomatika's four instruments."""
