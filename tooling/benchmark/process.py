"""A part of a scenario that needs a process of its own."""

import asyncio
import json
import sys
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any

from .. import ROOT
from ..home_assistant import child

type Ask = Callable[..., Awaitable[Any]]


async def answer_of(module: str, order: object) -> Any:
    """Run a module that takes JSON on its input, and prints JSON as its last line."""
    pipe = asyncio.subprocess.PIPE
    async with child(sys.executable, "-m", module, cwd=ROOT, stdin=pipe, stdout=pipe) as process:
        output, _ = await process.communicate(json.dumps(order).encode())
    if process.returncode:
        raise RuntimeError(f"{module} ended with {process.returncode}")
    return json.loads(output.splitlines()[-1])


@asynccontextmanager
async def conversation(module: str, *arguments: object) -> AsyncIterator[Ask]:
    """Run a module that takes `questions` and gives an `answer` to each."""
    pipe, asking = asyncio.subprocess.PIPE, asyncio.Lock()
    command = (sys.executable, "-m", module, *arguments)
    async with child(*command, cwd=ROOT, stdin=pipe, stdout=pipe, limit=2**27) as process:
        to_it, from_it = process.stdin, process.stdout
        assert to_it
        assert from_it

        async def ask(*question: object) -> Any:
            async with asking:
                to_it.write(json.dumps(question).encode() + b"\n")
                if not (reply := await from_it.readline()):
                    raise RuntimeError(f"{module} ended at {question[0]}")
                return json.loads(reply)

        try:
            yield ask
        finally:
            # The end of its input lets it close what it started, such as a browser.
            to_it.close()
            with suppress(TimeoutError):
                await asyncio.wait_for(process.wait(), 30)


async def questions() -> AsyncIterator[Any]:
    reader = asyncio.StreamReader()
    loop = asyncio.get_running_loop()
    await loop.connect_read_pipe(lambda: asyncio.StreamReaderProtocol(reader), sys.stdin)
    while text := await reader.readline():
        yield json.loads(text)


def answer(result: object) -> None:
    print(json.dumps(result), flush=True)
