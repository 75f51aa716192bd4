"""Build translations/*.json from texts/, where both languages stand side by side.

A text is `English || Russian`. Each entry of `messages` becomes an exception's message, and
`$its_key` repeats it in a dialog or a repair: a custom integration has no references of its own.
An exception's message also gets `{name}` before it and `{note}` after it.
`phrases` exist only to be repeated so. Under `entity`, a plain text is the entity's name.
texts/panel/ has the labels of the panel's pages, which go into its bundle instead.
"""

import json
import re
from pathlib import Path
from typing import Any

import yaml

from . import COMPONENT, ROOT

LANGUAGES = ("en", "ru")

type Tree = dict[str, Any]


class _TextLoader(yaml.SafeLoader):
    """Keeps `off` and `1_000` as text, and still merges with `<<`."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        "<": yaml.SafeLoader.yaml_implicit_resolvers["<"]
    }


def translation(language: str) -> Tree:
    source = _source(ROOT / "texts")
    phrases = _pick(source.pop("phrases"), language, {})
    messages = _pick(source.pop("messages"), language, phrases)
    tree: Tree = _pick(source, language, phrases | messages)
    tree["exceptions"] = {
        key: {"message": f"{{name}}: {text}{{note}}"} for key, text in messages.items()
    }
    for entities in tree["entity"].values():
        entities.update({k: {"name": v} for k, v in entities.items() if isinstance(v, str)})
    return tree


def panel_texts(language: str) -> Tree:
    texts: Tree = _pick(_source(ROOT / "texts/panel"), language, {})
    return texts


def files() -> dict[Path, str]:
    makers = {COMPONENT / "translations": translation, ROOT / "frontend/src/texts": panel_texts}
    return {
        folder / f"{language}.json": json.dumps(
            make(language), ensure_ascii=False, indent=2, sort_keys=True
        )
        + "\n"
        for folder, make in makers.items()
        for language in LANGUAGES
    }


def _source(folder: Path) -> Tree:
    source: Tree = {}
    for path in sorted(folder.glob("*.yaml")):
        part = yaml.load(path.read_text(encoding="utf-8"), _TextLoader)
        part.pop("anchors", None)
        _merge(source, part)
    return source


def _merge(tree: Tree, more: Tree) -> None:
    for key, value in more.items():
        if key not in tree:
            tree[key] = value
        elif isinstance(value, dict):
            _merge(tree[key], value)
        else:
            raise ValueError(f"{key} is written twice")


def _pick(node: Any, language: str, messages: Tree) -> Any:
    if isinstance(node, dict):
        return {key: _pick(value, language, messages) for key, value in node.items()}
    versions = node.split("||")
    if len(versions) != len(LANGUAGES) and re.search(r"\w", re.sub(r"\$\w+|{\w+}", "", node)):
        raise ValueError(f"not in every language: {node}")
    text = versions[LANGUAGES.index(language) % len(versions)].strip()
    return re.sub(r"\$(\w+)", lambda found: messages[found[1]], text)
