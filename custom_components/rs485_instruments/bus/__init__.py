"""The port, frames, one exchange at a time, and whose turn is next."""

from .errors import NoReply, OutOfStep, PortDown, Refused
from .ledger import Ledger
from .master import Bus
from .requests import Framing, Peer, Request
from .settings import LineSettings
from .turn import Turn
from .turns import Priority

__all__ = [
    "Bus",
    "Framing",
    "Ledger",
    "LineSettings",
    "NoReply",
    "OutOfStep",
    "Peer",
    "PortDown",
    "Priority",
    "Refused",
    "Request",
    "Turn",
]
