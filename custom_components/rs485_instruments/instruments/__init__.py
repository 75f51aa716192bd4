"""An instrument on a bus: read, write and identify it."""
