import math

import numpy as np
import pytest

import rigkit
from benchmarks._planted import coverage
from benchmarks._planted.forced_vibration import pairs
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.catalogue import example_rig_text
from rigkit.recordings.runfile import read_run
from tests.experiments.logs import noisy, shaft_angle, tacho_volts, unbalance_motion, write_log
from tests.experiments.outcomes import codes, compared

NAME = "forced-vibration"
# More damping than the example's, since that makes the waits short.
DAMPED = {"points = 7": "points = 5", '"240 rpm"': '"330 rpm"', '"5.0 ± 0.15': '"12 ± 0.3'}
FAULTY = "sim://vibration?seed=4&damping=12&wander=0.004&chatter=0.05&missing=0.02&overflow=0.01"
RATE, SPEEDS = 500, [311, 403, 452, 466, 474, 481, 488, 497, 523, 611, 907]


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    folder, text = tmp_path_factory.mktemp("forced"), example_rig_text(NAME)
    for old, new in DAMPED.items():
        text = text.replace(old, new)
    (folder / "rig.toml").write_text(text, encoding="utf-8")
    return rigkit.run_experiment(NAME, FAULTY, rig=folder / "rig.toml", out=folder / "run.rig")


def stepped_log(tmp_path, speeds=SPEEDS, hold=6, distort=lambda x: x):
    """A displacement in mm, of 8 Hz and ζ = 0.02, with the rig file that maps its columns."""
    times = np.ravel([[k * (hold + 1), k * (hold + 1) + hold] for k in range(len(speeds))])
    angle = shaft_angle(RATE, times, np.repeat(speeds, 2))
    x = distort(1e3 * unbalance_motion(RATE, angle, math.tau * 8, 0.02, 2e-4))
    log = write_log(tmp_path / "log.csv", RATE, {"LVDT (mm)": noisy(x, 0.005), "key": tacho_volts(angle)})
    sensors = '[tacho]\nchannel = "key"\n[sensors.motion]\nchannel = 2\ntolerance = "1 %"'
    (tmp_path / "rig.toml").write_text(
        example_rig_text(NAME).split("[sensors")[0] + sensors, encoding="utf-8"
    )
    return rigkit.analyse(log, rig=tmp_path / "rig.toml")


def test_wander_a_bad_tacho_and_lost_blocks_leave_every_value_within_its_uncertainty(faulty):
    assert all(coverage(found, k=3.5) == 1 for found in pairs(faulty, FAULTY).values())
    assert faulty["damping_ratio"].u < 0.01 * faulty["damping_ratio"].value
    assert {"tacho_pulses", "gap"} <= codes(faulty)
    assert [caveat.code for caveat in faulty.warnings].count("tacho_pulses") == 1


def test_points_are_added_between_the_half_power_speeds_and_each_waits_out_its_transient(faulty):
    assert sum(45 < point["phase"].value < 135 for point in faulty["points"]) >= 4
    assert min(capture.details["waited"] for capture in read_run(faulty.source).captures) > 4 * 2 * 2.5 / 12


@pytest.mark.parametrize(
    ("changes", "name", "told"),
    [
        ({'"6.30 ±': '"7.00 ±'}, "natural_frequency", "stiffness over mass"),
        ({'"2.50 ±': '"2.30 ±'}, "natural_frequency", "add to the mass"),
        ({'"12 ± 0.3': '"9 ± 0.3'}, "damping_ratio", "more damping"),
        ({'"25.00 ±': '"28.00 ±'}, "amplitude", "eccentricity"),
    ],
)
def test_a_wrong_rig_file_differs_from_theory_with_the_cause(faulty, edited_rig, changes, name, told):
    assert compared(faulty, name).agrees
    wrong = compared(rigkit.analyse(faulty.source, rig=edited_rig(NAME, DAMPED | changes)), name)
    assert wrong.agrees is False and told in wrong.causes[0]


def test_a_log_of_displacement_with_a_sampled_tacho_gives_the_curve(tmp_path):
    result = stepped_log(tmp_path)
    assert len(result["points"]) == len(SPEEDS)
    assert result["natural_frequency"].value == pytest.approx(8, rel=5e-4)
    assert result["damping_ratio"].value == pytest.approx(0.02, rel=0.01)
    assert result["half_power_damping_ratio"].value == pytest.approx(0.02, rel=0.02)
    r = SPEEDS[-1] / 480
    assert result["points"][-1]["magnification"].value == pytest.approx(1 / (r**2 - 1), rel=0.01)


def test_a_sweep_that_stops_short_of_resonance_gives_its_points_and_no_damping(tmp_path):
    result = stepped_log(tmp_path, [251, 283, 311, 349, 403])
    assert list(result.results) == ["points"] and "no_resonance" in codes(result)


def test_a_response_that_is_not_linear_is_warned_of_and_its_damping_is_uncertain(tmp_path):
    result = stepped_log(tmp_path, distort=lambda x: 4 * np.tanh(x / 4))
    assert "poor_fit" in codes(result) and result["damping_ratio"].u > 0.0002


def test_a_log_with_too_few_speeds_is_refused(tmp_path):
    with pytest.raises(InputError, match="2 stretches of steady speed"):
        stepped_log(tmp_path, [311, 611])


def test_a_dead_channel_is_refused_at_the_first_point(run):
    with pytest.raises(MeasurementError, match=r"sweep 1.*range"):
        run(NAME, "saturated=base_force&damping=12", DAMPED | {'"240 rpm"': '"900 rpm"'})
