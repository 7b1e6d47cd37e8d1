import cmath
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks._planted._rotors import correction_pairs, share_left
from benchmarks._unlinked import analysed, influence_runs, record, spin
from rigkit.errors import MeasurementError
from rigkit.experiments.balancing.advice import row_vectors
from rigkit.experiments.balancing.analysis import first_fittings
from rigkit.experiments.balancing.placement import fittings, trial_fitting
from rigkit.experiments.balancing.runs import at_speed
from rigkit.experiments.shaft import OverspeedError
from rigkit.recordings.runfile import read_run
from tests.experiments.outcomes import codes, compared
from tests.experiments.rotors import (
    as_foreign_log,
    differing,
    finds,
    setup_of,
    warning,
    watched_run,
    without_samples,
)

NAME, URL = "two-plane-balancing", "sim://balancing?seed=1"
QUICK = {"revolutions = 100": "revolutions = 30", "bare_run = true": "bare_run = false"}
WITH_ROTATION = {'scale = "against rotation"': 'scale = "with rotation"'}


def measure(changes=None, url=URL):
    setup = setup_of(NAME, QUICK | (changes or {}))
    return analysed(setup, record(url, influence_runs(setup.rig)))


def checked(changes, url=URL):
    """The result once the advised masses have been fitted and run."""
    setup = setup_of(NAME, QUICK | changes)
    runs = [*spin(setup.rig, "bare"), *influence_runs(setup.rig)]
    masses = first_fittings(setup.rig, row_vectors(analysed(setup, record(url, runs))["corrections"]))
    return analysed(setup, record(url, [*runs, *spin(setup.rig, "check", masses)]))


@pytest.fixture(scope="module")
def recording():
    rig = setup_of(NAME, QUICK).rig
    return record(URL, [*spin(rig, "bare"), *influence_runs(rig)])


@pytest.mark.parametrize("rotation", ["clockwise", "anticlockwise"])
@pytest.mark.parametrize(("mirror", "changes"), [(0, {}), (1, WITH_ROTATION)])
def test_fault_17_the_advised_mass_works_for_both_senses_of_rotation_and_scale(rotation, mirror, changes):
    turning = {'rotation = "anticlockwise"': f'rotation = "{rotation}"'}
    result = checked(changes | turning, f"{URL}&mirror={mirror}")
    assert result["share_of_unbalance_left"].value < 0.05
    assert all(comparison.en < 2 for comparison in result.comparisons)
    assert (result.figures[-1].scale == rotation) == bool(mirror)
    assert f"from the tacho mark, {'with' if mirror else 'against'} the rotation" in result.advice[-1]


def test_fault_17_a_scale_that_runs_the_other_way_is_found_out():
    result = checked({}, f"{URL}&mirror=1")
    assert "mirrored" in codes(result) and not result.advice
    assert "mirror image" in compared(result, "angle_A").causes[0]


@pytest.mark.parametrize(
    "changes",
    [{"# holes = 12": "holes = 8"}, {"# correct_by": "correct_by"}, {'"B"': '"B"\ntrial_angle = "130 deg"'}],
    ids=["holes", "removing", "trial angle"],
)
def test_every_way_of_correcting_balances_the_rotor(changes):
    assert checked(changes)["share_of_unbalance_left"].value < 0.05


@pytest.mark.parametrize("trials", ["left-on", "permanent"])
def test_trial_masses_may_stay_on_and_the_rotor_is_at_rest_whenever_it_is_touched(
    trials, edited_rig, tmp_path
):
    rig = edited_rig(NAME, QUICK | {'trial_masses = "removed"': f'trial_masses = "{trials}"'})
    result, touched, fastest = watched_run(
        NAME, URL, rig, tmp_path / "run.rig", lambda plant: plant._drive.speed
    )
    assert share_left(result, URL) < 0.05
    assert touched == [0.0] * 4 and fastest < 2000 * math.tau / 60


def test_the_influence_lines_of_a_report_spare_the_trial_runs_next_time(run):
    a, b = (line for line in measure().working if line.numbers.startswith("influence = "))
    changes = {'name = "A"': f'name = "A"\n{a.numbers}', 'name = "B"': f'name = "B"\n{b.numbers}'}
    changes['speed = "1500 rpm"'] = a.formula.partition("with ")[2]
    result = run(NAME, changes=QUICK | changes)
    assert [row["run"] for row in result["runs"]] == ["original", "check"]
    assert share_left(result, URL) < 0.05


@settings(max_examples=30)
@given(st.floats(1e-3, 0.1), st.floats(0, math.tau), st.sampled_from([3, 4, 7, 36]), st.booleans())
def test_masses_shared_between_holes_add_up_to_the_correction(mass, angle, holes, removing):
    changes = {"# holes = 12": f"holes = {holes}", "# correct_by": "correct_by" if removing else "#"}
    found = fittings(setup_of(NAME, changes).rig, 0, cmath.rect(mass, angle))
    assert sum(cmath.rect(f.mass, f.angle) for f in found) == pytest.approx(cmath.rect(mass, angle), abs=1e-5)
    assert all(
        (f.mass < 0) == removing and abs(math.remainder(f.angle, math.tau / holes)) < 1e-9 for f in found
    )


def test_fault_20_a_light_trial_is_warned_of_with_a_mass_that_is_enough():
    message = warning(measure({'"10.00 ± 0.02 g"': '"0.50 ± 0.02 g"'}), "weak_trial")
    advised = message.rpartition("(")[2].rstrip(").")
    assert "times as heavy" in message
    result = measure({'"10.00 ± 0.02 g"': f'"{advised}"'})
    assert not any(w.code == "weak_trial" and "plane A" in w.message for w in result.warnings)


def test_fault_20_a_trial_that_does_nothing_gives_no_correction():
    with pytest.raises(MeasurementError, match="changed no reading"):
        measure({'"10.00 ± 0.02 g"': '"0.001 g"'}, f"{URL}&noise=10")


def test_fault_20_planes_that_act_alike_are_warned_of():
    setup = setup_of(NAME, QUICK)
    beside_a = spin(setup.rig, "trial B", (), "clear")
    beside_a[0] = replace(
        beside_a[0], commands=[*beside_a[0].commands, "fit position=0.12 mass=0.01 angle=0"]
    )
    assert "planes_alike" in codes(analysed(setup, record(URL, [*influence_runs(setup.rig)[:4], *beside_a])))


def test_fault_20_runs_at_different_speeds_are_warned_of_or_refused():
    setup = setup_of(NAME, QUICK)

    def result(faster):
        last = spin(setup.rig, "trial B", [trial_fitting(setup.rig, 1)], faster=faster)
        return analysed(setup, record(URL, [*influence_runs(setup.rig)[:4], *last]))

    assert "'trial B' was 3.0% faster" in warning(result(1.03), "speeds_differ")
    assert finds(correction_pairs(result(1.03), URL))
    with pytest.raises(MeasurementError, match="one speed"):
        result(1.2)


def test_fault_16_a_tacho_that_chatters_and_misses_gives_the_same_corrections():
    clean, faulty = measure(), measure(url=f"{URL}&chatter=0.05&missing=0.02")
    assert "tacho_pulses" in codes(faulty)
    assert row_vectors(faulty["corrections"]) == pytest.approx(row_vectors(clean["corrections"]), rel=0.01)


def test_fault_18_a_speed_that_wanders_is_in_the_uncertainty_of_the_corrections():
    url = f"{URL}&wander=0.02"
    assert finds(correction_pairs(measure({"revolutions = 30": "revolutions = 100"}, url), url))


def test_fault_21_a_gap_in_a_run_is_allowed_for_and_warned_of(recording):
    start = recording.captures[1].start
    result = without_samples(setup_of(NAME, QUICK), recording, start + 0.3, start + 0.7)
    assert finds(correction_pairs(result, URL))
    assert "In 'original'" in warning(result, "tacho_gap")


def test_a_wrong_known_mass_differs_from_theory(recording):
    assert not differing(analysed(setup_of(NAME), recording))
    assert "mass_A" in differing(
        analysed(setup_of(NAME, {'"12.00 ± 0.02 g"': '"13.00 ± 0.02 g"'}), recording)
    )


def test_the_grade_follows_from_the_residual_unbalance():
    result = checked({})
    worst = max(row["unbalance"].value for row in result["trim_corrections"])
    velocity = 2 * worst * (1500 * math.tau / 60) / 8.0
    assert result["residual_velocity"].value == pytest.approx(velocity)
    assert 1 <= float(result["balance_grade"].removeprefix("G ")) / (1000 * velocity) < 3.5


def test_the_motor_is_switched_off_above_the_speed_limit(run, tmp_path):
    with pytest.raises(OverspeedError, match="speed_limit"):
        run(NAME, changes={'full_speed = "3000 rpm"': 'full_speed = "1800 rpm"'})
    edges = read_run(tmp_path / "run-0.rig").edges["tacho"]
    assert 60 / min(edges[1:] - edges[:-1]) < 2300


def test_the_runs_are_found_in_another_instruments_log(recording, tmp_path):
    assert finds(correction_pairs(as_foreign_log(recording, setup_of(NAME).text, tmp_path), URL))


def test_a_run_in_a_log_ends_before_the_rotor_coasts():
    periods = np.r_[np.full(100, 0.04), 0.04 * 1.015 ** np.arange(1, 30)]
    ((start, stop),) = at_speed(np.cumsum(np.r_[0, periods]), setup_of(NAME).rig)
    assert start == 0 and 3.7 < stop <= 4.001
