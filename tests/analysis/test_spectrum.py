import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rigkit.analysis.spectrum import analyse_spectrum
from rigkit.errors import MeasurementError
from rigkit.recordings import load
from rigkit.uncertainty import Measured

TIME = np.arange(4000) / 1000
NOISE = np.random.default_rng(0).normal(0, 0.05, len(TIME))


def sine(frequency, time=TIME):
    return np.sin(math.tau * frequency * time + 0.4)


def codes(result):
    return [caveat.code for caveat in result.warnings]


@settings(max_examples=25)
@given(st.floats(3, 490), st.floats(1e-6, 1e6))
def test_a_sine_reads_true_wherever_it_falls_between_bins(frequency, size):
    result = analyse_spectrum(TIME, size * (sine(frequency) + 3 + NOISE / 100))
    assert result["peak_frequency"].value == pytest.approx(frequency, abs=1e-3)
    assert result["peak_amplitude"].value == pytest.approx(size, rel=1e-3)
    assert result["rms"].value == pytest.approx(size / math.sqrt(2), rel=0.01)
    assert len(result["peaks"]) == 1


def test_peaks_come_tallest_first_close_and_weak_ones_included():
    peaks = analyse_spectrum(TIME, 0.5 * sine(24.4) + sine(23.3) + 0.02 * sine(300) + NOISE)["peaks"]
    assert [peak["frequency"].value for peak in peaks] == pytest.approx([23.3, 24.4, 300], abs=0.03)
    assert [peak["amplitude"].value for peak in peaks] == pytest.approx([1, 0.5, 0.02], abs=0.006)


@pytest.mark.parametrize("values", [NOISE, np.cumsum(NOISE), TIME])
def test_noise_and_drift_have_no_peak(values):
    result = analyse_spectrum(TIME, values)
    assert "no_peak" in codes(result)
    assert "peak_frequency" not in result.results
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["results"]["peaks"] == []


def test_uncertainties_match_the_scatter():
    rng = np.random.default_rng(0)
    signals = (sine(123.4)[:1000] + rng.normal(0, 0.2, 1000) for _ in range(100))
    results = [analyse_spectrum(TIME[:1000], values, unit="m/s") for values in signals]
    for name in ("peak_frequency", "peak_amplitude", "rms", "rms_velocity"):
        scatter = np.std([result[name].value for result in results])
        assert np.median([result[name].u for result in results]) == pytest.approx(scatter, rel=0.25)


def test_the_figures_are_scaled_as_amplitude_and_as_density():
    amplitude, density = (plot.series[0] for plot in analyse_spectrum(TIME, 2 * sine(50.1) + NOISE).figures)
    assert amplitude.y.max() == pytest.approx(2, rel=0.01)
    assert np.trapezoid(density.y, density.x) == pytest.approx(2, rel=0.01)
    assert density.y[density.x > 100].mean() == pytest.approx(0.05**2 / 500, rel=0.1)


@pytest.mark.parametrize(
    ("unit", "velocity"),
    [
        ("g", 9.80665 / (math.tau * 40)),
        ("m/s²", 1 / (math.tau * 40)),
        ("mm/s", 1e-3),
        ("µm", math.tau * 40e-6),
    ],
)
def test_rms_velocity_counts_only_the_iso_band(unit, velocity):
    result = analyse_spectrum(TIME, sine(40) + 0.9 * sine(3.3), unit=unit)
    assert result["rms_velocity"].value == pytest.approx(velocity / math.sqrt(2), rel=1e-3)
    assert any("10 to 500 Hz" in line for line in result.assumed)


def test_rms_velocity_is_left_out_or_qualified_where_it_would_mislead():
    assert "rms_velocity" not in analyse_spectrum(TIME, sine(40), unit="V").results
    assert "rms_velocity" not in analyse_spectrum(100 * TIME, sine(40), unit="mm").results
    assert codes(analyse_spectrum(TIME, sine(4) + NOISE, unit="mm")) == ["peak_outside_band"]


JITTERED = TIME + np.random.default_rng(1).uniform(-3e-4, 3e-4, len(TIME))
DROPPED = TIME[np.random.default_rng(1).random(len(TIME)) > 0.02]
BROKEN = TIME[(TIME < 1) | (TIME > 1.5)]


@pytest.mark.parametrize(
    ("taken", "stamped", "code"),
    [
        (JITTERED, JITTERED, "uneven_time"),
        (TIME, JITTERED, "uneven_time"),
        (1.1 * TIME, np.round(1.1 * TIME, 3), "uneven_time"),
        (TIME, np.arange(4000) // 10 / 100, "uneven_time"),
        (DROPPED, DROPPED, "gap"),
        (BROKEN, BROKEN, "gap"),
    ],
)
def test_uneven_time_and_gaps_are_allowed_for_with_a_warning(taken, stamped, code):
    result = analyse_spectrum(stamped, sine(123.4, taken) + NOISE[: len(taken)])
    assert result["peak_frequency"].value == pytest.approx(123.4, abs=0.005)
    assert result["peak_amplitude"].value == pytest.approx(1, abs=0.006)
    assert codes(result) == [code]


def test_signals_that_are_no_steady_sine_are_named():
    assert codes(analyse_spectrum(TIME, sine(30) * np.exp(-TIME) + NOISE)) == ["not_steady"]
    assert codes(analyse_spectrum(TIME, sine(30, TIME + 0.005 * TIME**2) + NOISE)) == ["broad_peak"]


def test_a_slow_clock_lowers_the_frequency_and_joins_its_budget():
    frequency = analyse_spectrum(TIME, sine(42), clock=Measured.of(1.05, 0.005, source="clock"))[
        "peak_frequency"
    ]
    assert (frequency.value, frequency.budget["clock"]) == pytest.approx((40, 40 * 0.005 / 1.05))


def test_stuck_short_and_shredded_records_are_refused():
    shredded = TIME[np.arange(4000) % 30 < 20]
    for time, values, reason in [
        (TIME, 0 * TIME, "stuck"),
        (TIME[:9], NOISE[:9], "longer"),
        (shredded, sine(9, shredded), "gaps"),
    ]:
        with pytest.raises(MeasurementError, match=reason):
            analyse_spectrum(time, values)


def test_the_real_rotors_main_peak_is_its_running_speed(real_recordings):
    channel = load(real_recordings / "rotor_tacho_before.csv", rate=952)["ac_meas"]
    result = analyse_spectrum(channel.time, channel.values)
    assert 60 * result["peak_frequency"].value == pytest.approx(3376.5, abs=2)
    assert result["peak_amplitude"].value == pytest.approx(276.7, rel=0.01)


def test_a_record_that_loses_every_tenth_sample_or_so_is_not_cut_down_to_a_scrap():
    time = np.arange(5000) / 1000
    time = time[np.random.default_rng(0).random(len(time)) > 0.09]
    result = analyse_spectrum(time, np.sin(math.tau * 14.3 * time))
    assert result["peak_frequency"].value == pytest.approx(14.3, abs=0.01)
    assert result["peak_amplitude"].value == pytest.approx(1, abs=0.002)
    assert "made up" in result.warnings[0].message
