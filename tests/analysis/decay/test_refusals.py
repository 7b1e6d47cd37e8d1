import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from benchmarks import _decay_impostors as impostors
from benchmarks._decay_signals import times, viscous
from rigkit.analysis.decay import analyse_decay
from rigkit.errors import InputError, MeasurementError
from tests.analysis.decay.rigs import analysed

T = times(20, 25)


@pytest.mark.parametrize(
    ("kind", "reason"),
    [
        (impostors.white_noise, "only noise"),
        (impostors.pink_noise, "noise"),
        (impostors.random_walk, "noise|drift"),
        (impostors.drifting_line, "drifts"),
        (impostors.steady_sine, "steady"),
        (impostors.growing_sine, "grows"),
        (impostors.overdamped, "overdamped"),
    ],
)
def test_what_is_no_decay_is_refused_with_the_reason(kind, reason):
    for seed in range(2):
        with pytest.raises(MeasurementError, match=reason):
            analyse_decay(*impostors.recorded(kind, seed))


@pytest.mark.parametrize(("decrement", "doubted"), [(0.004, True), (0.02, False)])
def test_a_swing_that_hardly_falls_is_doubted(decrement, doubted):
    warnings = analysed(T, viscous(T, decrement)).warnings
    assert ("barely_decays" in [caveat.code for caveat in warnings]) == doubted


def test_a_lull_between_two_steady_sines_is_no_decay():
    t = times(100, 16)
    with pytest.raises(MeasurementError):
        analysed(t, viscous(t, 0.0) + 0.45 * viscous(t, 0.0, 2.0, 8.33))


def test_a_cycle_and_a_half_is_too_few():
    with pytest.raises(MeasurementError, match="too few cycles"):
        analysed(T[:36], viscous(T[:36], 0.2))


@pytest.mark.parametrize(
    ("values", "limits", "cause"),
    [
        (np.full(len(T), 512.0), None, "wiring and its range"),
        (512.0 + np.arange(len(T)) % 2, None, "wiring and its range"),
        (
            np.minimum(1023, 1030 + np.random.default_rng(0).normal(0, 5, len(T)).round()),
            (0, 1023),
            "saturated",
        ),
        (np.clip(30 * viscous(T, 0.0, 0.3, 7.9), -1, 1), (-1, 1), "saturated"),
    ],
)
def test_fault_11_a_stuck_or_saturated_channel_is_refused_with_its_likely_cause(values, limits, cause):
    with pytest.raises(MeasurementError, match=f"^beam: .*{cause}"):
        analyse_decay(T, values, name="beam", limits=limits)


@pytest.mark.parametrize(
    ("time", "cause"), [(T[:-1], "one time for each"), (T[::-1], "backwards"), (0 * T, "does not advance")]
)
def test_bad_times_are_named(time, cause):
    with pytest.raises(InputError, match=cause):
        analyse_decay(time, viscous(T, 0.1))


@settings(max_examples=40)
@given(st.data(), st.integers(0, 80))
@pytest.mark.filterwarnings("error")
def test_any_numbers_give_a_finite_result_or_a_clear_error(data, count):
    steps = data.draw(arrays(float, count, elements=st.floats(0, 1e9), fill=st.just(1.0)))
    values = data.draw(arrays(float, count, elements=st.floats(), fill=st.nothing()))
    try:
        found = analyse_decay(np.cumsum(steps), values)["log_decrement"]
    except (InputError, MeasurementError):
        return
    assert 0 < found.u < found.value < 4
