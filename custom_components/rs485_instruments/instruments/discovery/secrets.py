"""Keep serial numbers and passwords out of frames that are shown or downloaded."""

from collections.abc import Collection

from ...registers.model import Cell, Table
from ..writing.change import Instrument
from .identification import SECRETS_OF_A_SCAN

HIDDEN = "**"
# For each function that carries registers: their table, and where the first one is in the PDU.
_IN_REQUESTS = {6: (Table.HOLDING, 3), 16: (Table.HOLDING, 6)}
_IN_REPLIES = {3: (Table.HOLDING, 2), 4: (Table.INPUT, 2), 6: (Table.HOLDING, 3)}


def secret_cells(instrument: Instrument | None) -> frozenset[Cell]:
    """The registers to hide. With no instrument, the secret ones that a scan reads."""
    if instrument is None:
        return frozenset(SECRETS_OF_A_SCAN)
    fields = (field for field in instrument.model.fields.values() if field.secret)
    return instrument.dialect.secret.union(*(field.cells for field in fields))


def as_hex(secrets: Collection[Cell], request: bytes, reply: bytes | None = None) -> str:
    """The reply's PDU, or else the request's, in hex with its secret registers hidden."""
    pdu, places = (request, _IN_REQUESTS) if reply is None else (reply, _IN_REPLIES)
    shown = pdu.hex(" ").upper().split()
    if pdu and pdu[0] in places:
        own_table, start = places[pdu[0]]
        for table, address in secrets:
            at = start + 2 * (address - int.from_bytes(request[1:3]))
            if table == own_table and start <= at < len(shown):
                shown[at : at + 2] = [HIDDEN, HIDDEN]
    return " ".join(shown)
