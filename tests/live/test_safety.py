"""Stop, Esc, Abort, closing the window, and a pulled cable."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent

from rigkit.recordings.runfile import read_run, summarise_run

BRAKE = {"experiment": "rope-brake", "port": "sim://dynamometer?pace=fast"}


def start_motor(student):
    page = student.open(**BRAKE)
    student.go_until(lambda scene: "kg" in scene.prompt)
    assert student.board.outputs["motor"] > 0
    return page, student.board


def test_stop_makes_the_motor_safe_and_the_step_begins_afresh_only_when_asked(student):
    page, board = start_motor(student)
    student.click(student.window.stop_button)
    student.until(lambda: page.steps.scene.question == "stopped")
    assert board.outputs["motor"] == 0 and "Stopped" in student.window.banner.text

    student.answer()
    assert "motor starts next" in student.question().prompt and board.outputs["motor"] == 0
    student.go_until(lambda scene: scene.question == "stored")
    assert board.outputs["motor"] > 0 and not student.window.banner.text

    student.press(Qt.Key.Key_Escape)  # Between two steps.
    student.until(lambda: board.outputs["motor"] == 0)
    student.answer()
    assert student.question().question == "stopped"
    student.answer()
    assert "motor starts next" in student.question().prompt and board.outputs["motor"] == 0


def test_answering_every_prompt_never_goes_on_after_a_stop(student):
    page = student.open(**BRAKE | {"port": "sim://dynamometer?pace=1"}, yes=True)
    student.press(Qt.Key.Key_Escape)
    assert student.question().question == "stopped" and not page.session.done


def test_closing_the_window_stops_the_motor_and_keeps_the_run(student):
    page, board = start_motor(student)
    student.close()
    run = summarise_run(page.path)
    assert board.outputs["motor"] == 0 and run.steps == ["tare"] and not run.complete


def test_abort_stops_the_motor_and_the_run_can_go_on_from_its_file(student):
    page, board = start_motor(student)
    student.click(page.steps.abort)
    student.until(lambda: not page.running)
    assert board.outputs["motor"] == 0 and page.path.name in student.window.banner.text

    student.open(file=page.path)
    banner = student.window.banner
    assert "cut short" in banner.text
    banner.port.setEditText(BRAKE["port"])
    student.click(banner.act)
    assert student.question().number == 2 and student.page.path == page.path


def test_a_double_click_or_a_held_key_answers_one_prompt_only(student):
    page = student.open(**BRAKE)
    scene = student.question()
    student.qtbot.mouseDClick(page.steps.next, Qt.MouseButton.LeftButton)
    student.qtbot.mouseRelease(page.steps.next, Qt.MouseButton.LeftButton)
    page.keyPressEvent(
        QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier, "", True)
    )
    assert page.sitting.dialogue._answer is None and page.sitting.dialogue.scene is scene
    student.press(Qt.Key.Key_Return)
    student.until(lambda: page.steps.scene.question == "stored")


@pytest.mark.parametrize("how", ["button", "escape", "escape in a list", "close"])
def test_the_scope_makes_its_outputs_safe(student, how):
    page = student.open(port="sim://balancing?pace=fast")
    board, levels = student.board, []
    page.outputs.sliders["motor"].setValue(20)
    student.until(lambda: levels.append(board.outputs["motor"]) or levels[-1] == pytest.approx(0.2))
    assert any(0 < level < 0.19 for level in levels)  # It ramped.
    if how == "close":
        student.close()
    else:
        if how == "button":
            student.click(student.window.stop_button)
        elif how == "escape":
            student.press(Qt.Key.Key_Escape)
        else:
            page.instrument.span.showPopup()
            student.qtbot.keyClick(page.instrument.span.view(), Qt.Key.Key_Escape)
        student.until(lambda: board.outputs["motor"] == 0)
        student.watch(0.5)
        assert page.outputs.sliders["motor"].value() == 0
    assert board.outputs["motor"] == 0


def test_fault_06_a_pulled_cable_shows_a_banner_and_the_experiment_goes_on(student):
    page = student.open(experiment="free-vibration", port="sim://vibration?pace=fast")
    student.go_until(lambda scene: scene.number == 2)
    pull(student.board)
    student.go_until()
    banner, run = student.window.banner, summarise_run(page.path)
    assert "cable" in banner.text and "Link lost" in student.status.link.text()
    assert run.steps == ["pluck 1"] and not run.complete and not page.steps.next.isEnabled()

    student.click(banner.act)
    assert student.question().number == 2
    student.go_until()
    assert len(page.outcome.result["releases"]) == 3 and summarise_run(page.path).complete


def test_fault_06_a_pulled_cable_is_noticed_while_a_prompt_waits(student):
    page = student.open(experiment="free-vibration", port="sim://vibration?pace=5")
    student.question()
    pull(student.board)
    student.until(lambda: not page.running)
    assert "cable" in student.window.banner.text


def test_fault_06_the_scope_goes_on_recording_in_the_same_run(student):
    path = student.folder / "run.rig"
    page = student.open(port="sim://vibration?pace=fast&unplug_at=2", out=path)
    student.until(lambda: page.failure)
    cut = summarise_run(path)
    assert "cable" in student.window.banner.text and not cut.complete and cut.stop > 1

    student.click(student.window.banner.act)
    student.until(lambda: page.acquisition)
    student.watch(0.5)
    student.close()
    run = read_run(path)
    assert run.complete and run.stop > cut.stop + 1 and [gap.start for gap in run.gaps] == [cut.stop]


def pull(board):
    object.__setattr__(board.faults, "unplug_at", 0.0)
