"""The chooser, the themes and the layout."""

import itertools

import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage

from rigkit.commissioning.ports import PortInfo
from rigkit.experiments.catalogue import example_rig_text, experiment_names
from rigkit.live import chooser
from rigkit.live.labels import Reading
from rigkit.live.themes import THEMES
from rigkit.live.window import SIZE
from rigkit.sim.catalogue import rig_names

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
SIGHT = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def linear(colour):
    rgb = np.array(QColor(colour).getRgbF()[:3])
    return np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)


def lab(rgb):
    x, y, z = np.cbrt(TO_XYZ @ np.clip(rgb, 0, 1) / TO_XYZ.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def offered(items):
    return [items.item(line).text() for line in range(items.count())]


@pytest.mark.parametrize("name", THEMES)
def test_colours_can_be_told_apart_and_words_read(name):
    theme = THEMES[name]
    for sight, pair in itertools.product(SIGHT.values(), itertools.combinations(theme.series[:5], 2)):
        assert np.linalg.norm(np.subtract(*(lab(sight @ linear(colour)) for colour in pair))) > 10, pair
    for words, ground in itertools.product(
        ("ink", "muted", "good", "warn", "bad"), (theme.paper, theme.ground)
    ):
        dark, light = sorted(TO_XYZ[1] @ linear(colour) + 0.05 for colour in (getattr(theme, words), ground))
        assert light / dark >= 4.5, words


def test_the_chooser_offers_ports_rigs_and_experiments_and_starts_one(student, monkeypatch):
    monkeypatch.setattr(chooser, "list_ports", lambda: [PortInfo("COM7", "Arduino Uno", "2341:0043")])
    page = student.open()
    student.until(lambda: page.port.text() == "COM7")
    assert page.tasks.count() == 1 + len(experiment_names()) and page.ports.count() == 1 + len(rig_names())

    page.tasks.setCurrentRow(offered(page.tasks).index("Rope brake"))
    assert offered(page.ports) == ["COM7   Arduino Uno", "Simulated dynamometer rig"]
    student.click(page.start)
    assert "rig file" in student.window.banner.text and student.page is page

    page.ports.setCurrentRow(1)
    student.click(page.start)
    assert student.question().number == 1 and student.page.path.parent == student.folder


def test_a_port_that_cannot_be_opened_says_why_and_another_can_be_tried(student):
    page, banner = student.open(port="sim://vibration?port=busy"), student.window.banner
    assert "another program" in banner.text
    banner.port.setEditText("sim://vibration?pace=fast")
    student.click(banner.act)
    student.until(lambda: page.ready)
    assert not banner.text


def test_a_reading_is_typed_in_and_a_bad_one_is_asked_for_again(student):
    text = example_rig_text("rope-brake")
    (rig := student.folder / "rig.toml").write_text(text.partition("\n[sensors.")[0], encoding="utf-8")
    page = student.open(experiment="rope-brake", port="sim://dynamometer?pace=fast", rig=rig)
    for typed in ("3 furlongs", "1.3 N"):
        student.go_until(lambda scene: scene.question == "reading")
        assert bool(page.steps.remarks.text()) == (typed == "1.3 N")
        student.qtbot.keyClicks(page.steps.entry, typed)
        student.answer()
    (point,) = student.question().so_far["points"]
    assert point["torque"].value == pytest.approx((9.81 - 1.3) * 0.08, rel=1e-3)


def test_a_step_that_fails_says_why_and_can_be_tried_again(student):
    page = student.open(experiment="rope-brake", port="sim://dynamometer?pace=fast&missing=1")
    student.go_until(lambda scene: scene.question == "failed")
    assert "tacho" in page.steps.text and student.board.outputs["motor"] == 0
    student.answer()
    assert student.question().number == 2


@pytest.mark.parametrize("experiment", [None, "rope-brake"])
def test_every_theme_fits_the_screen_with_stop_in_sight(student, experiment):
    student.open(experiment=experiment, port="sim://dynamometer?pace=fast")
    window = student.window
    window.banner.say("A long message. " * 20)
    for name, theme in THEMES.items():
        window.themes.choose(name)
        student.qtbot.wait(1)
        assert window.size().toTuple() == SIZE <= (1366, 768)
        assert window.stop_button.visibleRegion().boundingRect() == window.stop_button.rect()
        student.click(window.picture)
        assert QImage(window.desk.written[-1]).pixelColor(2, 2) == QColor(theme.ground)


def test_a_number_shrinks_rather_than_lose_a_digit(qtbot):
    qtbot.addWidget(reading := Reading())
    reading.setStyleSheet("font-size: 40px; color: black; background: white")
    reading.resize(90, 50)
    pictures = []
    for text in ("1570.59 rpm", "7570.59 rpm"):
        reading.say(text)
        pictures.append(reading.grab().toImage())
    assert pictures[0] != pictures[1]
