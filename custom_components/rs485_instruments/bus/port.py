"""Open, watch and close the serial port or socket."""

import asyncio
import errno
import socket
import struct
import termios
import time
from collections.abc import Callable
from contextlib import suppress

import serialx

from .errors import PortDown
from .settings import LineSettings

_OPEN_TIMEOUT = 5.0
_CLOSE_TIMEOUT = 2.0
_REOPEN_PAUSE = 1.0
_TURNED_AWAY_WITHIN = 0.5
_HANG_UP_FOLLOWS_WITHIN = 0.1
_PARITIES = {"none": serialx.Parity.NONE, "even": serialx.Parity.EVEN, "odd": serialx.Parity.ODD}
_KEEPALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}
_LOCAL_CAUSES = {
    errno.ENOENT: "port_missing",
    errno.ENODEV: "port_missing",
    errno.ENXIO: "port_missing",
    errno.EBUSY: "port_busy",
    errno.EAGAIN: "port_busy",
    errno.EACCES: "port_not_permitted",
    errno.EPERM: "port_not_permitted",
}


def _ensure_format(transport: serialx.BaseSerialTransport, settings: LineSettings) -> None:
    """Check that the format was applied: a driver may silently ignore parity or 7 data bits."""
    flags = termios.tcgetattr(transport.serial.fileno())[2]
    size = termios.CS7 if settings.bytesize == 7 else termios.CS8
    if flags & termios.CSIZE != size or (settings.parity != "none" and not flags & termios.PARENB):
        transport.abort()
        raise serialx.UnsupportedSetting("character format")


class _Receiver(asyncio.Protocol):
    """Passes one connection's events on until it is replaced."""

    def __init__(self, port: Port) -> None:
        self._port = port

    def data_received(self, data: bytes) -> None:
        if self._port.uses(self):
            self._port.heard_at = time.monotonic()
            self._port.on_data(data)

    def connection_lost(self, exc: Exception | None) -> None:
        if self._port.uses(self):
            self._port.lose()


class Port:
    """A connection that is opened when needed, and again after it was lost."""

    def __init__(
        self,
        settings: LineSettings,
        on_data: Callable[[bytes], None],
        on_change: Callable[[], None],
    ) -> None:
        self.settings = settings
        self.on_data = on_data
        self.failure: PortDown | None = None
        """Why the port is down, until it opens again."""
        self.opened_at: float | None = None
        self.heard_at: float | None = None
        """When this connection last brought something."""
        self._hangs_up_after_a_reply = False
        self._on_change = on_change
        self._transport: serialx.BaseSerialTransport | None = None
        self._receiver: _Receiver | None = None
        self._reopen_at = 0.0

    @property
    def is_open(self) -> bool:
        return self._receiver is not None

    def uses(self, receiver: _Receiver) -> bool:
        return self._receiver is receiver

    async def open(self) -> None:
        loop = asyncio.get_running_loop()
        if self.failure and loop.time() < self._reopen_at:
            raise PortDown(self.failure.key, **self.failure.details)
        await self.close()
        settings, receiver = self.settings, _Receiver(self)
        try:
            async with asyncio.timeout(_OPEN_TIMEOUT):
                self._transport, _ = await serialx.create_serial_connection(
                    loop,
                    lambda: receiver,
                    settings.url,
                    baudrate=settings.baudrate,
                    parity=_PARITIES[settings.parity],
                    stopbits=serialx.StopBits(settings.stopbits),
                    byte_size=settings.bytesize,
                )
            if (settings.parity, settings.bytesize) != ("none", 8) and not settings.remote:
                _ensure_format(self._transport, settings)
        except Exception as error:  # serialx lets termios and URL errors through as they are
            self._reopen_at = loop.time() + _REOPEN_PAUSE
            self.failure = self._explain(error)
            self._on_change()
            raise self.failure from error
        self._receiver, self.failure = receiver, None
        self.opened_at, self.heard_at = time.monotonic(), None
        self._set_option(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _KEEPALIVE.items():
            if hasattr(socket, name):
                self._set_option(socket.IPPROTO_TCP, getattr(socket, name), value)
        self._on_change()

    def write(self, data: bytes) -> None:
        if self._transport and self.is_open:
            try:
                return self._transport.write(data)
            except OSError, serialx.SerialException:
                self.lose()
        raise PortDown("port_lost")

    def lose(self) -> None:
        """Handle a lost connection.

        A network hang-up is a failure only if it comes right after connecting, with nothing heard.
        """
        if self.is_open:
            self.drop()
            now, heard = time.monotonic(), self.heard_at
            self._hangs_up_after_a_reply = now - (heard or 0) < _HANG_UP_FOLLOWS_WITHIN
            turned_away = not heard and now - (self.opened_at or 0) < _TURNED_AWAY_WITHIN
            if turned_away or not self.settings.remote:
                self.failure = PortDown("port_lost")
            self._on_change()

    async def let_it_hang_up(self) -> None:
        """Some gateways hang up after every reply; a request sent just before would be lost."""
        if self._hangs_up_after_a_reply and self.is_open and self.heard_at:
            await asyncio.sleep(self.heard_at + _HANG_UP_FOLLOWS_WITHIN - time.monotonic())
            self._hangs_up_after_a_reply = not self.is_open

    def drop(self) -> None:
        """Hang up at once, so that nothing still queued is delivered later."""
        if self._receiver and self._transport:
            self._receiver = None
            self._set_option(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self._transport.abort()

    async def close(self) -> None:
        """Hang up, and wait until the port can be opened again."""
        self.drop()
        if self._transport:
            with suppress(TimeoutError):
                async with asyncio.timeout(_CLOSE_TIMEOUT):
                    await asyncio.shield(self._transport.wait_closed())
            self._transport = None

    def _set_option(self, level: int, option: int, value: int | bytes) -> None:
        # serialx has no public way to the socket; without it only keepalive is lost.
        tcp = getattr(self._transport, "_tcp_transport", None)
        if tcp and (connection := tcp.get_extra_info("socket")):
            with suppress(OSError):
                connection.setsockopt(level, option, value)

    def _explain(self, error: Exception) -> PortDown:
        if self.settings.is_proxy:
            return PortDown("port_waiting")
        if isinstance(error, OSError):
            if self.settings.remote:
                return PortDown("gateway_unreachable")
            if error.errno in _LOCAL_CAUSES:
                return PortDown(_LOCAL_CAUSES[error.errno])
        return PortDown("port_unusable")
