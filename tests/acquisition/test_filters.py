import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rigkit.acquisition import filters
from rigkit.errors import InputError

RATE = 1000.0
TIME = np.arange(6000) / RATE
MAKERS = {
    "low": lambda: filters.low_pass(40, RATE),
    "high": lambda: filters.high_pass(40, RATE),
    "band": lambda: filters.band_pass(20, 80, RATE),
    "notch": lambda: filters.mains_notch(50, RATE),
    "decimate": lambda: filters.Decimator(7, RATE),
    "chain": lambda: filters.Chain(filters.Decimator(2, RATE), filters.low_pass(30, RATE / 2)),
}


@pytest.mark.parametrize("name", MAKERS)
@settings(max_examples=20)
@given(cuts=st.lists(st.integers(0, 400), max_size=8).map(sorted))
def test_the_output_does_not_depend_on_the_block_size(name, cuts):
    time, values = TIME[:400], np.random.default_rng(1).normal(3, 1, 400)
    streaming = MAKERS[name]()
    parts = [streaming(t, x) for t, x in zip(np.split(time, cuts), np.split(values, cuts), strict=True)]
    for whole, pieces in zip(MAKERS[name]()(time, values), zip(*parts, strict=True), strict=True):
        assert np.array_equal(whole, np.concatenate(pieces))


@pytest.mark.parametrize(
    ("name", "frequency", "gain"),
    [
        *[("low", 5, 1), ("low", 40, 0.707), ("low", 200, 0), ("high", 5, 0), ("high", 200, 1)],
        *[("band", 3, 0), ("band", 40, 1), ("band", 300, 0)],
        *[("notch", 50, 0), ("notch", 150, 0), ("notch", 25, 1), ("decimate", 10, 1), ("decimate", 130, 0)],
    ],
)
def test_a_sine_is_passed_or_stopped(name, frequency, gain):
    time, values = MAKERS[name]()(TIME, np.sin(2 * np.pi * frequency * TIME))
    assert np.std(values[time >= 3]) * np.sqrt(2) == pytest.approx(gain, abs=0.01)


def test_an_offset_causes_no_start_up_transient():
    assert filters.low_pass(10, RATE)(TIME[:50], np.full(50, 9.81))[1] == pytest.approx(np.full(50, 9.81))


def test_a_corner_above_half_the_rate_is_refused():
    with pytest.raises(InputError, match="500 Hz"):
        filters.low_pass(600, RATE)
