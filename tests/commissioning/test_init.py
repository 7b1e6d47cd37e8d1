import re

import pytest

from rigkit.commissioning.starter import init
from rigkit.experiments.catalogue import experiment_names, read_setup
from rigkit.experiments.shaft import RPM


@pytest.mark.parametrize("experiment", experiment_names())
def test_the_header_has_the_rig_files_channels_motor_and_limit(experiment, tmp_path):
    path, sketch = init(experiment, tmp_path / "new" / "rig")
    rig = read_setup(path, experiment).rig
    header = re.sub(r"//.*", "", (sketch / "rig.h").read_text(encoding="utf-8"))
    wired = re.findall(r'(?:INPUT|AXIS|CELL)\([^"()]+, "(\w+)"', header)
    assert sorted(wired) == sorted(rig.sensors[role].channel or role for role in rig.roles)
    assert ("RIG_MOTOR" in header) == ("RIG_TACHO" in header) == bool(rig.motor)
    if rig.motor:
        assert f"RIG_SPEED_LIMIT {rig.motor.speed_limit.value * RPM:.0f}\n" in header
    # A real sensor has not earned the simulated one's tolerance.
    assert all(sensor.tolerance is None for sensor in rig.sensors.values())
    assert rig.clock_tolerance.value == pytest.approx(0.002)
    assert "sim://" not in path.read_text(encoding="utf-8")
    assert (sketch / f"{sketch.name}.ino").is_file()


def test_nothing_is_overwritten_or_half_written(cli, tmp_path):
    assert cli("init", "rope-brake", "--json").json == {"rig": "rope-brake.toml", "sketch": "rigkit_board"}
    (tmp_path / "rigkit_board/rig.h").write_text("mine")
    again = cli("init", "free-vibration")
    assert again.status == 1 and "already exists" in again.err
    assert (tmp_path / "rigkit_board/rig.h").read_text() == "mine"
    assert not (tmp_path / "free-vibration.toml").exists()
    assert "cannot be made" in cli("init", "rope-brake", "--out", "rope-brake.toml/x").err


def test_a_wrong_name_gets_the_right_one(cli):
    assert "'rope-brake'" in cli("init", "rope-break").err
