"""A virtual environment outside the checkout, with one version of Home Assistant."""

import json
import subprocess
import sys
from contextlib import asynccontextmanager

from packaging.requirements import Requirement

from tooling import COMPONENT, DOMAIN, ROOT
from tooling.home_assistant import free_port, prepare, running

_MANIFEST = json.loads((COMPONENT / "manifest.json").read_bytes())
VERSION = _MANIFEST["version"]
REQUIREMENTS = [Requirement(each).name for each in _MANIFEST["requirements"]]

# Pinned, so that the tests give the same result on any day.
OLDEST = json.loads((ROOT / "hacs.json").read_bytes())["homeassistant"]
LATEST_TESTED = "2026.12.2"

_CONFIGURATION = """\
homeassistant:
  unit_system: metric
  country: GB
  time_zone: UTC
config:
history:
"""
_IMPORTABLE = "import importlib.util as u, sys; print(*filter(u.find_spec, sys.argv[1:]))"


def run(*command, cwd, stdin=""):
    result = subprocess.run(command, cwd=cwd, input=stdin, capture_output=True, text=True)
    if result.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))}\n{result.stderr}")
    return result.stdout.strip()


def newest_version(folder):
    """The newest Home Assistant that the registry has for this Python."""
    options = ("--no-deps", "--refresh", "--no-header", "--no-annotate", "--python", sys.executable)
    pin = run("uv", "pip", "compile", *options, "-", cwd=folder, stdin="homeassistant")
    return pin.removeprefix("homeassistant==")


class Environment:
    def __init__(self, folder, version):
        self.folder = folder
        self.version = version
        self.python = folder / "venv/bin/python"

    def pip(self, command, *arguments):
        return run("uv", "pip", command, "--python", self.python, *arguments, cwd=self.folder)

    def importable(self, *modules):
        return run(self.python, "-c", _IMPORTABLE, *modules, cwd=self.folder).split()

    def reset(self):
        """Keep what Home Assistant's first start installed, which is slow, less all of ours."""
        if self.python.exists():
            self.pip("uninstall", DOMAIN, *REQUIREMENTS)
        else:
            run("uv", "venv", "--python", sys.executable, "venv", cwd=self.folder)
        self.pip("install", f"homeassistant=={self.version}")

    @asynccontextmanager
    async def started(self, config):
        port = free_port()
        prepare(config, port, _CONFIGURATION, link=False)
        try:
            async with running(config, port, str(self.python)) as client:
                yield client
        except Exception as error:
            error.add_note(f"This is Home Assistant {self.version}.")
            raise
