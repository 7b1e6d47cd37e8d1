"""Stalls, long sessions and bold lines. `benchmarks/live.py` times the same things."""

import gc
import threading
import tracemalloc

import numpy as np
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication

from benchmarks._live_board import SineBoard, fast_forward, frame, scope_on, settle
from rigkit.live.drawing.envelope import COLUMNS
from rigkit.live.request import Request
from rigkit.recordings.runfile import read_run


def test_fault_04_a_stalled_window_loses_nothing(student):
    path = student.folder / "run.rig"
    page = student.open(port="sim://vibration?pace=2", out=path)
    acquisition, drawn = page.acquisition, page.instrument.traces.origin
    stalled = acquisition.now
    while acquisition.now < stalled + 2:
        acquisition.wait()  # Blocks the window's thread, and reads nothing itself.
    assert page.instrument.traces.origin == drawn and not acquisition.link.port.self_paced
    student.window.refresh()
    x, y = page.instrument.traces.strips["acceleration"].trace.getData()
    assert np.isfinite(y).all() and np.diff(x).max() < 0.01 and x[0] < -2
    student.close()
    run = read_run(path)
    assert (
        not run.gaps
        and run.stop >= stalled + 1.9
        and np.allclose(np.diff(run["acceleration"].time), 1 / 2000)
    )


def test_fault_04_bytes_really_lost_are_counted_and_drawn_as_a_gap(student):
    page = student.open(port="sim://vibration?pace=fast&buffer=4096")
    student.watch(1)
    page.acquisition.link.port._serial._run(1.2)  # The system's buffer overflows while nobody reads.
    student.watch(2)
    times = page.acquisition.recent(10)["acceleration"].time
    missing = round((times[-1] - times[0]) * 2000) + 1 - len(times)
    assert missing > 1000 and student.status.lost.text() == f"{missing} lost"
    assert np.isnan(page.instrument.traces.strips["acceleration"].trace.getData()[1]).any()


def test_fault_12_ten_hours_cost_what_a_few_minutes_do(qtbot, tmp_path):
    board, costs = SineBoard(1, 200), []
    with scope_on(board, tmp_path) as (window, page):
        page.instrument.analyse.click()
        page.instrument.filter.low.click()
        settle(window, lambda: not page.sums.busy)
        traces = page.instrument.traces
        tracemalloc.start()
        for until in (600, 36_000):
            fast_forward(window, board, until, reads_a_frame=200)
            frame(window)
            gc.collect()
            points = len(traces.strips["a0"].trace.getData()[0])
            costs.append((tracemalloc.get_traced_memory()[0], points, len(traces.scene().items())))
        tracemalloc.stop()
    (memory, points, items), later = costs
    assert board.time > 35_999 and later[0] < memory + 100_000
    assert later[1] <= points + 2 <= 3 * COLUMNS and later[2] == items


def test_fault_12_five_hundred_recordings_leave_nothing_behind(qtbot, tmp_path, mocker):
    board, left = SineBoard(1, 200), []
    with scope_on(board, tmp_path) as (window, page):
        names = (tmp_path / f"{number}.rig" for number in range(500))
        mocker.patch.object(Request, "new_path", lambda *_: next(names))
        for cycle in range(500):
            page.station.start_recording()
            page.acquisition.wait()
            page.station.stop_recording()
            if cycle in (19, 499):
                gc.collect()
                left.append((threading.active_count(), len(gc.get_objects()) - 2 * len(window.desk.written)))
    assert left[1][0] <= left[0][0] and left[1][1] < left[0][1] + 200


def test_fault_12_pages_that_are_left_are_freed(student):
    def histories():
        gc.collect()
        return sum(type(thing).__name__ == "History" for thing in gc.get_objects())

    counts, others = [], histories()
    student.open(port="sim://vibration?pace=fast")
    for _ in range(4):
        for request in ({"experiment": "free-vibration"}, {}):
            student.window.open(Request(port="sim://vibration?pace=fast", folder=student.folder, **request))
            student.until(lambda: student.page.ready)
        frame(student.window)
        counts.append(len(QApplication.allWidgets()))
    assert counts[-1] <= counts[1]
    student.until(lambda: histories() <= others + 1)  # A page's last job may still be finishing.


def test_fault_13_the_projectors_bold_traces_use_no_wide_pen(qtbot, tmp_path, mocker):
    inked, widths = {}, set()
    draw = QPainter.drawPath

    def spy(painter, path):
        if path.elementCount() > 100:
            widths.add(
                (painter.pen().widthF() <= 1, painter.testRenderHint(QPainter.RenderHint.Antialiasing))
            )
        draw(painter, path)

    mocker.patch.object(QPainter, "drawPath", spy)
    for theme in ("light", "projector"):
        board = SineBoard(1, 200)
        with scope_on(board, tmp_path, theme) as (window, page):
            page.instrument.analyse.click()
            fast_forward(window, board, 6)
            frame(window)
            image = page.instrument.traces.grab().toImage()
            inked[theme] = np.count_nonzero(np.frombuffer(image.constBits(), "<u4") == 0xFF0072B2)
    assert widths == {(True, False)} and inked["projector"] > 1.6 * inked["light"] > 0
