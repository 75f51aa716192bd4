"""Where a map's fields lie: which may share registers, and which must be read together."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from .model import Cell, Field, Model, Table
from .validation import InvalidValue

type Blocks = Mapping[Table, Sequence[range]]

_MOST_BITS = 2000


def check_blocks(blocks: Blocks, max_read: int, never_read: frozenset[Cell]) -> None:
    for table, spans in blocks.items():
        most = max_read if table in (Table.HOLDING, Table.INPUT) else _MOST_BITS
        if any(len(span) > most for span in spans):
            raise InvalidValue("map_block_too_long", limit=most)
        ordered = sorted(spans, key=lambda span: span.start)
        if any(later.start < earlier.stop for earlier, later in pairwise(ordered)):
            raise InvalidValue("map_blocks_overlap")
        if any((table, address) in never_read for span in spans for address in span):
            raise InvalidValue("map_keys_conflict", other="never_read")


def with_spans(fields: Mapping[str, Field], blocks: Blocks) -> dict[str, Field]:
    """The fields, each knowing the block or the cluster of overlapping fields that it is in."""
    block_at = {(t, at): span for t, spans in blocks.items() for span in spans for at in span}
    result = dict(fields)
    for cluster in _clusters(field for field in fields.values() if not field.command):
        span = range(cluster[0].address, max(field.span.stop for field in cluster))
        for field in cluster:
            block = next(filter(None, map(block_at.get, field.cells)), None)
            if block or span != field.span:
                result[field.key] = replace(field, block=block, cluster=span)
    return result


def _clusters(fields: Iterable[Field]) -> list[list[Field]]:
    clusters: list[list[Field]] = []
    end: Cell | None = None
    for field in sorted(fields, key=lambda field: field.cells[0]):
        if end is None or field.cells[0] > end:
            clusters.append([])
        clusters[-1].append(field)
        end = max(end or field.cells[-1], field.cells[-1])
    return clusters


def claim_place(field: Field, model: Model, occupied: dict[Cell, list[Field]]) -> None:
    """Add the field to `occupied`, unless it may not lie where it does."""
    if field.command:  # it is never read, and always sent
        return
    if not model.never_read.isdisjoint(field.cells):
        raise InvalidValue("map_keys_conflict", "address", other="never_read")
    if len(field.cluster or field.cells) > model.max_read:
        raise InvalidValue("map_keys_conflict", "type", other="max_read")
    if field.block and not all(address in field.block for _, address in field.cells):
        raise InvalidValue("map_keys_conflict", "address", other="blocks")
    for other in dict.fromkeys(other for cell in field.cells for other in occupied.get(cell, ())):
        if not _may_share(field, other):
            raise InvalidValue("map_overlap", "address", other=other.key)
    for cell in field.cells:
        occupied.setdefault(cell, []).append(field)


def _may_share(one: Field, other: Field) -> bool:
    if not (one.write_function and other.write_function):
        # A value that starts inside another is usually a miscounted address.
        return one.address == other.address or one.is_view or other.is_view
    if one.cells != other.cells:
        return False
    if one.hidden or other.hidden or not one.codec.wire_mask & other.codec.wire_mask:
        return True
    return bool(one.valid_when and other.valid_when and one.valid_when != other.valid_when)
