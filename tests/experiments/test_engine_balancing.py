import math

import numpy as np
import pytest

import rigkit
from benchmarks._planted import coverage
from benchmarks._planted.engine_balancing import pairs
from rigkit.errors import MeasurementError
from rigkit.experiments.catalogue import example_rig_text
from tests.experiments.logs import noisy, shaft_angle, tacho_volts, write_log
from tests.experiments.outcomes import codes, compared

NAME = "engine-balancing"
ONE_SPEED = {'"400 rpm", "600 rpm", ': ""}
FAULTY = "sim://engine?seed=1&wander=0.002&chatter=0.05&missing=0.02&overflow=0.02"


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    return rigkit.run_experiment(NAME, FAULTY, out=tmp_path_factory.mktemp("engine") / "run.rig")


def test_a_bad_tacho_and_lost_blocks_leave_every_value_within_its_uncertainty(faulty):
    assert all(coverage(found, k=3) == 1 for found in pairs(faulty, FAULTY).values())
    assert {"tacho_pulses", "gap"} <= codes(faulty)


@pytest.mark.parametrize(
    ("changes", "name", "told"),
    [
        ({'"150.0 ±': '"160.0 ±'}, "secondary_force", "weigh the pistons"),
        ({'"100.0 ±': '"110.0 ±'}, "secondary_couple", "check the stroke"),
        ({'"0 ± 0.3 deg"': '"10 ± 0.3 deg"'}, "primary_couple_phase", "mark_angle"),
    ],
)
def test_a_wrong_rig_file_differs_from_theory_with_the_cause(faulty, edited_rig, changes, name, told):
    assert compared(faulty, name).agrees
    wrong = compared(rigkit.analyse(faulty.source, rig=edited_rig(NAME, changes)), name)
    assert wrong.agrees is False and told in wrong.causes[0]


def test_a_car_engine_leaves_only_its_secondary_force_and_a_heavy_piston_shows(run):
    cranks = {'= "60 deg"': '= "180 deg"', '"240 deg"': '"0 deg"'}
    result = run(NAME, "seed=1&piston_2=0.17", ONE_SPEED | cranks)
    pin = 0.025 * (result["speed"].value * math.pi / 30) ** 2
    assert result["secondary_force"].value == pytest.approx(0.62 * pin / 4 * 1.016, rel=0.02)
    assert result["primary_force"].value == pytest.approx(0.02 * pin, rel=0.2)
    left = compared(result, "primary_force")
    assert left.theory.value == 0 and left.agrees is False and "piston of a different mass" in left.causes[0]


def test_a_vee_twin_with_a_counterweight_agrees_with_theory(run):
    text = example_rig_text(NAME)
    listed = text[text.index("cylinders = [") : text.index("# counterweights")]
    vee = (
        'cylinders = [{ position = "0 ± 0.2 mm", crank_angle = "0 deg", axis_angle = "45 deg" },\n'
        '{ position = "60 ± 0.2 mm", crank_angle = "0 deg", axis_angle = "-45 deg" }]\n'
    )
    result = run(NAME, changes=ONE_SPEED | {listed: vee, "# counterweights": "counterweights"})
    assert max(comparison.en for comparison in result.comparisons) < 1.5
    pin = 0.025 * (result["speed"].value * math.pi / 30) ** 2
    assert result["primary_force"].value == pytest.approx((0.15 + 2 * 0.04 - 0.05 * 30 / 25) * pin, rel=0.02)


def test_a_bed_that_is_softer_than_stated_is_warned_of_and_widens_the_uncertainty(run):
    result = run(NAME, "bounce_frequency=50", {'"600 rpm", ': ""})
    assert "not_speed_squared" in codes(result)
    assert coverage(pairs(result, "sim://engine?bounce_frequency=50")["secondary_force"]) == 1


def test_near_a_resonance_of_the_bed_its_lag_is_taken_out_of_the_phase(run, mocker):
    mocker.patch("rigkit.sim.plants.engine.BED_DAMPING", 0.2)
    soft = 'bounce_frequency = "50 Hz"\ndamping_ratio = 0.2\n#'
    result = run(NAME, "seed=1&bounce_frequency=50", ONE_SPEED | {"bounce_frequency =": soft})
    # The bed's own lag is 4.5° here.
    phase = compared(result, "secondary_force_phase")
    assert abs(math.remainder(phase.measured.value - phase.theory.value, 360)) < 1.5


def test_the_tolerance_of_the_sensors_delay_is_in_the_phases(faulty, edited_rig):
    late = {f"[sensors.force_{end}]": f'[sensors.force_{end}]\ndelay = "0 ± 1 ms"' for end in "ab"}
    result = rigkit.analyse(faulty.source, rig=edited_rig(NAME, late))
    each = 360 * result["speed"].value / 60 * 1e-3
    # Two sensors share the couple about equally, and each has an error of its own.
    assert compared(result, "primary_couple_phase").measured.u == pytest.approx(each / 2**0.5, rel=0.05)


def test_a_dead_force_sensor_is_refused(run):
    with pytest.raises(MeasurementError, match="wiring"):
        run(NAME, "stuck=force_b", ONE_SPEED)


def test_a_log_of_one_cylinder_gives_the_textbook_forces(tmp_path):
    angle = shaft_angle(1000, [0, 5, 6, 11], [310, 310, 590, 590])
    force = 0.2 * 0.03 * (1000 * np.gradient(angle)) ** 2 * (np.cos(angle) + np.cos(2 * angle) / 10)
    columns = {"left (N)": noisy(0.75 * force, 0.02), "right (N)": noisy(0.25 * force, 0.02, 1)}
    (tmp_path / "rig.toml").write_text(
        f'experiment = "{NAME}"\ncrank_radius = "30 ± 0.1 mm"\nrod_length = "300 mm"\n'
        'reciprocating_mass = "200 g"\nreference_position = "0 m"\n'
        'cylinders = [{ position = "0.1 m", crank_angle = "0 deg" }]\n'
        '[bed]\nposition_a = "0 m"\nposition_b = "0.4 m"\n[tacho]\nchannel = "key"\n'
        "[sensors.force_a]\nchannel = 2\n[sensors.force_b]\nchannel = 3\n",
        encoding="utf-8",
    )
    log = write_log(tmp_path / "log.csv", 1000, columns | {"key": tacho_volts(angle)})
    result, primary = rigkit.analyse(log, rig=tmp_path / "rig.toml"), 0.2 * 0.03 * (590 * math.pi / 30) ** 2
    found = [result[name].value for name in ("primary_force", "secondary_force", "primary_couple")]
    assert found == pytest.approx([primary, primary / 10, 0.1 * primary], rel=0.005)
    assert len(result["runs"]) == 2 and all(comparison.agrees for comparison in result.comparisons)
