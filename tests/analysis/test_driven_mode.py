import math

import numpy as np
import pytest

from rigkit.analysis.driven_mode import settled_vector
from rigkit.analysis.tacho import find_turns
from rigkit.analysis.turn_vectors import turn_vectors
from tests.experiments.logs import noisy, unbalance_motion

RATE, NATURAL, RATIO = 2000, 50.0, 0.02


def test_a_wandering_speed_and_a_fresh_transient_still_give_the_steady_response():
    time = np.arange(5 * RATE) / RATE
    angle = 49.5 * time + 0.3 * np.sin(1.7 * time)
    turns = find_turns(np.interp(math.tau * np.arange(1, angle[-1] // math.tau), angle, time))
    read = turn_vectors(time, noisy(unbalance_motion(RATE, angle, NATURAL, RATIO, 1.0), 0.01), turns)
    real, imag = settled_vector(turns, read, NATURAL * complex(-RATIO, math.sqrt(1 - RATIO**2)))
    r = turns.speed.value / NATURAL
    steady = r**2 / complex(1 - r**2, 2 * RATIO * r)
    assert complex(real.value, imag.value) == pytest.approx(steady, rel=2e-3)
    assert read.vectors.mean() != pytest.approx(steady, rel=0.1)


def test_turn_vectors_shut_out_other_orders_and_drift_and_skip_a_gap():
    time = np.arange(4 * RATE) / RATE
    angle = 60 * time + 5 * time**2
    turns = find_turns(np.interp(math.tau * np.arange(angle[-1] // math.tau), angle, time))
    values, kept = 2 * np.cos(angle - 0.7) + 3 * np.cos(2 * angle) + time, np.abs(time - 2) > 0.05
    read = turn_vectors(time[kept], values[kept], turns)
    assert read.vectors == pytest.approx(2 * np.exp(-0.7j), abs=0.01)
    assert np.abs(read.times - 2).min() > 0.1 and [caveat.code for caveat in read.warnings] == ["gap"]
