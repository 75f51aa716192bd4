"""How a family of instruments speaks Modbus. The base class is the standard itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..bus import Peer, Request, requests
from ..registers.codec import Value
from ..registers.model import Model

if TYPE_CHECKING:
    from .link import Link

_MEANINGS = {
    1: "refused_function",
    2: "refused_register",
    3: "refused_value",
    4: "refused_failure",
    5: "refused_busy",
    6: "refused_busy",
    7: "refused_function",
    8: "refused_failure",
}


@dataclass(frozen=True, slots=True)
class Identity:
    """What an instrument says about itself. `model` is None for one we do not know."""

    model: str | None = None
    build: str | None = None
    firmware: str | None = None
    serial_number: str | None = None
    text: str | None = None
    answers_every_address: bool = False


class Dialect:
    """A standard device: it cannot say what it is, and its exception codes are the usual."""

    reply_time = 0.3
    highest_address = 247
    forget_after = 60.0

    def markers(self, model: Model | None) -> tuple[Request, ...]:
        """Short reads that the map allows, then a loopback, which is answered or refused."""
        assert model
        reads: dict[bytes, Request] = {}
        fields = sorted(model.fields.values(), key=lambda field: (not field.live, field.address))
        for field in fields:
            for count in range(field.codec.size, 5):
                cells = [(field.table, field.address + index) for index in range(count)]
                if model.crossable.issuperset(cells) and count <= model.max_read:
                    request = requests.read(field.table, field.address, count)
                    reads.setdefault(request.reply_start, request)
        loopback = b"\x08\0\0\0\0"
        others = (requests.report_identity(), Request(loopback, loopback, (5,)))
        return (*reads.values(), *others)

    def peer(self, address: int, framing: requests.Framing, model: Model | None = None) -> Peer:
        markers = self.markers(model)
        return Peer(address, framing, markers, self.reply_time, forget_after=self.forget_after)

    async def identify(self, link: Link) -> Identity:
        return Identity()

    def explain(self, code: int) -> str:
        """The message key for an exception code."""
        return _MEANINGS.get(code, "refused_other")

    def faults(self, code: int) -> Mapping[str, Value]:
        """The readings that an exception code stands for, where it reports a fault."""
        return {}
