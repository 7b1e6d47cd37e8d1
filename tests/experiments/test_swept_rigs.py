"""What must hold of the three motor-driven vibration experiments: safety, and resuming."""

import contextlib
import math

import pytest

import rigkit
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.operator import Operator
from rigkit.experiments.session import Session
from rigkit.experiments.shaft import OverspeedError
from rigkit.recordings.runfile import summarise_run
from tests.experiments.outcomes import codes

# The simulated rig, changes that make a short run, and the rig file's limit in rpm.
RIGS = {
    "forced-vibration": (
        "sim://vibration?pace=fast&damping=20",
        {"points = 7": "points = 4", '"240 rpm"': '"400 rpm"', '"5.0 ± 0.15': '"20 ± 1'},
        1400,
    ),
    "shaft-whirl": ("sim://whirl?pace=fast", {'"20 s"': '"6 s"'}, 2000),
    "engine-balancing": ("sim://engine?pace=fast", {'"400 rpm", ': ""}, 1000),
}


class Watcher(Operator):
    """Notes what the simulated shaft really does, and raises `upsets` in turn, each in the step given."""

    def __init__(self, session, upsets=()):
        self.board, self.upsets = session.acquisition.link.port._serial.board, list(upsets)
        self.begun, self.touched_at, self.fastest = [], [], 0.0

    @property
    def rpm(self):
        return self.board.plant._drive.speed * 60 / math.tau

    def begin(self, number, total, title):
        self.begun.append(number)

    def confirm(self, action):
        self.touched_at.append(self.rpm)

    def progress(self, text, fraction):
        self.fastest = max(self.fastest, self.rpm)
        if self.upsets and self.upsets[0][0] == self.begun[-1] and self.rpm > 200:
            raise self.upsets.pop(0)[1]


@pytest.mark.parametrize("name", RIGS)
def test_the_shaft_is_at_rest_at_each_prompt_keeps_to_the_limit_and_resumes(name, tmp_path, edited_rig):
    (url, changes, limit), path = RIGS[name], tmp_path / "run.rig"
    session = Session.begin(name, url, rig=edited_rig(name, changes), out=path)
    # The failure makes the step begin again with the shaft still coasting.
    first = Watcher(session, [(1, MeasurementError("a bad reading")), (2, KeyboardInterrupt())])
    with pytest.raises(KeyboardInterrupt):
        session.perform(first)
    assert first.begun == [1, 1, 2] and len(first.touched_at) >= 2 and not any(first.touched_at)
    assert first.board.outputs == {"motor": 0.0} and not summarise_run(path).complete
    with contextlib.suppress(MeasurementError):  # A slow roll alone gives nothing.
        assert "incomplete" in codes(rigkit.analyse(path))

    session = Session.resume(path)
    result = session.perform(second := Watcher(session))
    assert second.begun == [2] and second.touched_at == [0]
    assert 400 < max(first.fastest, second.fastest) < limit and second.board.outputs == {"motor": 0.0}
    assert result.comparisons and max(comparison.en for comparison in result.comparisons) < 2
    assert not result.warnings


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("forced-vibration", {'"1200 rpm"': '"1390 rpm"'}),
        ("forced-vibration", {'highest_speed = "1200 rpm"': "", '"1400 rpm"': '"500 rpm"'}),
        ("shaft-whirl", {'"1600 rpm"': '"2500 rpm"'}),
        ("shaft-whirl", {'highest_speed = "1600 rpm"': "", '"2000 rpm"': '"1000 rpm"'}),
        ("engine-balancing", {'"800 rpm"': '"1100 rpm"'}),
    ],
)
def test_speeds_beyond_the_limit_are_refused_before_anything_turns(name, changes, run, tmp_path):
    with pytest.raises(InputError, match="speed_limit"):
        run(name, changes=changes)
    assert not list(tmp_path.glob("*.rig"))


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("forced-vibration", {'"1800 rpm"': '"280 rpm"'}),
        ("shaft-whirl", {'"3000 rpm"': '"320 rpm"'}),
        ("engine-balancing", {'"1200 rpm"': '"455 rpm"'}),
    ],
)
def test_a_motor_far_faster_than_stated_is_switched_off_at_the_limit(name, changes, tmp_path, edited_rig):
    session = Session.begin(name, RIGS[name][0], rig=edited_rig(name, changes), out=tmp_path / "run.rig")
    with pytest.raises(OverspeedError, match="speed_limit"):
        session.perform(watcher := Watcher(session))
    assert watcher.board.outputs == {"motor": 0.0} and watcher.fastest < 1.1 * RIGS[name][2]
