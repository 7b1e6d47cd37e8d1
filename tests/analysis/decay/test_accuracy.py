import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks._decay_signals import FREQUENCY, coloured, efficient_weights, times, viscous
from rigkit.analysis.decay import analyse_decay
from rigkit.uncertainty import Measured
from tests.analysis.decay.rigs import analysed, assert_measures
from tests.experiments.outcomes import codes


@pytest.mark.parametrize("noise", [0.003, 0.1])
@pytest.mark.parametrize("per_cycle", [8, 200])
@pytest.mark.parametrize("decrement", [0.005, 0.1, 1.5])
def test_it_is_the_efficient_estimate_and_its_u_is_the_cramer_rao_bound(decrement, per_cycle, noise):
    t = times(min(max(3 / decrement, 5), 6000 / per_cycle), per_cycle)
    weights, us = efficient_weights(t, decrement, 0.4), []
    bound = noise * np.linalg.norm(weights)
    # From 40 samples u is itself uncertain, so it is averaged there.
    for seed in range(1 if len(t) > 100 else 8):
        hiss = np.random.default_rng(seed).normal(0, noise, len(t))
        found = analyse_decay(t, viscous(t, decrement, 0.4) + hiss)["log_decrement"]
        assert found.value == pytest.approx(
            decrement + weights @ hiss, abs=0.7 * bound if len(t) < 100 else 0.3 * bound
        )
        us.append(found.u)
    assert np.mean(us) == pytest.approx(bound, rel=0.2)


@pytest.mark.parametrize(("cycles", "decrement"), [(2.5, 0.3), (2.5, 1.5), (3000, 0.001)])
def test_from_two_and_a_half_cycles_to_three_thousand(cycles, decrement):
    t = times(cycles, 12)
    assert_measures(analysed(t, viscous(t, decrement), 0.003), decrement)


def test_a_very_long_recording():
    t = times(1500, 200) - 20
    assert_measures(analysed(t, viscous(t, 0.004, 1.57), 0.05), 0.004)


def test_a_clean_decay_gets_every_quantity_and_no_warning():
    t = times(20, 30)
    result = analysed(t, viscous(t, 0.6), 1e-4)
    root = math.hypot(math.tau, 0.6)
    assert result["damping_ratio"].value == pytest.approx(0.6 / root, rel=1e-3)
    assert result["natural_frequency"].value == pytest.approx(FREQUENCY * root / math.tau, rel=1e-4)
    assert (result["damping_type"], result.warnings) == ("viscous", [])


def test_a_computed_decay_with_no_noise_at_all():
    t = times(40, 25)
    result = analyse_decay(t, viscous(t, 0.2))
    assert result["log_decrement"].value == pytest.approx(0.2, rel=1e-6)
    assert result.warnings == []


def test_the_textbook_value_stands_beside_the_fit_and_its_working_can_be_repeated():
    t = times(30, 40)
    result = analysed(t, viscous(t, 0.1))
    by_hand = result["peak_ratio_decrement"]
    assert result["log_decrement"].u < by_hand.u < 0.002
    assert by_hand.value == pytest.approx(0.1, abs=3 * by_hand.u)
    words = result.working[1].numbers.replace("ln(", "").replace(")", "").split()
    first, later, cycles = (float(words[k]) for k in (0, 2, 4))
    assert math.log(first / later) / cycles == pytest.approx(by_hand.value, rel=1e-3)


def test_residuals_that_are_not_white_widen_u():
    t = times(30, 100)
    errors, us = [], []
    for seed in range(20):
        result = analyse_decay(t, viscous(t, 0.1) + 0.02 * coloured(np.random.default_rng(seed), len(t), 10))
        errors.append(result["log_decrement"].value - 0.1)
        us.append(result["log_decrement"].u)
    assert "residuals" in codes(result)
    assert min(us) > 2.5 * 0.02 * np.linalg.norm(efficient_weights(t, 0.1, 0.0))
    assert 0.6 < np.std(errors) / np.mean(us) < 1.4


def test_the_clock_moves_the_frequency_and_leaves_the_decrement():
    t = times(30, 20)
    result = analysed(t, viscous(t, 0.1), clock=Measured.of(1.01, 0.002, source="clock"))
    assert result["damped_frequency"].value == pytest.approx(FREQUENCY / 1.01, rel=1e-4)
    assert result["damped_frequency"].budget["clock"] == pytest.approx(0.002 * FREQUENCY, rel=0.03)
    assert "clock" not in result["log_decrement"].budget


@settings(max_examples=10)
@given(st.floats(-12, 12), st.sampled_from([-1, 1]), st.floats(-1e4, 1e4), st.floats(-6, 3))
def test_no_unit_sign_or_offset_sways_it(power, sign, offset, time_power):
    t = times(20, 20)
    y = viscous(t, 0.2) + np.random.default_rng(0).normal(0, 0.01, len(t))
    moved = analyse_decay((t + 1000) * 10**time_power, (sign * y + offset) * 10**power)["log_decrement"]
    assert moved.value == pytest.approx(analyse_decay(t, y)["log_decrement"].value, abs=0.1 * moved.u)
