"""A board for the window that keeps its own time, so that hours can be fast-forwarded."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from rigkit.drivers import Link
from rigkit.live.request import Request
from rigkit.live.scope.page import ScopePage
from rigkit.live.window import FRAME_MS, Window
from rigkit.protocol.board import Board, Input, Stream
from rigkit.protocol.events import Block, Event

# The board repeats itself after this long, which is also the most that one read gives.
PERIOD = 20.0


class _Port:
    url, self_paced, closed = "test://board", True, False

    def __init__(self, clock: Callable[[], float]) -> None:
        self.clock = clock

    def close(self) -> None:
        self.closed = True


class SineBoard(Link):
    """A noisy sine on each channel. Each read gives `step` seconds of them."""

    def __init__(self, channels: int, rate: float) -> None:
        inputs = tuple(Input(f"a{n}", "m/s^2", 0.01, 0.0, -32768, 32767) for n in range(channels))
        self.board = Board("test board", (Stream(rate, "<i2", inputs),))
        self.port = _Port(lambda: self.time)  # type: ignore[assignment]
        self.step, self.rows, self._rate = FRAME_MS / 1000, 0, rate
        turns = np.outer(np.arange(round(2 * PERIOD * rate)) / rate, 3 + 5 * np.arange(channels))
        noise = np.random.default_rng(1).normal(0, 100, turns.shape)
        self._counts = (1000 * np.sin(2 * np.pi * turns) + noise).astype("<i2")

    def start(self, at: float = 0.0) -> None:
        pass

    def poll(self) -> list[Event]:
        first, count = self.rows, max(round(self.step * self._rate), 1)
        self.rows, self.time = first + count, (first + count - 1) / self._rate
        at = first % (len(self._counts) // 2)
        return [Block(0, first / self._rate, 1 / self._rate, self._counts[at : at + count])]


def settle(window: Window, done: Callable[[], object]) -> None:
    """Draw frames until something that another thread does is done."""
    while not done():
        frame(window)
        time.sleep(0.001)


def frame(window: Window) -> float:
    """Draw one frame, and return the seconds of this thread's time that it took."""
    began = time.thread_time()
    window.refresh()
    for _ in range(2):  # The first round lets the scene ask for a repaint.
        QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return time.thread_time() - began


@contextmanager
def scope_on(board: SineBoard, folder: Path, theme: str = "light") -> Iterator[tuple[Window, ScopePage]]:
    """A window that draws only when `frame` is called."""
    with mock.patch("rigkit.live.scope.station.connect", return_value=board):
        window = Window(Request(port=_Port.url, folder=folder), theme)
        window.frames.stop()
        window.show()
        page = window.page
        assert isinstance(page, ScopePage)
        settle(window, lambda: page.ready)
    try:
        yield window, page
    finally:
        window.close()
        window.deleteLater()


def fast_forward(window: Window, board: SineBoard, until: float, reads_a_frame: int = 1) -> None:
    """Run on to `until` seconds in long reads, with a frame now and then."""
    step = board.step
    while (left := until - board.time) > step:
        board.step = min(left / reads_a_frame, PERIOD)
        for _ in range(reads_a_frame - 1):
            assert window.page.acquisition
            window.page.acquisition.wait()
        frame(window)
    board.step = step
