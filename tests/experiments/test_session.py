import pytest

import rigkit
from rigkit.errors import InputError, LinkError
from rigkit.experiments.operator import Operator, RepeatStep
from rigkit.experiments.session import Session
from rigkit.recordings.runfile import summarise_run
from tests.experiments.outcomes import codes


class Counter(Operator):
    def __init__(self, interrupt_at=None):
        self.begun, self.calls, self.interrupt_at = [], 0, interrupt_at

    def begin(self, number, total, title):
        self.begun.append(number)

    def progress(self, text, fraction):
        self.calls += 1
        if self.calls == self.interrupt_at:
            raise KeyboardInterrupt


@pytest.mark.parametrize("moment", [1, 45, 130, 333, 480])
def test_ctrl_c_leaves_the_motor_off_and_a_run_that_resumes_from_the_missing_step(tmp_path, moment):
    path, first, second = tmp_path / "run.rig", Counter(moment), Counter()
    session = Session.begin("two-plane-balancing", "sim://balancing?seed=2&pace=fast", out=path)
    board = session.acquisition.link.port._serial.board
    with pytest.raises(KeyboardInterrupt):
        session.perform(first)
    assert board.outputs == {"motor": 0.0}
    assert not summarise_run(path).complete

    result = Session.resume(path).perform(second)
    assert first.begun[:-1] + second.begun == [1, 2, 3, 4, 5]
    assert result["share_of_unbalance_left"].value < 0.05
    assert summarise_run(path).complete and not result.warnings


def test_fault_06_after_a_pulled_cable_what_was_done_can_be_analysed_and_the_rest_resumed(tmp_path):
    path = tmp_path / "run.rig"
    with pytest.raises(LinkError):
        rigkit.run_experiment("rope-brake", "sim://dynamometer?unplug_at=30", out=path)
    partial = rigkit.analyse(path)
    assert "incomplete" in codes(partial) and 0 < len(partial["points"]) < 5
    whole = rigkit.resume_experiment(path, "sim://dynamometer")
    assert len(whole["points"]) == 5
    assert whole["points"][0]["power"].value == partial["points"][0]["power"].value


def test_a_step_can_be_repeated_during_it_or_after_it(run):
    class Fussy(Counter):
        def confirm(self, action):
            if self.begun == [1]:
                raise RepeatStep

        def repeat(self, so_far):
            assert so_far()["log_decrement"].u > 0
            return self.begun == [1, 1]

    result = run("free-vibration", changes={"plucks = 3": "plucks = 2"}, operator=(operator := Fussy()))
    assert operator.begun == [1, 1, 1, 2]
    assert [capture.name for capture in summarise_run(result.source).captures] == ["pluck 1", "pluck 2"]


def test_the_wrong_rig_is_refused_before_a_run_file_is_made(tmp_path):
    with pytest.raises(InputError, match=r"no channel 'bearing_a'.*sensors\.bearing_a"):
        rigkit.run_experiment("two-plane-balancing", "sim://vibration", out=tmp_path / "run.rig")
    assert not list(tmp_path.iterdir())


def test_a_complete_run_is_not_resumed(run):
    with pytest.raises(InputError, match="is complete"):
        Session.resume(run("free-vibration", changes={"plucks = 3": "plucks = 1"}).source)
