import pytest

from benchmarks._decay_signals import times, viscous
from tests.analysis.decay.rigs import analysed, assert_measures
from tests.experiments.outcomes import codes

T = times(70, 30)


@pytest.mark.parametrize(
    ("others", "beating"),
    [
        ([(0.6, 0.06, 8.6)], True),
        ([(0.5, 0.06, 8.16)], True),
        ([(0.7, 0.04, 22.0), (0.5, 0.03, 43.0)], False),
        ([(0.6, 0.07, 7.3), (0.3, 0.04, 3.1)], True),
    ],
    ids=["close", "overlapping", "three", "strongest not lowest"],
)
def test_each_mode_gets_its_own_decrement_and_frequency(others, beating):
    result = analysed(T, viscous(T, 0.05) + sum(size * viscous(T, d, 1.0, f) for size, d, f in others), 0.003)
    assert_measures(result, 0.05)
    assert len(result["modes"]) == 1 + len(others)
    for mode, (size, decrement, frequency) in zip(result["modes"][1:], others, strict=True):
        assert_measures(mode, decrement, frequency=frequency)
        assert mode["amplitude"].value == pytest.approx(size, rel=0.1)
    assert "several_modes" in codes(result)
    assert ("beating" in codes(result)) == beating


def test_a_harmonic_is_no_mode():
    y = viscous(T, 0.05)
    assert "modes" not in analysed(T, y + 0.3 * y**2).results
