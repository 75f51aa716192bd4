"""A pseudo-terminal that stands in for a USB adapter."""

import asyncio
import fcntl
import os
import struct
import sys
import termios
import tty
from contextlib import suppress
from pathlib import Path
from typing import Self

from ..adapter import Adapter
from ..line import Line, LineSettings

# Linux reports a speed that was set as a number, not as a B-constant, only in termios2.
_TCGETS2 = 0x802C542A
_TERMIOS2 = struct.Struct("40xI")
_DEFAULT_BAUDRATE = 9600


class PtyPort:
    """A serial device at `path`. Its parity is always none: a pty cannot carry any."""

    def __init__(self, line: Line, link: str | os.PathLike[str] | None) -> None:
        """Prepare an unplugged port; use `open`."""
        self._link = None if link is None else Path(link)
        self._device = ""
        self._ends: tuple[int, int] | None = None
        self._adapter = Adapter(line, self._settings, self._write)

    @classmethod
    async def open(cls, line: Line, link: str | os.PathLike[str] | None = None) -> Self:
        """Create the device, and a symlink to it if `link` is given."""
        port = cls(line, link)
        try:
            await port.plug()
        except OSError:
            await port.close()
            raise
        return port

    @property
    def path(self) -> str:
        """Return what a master should open."""
        return str(self._link or self._device)

    async def plug(self) -> None:
        """Bring the device back, under another number than it had."""
        if self._ends is not None:
            return
        ends = os.openpty()
        if os.ttyname(ends[1]) == self._device:
            same_number, ends = ends, os.openpty()
            for end in same_number:
                os.close(end)
        # The terminal end stays open here too, or the pty would hang up whenever a master left.
        self._ends = ours, terminal = ends
        self._device = os.ttyname(terminal)
        tty.setraw(terminal)
        attributes = termios.tcgetattr(terminal)
        attributes[tty.ISPEED] = attributes[tty.OSPEED] = termios.B9600
        termios.tcsetattr(terminal, termios.TCSANOW, attributes)
        os.set_blocking(ours, False)
        asyncio.get_running_loop().add_reader(ours, self._read, ours)
        if self._link is not None:
            self._remove_link()
            self._link.symlink_to(self._device)

    async def unplug(self) -> None:
        """Take the device away; a master that has it open gets an error."""
        if self._ends is None:
            return
        asyncio.get_running_loop().remove_reader(self._ends[0])
        for end in self._ends:
            os.close(end)
        self._ends = None
        self._remove_link()

    async def close(self) -> None:
        """Remove the device for good."""
        await self.unplug()
        self._adapter.close()

    def _remove_link(self) -> None:
        if self._link is not None and self._link.is_symlink():
            self._link.unlink()

    def _settings(self) -> LineSettings:
        baudrate = 0 if self._ends is None else _baudrate(self._ends[1])
        return LineSettings(baudrate or _DEFAULT_BAUDRATE, "none")

    def _read(self, ours: int) -> None:
        with suppress(BlockingIOError):
            self._adapter.send(os.read(ours, 4096))

    def _write(self, data: bytes) -> None:
        if self._ends is not None:
            # Like a real adapter's, a buffer that nobody reads overflows.
            with suppress(BlockingIOError):
                os.write(self._ends[0], data)


def _baudrate(terminal: int) -> int:
    if sys.platform == "linux":
        (speed,) = _TERMIOS2.unpack(fcntl.ioctl(terminal, _TCGETS2, bytes(_TERMIOS2.size)))
    else:
        speed = termios.tcgetattr(terminal)[tty.OSPEED]
    return int(speed)
