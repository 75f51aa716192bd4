"""What can go wrong, each named by the key of its translated message."""


class Failure(Exception):
    """Something could not be done. `details` fill the message's placeholders."""

    def __init__(self, key: str, /, **details: object) -> None:
        self.key = key
        self.details = {name: str(value) for name, value in details.items()}
        super().__init__(f"{key} {self.details}" if details else key)


class Rejected(Failure):
    """The caller's input is at fault, and nothing was changed."""


class PortDown(Failure):
    """The port cannot be opened, or was lost."""


class NoReply(Failure):
    """No usable reply came in time."""

    def __init__(self, address: int, *, garbled: bool = False) -> None:
        super().__init__("garbled_reply" if garbled else "no_reply", address=address)
        self.garbled = garbled


class Refused(Failure):
    """The instrument answered with an exception code, whose meaning its dialect knows."""

    def __init__(self, code: int, key: str = "refused_other") -> None:
        super().__init__(key, code=f"0x{code:02X}")
        self.code = code
