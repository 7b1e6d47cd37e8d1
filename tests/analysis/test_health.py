import numpy as np
import pytest

from rigkit.analysis import health
from rigkit.errors import InputError, MeasurementError

TIME = np.arange(2000) / 1000
WAVE = np.sin(2 * np.pi * 23.3 * TIME)
NOISE = np.random.default_rng(0).normal(size=2000)


def test_a_stuck_channel_is_refused_by_name_with_the_likely_cause():
    with pytest.raises(MeasurementError, match=r"'load' is stuck at 7\b.*wiring.*range"):
        health.check_channel(np.full(50, 7.0), name="load")


def test_a_channel_at_its_limit_is_refused_even_where_a_constant_is_allowed():
    with pytest.raises(MeasurementError, match=r"saturated.*range.*wiring"):
        health.check_channel(np.full(50, 1023.0), (0, 1023), allow_constant=True)


@pytest.mark.parametrize("limits", [None, (-0.9, 0.9)])
def test_clipped_samples_are_found_whether_or_not_the_limits_are_known(limits):
    values = np.clip(WAVE, -0.9, 0.9)
    assert np.array_equal(health.clipped(values, limits), np.sign(WAVE) * (np.abs(WAVE) > 0.9))
    assert [caveat.code for caveat in health.check_channel(values, limits)] == ["clipped"]


@pytest.mark.parametrize(
    "values", [WAVE, np.rint(12.49 * WAVE), np.sin(2 * np.pi * 25 * TIME), np.sign(WAVE), np.rint(3 * NOISE)]
)
def test_rounded_and_repeating_signals_are_not_taken_for_clipped(values):
    assert health.check_channel(values) == []


def test_a_channel_that_dies_part_way_is_refused_but_a_slow_readout_is_not():
    health.check_not_frozen(np.repeat(NOISE[:8], 250))
    with pytest.raises(MeasurementError, match="stuck at 3 for 500 of its 2000"):
        health.check_not_frozen(np.r_[NOISE[:1500], np.full(500, 3.0)])


def test_gaps_are_found_down_to_one_sample():
    time = np.delete(TIME, [100, *range(500, 800)])
    assert health.find_gaps(time).tolist() == [99, 498]
    assert health.sample_step(time) == pytest.approx(0.001)
    assert "0.301 s lost" in health.gap_warnings(time, "")[0].message


@pytest.mark.parametrize(
    "time",
    [
        TIME + np.random.default_rng(0).uniform(-4e-4, 4e-4, 2000),
        np.round(1.1 * TIME, 3),
        np.arange(2000) // 20 * 0.02 + np.arange(2000) % 20 * 1e-5,
    ],
    ids=["jitter", "coarse clock", "bursts"],
)
def test_poor_time_stamps_are_not_gaps(time):
    assert len(health.find_gaps(time)) == 0


def test_empty_cells_are_left_out_and_bad_times_refused():
    time, values = health.usable_samples([0, 1, 2, 3], [5, np.nan, np.inf, 6], 2)
    assert (time.tolist(), values.tolist()) == ([0, 3], [5, 6])
    with pytest.raises(InputError, match="do not rise"):
        health.usable_samples([0, 2, 1], [1, 2, 3], 2)
    with pytest.raises(InputError, match="3 values for 2 times"):
        health.usable_samples([0, 1], [1, 2, 3], 2)
