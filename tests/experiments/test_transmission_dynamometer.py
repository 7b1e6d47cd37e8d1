import math
from functools import cache

import pytest

from benchmarks._planted.transmission_dynamometer import pairs
from benchmarks._unlinked import analysed, load_series, record
from rigkit.errors import InputError
from tests.experiments.outcomes import compared
from tests.experiments.rotors import as_foreign_log, differing, finds, setup_of, watched_run

NAME, URL = "transmission-dynamometer", "sim://transmission?seed=1"
TYPES = ["belt", "epicyclic", "torsion"]


def setup(kind, changes=None):
    return setup_of(NAME, {'type = "belt"': f'type = "{kind}"', **(changes or {})})


@cache
def recording(kind):
    return record(URL, load_series(setup(kind).rig, "tighten", f"couple type={TYPES.index(kind)}"))


@pytest.mark.parametrize(("kind", "efficiency"), [("belt", 0.984), ("epicyclic", 0.96), ("torsion", 0.996)])
def test_each_type_finds_the_planted_power_and_agrees_with_its_brake(kind, efficiency):
    result = analysed(setup(kind), recording(kind))
    assert finds(pairs(result, URL)) and all(comparison.en < 1.5 for comparison in result.comparisons)
    assert result["outputs"][-1]["transmission_efficiency"].value == pytest.approx(efficiency, abs=0.025)


@pytest.mark.parametrize(
    ("kind", "wrong"),
    [
        ("belt", {'"400.0 ±': '"420.0 ±'}),
        ("epicyclic", {'arm_length = "300.0': 'arm_length = "285.0'}),
        ("torsion", {'"6.000 ±': '"6.100 ±'}),
    ],
)
def test_a_wrong_length_differs_from_theory_by_one_factor(kind, wrong):
    result = analysed(setup(kind, wrong), recording(kind))
    assert {"torque_1", "torque_4", "power_4"} <= differing(result)
    assert "A wrong length or calibration" in compared(result, "torque_4").causes[0]


def test_with_no_friction_stated_it_is_the_textbook_formula_and_the_brake_is_a_bound():
    result = analysed(setup("epicyclic", {"mesh_loss =": "#"}), recording("epicyclic"))
    point, against = result["points"][-1], compared(result, "torque_4")
    assert point["torque"].value == pytest.approx(point["net_load"].value * 0.3 / (0.12 + 0.06) * 0.06)
    assert (against.bound, against.agrees) == ("lower", True) and "frictionless" in result.assumed[-1]


def test_a_calibrated_stiffness_stands_for_the_shafts_sizes():
    changes = {
        "outer_diameter =": 'torsional_stiffness = "30 N*m/rad" #',
        "gauge_length =": "#",
        "shear_modulus =": "#",
    }
    point = analysed(setup("torsion", changes), recording("torsion"))["points"][0]
    assert point["torque"].value == pytest.approx(30 * math.radians(point["twist"].value))


@pytest.mark.parametrize(
    ("wrong", "told"),
    [({"gauge_length =": "#"}, "gauge_length"), ({"brake_arm_length =": "#"}, "brake_arm_length")],
)
def test_a_missing_size_is_named(wrong, told):
    with pytest.raises(InputError, match=told):
        setup("torsion", wrong)


def test_the_tare_and_the_loads_are_found_in_another_instruments_log(tmp_path):
    assert finds(pairs(as_foreign_log(recording("torsion"), setup("torsion").text, tmp_path), URL))


def test_the_rig_files_type_is_coupled_at_rest_and_run_within_the_speed_limit(edited_rig, tmp_path):
    rig = edited_rig(NAME, {'type = "belt"': 'type = "epicyclic"', '"4 N", "9 N", "14 N", ': ""})
    result, touched, fastest = watched_run(
        NAME, URL, rig, tmp_path / "run.rig", lambda plant: plant._motor.speed
    )
    assert finds(pairs(result, URL))
    assert touched == [0.0] and fastest < 1800 * math.tau / 60
