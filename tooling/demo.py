"""Start Home Assistant on loopback, with a simulated bus of five instruments."""

import argparse
import asyncio
import shutil
import signal
import socket
import sys
from contextlib import suppress
from pathlib import Path

from . import DOMAIN, ROOT
from .home_assistant import PASSWORD, USERNAME, prepare, running, simulator

_CONFIGURATION = """\
homeassistant:
  name: RS-485 demo
  unit_system: metric
  country: GB
  time_zone: UTC
config:
history:
logbook:
"""


async def demo(folder: Path, port: int) -> None:
    prepare(folder, port, _CONFIGURATION)
    print("Starting Home Assistant. The first start takes a few minutes.", flush=True)
    async with (
        simulator("--pty", folder / "bus") as bus,
        simulator("--pty", folder / "spare-bus") as spare,
        running(folder, port) as client,
    ):
        if not await client.ask("config_entries/get", domain=DOMAIN):
            await client.add_bus(bus, range(1, 6))
        print(
            f"\nOpen {client.url} and log in as {USERNAME}, password {PASSWORD}.",
            f"To try the set-up yourself, add a second bus on the port {spare}",
            "Ctrl-C stops the demo.",
            sep="\n",
            flush=True,
        )
        await client.process.wait()


async def until_interrupted(folder: Path, port: int) -> None:
    task = asyncio.create_task(demo(folder, port))
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        asyncio.get_running_loop().add_signal_handler(
            number, lambda: task.cancelling() or task.cancel()
        )
    with suppress(asyncio.CancelledError):
        await task
    print("Stopped.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("--port", type=int, default=8123, help="the web port (default: 8123)")
    parser.add_argument("--reset", action="store_true", help="forget the demo's earlier runs")
    arguments = parser.parse_args()
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", arguments.port))
        except OSError, OverflowError:
            sys.exit(f"Port {arguments.port} is in use or not allowed. Choose another with --port.")
    folder = ROOT / ".demo"
    if arguments.reset:
        shutil.rmtree(folder, ignore_errors=True)
    asyncio.run(until_interrupted(folder, arguments.port))


if __name__ == "__main__":
    main()
