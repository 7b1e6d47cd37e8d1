import math
from dataclasses import replace

import numpy as np
import pytest

import rigkit
from benchmarks._planted import coverage
from benchmarks._planted.torsional_vibration import pairs
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.catalogue import example_rig_text, parse_setup
from rigkit.experiments.operator import Operator
from rigkit.experiments.session import Session
from rigkit.recordings.runfile import read_run
from rigkit.sim import truth
from tests.experiments.logs import noisy, write_log
from tests.experiments.outcomes import codes, compared

NAME = "torsional-vibration"
URL = "sim://torsion?seed=1&hold=1.5&pace=fast"
ROD = 'experiment = "torsional-vibration"\nlength = "0.5 m"\ndiameter = "5 mm"\n'
RATE = 200


class Interrupter(Operator):
    def __init__(self, at=None):
        self.begun, self.at = [], at

    def begin(self, number, total, title):
        self.begun.append(number)

    def progress(self, text, fraction):
        if self.begun[-1] == self.at and "decay" in text:
            raise KeyboardInterrupt


@pytest.fixture(scope="module")
def resumed(tmp_path_factory):
    """A run that was interrupted in its last step and then finished, with what each part did."""
    path, first, second = tmp_path_factory.mktemp("torsion") / "run.rig", Interrupter(3), Interrupter()
    path.with_name("rig.toml").write_text(example_rig_text(NAME).replace("twists = 2", "twists = 1"), "utf-8")
    with pytest.raises(KeyboardInterrupt):
        Session.begin(NAME, URL, rig=path.with_name("rig.toml"), out=path).perform(first)
    partial = rigkit.analyse(path)
    return Session.resume(path).perform(second), partial, first.begun + second.begun


def swing(frequency, phase=0.0):
    """A second of rest, then a decay of unit size with a damping ratio of 0.02."""
    t = np.arange(-RATE, 8 * RATE) / RATE
    return (t >= 0) * np.exp(-0.02 * math.tau * frequency * t) * np.sin(math.tau * frequency * t + phase)


def analysed(tmp_path, settings, **columns):
    columns = {name: noisy(values, 1e-3, seed) for seed, (name, values) in enumerate(columns.values())}
    (tmp_path / "rig.toml").write_text(ROD + settings, encoding="utf-8")
    return rigkit.analyse(write_log(tmp_path / "log.csv", RATE, columns), rig=tmp_path / "rig.toml")


def two_rotors(tmp_path, arrangement, a, b, rotor_b=""):
    settings = (
        f'arrangements = ["{arrangement}"]\n[rotor_a]\ninertia = "0.01 kg*m^2"\n[rotor_b]\n{rotor_b}\n'
        '[sensors.rotor_a]\nchannel = 2\ntolerance = "1 %"\n[sensors.rotor_b]\nchannel = 3\ntolerance = "1 %"'
    )
    return analysed(tmp_path, settings, a=a, b=b)


def test_an_interrupted_run_gives_what_it_has_and_resumes_to_the_planted_truth(resumed):
    result, partial, begun = resumed
    assert begun == [1, 2, 3, 3] and "incomplete" in codes(partial)
    assert [row["free"] for row in partial["arrangements"]] == ["A alone", "B alone"]
    assert all(coverage(found, k=3) == 1 for found in pairs(result, URL).values())
    assert all(comparison.agrees for comparison in result.comparisons)
    assert codes(result) <= {"residuals"}  # The rod as a whole drifts a little when both rotors are free.


@pytest.mark.parametrize(
    ("changes", "differing", "told"),
    [
        ({'"800 ±': '"750 ±'}, {"rotor_a", "rotor_b", "both"}, "look at the rod"),
        ({'"2.000 ±': '"1.700 ±'}, {"rotor_b", "both", "node"}, "look at rotor B"),
    ],
)
def test_a_wrong_rig_file_differs_and_the_cause_names_the_part(resumed, edited_rig, changes, differing, told):
    result = rigkit.analyse(resumed[0].source, rig=edited_rig(NAME, changes))
    names = {
        c.name.rpartition("_")[0] for c in result.comparisons if not c.agrees and "damping" not in c.name
    }
    assert names == differing and told in compared(result, "both_frequency").causes[0]


def test_with_no_modulus_one_known_rotor_gives_the_modulus_and_the_other_inertia(resumed, edited_rig):
    unknown = {"shear_modulus =": "# =", 'mass = "2.000': "# ", 'diameter = "180.0': "# "}
    result = rigkit.analyse(resumed[0].source, rig=edited_rig(NAME, unknown))
    assert result["implied_shear_modulus"].value == pytest.approx(truth(URL)["shear_modulus"], rel=0.02)
    assert result["implied_inertia_b"].value == pytest.approx(truth(URL)["inertia_b"], rel=0.01)
    assert "implied_inertia_a" not in result.results


def test_the_arrangements_are_told_apart_in_a_log(resumed, edited_rig):
    log = replace(read_run(resumed[0].source), captures=(), experiment=None, rig_text=None)
    found = rigkit.analyse(log, rig=edited_rig(NAME))
    assert [row["free"] for row in found["arrangements"]] == ["A alone", "B alone", "A and B"]
    assert all(coverage(each, k=3) == 1 for each in pairs(found, URL).values())


def test_one_rotor_in_a_chuck_gives_the_textbook_inertia(tmp_path):
    result = analysed(
        tmp_path, 'shear_modulus = "80 GPa"\n[sensors.rotor_a]\nchannel = 2', a=("volts", swing(4))
    )
    stiffness = 80e9 * math.pi * 0.005**4 / 32 / 0.5
    assert result["implied_inertia_a"].value == pytest.approx(stiffness / (math.tau * 4) ** 2, rel=1e-3)


def test_an_angle_and_a_rim_accelerometer_give_the_node(tmp_path):
    # B turns three times as far as A, the other way. Two derivatives of a decay lead by π + 2 asin ζ.
    rim = -3 * math.radians(1) * 0.1 * (math.tau * 5) ** 2 * swing(5, math.pi + 0.04)
    result = two_rotors(
        tmp_path, "both", ("A (deg)", swing(5)), ("B (m/s^2)", rim), 'sensor_radius = "0.1 m"'
    )
    assert result["node_position"].value == pytest.approx(0.5 / 4, rel=0.005) and not result.warnings
    assert result["implied_inertia_b"].value == pytest.approx(0.01 / 3, rel=0.005)


@pytest.mark.parametrize(
    ("arrangement", "b", "code"),
    [
        ("both", 2 * swing(5), "sensor_reversed"),
        ("both", swing(5, 1.5), "no_node"),
        ("rotor_a", 0.03 * swing(5), "clamp_gives"),
    ],
)
def test_a_doubtful_second_rotor_is_warned_of(tmp_path, arrangement, b, code):
    result = two_rotors(tmp_path, arrangement, ("A (rad/s)", swing(5)), ("B (rad/s)", b))
    assert code in codes(result) and ("node_position" in result.results) == (code == "sensor_reversed")


@pytest.mark.parametrize(
    ("arrangement", "size", "told"), [("rotor_a", -2, "Clamp it"), ("both", 0, "Open both clamps")]
)
def test_a_forgotten_clamp_gives_no_number(tmp_path, arrangement, size, told):
    with pytest.raises(MeasurementError, match=told):
        two_rotors(tmp_path, arrangement, ("A (rad/s)", swing(5)), ("B (rad/s)", size * swing(5)))


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ("", "shear_modulus or a rotor's inertia"),
        ('[rotor_a]\nmass = "1 kg"', "mass and diameter"),
        ('shear_modulus = "80 GPa"\narrangements = ["both"]', "rotor_b is missing"),
        ('shear_modulus = "80 GPa"\nbore = "6 mm"', "bore"),
    ],
)
def test_a_rig_file_that_cannot_serve_is_refused(settings, told):
    with pytest.raises(InputError, match=told):
        parse_setup(ROD + settings, "rig.toml")
