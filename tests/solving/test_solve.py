import json
import math
import random
import subprocess
import sys
from pathlib import Path

import pytest

from rigkit import units
from rigkit.errors import InputError
from rigkit.solving.solve import solve
from tests.theory.textbook import BY_ID, CASES, misses, numbers

PRONY = ["solve", "prony-brake", "arm_length=80cm", "speed=150", "RPM"]


def test_the_list_has_every_solver_under_its_topic(cli):
    assert "Gyroscopes\n  four-wheeler-turn" in cli("solve").out
    assert len(cli("solve", "--json").json["solvers"]) == 66


def test_help_shows_formula_inputs_units_and_an_example(cli):
    text = cli("solve", "prony-brake", "--help").out
    assert all(
        part in text for part in ("T = (W − W₀) l", "arm_length", "rpm", "rigkit solve prony-brake load=")
    )
    assert "--sweep" in cli("solve", "--help").out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "proney-brake"], "Did you mean 'prony-brake'?"),
        (["solve", "screw jack"], "Did you mean 'power-screw'?"),
        (["solve", "governor"], "'watt-governor'"),
        (["solve", "load=4kg"], "name the solver"),
        ([*PRONY, "lod=4kg"], "Did you mean 'load'?"),
        (PRONY, "needs load"),
        ([*PRONY, "load=4kg", "load=5kg"], "twice"),
        ([*PRONY, "load=4kg", "--find", "tare"], "go together"),
        ([*PRONY, "load=4kg", "--input", "absent.json"], "absent.json"),
        ([*PRONY, "load=4kg", "--plot", "a.png"], "--sweep"),
        ([*PRONY, "load=4kg", "--plot", "a.doc"], ".png"),
        (["solve", "rotor-balance", "masses.2.mass=1kg", "planes=1m"], "masses.1 is missing"),
    ],
)
def test_a_mistake_gets_one_line(cli, words, message):
    outcome = cli(*words)
    assert outcome.status == 1 and message in outcome.err and outcome.err.count("\n") == 1
    assert not list(Path().iterdir())


def test_tolerances_reach_the_results(cli):
    torque = cli(*PRONY[:2], "arm_length=80+-0.8cm", "load=40", "Kg", "±", "2%", "speed=1Hz", "--json").json[
        "results"
    ]["torque"]
    assert torque == {
        "value": pytest.approx(313.92),
        "u": pytest.approx(313.92 * math.hypot(0.01, 0.02)),
        "unit": "N*m",
    }


def test_a_tolerance_that_cancels_leaves_nothing():
    found = solve("spring-mass", mass="2 ± 0.1 kg", static_deflection="3 mm")
    assert found["natural_frequency"].u == 0 and found["stiffness"].u > 0 and not found.warnings


@pytest.mark.parametrize(
    ("solver", "given", "code"),
    [
        (
            "shaft-whirl",
            "mass=1kg;eccentricity=1mm;speed=100±5rpm;critical_speed=101rpm;damping_ratio=0.02",
            "nonlinear",
        ),
        ("inclined-plane", "weight=1N;incline_angle=16.5deg;friction_coefficient=0.3±0.02", "borderline"),
        ("inclined-plane", "weight=1N;friction_coefficient=0.1±0.08", "near_limit"),
    ],
)
def test_a_tolerance_that_a_plus_or_minus_cannot_describe_gets_a_warning(solver, given, code):
    assert code in [
        w.code for w in solve(solver, dict(pair.split("=") for pair in given.split(";"))).warnings
    ]


def test_one_result_feeds_the_next_with_its_errors():
    first = solve("spring-mass", mass="2 kg", springs="800 ± 8 N/m")
    second = solve("damped-vibration", mass="2 kg", stiffness=first["stiffness"])
    assert second["natural_frequency"].u == pytest.approx(first["natural_frequency"].u)
    assert second["natural_frequency"].minus(first["natural_frequency"]).u < 1e-8


def test_the_command_line_overrides_a_toml_file(cli):
    Path("brake.toml").write_text('load = "10 N"\narm_length = "1 m"\n')
    assert cli(*PRONY, "--input", "brake.toml", "--json").json["results"]["torque"]["value"] == pytest.approx(
        8
    )


def test_a_json_list_gives_a_line_a_case_even_for_those_that_fail(cli):
    Path("cases.json").write_text(
        json.dumps([{"load": "1 N"}, {"load": "1 m"}, 7, {"load": "2 N", "tare": None}])
    )
    outcome = cli(*PRONY, "--input", "cases.json", "--json")
    lines = [json.loads(line) for line in outcome.out.splitlines()]
    assert outcome.status == 1 and ["error" in line for line in lines] == [False, True, True, False]
    assert lines[3]["results"]["torque"]["value"] == pytest.approx(1.6)


def test_lists_can_be_typed_in_three_ways():
    rows = [
        {"mass": "3 kg", "radius": "0,1 m", "angle": "0 deg"},
        {"unbalance": "0.4 kg m", "angle": "90 deg"},
    ]
    dotted = {f"masses.{n}.{key}": value for n, row in enumerate(rows, 1) for key, value in row.items()}
    written = "mass=3 kg radius=0,1 m angle=0; unbalance = 0.4 kg m, angle=90°"
    for given in ({"masses": rows}, dotted, {"masses": written}, {"masses": json.dumps(rows)}):
        assert solve("rotor-unbalance", given)["unbalance"].value == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("unit", "si"), [("mm", "m"), ("g", "m/s^2"), ("mV", "V"), ("counts", "counts"), ("", "")]
)
def test_amplitudes_keep_their_kind(unit, si):
    runs = [{"angle": f"{angle} deg", "amplitude": f"{x} {unit}"} for angle, x in ((0, 7), (90, 5), (180, 1))]
    found = solve("four-run-balance", original_amplitude=f"3 {unit}", trial_mass="4 g", runs=runs)
    assert (found["correction_mass"].value, found["trial_effect"].unit) == (pytest.approx(0.003), si)


def test_nested_results_are_printed_as_tables(cli):
    for case, heading in (("engine-balance-1", "Primary force: max"), ("balance-layout-1", "Free 2 angle")):
        Path(f"{case}.json").write_text(json.dumps(BY_ID[case]["given"]))
        assert heading in cli("solve", BY_ID[case]["solver"], "--input", f"{case}.json").out


def test_a_simple_solve_imports_nothing_heavy():
    code = (
        "import sys; from rigkit.cli.main import main\n"
        f"try: main({[*PRONY, 'load=4kgf']})\n"
        "finally: assert not {'numpy', 'pint'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode == 0


def mapped(node, change, name=""):
    if isinstance(node, dict):
        return {key: mapped(item, change, key) for key, item in node.items()}
    return [mapped(item, change, name) for item in node] if isinstance(node, list) else change(node, name)


# The sizes are written out here, so that the check does not rest on rigkit's own table.
OTHER_UNITS = {
    "mm": [("in", 25.4), ("cm", 10)],
    "m": [("ft", 0.3048)],
    "kg": [("lb", 0.45359237), ("gm", 1e-3)],
    "N": [("lbf", 4.4482216152605), ("kgf", 9.80665)],
    "rpm": [("Hz", 60), ("rad/s", 30 / math.pi)],
    "Hz": [("r.p.m.", 1 / 60)],
    "deg": [("rad", 180 / math.pi), ("turns", 360)],
    "N*m": [("lb-ft", 1.3558179483314), ("N-mm", 1e-3)],
    "kg*m^2": [("lb ft²", 0.0421401100938)],
    "km/h": [("mph", 1.609344)],
    "GPa": [("psi", 6.894757293168e-6)],
    "N/mm": [("lb/in", 0.175126835246)],
    "mm/s": [("in/s", 25.4)],
}


def test_results_do_not_depend_on_the_units_typed():
    rng = random.Random(3)

    def retyped(text, _):
        number, _, unit = str(text).partition(" ")
        if unit not in OTHER_UNITS:
            return text
        other, size = rng.choice(OTHER_UNITS[unit])
        return f"{float(number) / size!r} {other}"

    for case in CASES:
        found = solve(case["solver"], mapped(case["given"], retyped)).to_dict()["results"]
        assert list(misses(found, case["expect"], case["id"])) == []


TURNED = ("rotor-unbalance", "rotor-balance", "pivoted-cradle", "field-balance", "locomotive-balance")


@pytest.mark.parametrize("turn", [37.0, -123.4, 720.0])
def test_turning_every_angle_turns_the_answer_and_changes_no_size(turn):
    def turned(text, name):
        return (
            f"{math.degrees(units.parse(text, units.ANGLE).value) + turn} deg"
            if name.endswith("angle")
            else text
        )

    for case in (case for case in CASES if case["solver"] in TURNED):
        given = json.loads(json.dumps(case["given"]))
        for trial in given.get("trials", ()):
            trial.setdefault("angle", "0 deg")
        before, after = (
            dict(numbers(solve(case["solver"], g).to_dict()["results"]))
            for g in (given, mapped(given, turned))
        )
        assert before.keys() == after.keys()
        for path, number in before.items():
            if str(path[-1]).endswith("angle"):
                assert abs(math.remainder(after[path]["value"] - number["value"] - turn, 360)) < 1e-4
            else:
                assert after[path]["value"] == pytest.approx(number["value"], rel=1e-6, abs=1e-12)


def test_a_file_of_constants_must_be_a_table(tmp_path):
    (tmp_path / "a.json").write_text('{"load": "1 N", "load": "2 N"}')
    with pytest.raises(InputError, match="given twice"):
        solve("prony-brake", tmp_path / "a.json")
