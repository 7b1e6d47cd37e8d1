"""What `rigkit init` writes, compiled and run."""

import pytest

from rigkit.commissioning.doctor import doctor
from rigkit.commissioning.starter import init
from rigkit.experiments.catalogue import experiment_names
from tests.firmware import toolchain


@pytest.mark.parametrize("experiment", experiment_names())
def test_each_experiments_header_compiles_without_warnings(experiment, tmp_path):
    toolchain.require("avr-gcc")
    _, sketch = init(experiment, tmp_path)
    compiler = [
        "avr-gcc",
        "-mmcu=atmega328p",
        "-DF_CPU=16000000L",
        "-Os",
        "-Wall",
        "-Werror",
        "-fsyntax-only",
    ]
    assert toolchain.call(*compiler, sketch / "src/uno/board.c") == ""


def test_the_doctor_passes_what_is_wired_to_a_new_board_and_names_what_is_not(power_up, tmp_path):
    rig, _ = init("rope-brake", tmp_path)
    board = power_up("rope-brake")
    board.hx711(chip=0)
    board.signal("cell 0", 0.2, noise=1e-4)
    board.signal("A1", 2.5, noise=0.005)
    board.tacho([0.05 + turn / 25 for turn in range(40)])
    found = doctor(board.port, rig=rig, duration=1.0)
    assert [(f.check, f.status, f.channel) for f in found.findings if f.status != "ok"] == [
        ("rate", "fault", "torque_arm"),
        ("clipping", "unchecked", "voltage"),
    ]
    assert any(f.message.startswith("1500 rpm") for f in found.findings)
    assert sum(f.check == "rig" for f in found.findings) == 4
