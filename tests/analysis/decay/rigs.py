import numpy as np
import pytest

from benchmarks._decay_signals import FREQUENCY
from rigkit.analysis.decay import analyse_decay


def analysed(t, y, noise=0.005, seed=0, **options):
    return analyse_decay(t, y + np.random.default_rng(seed).normal(0, noise, len(t)), **options)


def assert_measures(result, decrement, within=0.02, frequency=FREQUENCY):
    """Close to the truth, with an error bar that is neither too small nor uselessly large."""
    found = result["log_decrement"]
    assert found.value == pytest.approx(decrement, rel=within)
    assert abs(found.value - decrement) < 4 * found.u < 4 * within * decrement
    assert result["damped_frequency"].value == pytest.approx(frequency, rel=0.005)
