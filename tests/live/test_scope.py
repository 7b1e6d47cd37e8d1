import math
import re

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from rigkit.live.jobs import Jobs, new_thread
from rigkit.live.scope.spectrum import SpectrumView
from rigkit.recordings.runfile import read_run
from rigkit.sim.catalogue import truth

VIBRATION = "sim://vibration?seed=2&pace=fast"


def drawn(page, name):
    return page.instrument.traces.strips[name].trace.getData()


def at_rest(student, settings=""):
    page = student.open(port=VIBRATION + settings)
    page.acquisition.act("attend")
    page.acquisition.act("pluck displacement=0")
    student.click(page.instrument.analyse)
    student.watch(2)
    return page


def test_traces_spectrum_and_status_show_the_rig(student):
    page = student.open(port=VIBRATION)
    student.watch(4)
    scope = page.instrument
    student.click(scope.pause)
    student.until(
        lambda: "over 4" in scope.spectrum.plot.figure.title if scope.spectrum.plot.figure else False
    )
    frequency = truth(VIBRATION)["damped_frequency"]
    assert scope.spectrum.plot.figure.notes[0][0] == pytest.approx(frequency, rel=0.005)
    assert "m/s²" in scope.traces.strips["acceleration"].plot.getAxis("left").labelText
    raw = page.acquisition.history.window(-math.inf, scope.traces.origin)["acceleration"].values
    assert np.ptp(drawn(page, "acceleration")[1]) == np.ptp(raw)
    status = student.status
    texts = [
        part.text() for part in (status.link, status.rates, status.lost, status.clipping, status.recording)
    ]
    assert texts == [
        "● Connected to sim://vibration",
        "2000.0 samples/s",
        "0 lost",
        "No clipping",
        "○ Not recording",
    ]


def test_clipping_is_named(student):
    student.open(port=VIBRATION + "&saturated=base_force")
    student.watch(0.3)
    assert student.status.clipping.text() == "▲ Clipping: base_force"


def test_the_wheel_pauses_and_zooms_and_cursors_read_the_decay(student):
    page = student.open(port=VIBRATION)
    scope, planted = page.instrument, truth(VIBRATION)
    student.click(scope.tare)
    student.watch(3)
    traces, place = scope.traces, QPointF(scope.traces.rect().center())
    wheel = QWheelEvent(
        place, place, QPoint(), QPoint(0, 120), Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase, False,
    )  # fmt: skip
    QApplication.sendEvent(traces.viewport(), wheel)
    origin = traces.origin
    student.watch(0.5)
    assert scope.pause.isChecked() and traces.origin == origin and np.ptp(traces.extent) < 5

    student.click(scope.measure)
    held, period = traces.held["acceleration"], 1 / planted["damped_frequency"]
    peak = held.time[np.argmax(held.values)] - origin
    traces.set_extent(peak - 0.2, peak + 1.0)
    for line, start, stop in zip(scope.cursors.lines, (0.2, 0.8), (0.004, 5 * period - 0.004), strict=True):
        line.setValue(peak + start)
        student.drag(traces, "acceleration", (peak + start, 0), (peak + stop, 0))
    read = {name: float(value) for name, value in re.findall(r"(\S+) = (\S+)", scope.cursors.text())}
    assert read["Δt"] == pytest.approx(5 * period, abs=0.003)
    assert read["1/Δt"] == pytest.approx(1 / read["Δt"], rel=1e-3)
    assert read["A/B"] == pytest.approx(math.exp(5 * planted["log_decrement"]), rel=0.03)


def test_a_filter_and_a_tare_change_the_screen_and_never_the_run(student):
    page = at_rest(student, "&hum=30")
    scope = page.instrument
    student.click(page.record)
    student.until(lambda: page.acquisition.recorder)
    path = page.acquisition.recorder.path

    def last_second():
        student.until(lambda: not page.sums.busy)
        student.watch(1.5)
        x, y = drawn(page, "base_force")
        return y[x > -1]

    raw = last_second()
    scope.filter.notch.setChecked(True)
    scope.filter.low.setChecked(True)
    smooth = last_second()
    assert np.ptp(smooth) < np.ptp(raw) / 10 and abs(smooth.mean()) > 0.05
    student.click(scope.tare)
    assert abs(last_second().mean()) < 0.02
    scope.filter.raw.setChecked(True)
    assert np.ptp(last_second()) == pytest.approx(np.ptp(raw), rel=0.2)

    student.click(page.notes.mark)
    student.until(lambda: page.notes.notes)
    assert path.name in student.status.recording.text()
    student.click(page.record)
    student.until(lambda: path.name in student.window.banner.text)
    run = read_run(path)
    seconds = run["base_force"].values[: 5 * 2000].reshape(5, -1)
    assert np.ptp(seconds, axis=1).min() > 0.8 * np.ptp(raw) and abs(seconds.mean(axis=1)).min() > 0.05
    assert run.complete and [note.text for note in run.notes] == ["Marker 1"]


def test_decimation_thins_the_trace_whether_it_scrolls_or_is_paused(student):
    page = at_rest(student, "")
    page.instrument.filter.decimate.setChecked(True)
    student.until(lambda: page.instrument.display.conditioning.decimation and not page.sums.busy)
    student.watch(1)
    assert np.diff(page.acquisition.recent(1, filtered=True)["acceleration"].time) == pytest.approx(2 / 2000)
    student.click(page.instrument.pause)
    student.until(lambda: page.instrument.traces.held)
    assert np.diff(page.instrument.traces.held["acceleration"].time) == pytest.approx(2 / 2000)


def test_a_stage_is_left_out_for_a_channel_that_is_too_slow_for_it(student):
    page = student.open(port="sim://dynamometer?pace=fast")
    page.instrument.filter.notch.setChecked(True)
    student.until(lambda: "torque_arm" in page.instrument.filter.remark.text())
    assert "vibration" not in page.instrument.filter.remark.text()


def test_fault_19_the_trigger_is_exact_and_has_real_samples_before_it(student):
    page = at_rest(student)
    scope = page.instrument
    scope.span.choose(2.0)
    scope.trigger.mode.choose(True)
    student.watch(0.3)
    level = scope.trigger.level.value()
    student.drag(scope.traces, "acceleration", (-1, level), (-1, 1.1 * level))
    assert scope.trigger.level.value() == pytest.approx(1.1 * level, rel=0.05) != level
    scope.trigger.level.setValue(5.0)
    student.click(page.hands.buttons["pluck"])
    student.until(lambda: scope.display.paused)

    held, fired = scope.traces.held["acceleration"], scope.traces.origin
    assert held.time[np.argmax(held.values >= 5.0)] == fired
    assert np.array_equal(
        held.values, page.acquisition.history.window(*held.time[[0, -1]])["acceleration"].values
    )
    assert (held.time[0] - fired, held.time[-1] - fired) == pytest.approx((-0.3, 1.7), abs=0.001)


@pytest.mark.parametrize("level", [-15.0, 15.0], ids=["already holds", "never comes"])
def test_fault_19_no_crossing_gives_no_capture_and_says_so(student, level):
    page = at_rest(student)
    scope = page.instrument
    scope.trigger.mode.choose(True)
    scope.trigger.level.setValue(level)
    for _ in range(105):
        page.acquisition.wait()
    student.watch(0.1)
    assert (
        scope.state.text().startswith("No trigger in") and not scope.traces.held and not scope.display.paused
    )


def test_a_repeating_trigger_holds_a_steady_picture(student):
    page = student.open(port=VIBRATION)
    scope, origins = page.instrument, set()
    student.watch(1.2)
    scope.span.choose(0.2)
    scope.trigger.mode.choose(False)
    scope.trigger.slope.choose("falling")
    scope.trigger.level.setValue(0.0)
    while len(origins) < 3:
        student.watch(0.1)
        if scope.traces.held:
            origins.add(scope.traces.origin)
            x, y = drawn(page, "acceleration")
            assert np.interp(-0.01, x, y) > 0 > np.interp(0.01, x, y)


def test_the_student_can_fit_a_mass_but_not_while_the_rotor_turns(student):
    page = student.open(port="sim://balancing?pace=fast")
    rotor = student.board.plant
    before, boxes = rotor.unbalance.copy(), page.hands.boxes["fit"]
    for name, value in {"mass": 20, "angle": 90, "plane": 1}.items():
        boxes[name].setValue(value)
    student.click(page.hands.buttons["fit"])
    student.until(lambda: not page.commands.busy)
    assert rotor.unbalance - before == pytest.approx([0, 0.02j * 0.06], abs=5e-5)

    page.outputs.sliders["motor"].setValue(30)
    student.until(lambda: page.instrument.channels.values["tacho"].text().endswith("1/min"))
    assert "tacho" in page.instrument.channels.shown
    student.click(page.hands.buttons["clear"])
    student.until(lambda: "will not take that" in student.window.banner.text)


def test_the_student_can_hang_a_weight(student):
    page = student.open(port="sim://dynamometer?pace=fast")
    page.outputs.sliders["motor"].setValue(50)
    page.hands.boxes["hang"]["load"].setValue(20)
    student.click(page.hands.buttons["hang"])
    student.until(lambda: not page.commands.busy)
    assert student.board.plant._load == pytest.approx(20, rel=0.01)


def test_a_board_that_only_prints_gets_the_scope_and_an_honest_stop(student):
    page = student.open(port=VIBRATION + "&print=csv")
    student.watch(2)
    assert np.ptp(drawn(page, page.acquisition.board.channel_names[0])[1]) > 0 and not page.outputs.sliders
    student.press(Qt.Key.Key_Escape)
    assert "by hand" in student.window.banner.text


def test_the_spectrum_is_in_the_themes_colours_before_it_has_any_samples(qtbot):
    qtbot.addWidget(view := SpectrumView(Jobs(new_thread("sums"), print)))
    view.resize(400, 300)
    assert view.grab().toImage().pixelColor(380, 150).lightness() > 200
