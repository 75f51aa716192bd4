"""Tell Avtomatika's models apart by their registers: each refuses a read of one that it lacks."""

from typing import NamedTuple

from ....registers.model import Table
from ...dialect import Identity
from ...link import Link


class _Signature(NamedTuple):
    has: range
    lacks: tuple[int, int]


# These avoid 0x04 to 0x07: if the device is a recorder, those hold its passwords.
_SIGNATURES = {
    "azhk_3122": _Signature(range(0x168, 0x169), (0x167, 0x187)),
    "azhk_3130": _Signature(range(0xF6, 0xFC), (0xF5, 0xFC)),
    "ph_4101": _Signature(range(0xC5, 0xD0), (0xC4, 0xD0)),
    "pkc_1111": _Signature(range(0xB4, 0xB7), (0xAC, 0xB7)),
}
_SPEED, _HIGHEST_SPEED_CODE = 0x00, 7
_ONLY_ON_THE_WALL_BUILD = 0x12


async def identify(link: Link) -> Identity | None:
    """Find the model by its registers. None if even register 0, which all have, is refused."""
    if not (speed := await _read(link, _SPEED)):
        return None
    if speed[0] <= _HIGHEST_SPEED_CODE:
        for model in _SIGNATURES:
            if found := await _proved(link, model):
                return found
    return Identity()


async def still_is(link: Link, before: Identity) -> bool:
    return before.model is not None and await _proved(link, before.model) == before


async def _proved(link: Link, model: str) -> Identity | None:
    has, lacks = _SIGNATURES[model]
    if not await _read(link, has.start, len(has)):
        return None
    for address in lacks:
        if await _read(link, address):
            return None
    build = None
    if model == "azhk_3122":
        build = "wall" if await _read(link, _ONLY_ON_THE_WALL_BUILD) else "panel"
    return Identity(model, build, by_registers=True)


async def _read(link: Link, address: int, count: int = 1) -> tuple[int, ...] | None:
    return await link.read_if_there(Table.HOLDING, address, count)
