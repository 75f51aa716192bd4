"""Every way to install, on the oldest Home Assistant that we support and on the newest."""

import re
import zipfile

import pytest

from tooling import DOMAIN, ROOT

from .environment import REQUIREMENTS
from .tour import Tour

pytestmark = [pytest.mark.xdist_group("real_home_assistant"), pytest.mark.timeout(1800)]

_RECORD_START = re.compile(r"^(?=\d{4}-\d\d-\d\d \d\d:)", re.MULTILINE)
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_OURS = re.compile("|".join([DOMAIN, "RS-485", *REQUIREMENTS]))
_NOTICE = f"We found a custom integration {DOMAIN} which has not been tested"


def from_zip(environment, artefacts, config):
    with zipfile.ZipFile(artefacts[".zip"]) as archive:
        archive.extractall(config / "custom_components" / DOMAIN)


def from_wheel(environment, artefacts, config):
    environment.pip("install", artefacts[".whl"])


def from_git(environment, artefacts, config):
    # This installs HEAD: unlike the other two, it does not see what is not yet committed.
    environment.pip("install", f"git+{ROOT.as_uri()}")


def about_us(config):
    """What Home Assistant said of us, with any traceback. It logs only warnings and errors."""
    log = _COLOUR.sub("", (config / "console.log").read_text(encoding="utf-8"))
    return [record for record in _RECORD_START.split(log) if _OURS.search(record)]


@pytest.mark.parametrize("install", [from_zip, from_wheel, from_git])
async def test_a_new_user_installs_it(install, environment, artefacts, instruments, port, tmp_path):
    config = tmp_path / "config"
    assert environment.importable("custom_components", "simulator", *REQUIREMENTS) == []

    install(environment, artefacts, config)
    async with environment.started(config) as client:
        assert (await client.rest("/api/config"))["version"] == environment.version
        await Tour(client, instruments).walk(port)

    said = about_us(config)
    assert any(_NOTICE in record for record in said)  # so this is the right log, rightly read
    assert [record for record in said if _NOTICE not in record] == []
