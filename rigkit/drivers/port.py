"""A serial port, opened exclusively, whose failures say what to do."""

import contextlib
import errno
import time
from collections.abc import Callable
from typing import Any

import serial

from rigkit.errors import LinkError, RigkitError

# Reads return this often: soon enough for a live plot, and seldom enough to cost little.
READ_TIMEOUT = 0.02
WRITE_TIMEOUT = 1.0
READ_SIZE = 1 << 20
# Windows keeps 4 kB by default, which is 80 ms of data at 500,000 baud.
_WINDOWS_BUFFER = 1 << 20


class Port:
    """Bulk reads and writes on a pyserial port.

    A port may keep its own time, as an unthrottled simulator does, by having a `virtual_clock`.
    Time then passes only as it is read, and every time-out counts on that clock.
    """

    def __init__(self, url: str, baud: int) -> None:
        self.url = url
        self._serial: Any = _open(url, baud)
        virtual_clock = getattr(self._serial, "virtual_clock", None)
        self.self_paced = virtual_clock is not None
        self.clock: Callable[[], float] = virtual_clock or time.monotonic
        if hasattr(self._serial, "set_buffer_size"):
            self._serial.set_buffer_size(rx_size=_WINDOWS_BUFFER)

    @property
    def baud(self) -> int:
        return int(self._serial.baudrate)

    @property
    def closed(self) -> bool:
        return not self._serial.is_open

    def set_baud(self, baud: int) -> bool:
        """Change the rate without reopening, which would reboot an Arduino. False if the port cannot."""
        before = self.baud
        try:
            if baud != before:
                self._serial.baudrate = baud
        except (OSError, ValueError):
            with contextlib.suppress(OSError, ValueError):
                self._serial.baudrate = before
            return False
        return True

    def read(self) -> bytes:
        """All that arrives in the next few milliseconds."""
        try:
            return bytes(self._serial.read(READ_SIZE))
        except OSError as error:
            raise self._lost() from error

    def write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError as error:
            raise self._lost() from error

    def close(self) -> None:
        with contextlib.suppress(OSError):  # A port that was unplugged may fail even to close.
            self._serial.close()

    def _lost(self) -> LinkError:
        return LinkError(f"{self.url}: the connection was lost. Check the cable and the board's power.")


def _open(url: str, baud: int) -> Any:
    try:
        return serial.serial_for_url(
            url, baudrate=baud, timeout=READ_TIMEOUT, write_timeout=WRITE_TIMEOUT, exclusive=True
        )
    except RigkitError:
        raise
    except (OSError, ValueError, OverflowError) as error:
        raise LinkError(f"{url}: {_explain(error)}") from error


def _explain(error: Exception) -> str:
    # On Windows, pyserial gives no errno, and "access is denied" means that the port is in use.
    code, text = getattr(error, "errno", None), str(error)
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return "another program has this port open. Close it (often the Arduino IDE's serial monitor)."
    if code in (errno.EACCES, errno.EPERM):
        return "you have no permission to open it. On Linux, join the dialout group and log in again."
    if code == errno.ENOENT or "FileNotFoundError" in text:
        return "there is no such port. Plug the board in, and list the ports with `rigkit ports`."
    return f"it cannot be opened as a serial port ({text})."
