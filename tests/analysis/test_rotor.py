import json
import math
import tomllib

import numpy as np
import pytest

from rigkit.analysis.rotor import analyse_rotor
from rigkit.analysis.tacho import edges_from_signal
from rigkit.recordings import load
from rigkit.uncertainty import Measured

HZ = 23.3
TIME = np.arange(400) / 200
ANGLE = math.tau * HZ * TIME
EDGES = np.arange(47) / HZ
VALUES = 2 * np.cos(ANGLE - 1) + 0.5 * np.cos(2 * ANGLE - 2) + np.random.default_rng(0).normal(0, 0.02, 400)


def test_fault_17_results_are_in_rpm_and_degrees_and_name_their_zero_and_direction():
    result = analyse_rotor(TIME, VALUES, EDGES, unit="mm")
    plain = json.loads(json.dumps(result.to_dict(), allow_nan=False))["results"]
    for name, value, unit in [("speed", 1398, "rpm"), ("amplitude", 2, "mm"), ("phase", 57.3, "deg")]:
        assert (plain[name]["value"], plain[name]["unit"]) == (pytest.approx(value, rel=0.005), unit)
    assert any("rising edge" in line and "against the direction" in line for line in result.assumed)


def test_higher_orders_stop_below_half_the_sample_rate():
    rows = analyse_rotor(TIME, VALUES, EDGES)["orders"]
    assert [(row["order"], row["above_noise"]) for row in rows] == [(2, True), (3, False), (4, False)]
    assert rows[0]["phase"].value == pytest.approx(math.degrees(2), abs=1)


def test_a_slow_clock_lowers_the_speed_and_joins_its_budget():
    speed = analyse_rotor(TIME, VALUES, EDGES, clock=Measured.of(1.05, 0.005, source="clock"))["speed"]
    assert speed.value == pytest.approx(1398 / 1.05)
    assert speed.budget["clock"] == pytest.approx(speed.value * 0.005 / 1.05)


def test_the_drawn_fit_lies_on_the_drawn_signal_despite_a_delay():
    signal, fit = analyse_rotor(TIME, np.cos(ANGLE), EDGES, delay=0.004).figures[0].series
    drawn = np.isfinite(signal.y)
    assert np.interp(signal.x[drawn], fit.x, fit.y) == pytest.approx(signal.y[drawn], abs=0.02)


def test_several_pulses_per_turn_give_no_phase():
    result = analyse_rotor(TIME, VALUES, np.arange(140) / HZ / 3, pulses_per_turn=3)
    assert result["speed"].value == pytest.approx(1398)
    assert "phase" not in result.results
    assert [caveat.code for caveat in result.warnings] == ["no_phase_reference"]


@pytest.mark.parametrize("file", ["rotor_tacho_before.csv", "rotor_tacho_with_mass.csv"])
def test_real_rotors_agree_with_their_reference_values(real_recordings, file):
    manifest = tomllib.loads((real_recordings / "manifest.toml").read_text(encoding="utf-8"))
    known = next(entry for entry in manifest["recording"] if entry["file"] == file)
    recording = load(real_recordings / file, rate=known["sample_rate_hz"])
    vibration, tacho = recording[known["channel"]], recording[known["tacho_channel"]]
    result = analyse_rotor(vibration.time, vibration.values, edges_from_signal(tacho.time, tacho.values))
    low, high = known["amplitude_1x_range"]
    assert low < result["amplitude"].value < high
    assert result["speed"].value == pytest.approx(known["speed_rpm"], abs=1)
    # The reference puts each edge at the first high sample, which is half a sample late on average.
    half_sample = 180 * known["speed_rpm"] / 60 / known["sample_rate_hz"]
    assert result["phase"].value == pytest.approx(known["phase_lag_deg"] + half_sample, abs=half_sample)


def test_a_delay_turns_each_order_back_and_its_uncertainty_joins_the_budget():
    late = 2 * np.cos(ANGLE - 1 - math.tau * HZ * 0.004) + 0.5 * np.cos(
        2 * (ANGLE - math.tau * HZ * 0.004) - 2
    )
    result = analyse_rotor(TIME, late, EDGES, delay=0.004, delay_u=1e-4)
    for order, phase in enumerate([result["phase"], result["orders"][0]["phase"]], 1):
        assert phase.value == pytest.approx(math.degrees(order), abs=0.1)
        assert phase.budget["sensor delay"] == pytest.approx(order * 360 * HZ * 1e-4)


def test_a_tacho_with_more_marks_than_it_was_said_to_have_is_suspected():
    (caveat,) = analyse_rotor(TIME, VALUES, np.arange(93) / HZ / 2).warnings
    assert caveat.code == "several_marks" and "2 pulses a turn" in caveat.message


def sweep(hertz):
    """A rotor whose 1× is 1 at 25 Hz, goes as the square of the speed, and lags by a radian."""
    time = np.arange(len(hertz)) / 1000
    count = np.cumsum(hertz) / 1000
    values = (hertz / 25) ** 2 * np.cos(math.tau * count - 1) + np.random.default_rng(0).normal(
        0, 0.02, len(time)
    )
    return analyse_rotor(time, values, edges_from_signal(time, 1.0 * (count % 1 < 0.2)))


def test_a_run_up_gives_the_first_order_against_speed():
    result = sweep(np.linspace(15, 45, 6000))
    rows = result["against_speed"]
    assert len(rows) > 10 and "speed_varies" in [caveat.code for caveat in result.warnings]
    for row in rows:
        assert row["amplitude"].value == pytest.approx((row["speed"].value / 1500) ** 2, rel=0.02)
        assert row["phase"].value == pytest.approx(57.3, abs=3)


def test_a_log_with_its_run_up_and_run_down_is_read_where_the_speed_holds():
    result = sweep(np.r_[np.linspace(0, HZ, 2000), np.full(3000, HZ), np.linspace(HZ, 0, 3000)])
    assert result["speed"].value == pytest.approx(60 * HZ, rel=1e-3)
    assert result["amplitude"].value == pytest.approx((HZ / 25) ** 2, rel=0.005)
    assert "longest steady part" in result.warnings[0].message
