"""NPP Avtomatika's instruments: standard Modbus, with function 17 to tell them apart."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import ClassVar

from ....bus import Framing, NoReply, OutOfStep, Refused, Request, requests
from ....registers.model import Model
from ...dialect import Ability, Dialect, Identity
from ...link import Link
from . import signatures

# The name in the identity text, and the type bytes that go with it.
MODELS = {
    "azhk_3122": ("AGK-3122PI", (0x54, 0x71)),
    "azhk_3130": ("AGK-3130", (0x52,)),
    "ph_4101": ("pH-4101", (0x15,)),
    "pkc_1111": ("ПКЦ-1111", (0x44,)),
}
_AZHK_3122_BUILDS = {"01": "panel", "02": "wall"}
_VERSION = re.compile(r"V((\d\d)\.[\d.]*\d)")


def parse_identity(reply: bytes) -> Identity:
    """Function 17's reply. The text decides; the type byte helps where its letters are lost."""
    text = "".join(filter(str.isprintable, reply[4:].decode("koi8_r"))).strip()
    name, version = text.partition(" ")[0], _VERSION.search(text)
    for model, (known_name, type_bytes) in MODELS.items():
        number = known_name[known_name.index("-") :]
        if name == known_name or (name.endswith(number) and reply[2] in type_bytes):
            build = None
            if model == "azhk_3122":
                build = _AZHK_3122_BUILDS.get(version[2] if version else "")
                if build is None:
                    break  # an unknown build, so we do not know where its fault bits are
            return Identity(model, build, version[1] if version else None, text=text)
    return Identity(text=text or None)


class Avtomatika(Dialect):
    reply_time = 0.1
    addresses = range(1, 248)
    forget_after = math.inf
    trips_past_hysteresis = True
    reach_keys = ("factory_reset", "permissions")
    abilities: ClassVar[Mapping[Ability, Sequence[str]]] = {
        Ability.BROADCAST: (),
        Ability.CALIBRATION: (),
        Ability.DIAGNOSTICS: (),
        Ability.FACTORY_RESET: ("factory_reset",),
        Ability.LINE_SETTINGS: ("address",),
        Ability.LOCK: ("permissions",),
    }

    def framings(self, model: Model) -> tuple[Framing, ...]:
        return tuple(Framing) if "framing" in model.fields else (Framing.RTU,)

    def markers(self, model: Model | None) -> tuple[Request, ...]:
        """Registers 0 to 2 exist on every model, and functions 3 and 4 both read them."""
        return tuple(requests.read(function, 0, n) for n in (1, 2, 3) for function in (4, 3))

    async def identify(self, link: Link, before: Identity | None = None) -> Identity:
        """Use function 17, or the registers where a gateway refuses or drops that function."""
        if before and before.by_registers and await signatures.still_is(link, before):
            return before
        try:
            return parse_identity(await link.ask(requests.report_identity()))
        except OutOfStep:
            raise
        except (NoReply, Refused) as failure:
            if failure.key in ("garbled_reply", "refused_busy", "still_working"):
                raise
            if found := await signatures.identify(link):
                return found
            if failure.key not in ("no_reply", "refused_function", "refused_other"):
                raise  # it refuses every request, so its model is still unknown
        return Identity()


AVTOMATIKA = Avtomatika()
