import cmath
import math
import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks._planted._rotors import correction_pairs, share_left
from benchmarks._unlinked import analysed, cradle_runs, record
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.course.cradle_balancing.four_runs import solve
from rigkit.experiments.shaft import OverspeedError
from rigkit.uncertainty import Measured
from tests.experiments.outcomes import codes
from tests.experiments.rotors import as_foreign_log, differing, finds, setup_of, watched_run

NAME, URL = "cradle-balancing", "sim://cradle?seed=1"
SETUP = setup_of(NAME)


@pytest.fixture(scope="module")
def recording():
    return record(URL, cradle_runs(SETUP.rig))


def four_runs(correction, angles=(0, 120, 240), errors=(1, 1, 1, 1)):
    """The solution from exact amplitudes, for a trial mass of 12 g."""
    trials = [0, *(cmath.rect(0.012, math.radians(angle)) for angle in angles)]
    amplitudes = [Measured.of(abs(t - correction) * e, 1e-5) for t, e in zip(trials, errors, strict=True)]
    return solve(SETUP.rig.planes[0], [Measured.of(math.radians(a), 0.005) for a in angles], amplitudes)


@settings(max_examples=15)
@given(st.floats(0.002, 0.04), st.floats(0, math.tau), st.sampled_from([(0, 120, 240), (0, 90, 180)]))
def test_exact_readings_close_on_the_correction(mass, angle, angles):
    found = four_runs(cmath.rect(mass, angle), angles)
    assert found.correction.plain == pytest.approx(cmath.rect(mass, angle), rel=1e-4)
    assert not found.warnings and found.misclosure.value < 1e-4


@pytest.mark.parametrize("spoilt", range(4))
def test_readings_that_do_not_close_are_warned_of_and_widen_the_uncertainty(spoilt):
    found = four_runs(0.008 + 0.009j, errors=[1.1 if run == spoilt else 1 for run in range(4)])
    assert codes(found) == {"not_closed"}
    real, imag = found.correction.parts
    assert abs(real.value - 0.008) < 2.5 * real.u and abs(imag.value - 0.009) < 2.5 * imag.u


def test_readings_that_fit_no_rotor_give_no_correction():
    with pytest.raises(MeasurementError, match="do not close"):
        four_runs(0.008 + 0.009j, errors=[2.5, 1, 1, 1])


def test_fault_20_a_light_trial_in_the_cradle_is_warned_of_or_refused():
    (caveat,) = four_runs(0.12j).warnings
    assert caveat.code == "weak_trial" and "10 times as heavy (120 g)" in caveat.message
    with pytest.raises(MeasurementError, match="changed no amplitude"):
        solve(SETUP.rig.planes[0], SETUP.rig.trial_angles, [Measured.of(1 + n / 1e4, 1e-3) for n in range(4)])


def test_the_working_by_hand_reaches_the_same_correction(recording):
    result = analysed(SETUP, recording)
    line = next(line for line in result.working if line.quantity == "Plane A: by hand")
    grams, angle = map(float, re.search(r"= (\S+) g at (\S+)°", line.numbers).groups())
    found = result["corrections"][0]
    assert (grams, angle) == pytest.approx((1000 * found["mass"].value, found["angle"].value), rel=0.02)


@pytest.mark.parametrize(
    ("wrong", "differs"),
    [
        ({}, set()),
        ({'"3600 ± 30 N/m"': '"4300 ± 30 N/m"'}, {"trial_effect_A", "trial_effect_B"}),
        ({'"15.00 ± 0.02 g"': '"15.50 ± 0.02 g"'}, {"mass_B"}),
    ],
)
def test_a_wrong_stiffness_or_mass_differs_from_theory(recording, wrong, differs):
    assert differing(analysed(setup_of(NAME, wrong), recording)) == differs


def test_half_a_run_gives_what_it_can(recording):
    result = analysed(SETUP, replace(recording, captures=recording.captures[:5]))
    assert (
        codes(result) == {"runs_missing"}
        and len(result["planes"]) == 1
        and "corrections" not in result.results
    )


@pytest.mark.parametrize("tacho", [True, False])
def test_the_runs_are_found_in_another_instruments_log(recording, tmp_path, tacho):
    assert finds(correction_pairs(as_foreign_log(recording, SETUP.text, tmp_path, tacho=tacho), URL))


def test_the_rotor_is_at_rest_whenever_it_is_touched(edited_rig, tmp_path):
    rig = edited_rig(NAME, {"revolutions = 25": "revolutions = 12"})
    _, touched, fastest = watched_run(NAME, URL, rig, tmp_path / "run.rig", lambda plant: plant._drive.speed)
    assert touched == [0.0] * 10 and fastest < 900 * math.tau / 60


def test_a_cradle_with_no_tacho_is_balanced(run):
    assert share_left(run(NAME, "seed=1&tacho=0"), URL, "check A") < 0.05


@pytest.mark.parametrize("tacho", [1, 0])
def test_the_motor_is_switched_off_above_the_speed_limit(run, tacho):
    with pytest.raises(OverspeedError, match="speed_limit"):
        run(
            NAME,
            f"tacho={tacho}",
            {'"1200 rpm"': '"900 rpm"', 'speed_limit = "900 rpm"': 'speed_limit = "700 rpm"'},
        )


@pytest.mark.parametrize(
    ("wrong", "told"),
    [
        ({'"120 deg"': '"350 deg"'}, "apart"),
        ({'"700 mm"': '"300 mm"'}, "pivot"),
        ({'name = "B"': 'name = "B"\ntrial_angle = "9 deg"'}, "trial_angles"),
    ],
)
def test_a_rig_file_that_cannot_work_is_refused(wrong, told):
    with pytest.raises(InputError, match=told):
        setup_of(NAME, wrong)
