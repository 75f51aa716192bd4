"""ДИСК-250М, a chart recorder and controller with a Modbus dialect of its own."""

from .archive import BROKEN_SENSOR, Record
from .recorder import Disk250M

__all__ = ["BROKEN_SENSOR", "Disk250M", "Record"]
