"""Serving a simulated rig to other programs, on a pty or a loopback TCP port."""

import contextlib
import os
import select
import socket
import threading
from collections.abc import Callable
from typing import Self

from rigkit.errors import InputError, LinkError
from rigkit.sim.protocol_sim import REAL_STEP, Serial

_CHUNK = 1 << 16


class Server:
    """Runs the rig in a thread until closed. Programs open `address` as they would a serial port.

    With `tcp`, it listens on that port of this machine alone (0 takes a free one). Otherwise it
    makes a pty, where the system has them.
    """

    def __init__(self, url: str, tcp: int | None = None) -> None:
        self._rig = Serial(url, timeout=REAL_STEP / 2)
        if self._rig.virtual_clock:
            raise InputError(f"{url}: a served rig cannot be unthrottled. Give pace a number, such as 5.")
        self._resources = contextlib.ExitStack()
        self._client: socket.socket | None = None
        self._exchange: Callable[[bytes], bytes]
        self.address = self._open_pty() if tcp is None and os.name == "posix" else self._listen(tcp or 0)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="rigkit-sim", daemon=True)
        self._thread.start()

    def wait(self) -> None:
        """Block until the rig is unplugged or Ctrl-C is pressed."""
        while self._thread.is_alive():
            self._thread.join(0.2)

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _serve(self) -> None:
        # An OSError is the rig's own unplug_at fault: closing our end passes it on.
        with self._resources, contextlib.suppress(OSError):
            while not self._stop.is_set():
                if heard := self._exchange(self._rig.read(_CHUNK)):
                    self._rig.write(heard)

    def _open_pty(self) -> str:
        import tty

        master, slave = os.openpty()
        for end in (master, slave):
            self._resources.callback(os.close, end)
        tty.setraw(slave)
        os.set_blocking(master, False)

        def exchange(data: bytes) -> bytes:
            # As on a real line, what nobody reads in time is lost.
            while data and select.select([], [master], [], REAL_STEP)[1]:
                with contextlib.suppress(BlockingIOError):
                    data = data[os.write(master, data) :]
            return os.read(master, _CHUNK) if select.select([master], [], [], 0)[0] else b""

        self._exchange = exchange
        return os.ttyname(slave)

    def _listen(self, port: int) -> str:
        try:
            listener = self._resources.enter_context(socket.create_server(("127.0.0.1", port)))
        except (OSError, OverflowError) as error:
            raise LinkError(f"TCP port {port} cannot be used ({error}). Choose another, or 0.") from error
        self._resources.callback(self._hang_up)

        def exchange(data: bytes) -> bytes:
            heard = self._talk(data)
            if select.select([listener], [], [], 0)[0]:
                newcomer = listener.accept()[0]
                if self._client:  # The port is exclusive.
                    newcomer.close()
                else:
                    newcomer.settimeout(1.0)
                    newcomer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._client = newcomer
            return heard

        self._exchange = exchange
        return f"socket://127.0.0.1:{listener.getsockname()[1]}"

    def _talk(self, data: bytes) -> bytes:
        if self._client:
            with contextlib.suppress(OSError):
                self._client.sendall(data)
                if not select.select([self._client], [], [], 0)[0]:
                    return b""
                if heard := self._client.recv(_CHUNK):
                    return heard
            self._hang_up()
        return b""

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
            self._client = None


def serve(rig: str, *, tcp: int | None = None) -> Server:
    """Serve a simulated rig, such as "vibration?seed=7", at the server's `address` until it is closed."""
    return Server(f"sim://{rig.removeprefix('sim://')}", tcp)
