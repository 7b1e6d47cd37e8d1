"""Logs from other instruments, as people take them."""

import math

import numpy as np
import pytest

import rigkit
from tests.experiments.outcomes import codes

RATE, HOLD, ARM = 20, 10, 0.2
SPEED = '[sensors.speed]\ntolerance = "0.01 %"\n'
RIGS = {
    "torque_arm": f'experiment = "rope-brake"\narm_length = "{ARM} m"\n{SPEED}[sensors.torque_arm]\n',
    "scale": f'experiment = "prony-brake"\narm_length = "{ARM} m"\n{SPEED}[sensors.scale]\n',
    "spring_balance": (
        f'experiment = "rope-brake"\ndrum_diameter = "{2 * ARM} m"\nloads = ["20 N", "40 N"]\n'
        f"{SPEED}[sensors.spring_balance]\n"
    ),
}


def held(levels, noise, seed=0):
    values = np.repeat(np.array(levels, dtype=float), RATE * HOLD)
    return values + np.random.default_rng(seed).normal(0, noise, len(values))


@pytest.fixture
def analysed(tmp_path):
    def analyse(role, forces, speeds):
        time = np.arange(len(forces)) / RATE
        channels = [rigkit.Channel(role, "N", forces, time), rigkit.Channel("speed", "rpm", speeds, time)]
        (tmp_path / "rig.toml").write_text(RIGS[role], encoding="utf-8")
        return rigkit.analyse(rigkit.Recording(channels), rig=tmp_path / "rig.toml")

    return analyse


def forces(result):
    return pytest.approx([point["torque"].value / ARM for point in result["points"]], abs=0.02)


@pytest.mark.parametrize("zero", [0.0, 1.5, -40.0])
@pytest.mark.parametrize(
    ("role", "net"), [("torque_arm", [4, 8]), ("scale", [4, 8]), ("spring_balance", [16, 32])]
)
def test_a_cell_that_was_never_zeroed_is_tared_at_rest(analysed, role, net, zero):
    result = analysed(role, zero + held([0, 0, 4, 8], 0.02), held([0, 1400, 1300, 1200], 0.5, 1).clip(0))
    assert net == forces(result) and "no_tare" not in codes(result)


def test_a_weight_that_hangs_before_the_start_is_no_tare(analysed):
    result = analysed("spring_balance", held([4, 4, 8], 0.02), held([0, 1300, 1200], 0.5, 1).clip(0))
    assert forces(result) == [16, 32] and "no_tare" in codes(result)


@pytest.mark.parametrize("role", ["torque_arm", "scale"])
def test_a_stall_is_no_tare(analysed, role):
    result = analysed(role, held([4, 8, 12], 0.02), held([1300, 700, 0], 0.5, 1).clip(0))
    assert forces(result) == [4, 8] and "no_tare" in codes(result)


def test_glitches_in_the_speed_do_not_hide_the_rest(analysed):
    speeds = held([0, 1300, 1200], 0.5, 1).clip(0)
    speeds[7::41] = 60_000
    assert forces(analysed("torque_arm", held([1, 5, 9], 0.02), speeds)) == [4, 8]


def test_a_speed_that_is_counted_each_second_is_no_surer_than_its_step(analysed):
    true = [0, 1290, 1204]
    counts = np.diff(np.floor(np.cumsum(np.repeat(true, HOLD) / 60)), prepend=0)
    last = analysed("torque_arm", held([0, 4, 8], 0.02), np.repeat(60 * counts, RATE))["points"][-1]["speed"]
    assert abs(last.value - true[-1]) < 2 * last.u < 2.2 * 60 / math.sqrt(12)


def test_a_stretch_with_no_steady_load_is_not_passed_over_in_silence(analysed):
    load = held([0, 4, 0, 0, 12], 0.02)
    load[2 * RATE * HOLD : 4 * RATE * HOLD] += np.linspace(4, 12, 2 * RATE * HOLD)
    result = analysed("torque_arm", load, held([0, 1300, 1300, 1300, 1300], 0.5, 1).clip(0))
    assert len(result["points"]) == 2 and "load_unsteady" in codes(result)
