import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import _decay_cases as cases
from benchmarks._decay_signals import FREQUENCY, held, times, viscous
from rigkit.analysis.decay import analyse_decay
from tests.analysis.decay.rigs import analysed, assert_measures
from tests.experiments.outcomes import codes

T = times(45, 40) - 0.5
BLOW = viscous(T, 0.12, math.pi / 2)


@pytest.mark.parametrize("kind", cases.SPOILT, ids=lambda kind: kind.__name__)
def test_each_flaw_of_a_real_recording_is_coped_with(kind):
    for seed in range(2):
        random = np.random.default_rng(seed)
        case = replace(kind(random), noise=0.003).noisy(random)
        assert_measures(analyse_decay(case.t, case.y), case.decrement, within=0.05)


def test_the_lead_in_and_the_dead_tail_are_left_out():
    t = times(200, 20) - 5
    start, stop = (float(word) for word in analysed(t, held(t, 0.5)).assumed[0].split()[5:8:2])
    assert start == pytest.approx(0, abs=0.2 / FREQUENCY)
    assert stop < 25 / FREQUENCY


def test_a_push_far_larger_than_the_swing_is_left_out():
    push = 6 * np.sin(math.tau * 3 * T) ** 2 * (T > -1 / 3) * (T < 0)
    assert_measures(analysed(T, viscous(T, 0.4, math.pi / 2) + push), 0.4)


def test_five_clean_cycles_after_a_ragged_push_ten_times_their_size():
    random = np.random.default_rng([9, *b"pushed"])
    case = cases.pushed(random).noisy(random)
    assert_measures(analyse_decay(case.t, case.y), case.decrement)


@pytest.mark.parametrize("limits", [None, (-0.5, 0.5)])
def test_clipped_cycles_are_left_out_and_named(limits):
    y = np.clip(BLOW + np.random.default_rng(0).normal(0, 0.005, len(T)), -0.5, 0.5)
    result = analyse_decay(T, y, limits=limits)
    assert_measures(result, 0.12)
    assert "clipped" in codes(result)


def test_an_amplifier_that_clips_before_the_noise_is_added():
    result = analysed(T, np.clip(BLOW, -0.4, 0.4))
    assert_measures(result, 0.12)
    assert "clipped" in codes(result)


@pytest.mark.parametrize("y", [np.round(25 * BLOW), np.round(400 * held(T, 0.12))], ids=["coarse", "held"])
def test_quantised_peaks_and_a_rig_held_still_are_not_taken_for_clipping(y):
    result = analyse_decay(T, y)
    assert_measures(result, 0.12)
    assert "clipped" not in codes(result)


@pytest.mark.parametrize("seed", range(6))
def test_a_long_and_noisy_hold_is_not_taken_for_clipping(seed):
    time = np.arange(0, 12, 0.004)
    since = np.maximum(time - 2, 0)
    y = np.exp(-0.9 * since) * np.cos(math.tau * 3 * since)
    result = analyse_decay(time, y + np.random.default_rng(seed).normal(0, 0.005, len(time)))
    assert "clipped" not in codes(result) and result["log_decrement"].value == pytest.approx(0.3, rel=0.01)


@pytest.mark.parametrize(
    ("code", "flaw"),
    [
        ("drift", 0.4 * T),
        ("spikes", 30.0 * (np.arange(len(T)) % 171 == 5)),
        ("hum", 0.3 * np.sin(math.tau * 50 * T)),
        ("hum", 3 * np.sin(math.tau * 60 * T)),
        ("steady_tone", 0.1 * np.sin(math.tau * 21 * T)),
    ],
)
def test_what_was_taken_off_is_named(code, flaw):
    result = analysed(T, BLOW + flaw)
    assert_measures(result, 0.12)
    assert codes(result) == {code}


@pytest.mark.parametrize("lost", [(1.0, 1.003), (1.0, 1.06), (0.5, 1.7)])
def test_fault_21_a_decay_that_spans_a_gap_allows_for_it_and_warns(lost):
    kept = (lost[0] > T + 1e-6) | (lost[1] < T)
    result = analysed(T[kept], BLOW[kept])
    assert_measures(result, 0.12)
    assert "gap" in codes(result)


def test_fault_21_readings_that_are_not_numbers_are_a_gap():
    result = analysed(T, np.where((T > 1) & (T < 1.3), np.nan, BLOW))
    assert_measures(result, 0.12)
    assert "gap" in codes(result)


def test_three_samples_a_cycle_bring_a_warning_of_aliasing():
    t = times(60, 3.3)
    assert "undersampled" in codes(analysed(t, viscous(t, 0.05)))


def test_bursts_of_a_rangers_error_codes_are_left_out():
    y = np.round(300 + 80 * BLOW)
    y[np.arange(len(y)) % 97 < 4], y[400:412] = 3570, 0
    result = analyse_decay(T, y)
    assert_measures(result, 0.12)
    assert codes(result) == {"spikes"}


def test_a_magnitude_is_not_passed_off_as_the_motion():
    assert "one_sided" in codes(analysed(T, np.abs(BLOW), 0.02))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("stop", [3.0, 4.5])
def test_a_swing_that_is_stopped_by_hand_is_measured_before_the_hand(stop, seed):
    time = np.arange(0, 7.4, 0.002)
    since = np.maximum(time - 0.5, 0)
    y = np.exp(-0.16 * since - 8 * np.maximum(since - stop, 0)) * np.sin(math.tau * 7.25 * since)
    result = analyse_decay(time, y + np.random.default_rng(seed).normal(0, 0.005, len(time)))
    assert result["log_decrement"].value == pytest.approx(0.16 / 7.25, rel=0.01)


@pytest.mark.parametrize("decrement", [0.1, 0.3, 0.48])
def test_the_lowest_mode_is_found_behind_a_stronger_one_that_is_soon_gone(decrement):
    time = np.arange(0, 6, 0.002)
    since = np.maximum(time - 0.5, 0)
    y = np.exp(-decrement * 4 * since) * np.sin(math.tau * 4 * since)
    y += (time >= 0.5) * 12 * np.exp(-24 * since) * np.cos(math.tau * 25.08 * since)
    result = analyse_decay(time, y + np.random.default_rng(0).normal(0, 0.005, len(time)))
    found = {round(mode["damped_frequency"].value): mode["log_decrement"].value for mode in result["modes"]}
    assert found == pytest.approx({4: decrement, 25: 24 / 25.08}, rel=0.02)
    assert "several_modes" in codes(result)
