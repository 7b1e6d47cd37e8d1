import math

import pytest

import rigkit
from benchmarks._planted import error
from benchmarks._planted.rope_brake import pairs
from benchmarks._unlinked import analysed, load_series, record
from rigkit.errors import MeasurementError
from rigkit.experiments.operator import Operator
from rigkit.experiments.session import Session
from rigkit.recordings.runfile import read_run
from rigkit.sim import truth
from tests.experiments.outcomes import codes, compared
from tests.experiments.rotors import as_foreign_log, finds, setup_of

NAME = "rope-brake"
LOADS = '["1 kg", "2.5 kg", "4 kg", "5.5 kg", "7 kg"]'
ONE_LOAD = {LOADS: '["4 kg"]'}
NO_ARM = {"[sensors.torque_arm]": "# [sensors.torque_arm]", 'turning\ntolerance = "0.2 %"': "turning"}


def measure(settings, changes=None):
    setup = setup_of(NAME, ONE_LOAD | (changes or {}))
    return analysed(setup, record(f"sim://dynamometer?{settings}", load_series(setup.rig, "hang")))


def worst_power_error(result, settings="seed=1"):
    return max(
        abs(error(*pair)) / pair[1] for pair in pairs(result, f"sim://dynamometer?{settings}")["power"]
    )


def test_without_a_torque_arm_the_weights_are_the_measurement_and_friction_the_theory():
    result = measure("seed=1&friction=0.1", NO_ARM)
    assert worst_power_error(result, "seed=1&friction=0.1") < 0.01
    torque = compared(result, "torque_1")
    assert torque.theory.value == pytest.approx(4 * 9.81 * (1 - math.exp(-0.16 * 4 * math.pi)) * 0.08)
    assert torque.agrees is False and "friction" in torque.causes[0]


def test_a_spring_balance_with_a_dial_is_typed_in(run):
    answers = iter(["five", "5.3 N"])

    class Student(Operator):
        def enter(self, question):
            return next(answers)

    dial = {'[sensors.spring_balance]\ntolerance = "0.2 %"': ""}
    (point,) = run(NAME, changes=ONE_LOAD | NO_ARM | dial, operator=Student())["points"]
    assert (point["spring_balance"].value, point["spring_balance"].u) == pytest.approx((5.3, 0.05))
    assert point["torque"].value == pytest.approx((4 * 9.81 - 5.3) * 0.08)


def test_efficiency_is_brake_power_over_volts_times_amps():
    (point,) = measure("seed=1")["points"]
    planted, torque = truth("sim://dynamometer?seed=1"), point["torque"].value
    current = (
        (torque + 0.25)
        * planted["no_load_speed"]
        * (planted["stall_torque"] + 0.25)
        / planted["stall_torque"]
        / 48
    )
    assert point["efficiency"].value == pytest.approx(point["power"].value / (48 * current), rel=0.03)


def test_a_wrong_arm_length_is_reported_as_differing():
    assert compared(measure("arm_length=0.21"), "torque_1").agrees is False


def test_fault_10_spikes_move_the_torque_by_under_a_thousandth_and_are_counted(run):
    clean, spiky = (run(NAME, f"seed=1&spikes={share}", ONE_LOAD) for share in (0, 0.05))
    assert spiky["points"][0]["torque"].value == pytest.approx(clean["points"][0]["torque"].value, rel=1e-3)
    assert "spikes" in codes(spiky)
    assert read_run(spiky.source)["torque_arm"].values.max() > 49


@pytest.mark.parametrize(
    ("settings", "changes", "told"),
    [
        ("stuck=torque_arm", {}, "wiring"),
        ("saturated=spring_balance", {}, "range"),
        ("", {LOADS: '["12 kg"]'}, "not turning"),
    ],
)
def test_a_dead_cell_or_a_stalled_motor_gives_no_number(run, settings, changes, told):
    with pytest.raises(MeasurementError, match=told):
        run(NAME, settings, ONE_LOAD | changes)


def test_the_loads_are_found_in_another_instruments_log(tmp_path):
    setup, url = setup_of(NAME), "sim://dynamometer?seed=1"
    result = as_foreign_log(record(url, load_series(setup.rig, "hang")), setup.text, tmp_path)
    assert finds(pairs(result, url)) and "no_tare" not in codes(result)


def test_the_real_brake_log_gives_its_load_and_torque_despite_its_glitches(real_recordings, tmp_path):
    (tmp_path / "rig.toml").write_text(
        'experiment = "rope-brake"\narm_length = "0.127 m"\n'
        '[sensors.torque_arm]\nchannel = "load cell weight [g]"\n'
        '[sensors.speed]\nchannel = "velocity measured [Hz]"\n'
    )
    (point,) = rigkit.analyse(real_recordings / "brake_dyno_hx711.csv", rig=tmp_path / "rig.toml")["points"]
    assert 1000 * point["arm_force"].value / 9.81 == pytest.approx(47.6, abs=0.15)
    assert point["torque"].value == pytest.approx(0.059, abs=0.0005)
    assert point["speed"].value == pytest.approx(300.15, abs=0.5)


def test_the_lamp_is_lit_after_every_stored_reading(tmp_path):
    lamps = []

    class Watcher(Operator):
        def repeat(self, so_far):
            lamps.append(session.glance())

    session = Session.begin("rope-brake", "sim://dynamometer?pace=fast", out=tmp_path / "run.rig")
    session.perform(Watcher())
    assert [glance.steady for glance in lamps[1:]] == [True] * 5
