import math

import GTC
import numpy as np
import pytest

from rigkit.errors import InputError
from rigkit.uncertainty import Measured, correlated, propagate


def test_propagation_and_budget_match_gtc():
    mass, stiffness = Measured.of(2.5, 0.01, source="mass"), Measured.of(6300, 80, source="stiffness")
    ours = propagate(lambda m, k: math.sqrt(k / m), mass, k=stiffness)
    m, k = GTC.ureal(2.5, 0.01), GTC.ureal(6300, 80)
    theirs = GTC.sqrt(k / m)
    assert (ours.value, ours.u) == pytest.approx((theirs.x, theirs.u), rel=1e-6)
    assert list(ours.budget) == ["stiffness", "mass"]
    assert ours.budget["mass"] == pytest.approx(GTC.component(theirs, m), rel=1e-6)


def test_correlated_inputs_match_gtc():
    a, b = correlated([3.0, 4e6], np.array([[0.01, -800], [-800, 1e8]]))
    x, y = GTC.ureal(3.0, 0.1, independent=False), GTC.ureal(4e6, 1e4, independent=False)
    GTC.set_correlation(-0.8, x, y)
    assert propagate(lambda a, b: a * b, a, b).u == pytest.approx((x * y).u, rel=1e-6)


def test_a_shared_error_cancels_across_two_steps():
    gain = Measured.of(1.0, 0.05)
    assert propagate(lambda a, b: a / b, gain.times(3.0), gain.times(6.0)).u == pytest.approx(0, abs=1e-8)


def test_an_angle_on_the_wrap_keeps_its_uncertainty():
    assert propagate(lambda a: a % math.tau, Measured.of(0.0, 0.02)).u == pytest.approx(0.02)


def test_an_input_on_the_edge_of_its_range_is_moved_inwards():
    def double(x):
        if x < 0:
            raise InputError("negative")
        return 2 * x

    assert propagate(double, Measured.of(0.0, 0.1)).u == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("value", "u", "text"),
    [
        (1234.5, 123, "1230 ± 120"),
        (0.12574, 0.00996, "0.126 ± 0.010"),
        (-0.001, 0.5, "0.00 ± 0.50"),
        (4.4993e-6, 2.1e-8, "4.499e-6 ± 0.021e-6"),
        (2.5, 0, "2.5"),
    ],
)
def test_a_value_is_rounded_to_its_uncertainty(value, u, text):
    assert str(Measured.of(value, u)) == text
