import math

import numpy as np
import pytest

from benchmarks._decay_signals import FREQUENCY, times, viscous
from tests.analysis.decay.rigs import analysed, assert_measures
from tests.experiments.outcomes import codes


def plucked(decrements, cycles=30):
    t = times(cycles * len(decrements) + 2, 20) - 2 / FREQUENCY
    starts = cycles / FREQUENCY * np.arange(len(decrements))
    return t, sum(viscous(t - start, d, math.pi / 2) for start, d in zip(starts, decrements, strict=True))


def test_repeated_plucks_are_each_listed_and_four_halve_the_uncertainty():
    one, four = analysed(*plucked([0.2])), analysed(*plucked([0.2] * 4))
    assert_measures(four, 0.2)
    assert [row["start"].value for row in four["releases"]] == pytest.approx([0, 3.75, 7.5, 11.25], abs=0.03)
    assert four["log_decrement"].u == pytest.approx(one["log_decrement"].u / 2, rel=0.2)
    assert not four.warnings


def test_plucks_in_quick_succession_are_not_taken_for_beats():
    result = analysed(*plucked([0.43] * 4, cycles=4.7))
    assert_measures(result, 0.43)
    assert len(result["releases"]) == 4


def test_plucks_that_differ_widen_the_uncertainty_by_their_scatter():
    decrements = [0.18, 0.22, 0.2, 0.19, 0.21]
    result = analysed(*plucked(decrements))
    assert result["log_decrement"].value == pytest.approx(0.2, rel=0.01)
    assert 1 < result["log_decrement"].budget["repeats"] / (np.std(decrements, ddof=1) / math.sqrt(5)) < 1.5
    assert "repeats_differ" in codes(result)


def test_a_pluck_that_a_finger_damped_is_left_out_and_named():
    result = analysed(*plucked([0.2, 0.2, 0.9, 0.2]))
    assert_measures(result, 0.2)
    assert "unlike_release" in codes(result)


def test_a_drive_that_sags_before_it_is_switched_off_is_no_release():
    t = times(40, 30) - 20 / FREQUENCY
    driven = (1 - 0.02 * t) * np.cos(math.tau * 1.04 * FREQUENCY * t) * (t < 0)
    assert_measures(analysed(t, driven + viscous(t, 0.4)), 0.4)
