"""pyserial's handler for sim:// URLs. pyserial finds it by this module's name."""

import errno
import math
import threading
import time
from collections.abc import Callable
from typing import Any

from serial import PortNotOpenError, SerialBase, SerialException

from rigkit.errors import InputError
from rigkit.sim.catalogue import build
from rigkit.sim.uart import misheard

# How much rig time each read of an unthrottled port takes, and how often a real-time one looks for data.
FAST_STEP = 0.1
REAL_STEP = 0.02
# A rig that nobody reads for longer than this stands still, rather than taking long to catch up.
MAX_CATCH_UP = 10.0
_OPEN_ERRORS = {"busy": errno.EBUSY, "denied": errno.EACCES}


class Serial(SerialBase):
    """A virtual board on the end of a virtual cable."""

    virtual_clock: Callable[[], float] | None = None

    def open(self) -> None:
        self.board, self._pace = build(str(self.port))
        faults = self.board.faults
        if faults.port in _OPEN_ERRORS:
            raise SerialException(_OPEN_ERRORS[faults.port], f"could not open port {self.port}")
        if faults.port:
            raise InputError(f"{self.port}: port must be one of {', '.join(_OPEN_ERRORS)}.")
        self._lock = threading.Lock()
        self._waiting, self._under_way = bytearray(), bytearray()
        self._time = self._delivery = 0.0
        self._wall = time.monotonic()
        if self._pace is None:
            self.virtual_clock = lambda: self._time
        self.is_open = True

    def close(self) -> None:
        self.is_open = False

    @property
    def in_waiting(self) -> int:
        self._run(0.0 if self._waiting else FAST_STEP)
        return len(self._waiting)

    def read(self, size: int = 1) -> bytes:
        deadline = time.monotonic() + (math.inf if self.timeout is None else self.timeout)
        self._run(0.0 if len(self._waiting) >= size else FAST_STEP)
        while len(self._waiting) < size and (self.timeout is None or self._pace):
            if (left := deadline - time.monotonic()) <= 0:
                break
            time.sleep(min(left, REAL_STEP) if self._pace else 0)
            self._run(FAST_STEP)
        with self._lock:
            data = bytes(self._waiting[:size])
            del self._waiting[:size]
        return data

    def write(self, data: Any) -> int:
        self._run(0.0)
        with self._lock:
            self.board.receive(self._garbled(bytes(data), to_board=True))
        return len(data)

    def reset_input_buffer(self) -> None:
        self._run(0.0)
        self._waiting.clear()

    def _run(self, unthrottled: float) -> None:
        """Bring the rig up to now or, if it is unthrottled, run it for that many seconds."""
        if not self.is_open:
            raise PortNotOpenError
        with self._lock:
            wall, faults = time.monotonic(), self.board.faults
            self._time += min(wall - self._wall, MAX_CATCH_UP) * self._pace if self._pace else unthrottled
            self._wall = wall
            self._under_way += self._garbled(self.board.run_until(self._time))
            if self._time >= faults.unplug_at:
                raise SerialException("device disconnected")
            if self._time >= self._delivery:
                # As in an operating system, what does not fit in the buffer is lost.
                self._waiting += self._under_way[: max(int(faults.buffer) - len(self._waiting), 0)]
                self._under_way.clear()
                self._delivery = self._time + faults.burst

    def _garbled(self, data: bytes, *, to_board: bool = False) -> bytes:
        """What bytes look like at the wrong baud rate, if the board insists on one."""
        ours, boards = self.baudrate, self.board.faults.baud
        if boards in (0, ours) or not data:
            return data
        return misheard(data, ours, boards) if to_board else misheard(data, boards, ours)

    def _ignore(self, *_: object) -> None:
        """There are no line settings or modem signals to change."""

    _reconfigure_port = _update_dtr_state = _update_rts_state = _update_break_state = _ignore
    reset_output_buffer = _ignore
