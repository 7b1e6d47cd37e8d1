"""A serial port with an ordinary sketch on it, which keeps its own time."""

import math
from collections import deque

import numpy as np
import pytest

from rigkit.acquisition.history import History
from rigkit.drivers import connect

BOOT = (
    b"\x00\xf8ets Jul 29 2019\r\nHX711 Demo v1.2\r\nread: \t\t8312\r\nread average: \t8300\r\nReadings:\r\n"
)


def printed(line, rate, seconds, start=1.0):
    """When each `line(number, time)` is printed."""
    return [(start + n / rate, line(n, n / rate)) for n in range(round(seconds * rate))]


class Printer:
    """USB holds what is printed until the next multiple of `burst`, and the PC looks every 20 ms or so."""

    def __init__(self, lines, burst=0.0):
        due = [(math.ceil(t / burst) * burst if burst else t, text) for t, text in lines]
        self.lines = deque((t, text.encode() if isinstance(text, str) else text) for t, text in due)
        self.time, self.baudrate, self.is_open, self.written = 0.0, 115_200, True, b""
        self._random = np.random.default_rng(1)

    def virtual_clock(self):
        return self.time

    def read(self, size):
        self.time += self._random.uniform(0.02, 0.022)
        data = []
        while self.lines and self.lines[0][0] <= self.time:
            data.append(self.lines.popleft()[1])
        return b"".join(data)

    def write(self, data):
        self.written += data

    def close(self):
        self.is_open = False


def open_printer(port, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("serial.serial_for_url", lambda *args, **kwargs: port)
        return connect("printer", **options)


def hear(lines, burst=0.0):
    """Everything that a sketch prints: the recording, the codes of the notices, and the closed link."""
    port = Printer(lines, burst)
    with open_printer(port) as link:
        history, end = History(link.board, seconds=200), lines[-1][0] + 0.2
        link.start()
        while (events := link.poll()) or port.time < end:
            history.add(events)
        for _ in range(50):
            history.add(link.poll())
    assert port.written == b""
    return history.window(-1), [notice.code for notice in history.notices()[0]], link
