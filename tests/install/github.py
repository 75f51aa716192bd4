"""A stand-in for GitHub: one repository, as much of it as `gh` and the Marketplace ask for."""

import base64
import shutil
import subprocess
from contextlib import asynccontextmanager

from aiohttp import web

from tooling import ROOT

from .environment import run

REPOSITORY = "an-owner/a-name"
ADDRESS = f"https://github.com/{REPOSITORY}"
TOKEN = "a-token"


def snapshot(folder):
    """A repository of the checkout as it is now, with what is not yet committed."""
    names = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in filter(None, names.split("\0")):
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run("git", "init", "--initial-branch", "main", cwd=folder)
    run("git", "add", "--all", cwd=folder)
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
    run("git", *author, "commit", "--no-gpg-sign", "--no-verify", "--message", "Test", cwd=folder)
    return folder


class GitHub:
    def __init__(self, folder):
        self.origin = snapshot(folder / "origin")
        self.socket = folder / "socket"  # `gh` takes no port, but can send everything here
        self.releases = []
        self.assets = {}
        self.url = None

    def file(self, ref, path):
        command = ("git", "show", f"{ref}:{path}")
        return subprocess.run(command, cwd=self.origin, capture_output=True).stdout or None

    @asynccontextmanager
    async def serving(self):
        api, app = f"/repos/{REPOSITORY}", web.Application(client_max_size=2**26)
        app.add_routes(
            [
                web.get(api, self._repository),
                web.get(api + "/branches/main", self._branch),
                web.get(api + "/git/trees/{ref:.+}", self._tree),
                web.get(api + "/contents/{path:.+}", self._contents),
                web.get(api + "/releases", self._list_releases),
                web.post(api + "/releases", self._create_release),
                web.patch(api + "/releases/{id}", self._edit_release),
                web.post(api + "/releases/{id}/assets", self._upload),
                web.get(f"/{REPOSITORY}/releases/download/{{tag}}/{{name}}", self._download),
                web.get(f"/raw/{REPOSITORY}/{{ref}}/{{path:.+}}", self._raw),
                web.get("/rate_limit", self._rate_limit),
                web.get("/catalog/{section}/data.json", self._catalog),
            ]
        )
        await (runner := web.AppRunner(app)).setup()
        try:
            await web.TCPSite(runner, "127.0.0.1", 0).start()
            self.url = f"http://127.0.0.1:{runner.addresses[0][1]}"
            await web.UnixSite(runner, self.socket).start()
            yield self
        finally:
            await runner.cleanup()

    def _git(self, *arguments):
        return run("git", *arguments, cwd=self.origin)

    def _found(self, ref, path):
        if (content := self.file(ref, path)) is None:
            raise web.HTTPNotFound
        return content

    async def _repository(self, _):
        return web.json_response(
            {
                "id": 1,
                "full_name": REPOSITORY,
                "default_branch": "main",
                "description": "RS-485 Instruments",
                "archived": False,
                "topics": [],
                "stargazers_count": 0,
                "pushed_at": "2026-01-01T00:00:00Z",
            }
        )

    async def _branch(self, _):
        return web.json_response({"commit": {"sha": self._git("rev-parse", "main")}})

    async def _tree(self, request):
        rows = self._git("ls-tree", "-r", "-t", request.match_info["ref"]).splitlines()
        tree = [{"type": row.split()[1], "path": row.partition("\t")[2]} for row in rows]
        return web.json_response({"tree": tree})

    async def _contents(self, request):
        content = self._found(request.query["ref"], request.match_info["path"])
        return web.json_response({"type": "file", "content": base64.b64encode(content).decode()})

    async def _raw(self, request):
        return web.Response(body=self._found(**request.match_info))

    async def _catalog(self, request):
        is_list = request.match_info["section"] in ("critical", "removed")
        return web.json_response([] if is_list else {})

    async def _rate_limit(self, _):
        return web.json_response({"resources": {"core": {"remaining": 5000, "reset": 0}}})

    async def _list_releases(self, _):
        return web.json_response(self.releases[::-1])

    async def _create_release(self, request):
        number = len(self.releases)
        url = f"https://api.github.com/repos/{REPOSITORY}/releases/{number}"
        links = {"id": number, "url": url, "upload_url": url + "/assets{?name,label}"}
        self.releases.append(links | {"assets": [], "published_at": "2026-01-01T00:00:00Z"})
        return await self._change(request, self.releases[number])

    async def _edit_release(self, request):
        return await self._change(request, self.releases[int(request.match_info["id"])])

    async def _change(self, request, release):
        """Publishing makes the tag, unless it is there."""
        if TOKEN not in request.headers.get("Authorization", ""):
            raise web.HTTPUnauthorized
        release |= await request.json()
        if not release["draft"] and not self._git("tag", "--list", release["tag_name"]):
            self._git("update-ref", f"refs/tags/{release['tag_name']}", release["target_commitish"])
        return web.json_response(release)

    async def _upload(self, request):
        release, name = self.releases[int(request.match_info["id"])], request.query["name"]
        self.assets[release["tag_name"], name] = await request.read()
        release["assets"].append(asset := {"name": name, "download_count": 0})
        return web.json_response(asset, status=201)

    async def _download(self, request):
        if not (content := self.assets.get(tuple(request.match_info.values()))):
            raise web.HTTPNotFound
        return web.Response(body=content)
