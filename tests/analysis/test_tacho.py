import contextlib
import math

import numpy as np
import pytest

from benchmarks.rotor import Rig, spin
from rigkit.analysis.tacho import edges_from_signal, find_turns
from rigkit.errors import InputError, MeasurementError

HZ = 23.3
TIME = np.arange(3000) / 1000
PLACE = TIME * HZ % 1
NOISE = np.random.default_rng(0).normal(size=len(TIME))
EDGES = np.arange(70) / HZ


def codes(turns):
    return [caveat.code for caveat in turns.warnings]


def slip(turns, true_turns):
    """The largest error of the angle, in degrees."""
    time = np.linspace(turns.times[0], turns.times[-1], 500)
    time = time[turns.covers(time)]
    return np.abs(np.angle(np.exp(1j * (turns.angle(time) - math.tau * true_turns(time))), deg=True)).max()


SIGNALS = {
    "logic": 1.0 * (PLACE < 0.3),
    "active low": 1.0 * (PLACE < 0.9),
    "narrow and noisy": 5.0 * (PLACE < 0.03) + 0.4 * NOISE - 300,
    "noisy sine": np.sin(math.tau * PLACE) + 0.08 * NOISE,
    "drifting": (PLACE < 0.2) + TIME + 0.03 * NOISE,
    "uneven heights": (PLACE < 0.1) * (0.7 + 0.3 * np.sin(7.0 * np.floor(TIME * HZ) ** 2)),
    "glitches": (PLACE < 0.2) + 50.0 * (NOISE > 3),
    "bounces as it falls": 1.0 * ((PLACE < 0.3) | ((PLACE > 0.33) & (PLACE < 0.36))),
}


@pytest.mark.parametrize("kind", SIGNALS)
def test_angle_zero_is_the_rising_edge_of_any_kind_of_pulse(kind):
    turns = find_turns(edges_from_signal(TIME, SIGNALS[kind]))
    assert turns.speed.value == pytest.approx(math.tau * HZ, rel=3e-4)
    assert slip(turns, lambda t: HZ * t) < 3


def test_a_magnetic_pick_up_that_rests_between_its_lobes_gives_the_speed():
    lobes = np.where(PLACE < 0.12, np.sin(math.tau * PLACE / 0.12), 0) + 0.02 * NOISE
    assert find_turns(edges_from_signal(TIME, lobes)).speed.value == pytest.approx(math.tau * HZ, rel=3e-4)


def test_fault_21_no_edge_is_invented_across_a_gap():
    time, values = np.array([0, 1, 2, 3, 50, 51, 52, 53.0]), np.array([0, 1, 0, 0, 1, 0, 1, 1])
    assert edges_from_signal(time, values).tolist() == [0.5, 51.5]


@pytest.mark.parametrize("values", [np.zeros(len(TIME)), NOISE, 1.0 * (NOISE > 2), 1.0 * (TIME > 1)])
def test_a_dead_or_floating_tacho_is_refused(values):
    with pytest.raises(MeasurementError, match="wiring"):
        find_turns(edges_from_signal(TIME, values))


@pytest.mark.parametrize("seed", range(20))
def test_fault_16_false_and_missing_pulses_leave_speed_and_angle_right(seed):
    rng = np.random.default_rng(seed)
    true = np.delete(EDGES, rng.choice(np.arange(5, 65), 2))
    turns = find_turns(np.r_[true + rng.normal(0, 2e-5, len(true)), rng.uniform(0, 3, 4)])
    assert turns.speed.value == pytest.approx(math.tau * HZ, rel=2e-4)
    assert slip(turns, lambda t: HZ * t) < 0.5
    assert "tacho_pulses" in codes(turns)


@pytest.mark.parametrize("which", [0, 5, 11])
def test_one_mistimed_edge_does_not_bend_a_short_train(which):
    edges = EDGES[:12] + np.random.default_rng(0).normal(0, 2e-5, 12)
    edges[which] -= 0.08 / HZ
    assert slip(find_turns(edges), lambda t: HZ * t) < 0.5


def test_a_bouncing_edge_counts_from_its_first_rise():
    turns = find_turns((EDGES[:, None] + np.arange(6) * 2e-4).ravel())
    assert turns.times == pytest.approx(EDGES)


def test_fault_16_two_unequal_marks_are_refused_not_averaged():
    with pytest.raises(MeasurementError, match="irregular"):
        find_turns(np.r_[EDGES, EDGES + 0.3 / HZ])


@pytest.mark.parametrize("period", [26.5, 17.02, 5.34])
def test_rounding_to_samples_is_not_taken_for_false_pulses(period):
    turns = find_turns(np.floor(np.arange(80) * period + 0.2) / 1000)
    assert len(turns.times) == 80
    assert turns.speed.value == pytest.approx(math.tau * 1000 / period, rel=1e-3)


def test_wander_is_followed_while_jitter_is_smoothed():
    def true_turns(time):
        return HZ * (time + 0.02 * np.sin(math.tau * time) / math.tau)

    edges = np.interp(
        np.arange(1, 69) + np.random.default_rng(0).normal(0, 0.002, 68), true_turns(TIME), TIME
    )
    turns = find_turns(edges)
    assert slip(turns, true_turns) < 1.5
    assert turns.wander == pytest.approx(0.02 / math.sqrt(2), rel=0.1)


def test_a_run_up_from_rest_gives_speed_against_time():
    turns = find_turns(np.sqrt(np.arange(1, 500) / 5))
    assert turns.speed_at(np.array([2.0, 9.0])) == pytest.approx([math.tau * 20, math.tau * 90])
    assert codes(turns) == ["speed_varies"]


def test_a_run_down_is_followed_almost_to_rest():
    turns = find_turns(-3 * np.log(1 - np.arange(150) / 150.2))
    assert turns.times[-1] > 10
    assert turns.speeds[:-1] == pytest.approx(math.tau * 150.2 / 3 * np.exp(-turns.times[:-1] / 3), rel=0.02)


def test_fault_21_the_angle_picks_up_after_a_gap_of_unknown_length():
    turns = find_turns(np.r_[EDGES, EDGES + 3.517])
    assert codes(turns) == ["tacho_gap"]
    assert turns.speed.value == pytest.approx(math.tau * HZ)
    assert turns.covers(np.array([1.0, 3.2, 4.0, 9.0])).tolist() == [True, False, True, False]
    assert slip(turns, lambda t: HZ * np.where(t > 3.2, t - 3.517, t)) < 0.01


def test_several_pulses_per_turn_give_speed_but_no_reference():
    turns = find_turns(EDGES, pulses_per_turn=4)
    assert turns.speed.value == pytest.approx(math.tau * HZ / 4)
    assert not turns.has_reference
    with pytest.raises(InputError, match="whole number"):
        find_turns(EDGES, pulses_per_turn=0)


@pytest.mark.parametrize(
    ("samples", "width", "level"),
    [(2.63, 1.3, 1), (3.31, 1.6, 1), (10.05, 0.7, 1), (12.35, 0.6, -1), (24.25, 0.85, 1)],
)
def test_few_samples_a_turn_or_a_mark_narrower_than_a_sample_still_count_every_turn(samples, width, level):
    time = np.arange(round(200 * samples)) / samples
    pulse = (time if level > 0 else -time) % 1 < width / samples
    turns = find_turns(edges_from_signal(time, level * 1.0 * pulse))
    assert turns.speed.value == pytest.approx(math.tau, rel=1e-3)
    assert slip(turns, lambda t: t) < 0.3 * 360 / samples


def test_a_mark_that_is_missed_in_most_turns_is_refused():
    time = np.arange(3000) / 12.346
    with pytest.raises(MeasurementError, match="mark wider"):
        edges_from_signal(time, 1.0 * (time % 1 < 0.4 / 12.346))


@pytest.mark.parametrize(
    ("samples", "width"),
    [(33.57, 0.43), (29.21, 0.3), (14.99, 0.2), (13.62, 0.14), (23.71, 0.3), (19.97, 0.2)],
)
def test_a_mark_that_is_seen_in_a_pattern_of_turns_is_not_taken_for_a_slower_shaft(samples, width):
    time = np.arange(5000) / samples
    with pytest.raises(MeasurementError, match="mark wider"):
        edges_from_signal(time, 1.0 * (time % 1 < width / samples))


@pytest.mark.parametrize(("first", "second"), [(20.3, 30.45), (61.2, 45.9), (17.5, 24.5)])
def test_pulses_of_one_sample_are_counted_as_they_are_where_the_speed_changes(first, second):
    time = np.arange(6000.0)
    count = np.cumsum(1 / np.interp(time, [2900, 3100], [first, second]))
    pulses = np.r_[0, np.diff(np.floor(count))]
    assert len(edges_from_signal(time, pulses)) == pulses.sum()


def test_the_error_bar_of_a_wandering_speed_covers_the_truth():
    rig, hits = Rig(seconds=1.0, wander=0.02, false=0.05, missing=0.02), []
    for seed in range(400):
        run = spin(rig, seed)
        with contextlib.suppress(MeasurementError):
            turns = find_turns(run.edges)
            spans = np.array(turns.spans)
            truth = math.tau * np.diff(run.turns_at(spans)).sum() / np.diff(spans).sum()
            hits.append(abs(turns.speed.value - truth) <= 2 * turns.speed.u)
    assert len(hits) > 380 and 0.92 < np.mean(hits) < 0.98
