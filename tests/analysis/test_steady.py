import math

import numpy as np
import pytest

from rigkit.analysis.steady import despike, find_plateaus, is_settled, steady_value
from rigkit.errors import MeasurementError
from rigkit.recordings import load

TIME = np.arange(400) / 80
NOISE = np.random.default_rng(0).normal(size=400)
COUNTS = np.rint(100_000 + 500 * NOISE)


def codes(steady):
    return [caveat.code for caveat in steady.warnings]


@pytest.mark.parametrize("word", [0, 2**23 - 1, 2**17 - 1, 98_400])
@pytest.mark.parametrize("where", [np.arange(0, 400, 20), np.r_[0:4, 100:107, 396:400], np.r_[200:215]])
def test_fault_10_spikes_are_counted_and_leave_the_mean_alone(word, where):
    values = COUNTS.copy()
    values[where] = word
    steady = steady_value(TIME, values, limits=(-(2**23), 2**23 - 1))
    assert steady.value.value == pytest.approx(COUNTS.mean(), rel=2e-4)
    assert steady.rejected == len(where)
    assert codes(steady) == ["spikes"]


@pytest.mark.parametrize(
    "values",
    [
        NOISE + 50 * (TIME > 2),
        NOISE + 50 * ((TIME > 2) & (TIME < 2.2)),
        NOISE + 50 * np.clip(20 * (TIME - 2), 0, 1),
        TIME,
        1.0 * (TIME > 2),
        np.rint(1500.3 + 0.1 * NOISE),
    ],
)
def test_fault_10_steps_ramps_and_flicker_are_not_spikes(values):
    assert np.count_nonzero(~despike(values)) == 0


def test_noise_that_grows_with_load_is_judged_by_its_local_size():
    assert np.mean(~despike(NOISE * np.where(TIME > 3, 10, 1))) < 0.005


def test_fault_10_a_spike_beside_a_step_is_found():
    values = 100 + NOISE + 50 * (np.arange(400) >= 200)
    values[[198, 203]] = 0
    assert np.flatnonzero(~despike(values)).tolist() == [198, 203]


@pytest.mark.parametrize("width", [1, 8])
def test_uncertainty_matches_the_scatter_whether_or_not_noise_is_correlated(width):
    rng = np.random.default_rng(0)
    noises = (np.convolve(rng.normal(size=399 + width), np.ones(width), "valid") for _ in range(60))
    us = [steady_value(TIME, 100 + noise).value.u for noise in noises]
    assert np.median(us) == pytest.approx(width / math.sqrt(400), rel=0.2)


def test_ripple_averages_out_and_does_not_inflate_the_uncertainty():
    assert steady_value(TIME, 100 + NOISE + 5 * np.sin(math.tau * 11.3 * TIME)).value.u < 0.08


def test_drift_is_reported():
    assert codes(steady_value(TIME, 100 + NOISE + TIME)) == ["drifting"]


def test_a_constant_is_stuck_unless_allowed_and_then_uncertain_by_its_resolution():
    values = np.full(400, 1500.0)
    with pytest.raises(MeasurementError, match=r"stuck.*wiring"):
        steady_value(TIME, values, resolution=10)
    value = steady_value(TIME, values, resolution=10, allow_constant=True).value
    assert (value.value, value.u) == pytest.approx((1500, 10 / math.sqrt(12)))


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        (np.minimum(COUNTS, 100_300), "saturated"),
        (np.where(NOISE > 2, 0, 5000.0), "stuck"),
        (np.where(TIME > 3, 90_000, COUNTS - 10_000), "stuck"),
    ],
)
def test_a_faulty_channel_gets_no_number(values, reason):
    with pytest.raises(MeasurementError, match=reason):
        steady_value(TIME, values, limits=(-100_300, 100_300))


@pytest.mark.parametrize(
    ("values", "settled"),
    [
        (0 * TIME, True),
        (5 * NOISE, True),
        (0.1 * NOISE + 3 * np.sin(30 * TIME), True),
        (0.1 * NOISE - 1000 * (NOISE > 2), True),
        (0.01 * NOISE + 0.8 * np.exp(-TIME), True),
        (0.1 * NOISE + TIME, False),
        (0.1 * NOISE + 5 * (TIME > 2.5), False),
        (0.1 * NOISE + 3 * np.cos(math.tau * TIME / 5), False),
        (0.002 * NOISE + 3 * np.exp(-TIME / 20), False),
    ],
    ids=["flat", "noisy", "ripple", "spikes", "arrived", "ramp", "step", "hunting", "far to go"],
)
def test_only_what_noise_cannot_explain_counts_against_settling(values, settled):
    assert is_settled(TIME, 100 + values, 1.0) is settled


def test_too_few_readings_are_not_settled():
    assert not is_settled(TIME[:3], COUNTS[:3], 1e9)
    assert not is_settled(TIME[:0], COUNTS[:0], 1e9)


@pytest.mark.parametrize("sigma", [0, 0.01, 0.5])
def test_each_load_of_a_stepped_log_is_one_plateau_without_its_transient(sigma):
    loads, lengths = [20, 30, 45, 30, 20], [1500, 150, 200, 120, 150]
    parts = zip([20, *loads[:-1]], loads, lengths, strict=True)
    values = np.concatenate([now + (was - now) * np.exp(-np.arange(n) / 5) for was, now, n in parts])
    values += np.random.default_rng(0).normal(0, sigma, len(values))
    values[::53] = 0
    time = np.arange(len(values)) / 10
    levels = [np.median(values[(time >= a) & (time <= b)]) for a, b in find_plateaus(time, values)]
    assert levels == pytest.approx(loads, abs=0.01 + sigma / 3)


def test_a_ramp_has_no_plateau():
    assert find_plateaus(TIME, TIME + 0.001 * NOISE) == []


def test_the_real_brake_log_is_one_plateau_at_its_reference_load(real_recordings):
    channel = load(real_recordings / "brake_dyno_hx711.csv")["load cell weight [g]"]
    [(start, stop)] = find_plateaus(channel.time, channel.values)
    part = channel.between(start, stop)
    steady = steady_value(part.time, part.values)
    assert stop - start > 85
    assert round(steady.value.value, 1) == 47.6
    assert steady.rejected >= 14


def test_the_extremes_of_coarsely_rounded_noise_are_not_called_spikes():
    readings = (np.rint(1536 + np.random.default_rng(seed).normal(0, 1.7, 400)) for seed in range(40))
    assert not any(steady_value(TIME, values).rejected for values in readings)


def test_fault_10_bursts_of_different_words_that_run_together_are_left_out():
    values = COUNTS.copy()
    values[50:55], values[128:133], values[300:305], values[305:310] = 8191, 4095, 511, 1023
    steady = steady_value(TIME, values)
    assert (steady.value.value, steady.rejected) == (pytest.approx(COUNTS.mean(), rel=2e-4), 20)
