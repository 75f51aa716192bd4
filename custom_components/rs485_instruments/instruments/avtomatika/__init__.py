"""What NPP Avtomatika's instruments have beyond their maps."""
