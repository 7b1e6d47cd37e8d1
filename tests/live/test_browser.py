import math

import numpy as np
import pytest

from rigkit.acquisition.record import record
from rigkit.experiments.analysis import analyse
from rigkit.live.browser import source
from rigkit.live.browser.source import Query
from rigkit.recordings.runfile import read_run

TIME = np.arange(4000) / 500


def write(folder, name, heading, *columns):
    np.savetxt(folder / name, np.column_stack(columns), "%.6f", ",", header=heading, comments="")
    return folder / name


def noise():
    return np.random.default_rng(1).normal(0, 0.003, len(TIME))


def analysed(student):
    page = student.page
    student.until(lambda: page.shown == page.query)
    return page.outcome.result


def test_dragging_the_window_changes_the_result(student):
    def pluck(start, frequency):
        t = np.maximum(TIME - start, 0)
        return np.exp(-0.04 * math.tau * frequency * t) * np.sin(math.tau * frequency * t)

    path = write(student.folder, "two.csv", "time (s),x (mm)", TIME, pluck(0.5, 8) + pluck(4.5, 12) + noise())
    page = student.open(file=path, kind="decay", stop=4.0)
    assert analysed(student)["damped_frequency"].value == pytest.approx(8, rel=0.002)

    student.drag(page.timeline.traces, "x (mm)", (2.0, 0), (6.0, 0))
    assert page.timeline.start.value() == pytest.approx(4, abs=0.05)
    student.window.refresh()
    assert not page.report.isEnabled()  # The numbers on the screen are not yet those of the window.
    result = analysed(student)
    assert result["damped_frequency"].value == pytest.approx(12, rel=0.002)
    start, stop = page.timeline.part
    assert result.to_dict()["results"] == analyse(path, "decay", start=start, stop=stop).to_dict()["results"]

    student.drag(page.timeline.traces, "x (mm)", (start, 0), (7.5, 0))
    assert analysed(student) is None and page.outcome.numbers.toPlainText()
    page.timeline.start.setValue(4.2)
    analysed(student)
    student.click(page.report)
    student.until(lambda: "saved" in student.window.banner.text)
    assert "Only the part from 4.2" in path.with_suffix(".html").read_text(encoding="utf-8")


def test_a_steady_sine_opens_as_a_spectrum_and_its_name_stays_text(student):
    path = write(
        student.folder, "hum.csv", "time (s),<b>x</b> (V)", TIME, np.sin(math.tau * 50 * TIME) + noise()
    )
    page = student.open(file=path)
    assert analysed(student)["peak_frequency"].value == pytest.approx(50, abs=0.01)
    (strip,) = page.timeline.traces.shown
    assert strip._tag.textItem.toPlainText() == strip.name and "<b>" in strip.name


def test_a_file_with_no_time_gets_a_question(student):
    page = student.open(file=write(student.folder, "bare.csv", "x", np.sin(math.tau * 50 * TIME) + noise()))
    assert "--rate" in student.window.banner.text
    page.question.rate.setValue(500)
    student.click(page.question.by_rate)
    student.until(lambda: student.page.ready)
    assert analysed(student)["peak_frequency"].value == pytest.approx(50, abs=0.01)


@pytest.mark.parametrize("content", [b"", b"\0\1\2" * 99, b"SQLite format 3\0 and no more"])
def test_a_file_that_cannot_be_read_gets_a_message(student, content):
    (path := student.folder / "bad.rig").write_bytes(content)
    assert student.open(file=path).failure and "bad.rig" in student.window.banner.text


def test_a_long_run_is_held_as_an_outline_and_read_in_full_where_it_is_zoomed(student, monkeypatch):
    path = record("sim://vibration?pace=fast", student.folder / "long.rig", duration=40)
    monkeypatch.setattr(source, "MOST_VALUES", 10_000)
    monkeypatch.setattr(source, "OUTLINE_COLUMNS", 500)
    page, whole = (
        student.open(file=path, kind="decay", channel="acceleration"),
        read_run(path)["acceleration"],
    )
    traces = page.timeline.traces
    outline = traces.held["acceleration"].values
    assert len(outline) < 1200 and np.ptp(outline) == np.ptp(whole.values)
    assert "Drag the analysis window" in page.outcome.numbers.toPlainText()
    assert page.source.analyse(Query("decay", "acceleration", None, 8.5, 16))["damped_frequency"].value > 7

    traces.set_extent(9, 10)
    student.until(lambda: len(traces.held["acceleration"].values) > len(outline))
    assert np.array_equal(
        traces.held["acceleration"].between(9.1, 9.9).values, whole.between(9.1, 9.9).values
    )


def test_a_guess_among_several_channels_is_owned_up_to(student):
    sines = [size * np.sin(math.tau * hertz * TIME) + noise() for size, hertz in ((0.1, 20), (1, 50))]
    page = student.open(
        file=write(student.folder, "axes.csv", "time (s),x (V),y (V)", TIME, *sines), kind="spectrum"
    )
    assert page.choice.channel.value == "y (V)" and "Several channels" in student.window.banner.text
    page.choice.channel.choose("x (V)")
    assert analysed(student)["peak_frequency"].value == pytest.approx(20, abs=0.01)
    assert not student.window.banner.text
