import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rigkit.analysis.half_power import half_power
from rigkit.analysis.resonance import fit_resonance
from rigkit.errors import MeasurementError
from rigkit.uncertainty import Measured


def sweep(natural, ratio, heavy_spot=0.0):
    speeds = natural * np.r_[0.5, 0.7, 1 + ratio * np.linspace(-2, 2, 9), 1.5, 2.5]
    return speeds, 2e-4 * np.exp(-1j * heavy_spot) * speeds**2 / (
        natural**2 - speeds**2 + 2j * ratio * natural * speeds
    )


def vectors(responses, u):
    return [(Measured.of(z.real, u), Measured.of(z.imag, u)) for z in responses]


@settings(max_examples=25)
@given(st.floats(5, 2000), st.floats(0.002, 0.12), st.floats(0, 6.28))
def test_both_methods_are_exact_on_any_exact_curve(natural, ratio, heavy_spot):
    speeds, responses = sweep(natural, ratio, heavy_spot)
    curve = fit_resonance(speeds, vectors(responses, 1e-7))
    assert (curve.natural_speed.value, curve.damping_ratio.value) == pytest.approx((natural, ratio), rel=1e-6)
    band = half_power(speeds, [Measured.of(abs(z), 1e-7) for z in responses])
    assert band.damping_ratio.value == pytest.approx(ratio, rel=1e-6)


@pytest.mark.parametrize("stated", [1.0, 0.1], ids=["honest points", "points ten times too sure"])
def test_the_fit_covers_the_truth_even_if_its_points_understate_their_noise(stated):
    random, (speeds, responses), errors = np.random.default_rng(1), sweep(50, 0.02), []
    for _ in range(60):
        read = responses + random.normal(0, 1e-5, (len(speeds), 2)) @ [1, 1j]
        ratio = fit_resonance(speeds, vectors(read, stated * 1e-5)).damping_ratio
        errors.append((ratio.value - 0.02) / ratio.u)
    assert 0.7 < np.sqrt(np.mean(np.square(errors))) < 1.3


def test_half_power_is_refused_when_the_points_step_over_the_peak():
    speeds, responses = (np.delete(x, [4, 5, 6, 7, 8]) for x in sweep(50, 0.02))
    with pytest.raises(MeasurementError):
        half_power(speeds, [Measured.of(abs(z), 1e-7) for z in responses])
