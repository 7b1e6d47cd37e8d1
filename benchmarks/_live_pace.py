"""The window's frame rate and delay, with framed bytes arriving on a pty in real time."""

import time
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer

from benchmarks._live_board import settle
from benchmarks._pty import RATE, feeding, sample_frames
from rigkit.drivers.framed import FramedLink
from rigkit.live.drawing.traces import Traces
from rigkit.live.request import Request
from rigkit.live.scope.page import ScopePage
from rigkit.live.window import Window

# The traces take the first of these to fill the screen.
WARM_UP, SECONDS = 6, 10
ROWS_A_FRAME = 10


class Pace(NamedTuple):
    frames_a_second: float
    delays: list[float]
    """For each frame, from when its oldest new sample was written to the pty until it was painted."""
    cpu: float
    lost: int


def measure(theme: str, folder: Path) -> Pace:
    """Eight channels of full-height noise, the slowest to draw: filtered, recorded, with a spectrum."""
    started: list[float] = []
    painted: list[tuple[float, float]] = []
    start, paint = FramedLink.start, Traces.paintEvent

    def noted_start(link: FramedLink, at: float) -> None:
        started.append(time.monotonic())  # The board begins a little later, which only adds to the delay.
        start(link, at)

    def noted_paint(traces: Traces, event: Any) -> None:
        paint(traces, event)
        if not painted or traces.origin > painted[-1][1]:
            painted.append((time.monotonic(), traces.origin))

    frames = sample_frames((WARM_UP + SECONDS + 20) * RATE, ROWS_A_FRAME)
    with (
        feeding(frames, ROWS_A_FRAME / RATE, framed=True) as name,
        mock.patch.object(FramedLink, "start", noted_start),
        mock.patch.object(Traces, "paintEvent", noted_paint),
    ):
        window = Window(Request(port=name, protocol="framed", folder=folder), theme)
        window.show()
        page = window.page
        assert isinstance(page, ScopePage)
        settle(window, lambda: page.ready)
        page.record.click()
        page.instrument.analyse.click()
        page.instrument.filter.low_corner.setValue(2000)
        page.instrument.filter.low.click()
        _run(WARM_UP)
        painted.clear()
        cpu = time.process_time()
        _run(SECONDS)
        cpu = time.process_time() - cpu
        assert page.acquisition
        lost = page.acquisition.history.lost_samples
        window.close()
    moments, newest = np.array(painted).T
    delays = moments[1:] - (started[0] + newest[:-1])
    return Pace(len(delays) / (moments[-1] - moments[0]), delays.tolist(), cpu / SECONDS, lost)


def _run(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()
