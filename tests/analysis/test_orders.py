import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rigkit.analysis.orders import track_order
from rigkit.analysis.tacho import edges_from_signal, find_turns
from rigkit.errors import MeasurementError

HZ = 23.3
TIME = np.arange(2000) / 1000
ANGLE = math.tau * HZ * TIME
TURNS = find_turns(np.arange(47) / HZ)
NOISE = np.random.default_rng(0).normal(0, 0.05, len(TIME))
WAVE = np.cos(ANGLE - 1)
BOUND = 0.05 * math.sqrt(2 / len(TIME))  # Cramér-Rao, for amplitude and for phase at unit amplitude


def codes(order):
    return [caveat.code for caveat in order.warnings]


@settings(max_examples=25)
@given(st.floats(1e-6, 1e6), st.floats(0, 6.28), st.sampled_from([1, 2, 3]), st.floats(0, 0.01))
def test_phase_is_the_lag_to_the_next_peak_in_the_orders_own_cycle(size, lag, number, delay):
    values = size * (np.cos(number * (ANGLE - math.tau * HZ * delay) - lag) + np.cos(4 * ANGLE) + 7)
    order = track_order(TIME, values, TURNS, order=number, delay=delay)
    assert complex(order.real.value, order.imag.value) == pytest.approx(size * np.exp(1j * lag), rel=1e-6)
    assert order.amplitude.value == pytest.approx(size, rel=1e-6)
    assert 0 <= order.phase.value < math.tau
    assert math.remainder(order.phase.value - lag, math.tau) == pytest.approx(0, abs=1e-6)


NUISANCES = {
    "hum": 5 * np.sin(math.tau * 50.13 * TIME) + 2 * np.sin(math.tau * 150.39 * TIME),
    "a tone three bins off": np.sin(math.tau * (HZ + 1.4) * TIME),
    "other orders": 5 * np.cos(2 * ANGLE) + 3 * np.sin(3 * ANGLE),
    "drift": 20 * np.exp(-TIME),
    "spikes": 1e6 * (np.random.default_rng(1).random(len(TIME)) < 0.02),
    "knocks": 30 * np.exp(-300 * (TIME % 0.173)) * np.cos(900 * (TIME % 0.173)),
}


@pytest.mark.parametrize("kind", NUISANCES)
def test_other_signals_neither_bias_the_order_nor_inflate_its_uncertainty(kind):
    order = track_order(TIME, WAVE + NOISE + NUISANCES[kind], TURNS)
    assert (order.amplitude.value, order.phase.value) == pytest.approx((1, 1), abs=3 * BOUND)
    assert 0.6 * BOUND < order.amplitude.u < 1.5 * BOUND


def test_uncertainty_matches_the_scatter_under_coloured_noise():
    rng = np.random.default_rng(0)
    noises = (np.convolve(rng.normal(0, 0.05, 1009), np.ones(10), "valid") for _ in range(150))
    orders = [track_order(TIME[:1000], WAVE[:1000] + noise, TURNS) for noise in noises]
    scatter = np.std([order.amplitude.value for order in orders])
    assert np.mean([order.amplitude.u for order in orders]) == pytest.approx(scatter, rel=0.2)


def test_a_knock_on_every_turn_is_part_of_the_order():
    knock = 20 * np.exp(-(((HZ * TIME % 1 - 0.3) / 0.02) ** 2))
    order = track_order(TIME, knock + NOISE, TURNS)
    assert order.amplitude.value == pytest.approx(2 * 20 * 0.02 * math.sqrt(math.pi), rel=0.02)


def test_fault_18_two_percent_wander_leaves_amplitude_and_phase_right():
    count = HZ * (TIME + 0.02 * np.sin(math.pi * TIME) / math.pi)
    force = (1 + 0.02 * np.cos(math.pi * TIME)) ** 2
    turns = find_turns(np.interp(np.arange(46), count, TIME))
    order = track_order(TIME, force * np.cos(math.tau * count - 1) + NOISE, turns)
    assert (order.amplitude.value, order.phase.value) == pytest.approx((1, 1), abs=0.005)
    assert order.amplitude.u < 1.5 * BOUND


def test_windows_of_a_run_up_trace_a_resonance():
    def response(time):
        return 1 / (1 - (time / 5) ** 2 + 0.2j * time / 5)

    time = np.arange(10_000) / 1000
    values = (response(time) * np.exp(1j * math.tau * 3 * time**2)).real
    turns = find_turns(np.sqrt(np.arange(300) / 3))
    for middle in (3, 5, 8):
        part = np.abs(time - middle) < 0.15
        order = track_order(time[part], values[part], turns)
        assert complex(order.real.value, -order.imag.value) == pytest.approx(response(middle), rel=0.04)


def test_an_order_lost_in_noise_is_a_warning_not_an_error():
    order = track_order(TIME, NOISE, TURNS)
    assert codes(order) == ["weak_order"]
    assert order.phase.u > 0.3


def test_fault_21_a_gap_is_allowed_for_and_reported():
    seen = (TIME < 0.7) | (TIME > 1.213)
    turns = find_turns(TURNS.times[(TURNS.times < 0.7) | (TURNS.times > 1.213)])
    order = track_order(TIME[seen], (WAVE + NOISE)[seen], turns)
    assert codes(order) == ["gap"]
    assert (order.amplitude.value, order.phase.value) == pytest.approx((1, 1), abs=4 * BOUND)


def test_clipped_peaks_are_restored_with_a_wider_uncertainty():
    order = track_order(TIME, np.minimum(WAVE + NOISE, 0.7), TURNS, limits=(-5, 0.7))
    assert codes(order) == ["clipped"]
    assert order.amplitude.value == pytest.approx(1, abs=0.02)
    assert order.amplitude.u > 5 * BOUND


def test_a_tacho_in_step_with_the_samples_is_uncertain_by_a_sample():
    count = 25 * TIME + 0.011
    turns = find_turns(edges_from_signal(TIME, 1.0 * (count % 1 < 0.3)))
    order = track_order(TIME, np.cos(math.tau * count - 1), turns)
    assert order.phase.u == pytest.approx(math.tau / 40 / math.sqrt(12), rel=0.05)
    assert [caveat.code for caveat in order.warnings] == ["tacho_in_step"]


def test_a_beat_too_slow_to_resolve_is_reported_and_widens_the_uncertainty():
    order = track_order(TIME, WAVE + NOISE + 0.3 * np.sin(math.tau * (HZ + 0.2) * TIME), TURNS)
    assert codes(order) == ["unsteady_order"]
    assert abs(complex(order.real.value, order.imag.value) - np.exp(1j)) < 3 * order.amplitude.u


def test_a_shaft_at_mains_frequency_is_reported():
    order = track_order(TIME, np.cos(math.tau * 49.9 * TIME) + NOISE, find_turns(np.arange(100) / 49.9))
    assert codes(order) == ["near_mains"]


def test_several_pulses_per_turn_give_an_amplitude_but_no_phase():
    order = track_order(TIME, WAVE + NOISE, find_turns(np.arange(1, 186) / HZ / 4, 4))
    assert order.amplitude.value == pytest.approx(1, abs=3 * BOUND)
    assert codes(order) == ["no_phase_reference"]
    assert not order.has_reference
    assert order.phase.u > 1.8


@pytest.mark.parametrize(
    ("time", "values", "number", "reason"),
    [
        (TIME, 0 * WAVE, 1, "stuck"),
        (TIME, np.clip(WAVE, -0.3, 0.3), 1, "saturated"),
        (TIME + 100, WAVE, 1, "same clock"),
        (TIME[:50], WAVE[:50], 1, "two cycles"),
        (TIME, WAVE, 22, "Sample faster"),
    ],
)
def test_what_cannot_be_measured_gets_no_number(time, values, number, reason):
    with pytest.raises(MeasurementError, match=reason):
        track_order(time, values, TURNS, order=number)
