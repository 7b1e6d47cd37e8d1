"""Certificates, from the rig file that names them to the result of a run."""

import datetime
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import rigkit
from rigkit import units
from rigkit.calibration.certificate import parse_certificate
from rigkit.calibration.profiles import find_profile, profile_names
from rigkit.calibration.scaling import scaling
from rigkit.calibration.sensor import Sensor
from rigkit.errors import InputError
from rigkit.experiments.calibrating.calibrate import calibrate
from rigkit.experiments.catalogue import example_rig_text, read_setup
from rigkit.recordings import Channel
from rigkit.results import Caveat
from rigkit.sim import truth

PART = "seed=3&torque_arm_gain=1.08"
FORMAT_1 = (Path(__file__).parents[1] / "compatibility" / "certificate-format-1.toml").read_text(
    encoding="utf-8"
)


def rig_file(folder, certificate="arm.toml"):
    text = re.sub(r"(?m)^loads = .*", 'loads = ["2 kg", "6 kg"]', example_rig_text("rope-brake"))
    (folder / "rig.toml").write_text(
        text.replace("\n[sensors.torque_arm]", f'\n[sensors.torque_arm]\ncalibration = "{certificate}"\n#'),
        "utf-8",
    )
    return folder / "rig.toml"


def codes(result):
    return {caveat.code for caveat in result.warnings}


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    out = tmp_path_factory.mktemp("bench") / "arm.toml"
    calibrate("load-cell", port=f"sim://calibration?{PART}", channel="torque_arm", out=out)
    return out.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def old_run(tmp_path_factory):
    """A run made while the certificate that its rig file names did not exist."""
    folder = tmp_path_factory.mktemp("run")
    return rigkit.run_experiment(
        "rope-brake", f"sim://dynamometer?{PART}", rig=rig_file(folder), out=folder / "a.rig"
    )


def analysed(run, folder, certificate):
    (folder / "arm.toml").write_text(certificate, encoding="utf-8")
    return rigkit.analyse(run, rig=rig_file(folder))


def test_a_newer_calibration_mends_an_old_run(old_run, certificate, tmp_path):
    planted = truth(f"sim://dynamometer?{PART}")["torque_per_load"] * 6 * 9.81
    assert "calibration_missing" in codes(old_run)
    assert old_run["points"][1]["torque"].value == pytest.approx(1.08 * planted, rel=0.005)
    mended = analysed(old_run.source, tmp_path, certificate)
    torque = mended["points"][1]["torque"]
    assert abs(torque.value - planted) < 3 * torque.u < 0.006 * planted
    assert torque.budget["torque arm calibration"] == pytest.approx(0.001 * planted, rel=0.1)
    assert not [code for code in codes(mended) if "calibrat" in code]


def test_a_run_embeds_its_certificates(certificate, tmp_path):
    (tmp_path / "certificates").mkdir()
    (tmp_path / "certificates" / "arm.toml").write_text(certificate, encoding="utf-8")
    rig = rig_file(tmp_path, r"certificates\\arm.toml")
    live = rigkit.run_experiment("rope-brake", f"sim://dynamometer?{PART}", rig=rig, out=tmp_path / "b.rig")
    (tmp_path / "certificates" / "arm.toml").unlink()
    assert rigkit.analyse(live.source).to_dict() == live.to_dict()
    assert "calibration_missing" not in codes(live)


@pytest.mark.parametrize(
    ("setting", "code"),
    [
        ("expires = 2020-01-01", "calibration_expired"),
        ("range = [0.0, 10.0]", "outside_calibration"),
        ('channel = "spring_balance"', "calibration_mismatch"),
        ("board_scale = 1e-3", "calibration_mismatch"),
    ],
)
def test_a_certificate_that_does_not_hold_gives_a_warning(old_run, certificate, tmp_path, setting, code):
    changed = re.sub(rf"(?m)^{setting.split()[0]} = .*", setting, certificate)
    assert code in codes(analysed(old_run.source, tmp_path, changed))


def test_expiry_is_judged_on_the_day_of_the_run(old_run, certificate, tmp_path):
    run = rigkit.load(old_run.source)
    assert run.day is not None
    lapsed = re.sub(r"(?m)^expires = .*", "expires = 2020-01-01", certificate)
    assert "calibration_expired" not in codes(
        analysed(replace(run, day=datetime.date(2020, 1, 1)), tmp_path, lapsed)
    )


def test_a_practice_certificate_is_doubted_on_a_real_rig(old_run, certificate, tmp_path):
    real = replace(rigkit.load(old_run.source), simulated=False)
    assert "calibration_mismatch" in codes(analysed(real, tmp_path, certificate))


def test_a_spring_and_a_tacho_fill_in_the_rig_file(tmp_path):
    spring = calibrate("spring", port="sim://calibration?stiffness=5000", out=tmp_path / "spring.toml")
    calibrate("tacho", port="sim://calibration?marks=3", out=tmp_path / "tacho.toml")
    text = 'mass = "1 kg"\nstiffness = { calibration = "spring.toml" }\n[tacho]\ncalibration = "tacho.toml"'
    (tmp_path / "rig.toml").write_text(text)
    rig = read_setup(tmp_path / "rig.toml", "free-vibration").rig
    assert (rig.stiffness.value, rig.stiffness.u) == pytest.approx(
        (spring["stiffness"].value, spring["stiffness"].u)
    )
    assert rig.tacho.pulses_per_turn == 3
    (tmp_path / "spring.toml").unlink()
    with pytest.raises(InputError, match=r"spring\.toml is missing"):
        read_setup(tmp_path / "rig.toml", "free-vibration")


def test_a_certificate_of_format_1_still_gives_the_same_load():
    certificate = parse_certificate(FORMAT_1, "cell.toml")
    channel = Channel("cell", "N", np.array([0.5 * 392_000 + 7]), scale=0.5, offset=7)
    found = scaling("cell", Sensor(calibration="cell.toml"), channel, units.LOAD, certificate)
    assert found.apply(channel).values[0] == pytest.approx(2 * 9.81, rel=1e-4)
    assert found.gain.u == pytest.approx(0.001, rel=0.02)


def test_a_certificate_for_counts_is_not_put_on_a_file_in_newtons():
    exported = Channel("cell", "N", np.array([19.6]))
    with pytest.raises(InputError, match="readings in counts"):
        scaling(
            "cell", Sensor(calibration="c.toml"), exported, units.LOAD, parse_certificate(FORMAT_1, "c.toml")
        )


@pytest.mark.parametrize(
    ("pattern", "setting", "told"),
    [
        ("format = 1", "format = 2\nnew = 1", "newer rigkit"),
        ("format = 1", "", "not a calibration certificate"),
        ("slope = .*", "slope = 0", "must not be zero"),
        ("slope = .*", "slope = nan", "slope"),
        (r"covariance = \[[^=]*\n\]", "covariance = [[1, 2], [2, 1]]", "covariance"),
        ('unit = "N"', 'unit = "kg"', "unit"),
    ],
)
def test_a_damaged_certificate_is_refused(pattern, setting, told):
    with pytest.raises(InputError, match=told):
        parse_certificate(re.sub(f"(?m)^{pattern}", setting, FORMAT_1), "cell.toml")


@pytest.mark.parametrize("name", profile_names())
def test_a_profile_scales_bare_counts_but_is_no_calibration(name):
    profile = find_profile(name)
    channel = Channel("raw", "", np.array([profile.counts]))
    found = scaling("part", Sensor(profile=name), channel, profile.quantity, None)
    assert found.apply(channel).values[0] == pytest.approx(units.parse(profile.per, profile.quantity).value)
    assert (
        found.gain.u == pytest.approx(profile.limit.value / 3**0.5) and found.doubts[0].code == "uncalibrated"
    )
    assert profile.span >= found.apply(channel).values[0] * 0.999


@pytest.mark.parametrize(("code", "share"), [("time_estimated", 0.001), ("unsteady_rate", 0.01)])
def test_an_estimated_time_base_widens_the_clock(old_run, certificate, tmp_path, code, share):
    run = replace(rigkit.load(old_run.source), warnings=[Caveat(code, "")])
    speed = analysed(run, tmp_path, certificate)["points"][0]["speed"]
    assert speed.budget["clock"] == pytest.approx(share * speed.value)


def test_an_export_is_scaled_by_the_certificate_only_when_asked(old_run, certificate, tmp_path, cli):
    (tmp_path / "arm.toml").write_text(certificate, encoding="utf-8")
    assert "--calibrated" in cli("export", old_run.source, "raw.csv").out
    assert cli("export", old_run.source, "scaled.csv", "--rig", rig_file(tmp_path)).status == 0
    raw, scaled = (rigkit.load(tmp_path / name) for name in ("raw.csv", "scaled.csv"))
    assert np.ptp(raw["torque_arm"].values) / np.ptp(scaled["torque_arm"].values) == pytest.approx(
        1.08, abs=0.003
    )
    assert scaled["torque_arm"].unit == "N"
    assert "no rig file" in cli("export", "raw.csv", "again.csv", "--calibrated").err


@pytest.mark.parametrize(("unit", "warned"), [("N", True), ("kg", True), ("", False), ("mV", False)])
def test_a_scale_for_counts_on_a_channel_in_newtons_is_warned_of(unit, warned):
    found = scaling("arm", Sensor(unit="g", scale=0.002), Channel("arm", unit, np.ones(3)), units.LOAD, None)
    assert [fault.code for fault in found.faults] == ["scaled_twice"] * warned
