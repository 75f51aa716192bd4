"""The entity table on each instrument's page, made from its map."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from custom_components.rs485_instruments.maps import built_in_models
from custom_components.rs485_instruments.registers.model import Field, Model, Table

from . import ROOT
from .translations import Tree, translation

MARK = "<!-- Made from the map by `python -m tooling.generate`. -->\n"


def files() -> dict[Path, str]:
    names, pages = translation("en")["entity"], {}
    for model_id, builds in built_in_models().items():
        path = ROOT / "docs" / "instruments" / f"{model_id}.md"
        prose = path.read_text(encoding="utf-8").partition(MARK)[0]
        pages[path] = prose + MARK + "\n" + "\n".join(_rows(builds, names)) + "\n"
    return pages


def _rows(builds: Sequence[Model], names: Tree) -> Iterator[str]:
    """One row for each repeated group. The last build is the fullest."""
    groups: dict[str, list[Field]] = {}
    fields = sorted(builds[-1].fields.values(), key=lambda f: (not f.live, f.address, f.key))
    for field in fields:
        if not field.hidden:
            groups.setdefault(field.meaning.name, []).append(field)
    yield "| key | name | kind | register | unit | values | on by default |"
    yield "|---|---|---|---|---|---|---|"
    for name, group in groups.items():
        group.sort(key=lambda field: field.number or 0)
        first, enabled = group[0], [field for field in group if field.enabled]
        cells = (
            f"`{first.key}`" + (f" … `{group[-1].key}`" if first.number else ""),
            names[first.kind][name]["name"].format(n="N"),
            first.kind.replace("_", " "),
            f"{'input ' * (first.table is Table.INPUT)}{first.address:04X}h",
            ", ".join(dict.fromkeys(_units(first))),
            _values(first),
            "yes" if enabled == group else f"1–{enabled[-1].number}" if enabled else "",
        )
        yield f"| {' | '.join(cells)} |"


def _units(field: Field) -> Iterator[str]:
    for meaning in field.meanings:
        yield from filter(None, (meaning.unit, "yours" * meaning.user_unit))


def _values(field: Field) -> str:
    meaning = field.meaning
    if any(case.options != meaning.options for case in field.meanings):
        return f"depend on `{field.deciders[0]}`"
    if meaning.options:
        return ", ".join(f"`{name}`" for name in dict.fromkeys(meaning.options.values()))
    return f"{meaning.min:g} to {meaning.max:g}" if field.kind == "number" else ""
