import json
import os
from datetime import UTC, datetime

import pytest

from simulator import Line, Ph4101, PtyPort, demo_instruments
from tooling import ROOT, release

from .environment import Environment, newest_version


@pytest.fixture(scope="session")
def newest(tmp_path_factory):
    """Asking for it also tells whether the registry can be reached."""
    try:
        return newest_version(tmp_path_factory.mktemp("registry"))
    except RuntimeError as error:
        if "CI" in os.environ:
            raise
        pytest.skip(f"The package registry cannot be reached: {error}")


@pytest.fixture(scope="session")
def artefacts(newest, tmp_path_factory):
    built = release.build(ROOT, tmp_path_factory.mktemp("dist"), repository=None)
    return {path.suffix: path for path in built}


@pytest.fixture(scope="session", params=["oldest", "newest"])
def shared_environment(request, newest, tmp_path_factory):
    oldest = json.loads((ROOT / "hacs.json").read_bytes())["homeassistant"]
    version = oldest if request.param == "oldest" else newest
    return Environment(tmp_path_factory.mktemp(request.param), version)


@pytest.fixture
def environment(shared_environment, monkeypatch, socket_enabled):
    # Either would lead the new Home Assistant back to the checkout or to its packages.
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.delenv("VIRTUAL_ENV", raising=False)
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # later starts are quicker
    monkeypatch.setenv("PYTHONWARNINGS", "default::DeprecationWarning")
    shared_environment.reset()
    return shared_environment


@pytest.fixture
def instruments():
    """The demo's five, and a sixth to add by hand."""
    instruments = {each.address: each for each in (*demo_instruments(), Ph4101(9))}
    # History is filled from the whole archive, and three hours prove as much as two days.
    recorder = instruments[5]
    recorder.records.clear()
    recorder.clock = datetime.now(UTC).replace(tzinfo=None)
    recorder.fill_archive(180, 60)
    return instruments


@pytest.fixture
async def port(instruments, tmp_path):
    pty = await PtyPort.open(Line(list(instruments.values()), timed=False), link=tmp_path / "tty")
    yield pty.path
    await pty.close()
