"""Build a release's zip, wheel and notes, with the repository's address from the git remote."""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

from custom_components.rs485_instruments.const import NO_REPOSITORY

from . import DOMAIN, ROOT, frontend

_COMPONENT = Path("custom_components", DOMAIN)
_GITHUB = re.compile(
    r"""
    (?: (?:https?|ssh|git):// (?:[^/]*@)? (?:www\.|ssh\.)? github\.com (?::\d+)? /
      | (?:[^/:]*@)? github\.com :/? )
    (?P<repository> [a-z0-9-]+ / [a-z0-9_.-]+? ) (?:\.git)? /?
    """,
    re.VERBOSE | re.IGNORECASE,
)


class ReleaseError(Exception):
    """Why nothing was built."""


def repository_in(url: str) -> str | None:
    """`owner/name` of a GitHub address. Nothing else leaves here: it may hold a token."""
    found = _GITHUB.fullmatch(url)
    return found["repository"] if found else None


def find_repository(root: Path) -> str | None:
    """The first remote on GitHub, `origin` before the others."""
    for remote in sorted(_git(root, "remote").split(), key=lambda name: name != "origin"):
        if repository := repository_in(_git(root, "remote", "get-url", remote)):
            return repository
    return None


def build(root: Path, output: Path, repository: str | None, tag: str | None = None) -> list[Path]:
    """The zip, the wheel and the notes. They are made from a copy, so the checkout is unchanged."""
    notes = _notes(root, _version(root, tag))
    try:
        frontend.build()
    except subprocess.CalledProcessError:
        raise ReleaseError("The panel could not be built.") from None
    with tempfile.TemporaryDirectory() as temporary:
        stage = Path(temporary)
        litter = shutil.ignore_patterns("__pycache__", ".*")
        shutil.copytree(root / _COMPONENT, stage / _COMPONENT, ignore=litter)
        for name in ("pyproject.toml", "README.md", "LICENSE"):
            shutil.copy(root / name, stage)
        bundle = stage / frontend.BUNDLE.relative_to(ROOT)
        shutil.rmtree(bundle, ignore_errors=True)
        shutil.copytree(frontend.BUNDLE, bundle)
        (stage / "tooling").mkdir()
        shutil.copy(frontend.__file__, stage / "tooling")  # pyproject.toml names it as a hook
        _fill_in(stage / _COMPONENT / "manifest.json", repository)
        (stage / "notes.md").write_text(notes, "utf-8")
        built = [_zip(stage), _wheel(stage), stage / "notes.md"]
        output.mkdir(parents=True, exist_ok=True)
        return [Path(shutil.copy(path, output)) for path in built]


def _git(root: Path, *arguments: str) -> str:
    """Empty outside a repository, as in an unpacked source archive."""
    result = subprocess.run(["git", *arguments], cwd=root, capture_output=True, text=True)
    return result.stdout.strip()


def _version(root: Path, tag: str | None) -> str:
    manifest: str = json.loads((root / _COMPONENT / "manifest.json").read_bytes())["version"]
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    if manifest != project:
        raise ReleaseError(f"manifest.json has version {manifest}, but pyproject.toml {project}.")
    if tag is not None and tag.removeprefix("v") != manifest:
        raise ReleaseError(f"The tag is {tag}, but the version is {manifest}.")
    return manifest


def _notes(root: Path, version: str) -> str:
    changelog = (root / "CHANGELOG.md").read_text("utf-8")
    for section in re.split(r"^## ", changelog, flags=re.MULTILINE):
        heading, _, text = section.partition("\n")
        if heading.strip() == version and text.strip():
            return text.strip() + "\n"
    raise ReleaseError(f"CHANGELOG.md says nothing under the heading '## {version}'.")


def _fill_in(path: Path, repository: str | None) -> None:
    """Without a repository the links go, since Home Assistant would show them."""
    text = path.read_text("utf-8")
    if repository:
        manifest = json.loads(text.replace(NO_REPOSITORY, repository))
        manifest["codeowners"] = manifest["codeowners"] or ["@" + repository.partition("/")[0]]
    else:
        manifest = {k: v for k, v in json.loads(text).items() if NO_REPOSITORY not in str(v)}
    path.write_text(json.dumps(manifest, ensure_ascii=False, indent=2) + "\n", "utf-8")


def _zip(stage: Path) -> Path:
    """It is unpacked into the integration's folder, so the manifest is at its top."""
    path, component = stage / f"{DOMAIN}.zip", stage / _COMPONENT
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in sorted(component.rglob("*")):
            if file.is_file():
                archive.write(file, file.relative_to(component))
        archive.write(stage / "LICENSE", "LICENSE")
    return path


def _wheel(stage: Path) -> Path:
    # Without isolation it is built by our locked packages, not by that day's newest.
    options = ["--quiet", "--wheel", "--no-build-isolation", "--python", sys.executable]
    command = ["uv", "build", *options]
    if subprocess.run(command, cwd=stage).returncode:
        raise ReleaseError("uv could not build the wheel.")
    [wheel] = stage.glob("dist/*.whl")
    return wheel


def main(command_line: list[str] | None = None, root: Path = ROOT) -> None:
    parser = argparse.ArgumentParser(prog="scripts/release", description=__doc__)
    parser.add_argument("--output", type=Path, default=root / "dist", help="default: dist/")
    parser.add_argument("--tag", help="refuse unless this tag, such as v1.2.3, names the version")
    arguments = parser.parse_args(command_line)
    repository = find_repository(root)
    try:
        built = build(root, arguments.output, repository, arguments.tag)
    except (ReleaseError, OSError) as error:
        sys.exit(f"Nothing was built. {error}")
    print(*built, sep="\n")
    if repository is None:
        print(
            "Warning: no git remote is on GitHub, so this build has no code owner, and no links"
            " to the manual or the issues. It installs and runs. Add the remote and build again"
            " before you publish.",
            file=sys.stderr,
        )


if __name__ == "__main__":
    main()
