"""Experiments on a board that only prints, and so can drive nothing."""

import importlib

import pytest

from benchmarks._planted import coverage
from rigkit.experiments.catalogue import find_experiment
from rigkit.experiments.operator import Operator

MOTOR = """[motor]                           # leave out if the speed is set by hand
full_speed = "3000 rpm"           # at full output
speed_limit = "2000 rpm"
"""


class Listener(Operator):
    def __init__(self):
        self.heard = []

    def confirm(self, action):
        self.heard.append(action.prompt)

    def announce(self, text):
        self.heard.append(text)


@pytest.fixture
def checked(run):
    """Run an experiment, see that it finds the planted truth, and return it with all that was said."""

    def start(name, settings, changes=None, append=""):
        operator = Listener()
        result = run(name, settings, changes, append, operator)
        url = f"sim://{find_experiment(name).simulated_rig}?{settings}"
        planted = importlib.import_module(f"benchmarks._planted.{name.replace('-', '_')}").pairs(result, url)
        assert {key: coverage(pairs, k=4) for key, pairs in planted.items()} == dict.fromkeys(planted, 1)
        assert result.simulated
        return result, " ".join(operator.heard)

    return start


def test_free_vibration_from_bare_numbers_with_no_time(checked):
    settings = "seed=2&print=bare&print_time=none&print_rate=400&burst=0.05"
    changes = {'channel = "acceleration"': 'channel = 1\nunit = "m/s^2"', "plucks = 3": "plucks = 2"}
    result, heard = checked("free-vibration", settings, changes)
    assert result["log_decrement"].u < 0.02 * result["log_decrement"].value
    assert "time_estimated" in [caveat.code for caveat in result.warnings]
    assert "time base is estimated" in heard


def test_balancing_from_numbered_columns_and_a_sampled_tacho(checked):
    changes = {'channel = "bearing_a"': "channel = 2", 'channel = "bearing_b"': "channel = 3", MOTOR: ""}
    changes["revolutions = 100"] = "revolutions = 40"
    _, heard = checked(
        "two-plane-balancing", "seed=2&print=bare&print_rate=730", changes, "\n[tacho]\nchannel = 4\n"
    )
    assert heard.count("start the motor and bring it to 1500 rpm") == heard.count("Switch the motor off") == 5
    assert heard.startswith("With the motor off, wait until you see the shaft at rest.")


@pytest.mark.parametrize("rate", [1, 10])
def test_the_rope_brake_from_slow_prose_with_a_printed_speed(checked, rate):
    settings = f"seed=2&print=prose&print_time=none&print_rate={rate}"
    changes = {'"1 kg", "2.5 kg", "4 kg", "5.5 kg", "7 kg"': '"1 kg", "4 kg", "7 kg"'}
    result, heard = checked("rope-brake", settings, changes, '\n[sensors.speed]\ntolerance = "0.1 %"\n')
    assert len(result["points"]) == 3
    assert heard.index("start the motor") < heard.index("Switch the motor off")


def test_a_run_up_by_hand(checked):
    _, heard = checked("shaft-whirl", "seed=2&print=csv")
    assert "bring the speed evenly to 1600 rpm" in heard


def test_a_speed_that_the_hand_misses_is_asked_for_again_and_one_over_the_limit_is_called_out(run, mocker):
    from rigkit.sim.running import RunningRig

    act, knobs = RunningRig.act, iter(["knob speed=220"])
    mocker.patch.object(
        RunningRig, "act", lambda rig, text: act(rig, next(knobs, text) if "speed" in text else text)
    )
    operator = Listener()
    changes = {"trims = 1": "trims = 0", "bare_run = true": "bare_run = false"}
    run("single-plane-balancing", "seed=2&print=csv", changes, operator=operator)
    assert [text[:9] for text in operator.heard if "limit" in text] == ["SLOW DOWN"]
    assert sum(text.startswith("The shaft turns at 2") for text in operator.heard) == 1
