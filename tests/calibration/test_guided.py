import io
from pathlib import Path

import pytest

from rigkit.sim import truth

CELL = ["calibrate", "load-cell", "--channel", "torque_arm", "--yes", "--json", "--port"]


@pytest.mark.parametrize(
    ("options", "name", "planted"),
    [
        (["load-cell", "--channel", "spring_balance"], "slope", "spring_balance_slope"),
        (["accelerometer"], "slope", "acceleration_slope"),
        (["spring"], "stiffness", "stiffness"),
    ],
)
def test_the_planted_part_is_found(cli, options, name, planted):
    port = "sim://calibration?seed=5&spikes=0.02&spring_balance_gain=1.1&acceleration_gain=0.93"
    found = cli("calibrate", *options, "--port", port, "--yes", "--json").json
    value, u = (found["results"][name][key] for key in ("value", "u"))
    assert abs(value - truth(port)[planted]) < 3 * u < 0.007 * value and found["simulated"]


def test_hysteresis_is_measured_and_the_report_shows_the_residuals(cli):
    found = cli(*CELL, "sim://calibration?hysteresis=0.01", "--report", "cell.html").json
    # The planted loop is 1 % of 50 N at its widest, at 25 N. The nearest load is 29.4 N, of 39.2 N.
    assert found["results"]["hysteresis"]["value"] == pytest.approx(0.5 * 0.969 / 39.24, rel=0.02)
    assert [w["code"] for w in found["warnings"]] == ["hysteresis"]
    assert 'alt="Residuals' in Path("cell.html").read_text(encoding="utf-8")


def test_a_tacho_is_counted_by_hand(cli):
    def count(settings):
        return cli("calibrate", "tacho", "--port", f"sim://calibration?{settings}", "--yes", "--json").json

    assert count("marks=6")["results"]["pulses_per_turn"] == 6
    assert "chatters" in count("chatter=0.4")["error"]
    assert "wiring" in count("missing=1")["error"]


def test_a_spring_is_read_by_eye_with_no_board(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("1 2 kg\n10 mm\ntwelve\n12,0 mm\n14 mm\n12.1 mm\n10 mm\n"))
    found = cli("calibrate", "spring", "--yes", "--json")
    assert found.json["results"]["stiffness"]["value"] == pytest.approx(9.81 / 0.002, rel=0.01)


@pytest.mark.parametrize(("fault", "told"), [("stuck", "wiring"), ("saturated", "range")])
def test_fault_11_calibration_refuses_a_stuck_or_saturated_channel(cli, fault, told):
    error = cli(*CELL, f"sim://calibration?{fault}=torque_arm").json["error"]
    assert fault in error and told in error and not list(Path().glob("*.toml"))


def test_fault_11_an_overload_is_refused_and_the_readings_so_far_are_kept(cli):
    assert "saturated" in cli(*CELL, "sim://calibration", "--masses", "1 2 4 8 kg").json["error"]
    slope = cli("calibrate", "load-cell", "load-cell-readings.csv", "--json").json["results"]["slope"]
    assert slope["value"] == pytest.approx(truth("sim://calibration")["torque_arm_slope"], rel=0.004)


@pytest.mark.parametrize(
    ("options", "told"),
    [
        (["loadcell"], "'load-cell'"),
        (["load-cell"], "--port"),
        (["load-cell", "--port", "sim://calibration"], "--channel"),
        (["accelerometer", "--port", "sim://vibration"], "sim://calibration"),
        (["spring", "--masses", "0,5 1 2 kg,3,1"], "masses"),
        (["spring", "--masses", "1 2"], "unit"),
        (["spring", "--profile", "adxl345"], "accelerometer"),
        (["spring", "--out", __file__], "never overwrites"),
    ],
)
def test_mistakes_get_a_remedy(cli, options, told):
    assert told in cli("calibrate", *options, "--yes").err
