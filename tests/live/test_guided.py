import importlib

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from benchmarks._planted import coverage
from rigkit.experiments.analysis import analyse
from rigkit.figures import Polar, RotorPlane
from rigkit.live.themes import theme
from rigkit.recordings.runfile import summarise_run
from rigkit.results.tables import show


def fast(rig, settings=""):
    return f"sim://{rig}?seed=3&pace=fast{settings}"


def finish(student, experiment):
    """Click to the end, and check the result against the planted truth, the stored run and the screen."""
    page = student.page
    student.go_until()
    result = page.outcome.result
    planted = importlib.import_module(f"benchmarks._planted.{experiment.replace('-', '_')}")
    pairs = planted.pairs(result, page.request.port)
    assert {name: coverage(found, k=4) for name, found in pairs.items()} == dict.fromkeys(pairs, 1)
    assert summarise_run(page.path).complete and analyse(page.path).to_dict() == result.to_dict()
    on_screen = page.outcome.numbers.toPlainText().replace("\xa0", " ")
    student.qtbot.wait(1)
    pager = page.outcome.gallery.pager
    seen = [part.visibleRegion().boundingRect() for part in (pager._tabs, pager._list)]
    assert len(pager.names) == 1 or any(part.height() > 20 and part.width() > 50 for part in seen)
    assert result.comparisons
    for comparison in result.comparisons:
        assert show(comparison.measured) in on_screen
        assert show(comparison.theory, like=comparison.measured) in on_screen
    return result


def test_free_vibration_shows_each_capture_and_saves_a_report(student):
    page = student.open(experiment="free-vibration", port=fast("vibration"))
    student.question()
    assert "let it go" in page.steps.text and "simulator" in page.steps.hint.text()
    student.qtbot.keyClicks(page.notes.entry, "cold oil")
    student.qtbot.keyClick(page.notes.entry, Qt.Key.Key_Return)
    student.until(lambda: page.notes.notes)
    assert student.question().question == "simulated action"  # That Enter did not also press Next.

    student.go_until(lambda scene: scene.question == "stored")
    assert {"Fitted envelope", "Peaks"} <= {series.label for series in page.gallery.figures[0].series}
    (first,) = summarise_run(page.path).captures
    student.answer(page.steps.again)
    assert student.go_until(lambda scene: scene.question == "stored").number == 1
    (second,) = summarise_run(page.path).captures
    assert second.name == first.name and second.start > first.stop

    result = finish(student, "free-vibration")
    student.click(page.report)
    student.until(lambda: "saved" in student.window.banner.text)
    assert show(result["log_decrement"]) in page.path.with_suffix(".html").read_text(encoding="utf-8")
    assert [note.text for note in summarise_run(page.path).notes] == ["cold oil"]


def test_balancing_shows_live_vectors_and_where_each_mass_goes(student):
    page = student.open(experiment="two-plane-balancing", port=fast("balancing"))
    student.go_until(lambda scene: scene.question == "stored")
    live = page.monitor.gallery
    student.until(lambda: live.figures and live.figures[0].vectors)
    assert isinstance(live.figures[0], Polar) and len(live.figures[0].vectors) == 2

    scene = student.go_until(lambda scene: scene.number == scene.total)
    planes = page.gallery.figures
    assert [type(plane) for plane in planes] == [RotorPlane, RotorPlane]
    for plane, correction in zip(planes, scene.so_far["corrections"], strict=True):
        (mass,) = plane.masses
        assert mass.size == pytest.approx(1000 * correction["mass"].value, abs=0.006)
        assert mass.angle == pytest.approx(correction["angle"].value, abs=0.51)
        assert f"{mass.size:.2f} g" in page.steps.text
    student.until(lambda: not live.figures[0].vectors)  # The rotor is at rest, so no old vector may stay.
    finish(student, "two-plane-balancing")


def test_the_dynamometer_has_readouts_and_a_curve_that_grows(student):
    page = student.open(experiment="rope-brake", port=fast("dynamometer"))
    readouts = page.monitor.readouts
    for count in (1, 2):
        scene = student.go_until(lambda s, count=count: s.question == "stored" and s.number == count + 1)
        measured, *theory = page.gallery.figures[0].series
        assert len(measured.x) == count and theory
    point = scene.so_far["points"][-1]

    def reads(name):
        text = readouts.values[name].text().split()[0] if name in readouts.values else "–"
        return text != "–" and float(text) == pytest.approx(point[name].value, rel=0.005)

    student.until(lambda: all(map(reads, ("speed", "torque", "power"))))
    student.qtbot.wait(1)
    pixels = np.frombuffer((picture := page.monitor.traces.grab().toImage()).constBits(), "<u4")
    for strip in page.monitor.traces.shown:
        ink = QColor(theme().colour(strip.colour)).rgb()
        assert np.count_nonzero(pixels == ink) > picture.width() / 3, f"{strip.name} is not drawn"
    assert readouts.lamp.isVisible() and "steady" in readouts.lamp.text().lower()
    finish(student, "rope-brake")
