import pytest

from rigkit.results import Comparison, Result
from rigkit.results.tables import budget, show, verdict
from rigkit.uncertainty import Measured


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (8.028e10, "Pa", "80.28 ± 0.80 GPa"),
        (0.015, "kg", "15.00 ± 0.15 g"),
        (2.5, "kg", "2.500 ± 0.025 kg"),
        (3e-5, "m", "30.00 ± 0.30 µm"),
        (12.0, "N*m", "12.00 ± 0.12 N·m"),
        (120.0, "deg", "120.0 ± 1.2°"),
    ],
)
def test_a_value_is_shown_in_a_unit_that_suits_its_size(value, unit, text):
    assert show(Measured.of(value, value / 100, unit)) == text


@pytest.mark.parametrize(
    ("measured", "theory", "unit", "en", "words"),
    [
        (109.0, 100.0, "N", 0.9, "agrees"),
        (111.0, 100.0, "N", 1.1, "differs by +11.00 %"),
        (2.0, 359.0, "deg", 0.3, "agrees"),
        (350.0, 10.0, "deg", 2.0, "differs by -20.0°"),
    ],
)
def test_the_verdict_follows_en(measured, theory, unit, en, words):
    comparison = Comparison("x", Measured.of(measured, 3, unit), Measured.of(theory, 4, unit))
    assert (comparison.en, verdict(comparison)) == (pytest.approx(en), words)


def test_the_budget_lists_the_largest_source_first():
    value = Measured.of(10.0, 0.3, source="noise").widened(0.4, "clock")
    assert budget(Result("", {"x": value})).rows == [["X", "10.00 ± 0.50", "clock 64 %, noise 36 %"]]
