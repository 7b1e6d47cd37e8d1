import os
import statistics

import numpy as np
import pytest

import rigkit
from benchmarks._planted import error, over_seeds
from rigkit.errors import MeasurementError
from rigkit.experiments.pluck import PRE_TRIGGER
from rigkit.experiments.session import run_experiment
from rigkit.recordings.runfile import read_run, summarise_run
from rigkit.sim import truth
from rigkit.sim.serve import Server
from tests.experiments.outcomes import codes, compared

NAME = "free-vibration"
ONE_PLUCK = {"plucks = 3": "plucks = 1"}


def test_over_several_seeds_the_median_error_of_the_log_decrement_is_under_1_percent(tmp_path):
    pairs = over_seeds(NAME, range(5), tmp_path)["log_decrement"]
    assert statistics.median(abs(error(measured, planted)) / planted for measured, planted in pairs) < 0.01


@pytest.mark.skipif(os.name != "posix", reason="needs a pty")
def test_it_runs_through_a_real_pty(tmp_path, edited_rig):
    url = "sim://vibration?seed=5&pace=4"
    with Server(url) as server:
        assert server.address.startswith("/dev/")
        result = run_experiment(
            NAME, server.address, rig=edited_rig(NAME, ONE_PLUCK), out=tmp_path / "run.rig"
        )
    assert result["log_decrement"].value == pytest.approx(truth(url)["log_decrement"], rel=0.01)


def test_a_wrong_stiffness_is_reported_as_differing_with_a_cause(run):
    frequency = compared(run(NAME, "stiffness=5500", ONE_PLUCK), "natural_frequency")
    assert frequency.agrees is False
    assert float(frequency.causes[0].split()[3]) == pytest.approx(5500 / 6300, rel=0.01)


def test_with_no_damping_in_the_rig_file_only_the_frequency_is_compared(run):
    result = run(NAME, "damping=6", {**ONE_PLUCK, "damping_coefficient =": "# ="})
    assert [comparison.name for comparison in result.comparisons] == ["natural_frequency"]
    assert result["implied_damping_coefficient"].value == pytest.approx(6, rel=0.02)


@pytest.mark.parametrize("fault", ["sensor_clock=0.16", "burst=0.15", "corrupt=0.03", "hum=30", "damping=60"])
def test_faults_of_the_line_and_the_sensor_do_not_move_the_result(run, fault):
    result, planted = run(NAME, fault, ONE_PLUCK), truth(f"sim://vibration?{fault}")
    assert result["damped_frequency"].value == pytest.approx(planted["damped_frequency"], rel=0.002)
    assert result["log_decrement"].value == pytest.approx(planted["log_decrement"], rel=0.01)


def test_a_reboot_during_a_pluck_repeats_it(run):
    result = run(NAME, "reboot_at=4", ONE_PLUCK)
    assert result["log_decrement"].value == pytest.approx(truth("sim://vibration")["log_decrement"], rel=0.01)
    assert "rebooted" in codes(result)


def test_fault_19_a_trigger_that_never_comes_saves_no_capture(run, tmp_path):
    with pytest.raises(MeasurementError, match="trigger level"):
        run(NAME, changes={"# trigger_level = 2.0": "trigger_level = 30.0"})
    assert not summarise_run(tmp_path / "run-0.rig").captures


@pytest.mark.parametrize(("fault", "told"), [("stuck", "wiring"), ("saturated", "range")])
def test_fault_11_a_dead_channel_is_refused_with_its_likely_cause(run, fault, told):
    with pytest.raises(MeasurementError, match=told):
        run(NAME, f"{fault}=acceleration")


def test_fault_19_a_rig_still_swinging_at_the_start_is_waited_out_and_the_pre_trigger_is_real(run, tmp_path):
    # The simulated rig plucks itself as the port opens, so the level is already exceeded.
    run(NAME, changes={**ONE_PLUCK, "# trigger_level = 2.0": "trigger_level = 2.0"})
    recording = read_run(tmp_path / "run-0.rig")
    (capture,), signal = recording.captures, recording["acceleration"]
    inside = signal.time >= capture.start
    rest = signal.values[inside][:100]
    fired = signal.time[inside][np.argmax(np.abs(signal.values[inside] - np.median(rest)) >= 2.0)]
    assert fired - capture.start == pytest.approx(PRE_TRIGGER, abs=1e-3)
    assert 0 < rest.std() < 0.2


def test_a_movement_that_does_not_ring_is_refused_and_saves_no_capture(run, tmp_path):
    with pytest.raises(MeasurementError, match="overdamped"):
        run(NAME, "damping=400", {**ONE_PLUCK, "# trigger_level = 2.0": "trigger_level = 2.0"})
    assert not summarise_run(tmp_path / "run-0.rig").captures


def test_a_plain_recording_can_be_analysed_as_the_experiment(tmp_path):
    path = rigkit.record("sim://vibration?seed=2&pace=fast", tmp_path / "run.rig", duration=7)
    planted = truth("sim://vibration?seed=2")["log_decrement"]
    for result in (rigkit.analyse(path, NAME), rigkit.analyse(path, "decay", channel="acceleration")):
        assert result["log_decrement"].value == pytest.approx(planted, rel=0.01)
