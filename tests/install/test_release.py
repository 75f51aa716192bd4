"""What scripts/release puts into the zip and the wheel, and when it refuses."""

import json
import shutil
import zipfile

import pytest

from custom_components.rs485_instruments.const import NO_REPOSITORY
from tooling import COMPONENT, DOMAIN, ROOT, release

from .environment import VERSION, run

FOLDER = f"custom_components/{DOMAIN}"


@pytest.fixture
def checkout(tmp_path):
    shutil.copytree(COMPONENT, tmp_path / FOLDER)
    for name in ("pyproject.toml", "README.md", "LICENSE", "CHANGELOG.md"):
        shutil.copy(ROOT / name, tmp_path)
    run("git", "init", cwd=tmp_path)
    return tmp_path


def contents(checkout, pattern):
    [path] = (checkout / "dist").glob(pattern)
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize(
    "url",
    [
        "https://github.com/an-owner/a.name",
        "https://github.com/an-owner/a.name.git",
        "https://GitHub.com/an-owner/a.name/",
        "https://user:se@cret@github.com/an-owner/a.name.git",
        "git@github.com:an-owner/a.name.git",
        "ssh://git@github.com/an-owner/a.name.git",
        "ssh://git@ssh.github.com:443/an-owner/a.name.git",
    ],
)
def test_every_form_of_a_github_address(url):
    assert release.repository_in(url) == "an-owner/a.name"


@pytest.mark.parametrize(
    "url",
    [
        "",
        "/home/github.com/an-owner/a.name",
        "https://example.org/an-owner/a.name",
        "https://github.com.example.org/an-owner/a.name",
        "https://github.com/an-owner",
        "https://github.com/an-owner/a.name?token=secret",
    ],
)
def test_other_addresses(url):
    assert release.repository_in(url) is None


def test_the_remote_goes_into_the_artefacts_only(checkout, capsys):
    for name, url in {
        "another": "git@github.com:someone-else/a-name.git",
        "origin": "https://user:t0ken@github.com/an-owner/a-name.git",
    }.items():
        run("git", "remote", "add", name, url, cwd=checkout)
    changelog = (
        f"# Changes\n\n## {VERSION}1\nNo.\n## {VERSION}\n\n### Do\n- This.\n\n## 0.0.1\nNo.\n"
    )
    (checkout / "CHANGELOG.md").write_text(changelog)

    release.main([], checkout)

    assert (checkout / "dist/notes.md").read_text() == "### Do\n- This.\n"
    hacs = contents(checkout, json.loads((ROOT / "hacs.json").read_bytes())["filename"])
    wheel = contents(checkout, "*.whl")
    manifest = json.loads(hacs["manifest.json"])
    assert manifest["documentation"] == "https://github.com/an-owner/a-name"
    assert manifest["issue_tracker"] == "https://github.com/an-owner/a-name/issues"
    assert manifest["codeowners"] == ["@an-owner"]
    assert hacs.pop("LICENSE").startswith(b"MIT License")
    assert {"brand/icon.png", "maps/disk_250m.yaml", "translations/ru.json"} <= set(hacs)
    assert not [name for name in hacs if "__pycache__" in name]
    assert {f"{FOLDER}/{name}": data for name, data in hacs.items()} == {
        name: data for name, data in wheel.items() if ".dist-info/" not in name
    }
    everything = b"".join(wheel.values()) + "".join(capsys.readouterr()).encode()
    assert b"t0ken" not in everything
    assert [name for name in hacs if NO_REPOSITORY.encode() in hacs[name]] == ["const.py"]
    assert NO_REPOSITORY in (checkout / FOLDER / "manifest.json").read_text()


def test_without_a_github_remote_it_warns_and_has_no_links(checkout, capsys):
    run("git", "remote", "add", "origin", "https://user:t0ken@example.org/a/b", cwd=checkout)

    release.main([], checkout)

    warning = capsys.readouterr().err
    assert "no git remote is on GitHub" in warning
    assert "t0ken" not in warning
    expected = json.loads((COMPONENT / "manifest.json").read_bytes())
    del expected["documentation"], expected["issue_tracker"]
    assert json.loads(contents(checkout, "*.zip")["manifest.json"]) == expected


@pytest.mark.parametrize("changelog", ["## 0.0.1\n\n- Old.\n", "## {}\n\n## 0.0.1\n\n- Old.\n"])
def test_it_refuses_a_version_without_notes(checkout, changelog):
    (checkout / "CHANGELOG.md").write_text(changelog.format(VERSION))
    with pytest.raises(SystemExit, match=f"CHANGELOG.md says nothing .*{VERSION}"):
        release.main([], checkout)
    assert not (checkout / "dist").exists()


def test_it_refuses_versions_that_differ(checkout):
    path = checkout / FOLDER / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"version": "0.0.1"}))
    with pytest.raises(SystemExit, match=r"has version 0\.0\.1, but pyproject\.toml"):
        release.main([], checkout)
    assert not (checkout / "dist").exists()


def test_it_refuses_a_tag_of_another_version(checkout):
    with pytest.raises(SystemExit, match=r"The tag is v0\.0\.1"):
        release.main(["--tag", "v0.0.1"], checkout)
    assert not (checkout / "dist").exists()
