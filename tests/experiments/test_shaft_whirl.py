import math

import numpy as np
import pytest

import rigkit
from benchmarks._planted import coverage
from benchmarks._planted.shaft_whirl import pairs
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.catalogue import example_rig_text, parse_setup
from rigkit.experiments.course.shaft_whirl.procedure import WhirlLimitError
from tests.experiments.logs import noisy, shaft_angle, tacho_volts, unbalance_motion, write_log
from tests.experiments.outcomes import codes, compared

NAME = "shaft-whirl"
QUICK = {'"20 s"': '"6 s"'}
FAULTY = "sim://whirl?seed=1&wander=0.02&chatter=0.05&missing=0.02&overflow=0.02"
RATE, CRITICAL = 1000, 990 * math.pi / 30


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    return rigkit.run_experiment(NAME, FAULTY, out=tmp_path_factory.mktemp("whirl") / "run.rig")


def analysed(tmp_path, angle, heading, values):
    log = write_log(tmp_path / "log.csv", RATE, {heading: values, "key": tacho_volts(angle)})
    sensors = '[tacho]\nchannel = "key"\n[sensors.probe_x]\nchannel = 2\ntolerance = "1 %"'
    (tmp_path / "rig.toml").write_text(
        example_rig_text(NAME).split("[sensors")[0] + sensors, encoding="utf-8"
    )
    return rigkit.analyse(log, rig=tmp_path / "rig.toml")


def whirl(angle, critical=CRITICAL):
    return unbalance_motion(RATE, angle, critical, 0.015, 50e-6)


def test_wander_a_bad_tacho_and_lost_blocks_leave_the_mode_within_its_uncertainty(faulty):
    assert all(coverage(found, k=3) == 1 for found in pairs(faulty, FAULTY).values())
    assert codes(faulty) >= {"tacho_pulses", "gap"} and "speed_varies" not in codes(faulty)


def test_the_critical_speed_lies_between_dunkerley_and_rayleigh(faulty):
    exact, low, high = (compared(faulty, f"{name}_speed") for name in ("critical", "dunkerley", "rayleigh"))
    assert low.theory.value < exact.theory.value <= high.theory.value
    assert exact.agrees and low.agrees and high.agrees
    # By hand: each disc alone 1454.0 rpm, and the bare shaft 2675.7 rpm.
    assert low.theory.value == pytest.approx((2 / 1454.0**2 + 1 / 2675.7**2) ** -0.5, rel=1e-4)


def test_the_orbit_is_a_circle_that_turns_with_the_shaft(faulty):
    (plot,) = [figure for figure in faulty.figures if "orbit" in figure.title]
    peak = max((np.asarray(s.x) + 1j * np.asarray(s.y) for s in plot.series), key=lambda z: np.abs(z).sum())
    assert np.abs(peak) == pytest.approx(1e3 * faulty["peak_whirl"].value, rel=0.05)
    assert np.all(np.angle(peak[1:] / peak[:-1]) > 0)


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({'"600.0 ±': '"580.0 ±'}, "lower it"),
        ({'"500 ± 2 g"': '"600 ± 2 g"'}, "raise it"),
        ({'= "simply-supported"': '= "fixed-fixed"'}, 'With supports = "simply-supported"'),
    ],
)
def test_a_wrong_rig_file_differs_from_theory_with_the_cause(faulty, edited_rig, changes, told):
    wrong = compared(rigkit.analyse(faulty.source, rig=edited_rig(NAME, changes)), "critical_speed")
    assert wrong.agrees is False and told in " ".join(wrong.causes)


def test_supports_that_are_stiffer_one_way_give_two_critical_speeds(run):
    result = run(NAME, "anisotropy=0.1", QUICK)
    x, y = (probe["critical_speed"].value for probe in result["probes"])
    assert y / x == pytest.approx(math.sqrt(1.1), rel=1e-3) and "split_critical" in codes(result)


def test_too_large_a_whirl_stops_the_run_below_the_critical_speed(run):
    with pytest.raises(WhirlLimitError, match=r"at [6-9]\d\d rpm"):
        run(NAME, "eccentricity=2e-4", {'"1.8 mm"': '"0.8 mm"', '"20 s"': '"10 s"'})


def test_a_dead_probe_is_refused_before_the_run_up(run):
    with pytest.raises(MeasurementError, match=r"slow roll.*wiring"):
        run(NAME, "stuck=probe_y")


@pytest.mark.parametrize(
    ("times", "rpm"),
    [([0, 1, 4], [0, 0, 1800]), ([0, 1, 14], [1700, 1700, 0]), ([0, 7, 8, 15], [0, 1700, 1700, 0])],
    ids=["quickly up", "coasting down", "up and down"],
)
def test_a_log_with_run_out_gives_the_critical_speed_however_it_was_swept(tmp_path, times, rpm):
    angle = shaft_angle(RATE, times, rpm)
    result = analysed(
        tmp_path, angle, "gap (mm)", noisy(1e3 * whirl(angle) + 0.03 * np.cos(angle) + 1, 0.003)
    )
    assert result["critical_speed"].value == pytest.approx(990, rel=1e-3)
    assert result["damping_ratio"].value == pytest.approx(0.015, rel=0.04)
    assert result["eccentricity"].value == pytest.approx(50e-6, rel=0.03)


def test_an_accelerometer_serves_as_a_probe(tmp_path):
    angle = shaft_angle(RATE, [0, 5], [400, 1700])
    result = analysed(
        tmp_path, angle, "a (g)", noisy(np.diff(whirl(angle), 2, append=[0, 0]) * RATE**2 / 9.81, 0.005)
    )
    assert result["critical_speed"].value == pytest.approx(990, rel=1e-3)
    assert result["damping_ratio"].value == pytest.approx(0.015, rel=0.03)


def test_of_two_critical_speeds_the_first_is_given_though_it_is_the_smaller(tmp_path):
    angle = shaft_angle(RATE, [0, 12], [400, 1800])
    result = analysed(tmp_path, angle, "x (m)", noisy(whirl(angle) / 2 + whirl(angle, 1.5 * CRITICAL), 3e-6))
    assert result["critical_speed"].value == pytest.approx(990, rel=2e-3) and "higher_critical" in codes(
        result
    )


def test_a_shaft_that_rubs_its_guard_is_warned_of_and_widely_uncertain(tmp_path):
    angle = shaft_angle(RATE, [0, 12], [400, 1700])
    result = analysed(tmp_path, angle, "x (m)", noisy(whirl(angle).clip(-5e-4, 5e-4), 3e-6))
    assert "poor_fit" in codes(result)
    assert abs(result["damping_ratio"].value - 0.015) < 2 * result["damping_ratio"].u


@pytest.mark.parametrize(("top", "size", "told"), [(950, 1, "higher speed"), (1700, 0, "No critical speed")])
def test_a_sweep_with_no_whole_peak_gives_no_number(tmp_path, top, size, told):
    angle = shaft_angle(RATE, [0, 8], [400, top])
    with pytest.raises(MeasurementError, match=told):
        analysed(tmp_path, angle, "x (m)", noisy(size * whirl(angle), 3e-6))


def test_a_disc_beyond_the_bearing_is_refused_by_name():
    with pytest.raises(InputError, match=r"discs no\. 2: position"):
        parse_setup(example_rig_text(NAME).replace('"400 ±', '"700 ±'), "rig.toml")
