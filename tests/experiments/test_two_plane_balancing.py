import cmath
import math
import statistics
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rigkit
from benchmarks._planted import over_seeds
from benchmarks._planted._rotors import share_left
from rigkit.errors import MeasurementError
from rigkit.experiments.balancing.placement import fittings
from rigkit.experiments.catalogue import example_rig_text, parse_setup
from rigkit.experiments.operator import Operator
from rigkit.experiments.session import Session
from rigkit.experiments.shaft import OverspeedError
from rigkit.recordings.runfile import read_run
from tests.experiments.outcomes import codes, compared

NAME = "two-plane-balancing"
WITH_ROTATION = {'scale = "against rotation"': 'scale = "with rotation"'}
NO_BARE_RUN = {"bare_run = true": "bare_run = false"}


def left(result, settings="seed=1", check="check"):
    return share_left(result, f"sim://balancing?{settings}", check)


def test_over_several_seeds_one_correction_removes_a_median_of_95_percent(tmp_path):
    pairs = over_seeds(NAME, range(5), tmp_path)["share of unbalance left"]
    assert statistics.median(planted for _, planted in pairs) < 0.05


@pytest.mark.parametrize("rotation", ["clockwise", "anticlockwise"])
@pytest.mark.parametrize(("settings", "changes"), [("mirror=0", {}), ("mirror=1", WITH_ROTATION)])
def test_the_advised_mass_works_for_both_senses_of_rotation_and_scale(run, rotation, settings, changes):
    result = run(NAME, settings, {**changes, 'rotation = "anticlockwise"': f'rotation = "{rotation}"'})
    assert left(result, settings) < 0.05
    assert all(comparison.en < 2 for comparison in result.comparisons)
    assert (result.figures[-1].scale == rotation) == bool(changes)


def test_a_scale_that_runs_the_other_way_is_found_out(run):
    result = run(NAME, "mirror=1")
    assert "mirrored" in codes(result) and not result.advice
    assert "mirror image" in compared(result, "angle_A").causes[0]


@pytest.mark.parametrize(
    "changes",
    [
        {'trial_masses = "removed"': 'trial_masses = "left-on"'},
        {'trial_masses = "removed"': 'trial_masses = "permanent"'},
        {"# holes = 12": "holes = 8"},
        {"# correct_by": "correct_by"},
        {'name = "B"': 'name = "B"\ntrial_angle = "130 deg"'},
    ],
    ids=lambda changes: next(iter(changes.values())),
)
def test_every_way_of_working_balances_the_rotor(run, changes):
    assert left(run(NAME, changes=changes | NO_BARE_RUN)) < 0.05


def test_a_trim_improves_on_a_correction_from_a_wrongly_weighed_trial(run):
    result = run(NAME, "seed=4", {"bare_run = true": "trims = 1"})
    assert left(result, "seed=4", "check 2") < left(result, "seed=4") / 2


def test_stored_influence_coefficients_spare_the_trial_runs(run):
    rows = run(NAME, changes=NO_BARE_RUN)["influence"]
    changes = dict(NO_BARE_RUN)
    for plane in "AB":
        cells = [
            f'{{ per_gram = {r["per_gram"].value}, phase = "{r["phase"]}" }}'
            for r in rows
            if r["plane"] == plane
        ]
        changes[f'name = "{plane}"'] = f'name = "{plane}"\ninfluence = [{", ".join(cells)}]'
    result = run(NAME, changes=changes)
    assert [row["run"] for row in result["runs"]] == ["original", "check"]
    assert left(result) < 0.05


@given(st.floats(1e-3, 0.1), st.floats(0, math.tau), st.sampled_from([3, 4, 7, 36]), st.booleans())
def test_masses_shared_between_holes_add_up_to_the_correction(mass, angle, holes, removing):
    text = example_rig_text(NAME).replace("# holes = 12", f"holes = {holes}")
    rig = parse_setup(text.replace("# correct_by", "correct_by") if removing else text, "rig").rig
    found = fittings(rig, 0, cmath.rect(mass, angle))
    assert sum(cmath.rect(f.mass, f.angle) for f in found) == pytest.approx(cmath.rect(mass, angle), abs=1e-5)
    assert all(
        (f.mass < 0) == removing and abs(math.remainder(f.angle, math.tau / holes)) < 1e-9 for f in found
    )


def test_a_light_trial_is_warned_of_with_the_mass_to_use(run):
    result = run(NAME, changes={'"10.00 ± 0.02 g"': '"0.50 ± 0.02 g"'})
    assert "times as heavy" in next(w.message for w in result.warnings if w.code == "weak_trial")


def test_a_trial_that_does_nothing_gives_no_correction(run):
    with pytest.raises(MeasurementError, match="changed no reading"):
        run(NAME, "noise=10", {'"10.00 ± 0.02 g"': '"0.001 g"'})


def test_a_wrong_known_mass_differs_from_theory(run, edited_rig):
    wrong = edited_rig(NAME, {'"12.00 ± 0.02 g"': '"13.00 ± 0.02 g"'})
    assert compared(rigkit.analyse(run(NAME).source, rig=wrong), "mass_A").agrees is False


def test_the_grade_follows_from_the_residual_unbalance(run):
    result = run(NAME)
    worst = max(row["unbalance"].value for row in result["trim_corrections"])
    velocity = 2 * worst * (1500 * math.tau / 60) / 8.0
    assert result["residual_velocity"].value == pytest.approx(velocity)
    assert 1 <= float(result["balance_grade"].removeprefix("G ")) / (1000 * velocity) < 3.5


@pytest.mark.parametrize("fault", ["chatter=0.05&missing=0.02", "corrupt=0.02", "hum=20"])
def test_a_bad_tacho_or_line_still_balances(run, fault):
    assert left(run(NAME, f"seed=1&{fault}", NO_BARE_RUN)) < 0.05


def test_the_rotor_is_at_rest_at_every_prompt_to_touch_it(tmp_path):
    speeds = []

    class Careful(Operator):
        def confirm(self, action):
            speeds.append(session.acquisition.link.port._serial.board.plant._drive.speed)

    session = Session.begin(NAME, "sim://balancing?pace=fast", out=tmp_path / "run.rig")
    session.perform(Careful())
    assert speeds == [0.0] * 5


def test_the_motor_is_switched_off_above_the_speed_limit(run, tmp_path):
    with pytest.raises(OverspeedError, match="speed_limit"):
        run(NAME, changes={'full_speed = "3000 rpm"': 'full_speed = "1800 rpm"'})
    edges = read_run(tmp_path / "run-0.rig").edges["tacho"]
    assert 60 / min(edges[1:] - edges[:-1]) < 2300


def test_the_runs_are_found_in_a_log_with_no_captures(run, edited_rig):
    result = run(NAME)
    log = replace(read_run(result.source), captures=(), experiment=None, rig_text=None)
    found = rigkit.analyse(log, rig=edited_rig(NAME))
    for ours, live in zip(found["corrections"], result["corrections"], strict=True):
        assert ours["mass"].value == pytest.approx(live["mass"].value, rel=0.01)
        assert ours["angle"].value == pytest.approx(live["angle"].value, abs=0.5)
