"""The live window: frame rate, delay, hours of use, and a refresh beside PyMeasure's.

It draws offscreen unless QT_QPA_PLATFORM says otherwise.
"""

import gc
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from benchmarks import _live_pace
from benchmarks._live_board import SineBoard, fast_forward, frame, scope_on, settle
from rigkit.live.request import Request
from rigkit.live.scope.page import ScopePage
from rigkit.live.window import SIZE, Window

CHANNELS, RATE = 8, 10_000
MINUTE, HOUR = 61.0, 3600.0
FRAMES, CYCLES, PEER_FRAMES = 150, 500, 15
RECORDED = 1_000_000
MOST_GROWTH = 1.1


def pace(folder: Path) -> bool:
    held = True
    for theme in ("light", "projector"):
        found = _live_pace.measure(theme, folder)
        middle, late, worst = 1000 * np.quantile(found.delays, (0.5, 0.99, 1.0))
        print(
            f"8 channels at 10 kHz, {theme}: {found.frames_a_second:.1f} frames/s (target 30); arrival to "
            f"screen {middle:.0f} ms, 99 % within {late:.0f} ms (target 100), worst {worst:.0f} ms; "
            f"{found.cpu:.0%} of a core; {found.lost} samples lost"
        )
        held &= bool(found.frames_a_second >= 30 and late < 100 and not found.lost)
    return held


def hours(folder: Path) -> bool:
    """The first hour is recorded. Frame times are taken turn about with a window that is a minute old."""
    board, young_board, held = SineBoard(CHANNELS, RATE), SineBoard(CHANNELS, RATE), True
    with scope_on(young_board, folder) as (young, _), scope_on(board, folder) as (window, page):
        fast_forward(young, young_board, MINUTE)
        page.record.click()
        fast_forward(window, board, MINUTE)
        _frame_times(window, young)
        first = _megabytes()
        for length in (1, 10):
            fast_forward(window, board, length * HOUR, reads_a_frame=10)
            if page.record.isChecked():
                page.record.click()
                settle(window, lambda: not page.port_jobs.busy)
            window.banner.clear()
            old, new = _frame_times(window, young)
            held &= _report(f"after {length} h", old, new, first, _megabytes())
    return held


def cycles(folder: Path) -> bool:
    """Each cycle opens the scope on a simulated rig, records, and leaves it."""
    window, sizes, times = Window(Request(folder=folder)), [], []
    window.frames.stop()
    window.show()
    for cycle in range(CYCLES + 20):
        window.open(Request(port="sim://vibration?pace=fast", out=folder / f"{cycle}.rig"))
        settle(window, lambda: window.page.ready)
        assert isinstance(window.page, ScopePage)
        if cycle in (19, CYCLES + 19):
            times.append(statistics.median([frame(window) for _ in range(FRAMES)]))
            sizes.append(_megabytes())
    window.close()
    return _report(f"after {CYCLES} starts and stops", times[1], times[0], *sizes)


def against_pymeasure(folder: Path) -> bool:
    """One channel in windows of one size: take in 25 ms of new samples, and paint."""
    board = SineBoard(1, RATE)
    with scope_on(board, folder) as (window, page):
        page.instrument.analyse.click()
        page.record.click()
        settle(window, lambda: not page.port_jobs.busy)
        fast_forward(window, board, RECORDED / RATE)
        refresh = _pymeasure(folder, round(board.step * RATE))
        pairs = [(refresh(), statistics.mean(frame(window) for _ in range(10))) for _ in range(PEER_FRAMES)]
    peer, ours = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(
        f"refresh at 10^6 samples recorded: PyMeasure {1000 * peer:.1f} ms, rigkit {1000 * ours:.2f} ms, "
        f"{peer / ours:.0f} times as fast (target 20)"
    )
    return bool(peer >= 20 * ours)


def _pymeasure(folder: Path, rows_a_frame: int) -> Callable[[], float]:
    """Its plot of the same last five seconds, with pyqtgraph's clipping and downsampling switched on."""
    from pymeasure.display.widgets import PlotWidget
    from pymeasure.experiment import Procedure, Results

    columns, path, written = ["time", "a0"], folder / "rows.csv", 0
    results = Results(type("Rows", (Procedure,), {"DATA_COLUMNS": columns})(), str(path))

    def append(count: int) -> None:
        nonlocal written
        times, written = np.arange(written, written + count) / RATE, written + count
        with path.open("a") as file:
            np.savetxt(file, np.column_stack([times, np.sin(20 * times)]), "%.4f", ",")

    append(RECORDED)
    widget = PlotWidget("Plot", columns, *columns)
    widget.plot_frame.timer.stop()
    widget.load(curve := widget.new_curve(results))
    curve.setClipToView(True)
    curve.setDownsampling(auto=True, method="peak")
    widget.resize(*SIZE)
    widget.show()

    def refresh() -> float:
        append(rows_a_frame)
        began = time.thread_time()
        widget.plot.setXRange(written / RATE - 5, written / RATE)
        curve.update_data()
        for _ in range(2):
            QApplication.processEvents()
        assert len(curve.xData) == written
        return time.thread_time() - began

    return refresh


def _frame_times(first: Window, second: Window) -> tuple[float, float]:
    pairs = [(frame(first), frame(second)) for _ in range(FRAMES)]
    return statistics.median(a for a, _ in pairs), statistics.median(b for _, b in pairs)


def _megabytes() -> float:
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def _report(when: str, time_then: float, time_first: float, size_first: float, size_then: float) -> bool:
    print(
        f"{when}: a frame takes {1000 * time_then:.1f} ms, {time_then / time_first:.2f} times as long as at "
        f"first; memory {size_then:.0f} MB, {size_then / size_first:.2f} times (targets {MOST_GROWTH})"
    )
    return time_then <= MOST_GROWTH * time_first and size_then <= MOST_GROWTH * size_first


def main() -> bool:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    qInstallMessageHandler(lambda *_: None)  # The offscreen platform remarks on every window.
    if not QApplication.instance():
        QApplication([])
    held = True
    for part in (pace, cycles, hours, against_pymeasure):
        with tempfile.TemporaryDirectory() as folder:
            held &= part(Path(folder))
    return held
