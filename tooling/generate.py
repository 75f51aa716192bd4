"""Write the files that are made from others: `python -m tooling.generate`."""

from pathlib import Path

from . import entity_tables, translations


def generated_files() -> dict[Path, str]:
    return translations.files() | entity_tables.files()


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.write_text(text, encoding="utf-8")
