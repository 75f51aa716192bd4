"""Build the zip for HACS and a wheel, with the repository's address from the git remote."""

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

from . import DOMAIN, ROOT, frontend

PLACEHOLDER = "REPOSITORY-PLACEHOLDER"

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
    """The zip and the wheel. They are made from a copy, so the checkout stays as it is."""
    _check_versions(root, tag)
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
        if repository:
            _fill_in(stage / _COMPONENT / "manifest.json", repository)
        built = [_zip(stage), _wheel(stage)]
        output.mkdir(parents=True, exist_ok=True)
        return [Path(shutil.copy(path, output)) for path in built]


def _git(root: Path, *arguments: str) -> str:
    """Empty outside a repository, as in an unpacked source archive."""
    result = subprocess.run(["git", *arguments], cwd=root, capture_output=True, text=True)
    return result.stdout.strip()


def _check_versions(root: Path, tag: str | None) -> None:
    manifest = json.loads((root / _COMPONENT / "manifest.json").read_bytes())["version"]
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    if manifest != project:
        raise ReleaseError(f"manifest.json has version {manifest}, but pyproject.toml {project}.")
    if tag is not None and tag.removeprefix("v") != manifest:
        raise ReleaseError(f"The tag is {tag}, but the version is {manifest}.")


def _fill_in(path: Path, repository: str) -> None:
    manifest = json.loads(path.read_text("utf-8").replace(PLACEHOLDER, repository))
    manifest["codeowners"] = manifest["codeowners"] or ["@" + repository.partition("/")[0]]
    path.write_text(json.dumps(manifest, ensure_ascii=False, indent=2) + "\n", "utf-8")


def _zip(stage: Path) -> Path:
    """HACS unpacks it into the integration's folder, so the manifest is at its top."""
    path, component = stage / f"{DOMAIN}.zip", stage / _COMPONENT
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in sorted(component.rglob("*")):
            if file.is_file():
                archive.write(file, file.relative_to(component))
        archive.write(stage / "LICENSE", "LICENSE")
    return path


def _wheel(stage: Path) -> Path:
    command = ["uv", "build", "--quiet", "--wheel", "--python", sys.executable]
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
            f"Warning: no git remote is on GitHub, so the built manifest still has {PLACEHOLDER}"
            " and no code owner. It installs, but its links to the manual and to the issues lead"
            " nowhere. Add the remote and build again before you publish.",
            file=sys.stderr,
        )


if __name__ == "__main__":
    main()
