import math
from dataclasses import replace

import pytest

from benchmarks._planted.prony_brake import pairs
from benchmarks._unlinked import analysed, load_series, record
from rigkit.errors import InputError
from rigkit.experiments.operator import Operator
from rigkit.experiments.session import Session
from rigkit.experiments.shaft import OverspeedError
from tests.experiments.outcomes import codes, compared
from tests.experiments.rotors import as_foreign_log, differing, finds, setup_of, watched_run, without_samples

NAME, URL = "prony-brake", "sim://prony?seed=1"
SETUP = setup_of(NAME)
ONE_LOAD = {'["3 N", "7 N", "11 N", "15 N", "19 N"]': '["11 N"]'}


@pytest.fixture(scope="module")
def recording():
    return record(URL, load_series(SETUP.rig, "tighten"))


def test_a_wrong_arm_length_differs_from_theory_by_one_factor(recording):
    assert not differing(analysed(SETUP, recording))
    found = compared(analysed(setup_of(NAME, {'"250.0 ±': '"280.0 ±'}), recording), "rated_power_5")
    assert found.agrees is False and "% above" in found.causes[0] and "wrong length" in found.causes[0]


def test_a_log_with_no_reading_at_rest_needs_the_rig_files_tare(recording):
    untared = replace(recording, captures=recording.captures[1:])
    result = analysed(SETUP, untared)
    assert "no_tare" in codes(result) and "A wrong tare or" in compared(result, "rated_power_1").causes[0]
    tare = analysed(SETUP, recording)["tare"]
    result = analysed(setup_of(NAME, {'# tare = "4.0 ± 0.1 N"': f'tare = "{tare}"'}), untared)
    assert finds(pairs(result, URL)) and "no_tare" not in codes(result)


def test_a_dial_and_its_tare_are_typed_in(run):
    answers = iter(["0.40 kg", "1.52 kg"])

    class Student(Operator):
        def enter(self, question):
            return next(answers)

    dial = {"[sensors.scale]": "#", 'shows\ntolerance = "0.2 %"': ""}
    (point,) = run(NAME, changes=ONE_LOAD | dial, operator=Student())["points"]
    assert point["torque"].value == pytest.approx(1.12 * 9.81 * 0.25)
    assert point["net_load"].u == pytest.approx(math.sqrt(2) * 0.005 * 9.81)


def test_fault_21_a_gap_in_a_steady_reading_is_allowed_for_and_warned_of(recording):
    start = recording.captures[2].start
    result = without_samples(SETUP, recording, start + 1, start + 2)
    assert finds(pairs(result, URL)) and {"gap", "tacho_gap"} <= codes(result)


def test_the_tare_and_the_loads_are_found_in_another_instruments_log(recording, tmp_path):
    assert finds(pairs(as_foreign_log(recording, SETUP.text, tmp_path), URL))


def test_the_drum_is_at_rest_when_the_arm_is_touched(edited_rig, tmp_path):
    rig = edited_rig(NAME, ONE_LOAD)
    _, touched, fastest = watched_run(NAME, URL, rig, tmp_path / "run.rig", lambda plant: plant._motor.speed)
    assert touched == [0.0] and fastest < 1800 * math.tau / 60


def test_the_motor_is_neither_asked_nor_allowed_to_pass_the_speed_limit(run):
    low_limit = {'speed_limit = "1800 rpm"': 'speed_limit = "1000 rpm"'}
    with pytest.raises(InputError, match="throttle"):
        run(NAME, changes=low_limit)
    with pytest.raises(OverspeedError):
        run(NAME, changes=low_limit | {'full_speed = "1500 rpm"': 'full_speed = "900 rpm"'})


def test_a_motor_that_runs_away_while_a_prompt_waits_is_switched_off(tmp_path, edited_rig):
    rig = edited_rig(NAME, ONE_LOAD)
    session = Session.begin(NAME, f"{URL}&pace=fast", rig=rig, out=tmp_path / "run.rig")
    acquisition = session.acquisition
    board, waited = acquisition.link.port._serial.board, []

    class Away(Operator):
        def confirm(self, action):
            if board.outputs["motor"]:
                start = acquisition.now
                board.plant._motor.advance = _turning_at(board.plant._motor, 2000 * math.tau / 60)
                while acquisition.now < start + 5:
                    waited.append(acquisition.now - start)
                    acquisition.wait()

    with pytest.raises(OverspeedError, match="speed_limit"):
        session.perform(Away())
    assert board.outputs == {"motor": 0.0} and waited[-1] < 0.6


def _turning_at(motor, speed):
    advance = motor.advance

    def forced(*arguments):
        motor.speed = speed
        return advance(*arguments)

    return forced
