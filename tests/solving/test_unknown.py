import math

import pytest

from rigkit.errors import InputError
from rigkit.solving.solve import solve

CLUTCH = {"outer_radius": "100 mm", "friction_coefficient": 0.3, "max_pressure": "0.1 MPa"}
SHAKER = {"mass": "1 kg", "stiffness": "10 kN/m", "force_amplitude": "1 N"}


def test_the_unknown_comes_first_with_the_tolerances_of_the_rest(cli):
    words = "solve prony-brake arm_length=50±1cm speed=100rad/s --find load --target power=5±0.05kW --json"
    results = cli(*words.split()).json["results"]
    assert next(iter(results.items())) == (
        "load",
        {"value": pytest.approx(100), "u": pytest.approx(math.sqrt(5)), "unit": "N"},
    )
    assert results["power"]["u"] == pytest.approx(50)


def test_two_solutions_are_both_given_and_a_range_chooses():
    found = solve("plate-clutch", CLUTCH, find="inner_radius", target="torque=20 Nm")
    radii = [radius.value for radius in found["all_solutions"]]
    assert [w.code for w in found.warnings] == ["several_solutions"] and len(radii) == 2
    assert [0.6 * math.pi * 1e5 * r * (0.01 - r**2) for r in radii] == pytest.approx([20, 20])
    chosen = solve("plate-clutch", CLUTCH, find="inner_radius=60..100mm", target="torque=20 Nm")
    assert chosen["inner_radius"].value == pytest.approx(radii[1]) and not chosen.warnings


def test_both_sides_of_a_sharp_resonance_are_found():
    found = solve(
        "forced-vibration", SHAKER, damping_ratio=1e-4, find="frequency", target="magnification_factor=2000"
    )
    assert [f.value * math.tau / 100 for f in found["all_solutions"]] == pytest.approx(
        [0.999771, 1.000229], abs=1e-6
    )


def test_a_pole_is_no_solution():
    brake = {"drum_diameter": "1 m", "applied_force": "1 N", "force_arm": "1 m", "block_arm": "1 m"}
    found = solve(
        "block-brake",
        brake,
        friction_arm="1 m",
        friction_effect="assists",
        find="friction_coefficient",
        target="torque=50 Nm",
    )
    assert (
        found["friction_coefficient"].value == pytest.approx(100 / 101)
        and "all_solutions" not in found.results
    )


def test_an_angle_is_sought_within_one_turn_and_a_row_can_be_the_unknown():
    masses = [{"unbalance": "1 kg m", "angle": "0 deg"}, {"unbalance": "1 kg m"}]
    found = solve("rotor-unbalance", masses=masses, find="masses.2.angle", target="unbalance=1 kg m")
    assert [angle.value for angle in found["all_solutions"]] == pytest.approx([120, 240])


def test_a_target_of_zero_gives_the_top_speed():
    car = {"mass": "1 t", "rolling_coefficient": 0, "drag_coefficient": 0.5, "frontal_area": "2 m2"}
    found = solve("vehicle-propulsion", car, available_power="49 kW", find="speed", target="surplus_force=0")
    assert found["speed"].value == pytest.approx((49e3 / 0.6125) ** (1 / 3))


def test_a_whole_number_is_found():
    stage = {"kind": "gear", "driver_teeth": 20}
    found = solve(
        "drive-train",
        speed="900 rpm",
        stages=[stage],
        find="stages.1.driven_teeth",
        target="output_speed=300 rpm",
    )
    assert found["stages.1.driven_teeth"].value == 60


@pytest.mark.parametrize(
    ("given", "find", "target", "message"),
    [
        ({}, "inner_radius", "torque=200 Nm", "no solution.*72.55"),
        ({"inner_radius": "5 cm"}, "contact_pairs", "torque=200 Nm", "5 gives 176.7.* 6 gives 212"),
        ({"inner_radius": "5 cm"}, "speed", "torque=200 Nm", "does not depend on speed"),
        ({}, "inner_radius", "power=2 kW", "it needs speed"),
        ({}, "speed", "power=2 kW", "needs inner_radius"),
        ({}, "theory", "torque=2 Nm", "not a number"),
        ({}, "inner_radius", "tork=2 Nm", "torque"),
        ({}, "inner_radius", "torque=2 kg", "not a unit of torque"),
    ],
)
def test_what_cannot_be_found_is_explained(given, find, target, message):
    with pytest.raises(InputError, match=message):
        solve("plate-clutch", CLUTCH | given, find=find, target=target)


def test_a_whole_range_of_solutions_is_named():
    clutch = {"shoes": 4, "shoe_mass": "2 kg", "mass_centre_radius": "125 mm", "drum_radius": "150 mm"}
    with pytest.raises(InputError, match=r"more than one solution.*up to 400 rpm"):
        solve(
            "centrifugal-clutch",
            clutch,
            friction_coefficient=0.2,
            engagement_speed="400 rpm",
            find="speed",
            target="torque=0",
        )
