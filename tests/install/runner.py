"""Run a workflow job's own commands as GitHub does: in a clean clone, with nothing installed."""

import asyncio
import os
import re
import shutil
from pathlib import Path

import yaml

from tooling import ROOT
from tooling.home_assistant import child

from .environment import run
from .github import ADDRESS, REPOSITORY, TOKEN

JOBS = {
    (path.stem, name): job["steps"]
    for path in sorted(ROOT.glob(".github/workflows/*.yml"))
    for name, job in yaml.safe_load(path.read_bytes())["jobs"].items()
    if any("run" in step for step in job.get("steps", ()))
}
_EXPRESSIONS = {"${{ github.token }}": TOKEN, "${{ github.repository }}": REPOSITORY}
# How this machine reaches its package registries, and where it caches what they send.
_INHERITED = re.compile(r"HOME|XDG_.*|UV_.*|NPM_CONFIG_.*|.*_PROXY|.*(CERT|_CA_).*", re.IGNORECASE)


class Runner:
    def __init__(self, github, folder):
        self.github, self.folder = github, folder
        self.workspace = folder / "workspace"
        for name in ("bin", "temp", "gh"):
            (folder / name).mkdir(parents=True)
        (folder / "gh/config.yml").write_text(f"http_unix_socket: {github.socket}\n")
        outside = [each for each in os.get_exec_path() if not Path(each).is_relative_to(ROOT)]
        self.variables = {k: v for k, v in os.environ.items() if _INHERITED.fullmatch(k)} | {
            "PATH": os.pathsep.join([str(folder / "bin"), *outside]),
            "CI": "true",
            "GITHUB_WORKSPACE": str(self.workspace),
            "RUNNER_TEMP": str(folder / "temp"),
            "GH_CONFIG_DIR": str(folder / "gh"),
        }

    async def run_job(self, workflow, job):
        """What its commands printed. Of the actions, only those that prepare are played."""
        printed = ""
        for step in JOBS[workflow, job]:
            match step.get("uses", "").partition("@")[0]:
                case "actions/checkout":
                    self.check_out(with_tags=step.get("with", {}).get("fetch-depth") == 0)
                case "astral-sh/setup-uv":
                    (self.folder / "bin/uv").symlink_to(shutil.which("uv"))
                case "":
                    printed += await self.run_step(step)
        return printed

    def check_out(self, with_tags):
        options = () if with_tags else ("--depth", "1", "--no-tags")
        run("git", "clone", *options, self.github.origin.as_uri(), self.workspace, cwd=self.folder)
        run("git", "remote", "set-url", "origin", ADDRESS, cwd=self.workspace)
        self.variables["GITHUB_SHA"] = run("git", "rev-parse", "HEAD", cwd=self.workspace)

    async def run_step(self, step):
        own = {name: _EXPRESSIONS.get(text, text) for name, text in step.get("env", {}).items()}
        async with child(
            *("bash", "-e", "-c", step["run"]),
            cwd=self.workspace,
            env=self.variables | own,
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.STDOUT,
        ) as process:
            printed = (await process.communicate())[0].decode()
        if process.returncode:
            raise RuntimeError(printed)
        return printed
