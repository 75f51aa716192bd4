"""What can go wrong on the line."""

from ..errors import Failure


class PortDown(Failure):
    """The port cannot be opened, or was lost."""

    @property
    def in_use(self) -> bool:
        """Whether the port may have been open, so that a frame may have been sent."""
        return self.key in ("port_lost", "bus_closed")


class NoReply(Failure):
    """No usable reply came in time."""

    def __init__(self, address: int, *, garbled: bool = False) -> None:
        super().__init__("garbled_reply" if garbled else "no_reply", address=address)
        self.garbled = garbled


class OutOfStep(NoReply):
    """The request was not sent: the device did not answer the check that follows a timeout."""


class Refused(Failure):
    """The instrument answered with an exception code, whose meaning its dialect knows."""

    def __init__(self, code: int, key: str = "refused_other") -> None:
        super().__init__(key, code=f"0x{code:02X}")
        self.code = code
