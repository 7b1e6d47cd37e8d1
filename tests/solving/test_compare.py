import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from rigkit.errors import InputError
from rigkit.solving.compare import compare

JACK = {"mean_diameter": "30 mm", "pitch": "5 mm", "lever_length": "100 mm"}
KNOWN = JACK | {"friction_coefficient": 0.15}
PORTER = {"ball_mass": "0.5 kg", "arm_length": "200 mm", "rest_radius": "100 mm"}
LOADS = np.arange(5.0, 45, 5)
SLOPE = 5 / (30 * math.pi)
EFFORTS = LOADS * 9.81 * 0.15 * (0.15 + SLOPE) / (1 - 0.15 * SLOPE)
NOISE = np.random.default_rng(4).normal(0, 0.05, len(LOADS))


@pytest.fixture
def table(tmp_path):
    def write(headings, *columns, places=3):
        separator = ";" if ";" in headings else ","
        cells = (
            (f"{x:.{places}f}" if isinstance(x, float) else str(x) for x in row)
            for row in zip(*columns, strict=True)
        )
        (tmp_path / "readings.csv").write_text(
            "\n".join([headings, *map(separator.join, cells)]), encoding="utf-8"
        )
        return tmp_path / "readings.csv"

    return write


def codes(result):
    return [caveat.code for caveat in result.warnings]


def test_the_command_fits_plots_and_reports(cli, table):
    file = table(
        "S.No,Load (Kg),Effort (N),Theoretical effort (N),<b>",
        range(1, 9),
        LOADS,
        EFFORTS + NOISE,
        LOADS,
        LOADS,
    )
    constants = [f"{name}={value}" for name, value in JACK.items()]
    found = cli(
        "compare",
        "power-screw",
        file,
        *constants,
        "--fit",
        "friction_coefficient",
        "--plot",
        "a.png",
        "--report",
        "a.html",
        "--json",
    ).json
    mu = found["results"]["friction_coefficient"]
    assert abs(mu["value"] - 0.15) < 2 * mu["u"] < 0.002
    assert [c["agrees"] for c in found["comparisons"]] == [True] * 8
    page = Path("a.html").read_text(encoding="utf-8")
    assert Path("a.png").exists() and page.count("<img") == 2 and "&lt;b&gt;" in page


def test_a_fit_has_the_textbook_standard_error_plus_that_of_the_constants(table):
    file = table("Weight (N),Effort (± 0.1 N)", LOADS, 0.3 * LOADS + NOISE, places=9)
    mu = compare("inclined-plane", file, fit="friction_coefficient")["friction_coefficient"]
    assert mu.value == pytest.approx(LOADS @ (0.3 * LOADS + NOISE) / (LOADS @ LOADS))
    assert mu.u == pytest.approx(0.1 / math.hypot(*LOADS), rel=1e-4)
    tilted = compare("inclined-plane", file, incline_angle="0 ± 0.01 rad", fit="friction_coefficient")
    assert tilted["friction_coefficient"].budget["incline_angle"] == pytest.approx(0.01, rel=1e-2)


def test_a_wrong_constant_is_not_mistaken_for_scatter(table):
    result = compare("power-screw", table("Load (kg),Effort (N)", LOADS, 1.2 * EFFORTS + NOISE), KNOWN)
    assert not any(comparison.agrees for comparison in result.comparisons)
    ratio = result["raise_effort_over_theory"]
    assert abs(ratio.value - 1.2) < 2 * ratio.u < 0.01


def test_a_zero_error_makes_a_poor_fit_and_not_a_confident_number(table):
    result = compare(
        "power-screw",
        table("Load (kg),Effort (N)", LOADS, EFFORTS + 1 + NOISE),
        JACK,
        fit="friction_coefficient",
    )
    assert "poor_fit" in codes(result) and sum(c.agrees for c in result.comparisons) < 5


def test_one_misread_row_is_pointed_out(table):
    result = compare(
        "power-screw", table("Load (kg),Effort (N)", LOADS, EFFORTS + NOISE + np.eye(8)[3]), KNOWN
    )
    assert [c.agrees for c in result.comparisons] == [row != 3 for row in range(8)]
    assert codes(result) == ["stray_reading"] and "row 4" in result.warnings[0].message


@pytest.mark.parametrize("load", ["Load (kg)", "Mass (kg)", "Weight (kgf)", "W (kg)"])
def test_a_gyroscopes_precession_is_timed(table, load):
    speeds, masses = np.array([1500.0, 1500, 2000, 2500]), np.array([0.5, 1.0, 1.0, 1.5])
    times = (math.pi / 4) * 0.025 * speeds * math.pi / 30 / (masses * 9.81 * 0.19)
    file = table(f"Speed (RPM),{load},Angle of precession (°),Time (s)", speeds, masses, [45] * 4, times)
    assert compare("gyroscopic-couple", file, load_arm="19 cm", fit="inertia")[
        "inertia"
    ].value == pytest.approx(0.025, rel=1e-3)


def test_a_governors_lift_sets_the_position_and_its_radius_is_checked(table):
    lifts = np.array([10.0, 20, 30, 40, 50])
    heights = math.sqrt(0.2**2 - 0.1**2) - lifts / 2000
    rpm = np.sqrt(9.81 * (0.5 + 2) / (0.5 * heights)) * 30 / math.pi
    file = table(
        "Sleeve displacement (mm),Radius (m),N (rpm)", lifts, np.sqrt(0.04 - heights**2), rpm, places=5
    )
    result = compare("porter-governor", file, PORTER, fit="sleeve_mass")
    assert result["sleeve_mass"].value == pytest.approx(2, rel=1e-3)
    assert len(result.comparisons) == 10 and "guessed_column" in codes(result)


def test_two_inputs_are_fitted_with_no_guess(table):
    angles = np.radians([10.0, 20, 30, 40])
    up, down = (20 * (np.sin(angles) + sign * 0.12 * np.cos(angles)) for sign in (1, -1))
    file = table(
        "Angle (deg),Effort up (g),Effort down (g)", np.degrees(angles), up / 9.81e-3, down / 9.81e-3
    )
    result = compare("inclined-plane", file, fit=["weight", "friction_coefficient"])
    assert (result["weight"].value, result["friction_coefficient"].value) == pytest.approx(
        (20, 0.12), rel=1e-4
    )


def test_a_resonance_curve_gives_its_damping(table):
    r = np.linspace(0.5, 1.5, 11)
    file = table(
        "Frequency (Hz),Amplitude (mm)", r * 100 / math.tau, 1 / np.hypot(1 - r**2, 0.16 * r), places=5
    )
    result = compare(
        "forced-vibration", file, mass="1 kg", force_amplitude="10 N", fit=["stiffness", "damping_ratio"]
    )
    assert (result["stiffness"].value, result["damping_ratio"].value) == pytest.approx((1e4, 0.08), rel=1e-3)


def test_a_workbook_with_a_title_and_words_in_a_column(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Clutch test"],
        ["Theory", "Axial force (N)", "Torque (N-m)"],
        ["uniform-wear", 100, 4.5],
        ["uniform-pressure", 300, 14.0],
    ):
        book.active.append(row)
    book.save(tmp_path / "clutch.xlsx")
    result = compare(
        "plate-clutch",
        tmp_path / "clutch.xlsx",
        outer_radius="10 cm",
        inner_radius="5 cm",
        friction_coefficient=0.3,
    )
    assert [c.theory.value for c in result.comparisons] == pytest.approx([4.5, 14.0])


@pytest.mark.parametrize(
    ("heading", "cell", "tolerances"),
    [
        ("Effort (± 0.2 N)", "2", {}),
        ("Effort (N ± 0.2)", "2", {}),
        ("Effort (N) ± 10 %", "2", {}),
        ("Effort (N)", "2 ± 0.2", {}),
        ("Effort", "2 N", {"raise_effort": "0.2"}),
    ],
)
def test_a_tolerance_can_be_stated_in_several_places(table, heading, cell, tolerances):
    result = compare(
        "power-screw", table(f"Load (kg);{heading}", [5.0, 6.0], [cell] * 2), KNOWN, tolerances=tolerances
    )
    assert (result.comparisons[0].measured.value, result.comparisons[0].measured.u) == pytest.approx((2, 0.2))


def test_rows_that_cannot_be_worked_are_left_out_by_number(table):
    result = compare("power-screw", table("Load (kg),Effort (N)", [0, 5, 10, 15], [0.1, 1.5, "", 4.5]), KNOWN)
    assert [c.label for c in result.comparisons] == ["Raise effort, row 2", "Raise effort, row 4"]
    assert codes(result) == ["left_out"] * 2 and result["rows"][2] == {"left_out": True}


def test_a_table_of_inputs_alone_is_worked_out(table):
    file = table("Load (kg),Spring balance (kg),Speed (rpm)", [5, 10], [1, 2], [600, 300])
    rows = compare("rope-brake", file, drum_diameter="1 m")["rows"]
    assert [row["power"].value for row in rows] == pytest.approx([2 * 9.81 * 20 * math.pi] * 2)


def test_a_column_can_be_named_by_its_position(table):
    file = table("A (kg),B (N)", LOADS, EFFORTS)
    assert (
        compare("power-screw", file, KNOWN, columns={"load": 1, "lower_effort": "B"}).comparisons[0].name
        == "lower_effort"
    )


@pytest.mark.parametrize(
    ("headings", "how", "message"),
    [
        ("Load,Effort (N)", {}, "'Load', row 1: load: the unit is missing"),
        ("Load (mm),Effort (N)", {}, "not a unit of force"),
        ("Colour,Taste", {}, "no column matches"),
        ("Load (kg),Load (N)", {}, "both stand for load"),
        ("Load (kg),Power (W)", {}, "it needs speed"),
        ("Load (kg),Effort (N)", {"fit": "efficiency"}, "is an output"),
        ("Load (kg),Effort (N)", {"fit": "travel"}, "does not depend on travel"),
        ("Load (kg),Effort (N)", {"fit": ["lever_length", "friction_coefficient"]}, "cannot tell"),
        ("Load (kg),Effort (N)", {"tolerances": {"speed": "1 rpm"}}, "no column stands"),
        ("Load (kg),Effort (N)", {"columns": {"raise_efort": 2}}, "Did you mean 'raise_effort'"),
    ],
)
def test_what_cannot_be_compared_is_explained(table, headings, how, message):
    with pytest.raises(InputError, match=message):
        compare("power-screw", table(headings, LOADS, EFFORTS), KNOWN, **how)


@pytest.mark.parametrize(
    ("headings", "cycles"),
    [
        ("Time for 10 oscillations (s)", 10),
        ("Time taken for 20 complete cycles (sec)", 20),
        ("10T (s)", 10),
        ("t20 (s)", 20),
        ("t2 (s)", 1),
        ("Period (s)", 1),
    ],
)
def test_a_time_for_several_oscillations_is_not_taken_for_the_period(table, headings, cycles):
    masses = np.arange(1.0, 6)
    readings = table(f"Mass (kg),{headings}", masses, cycles * math.tau * np.sqrt(masses / 200))
    found = compare("spring-mass", readings, fit="springs.1.stiffness")["springs.1.stiffness"]
    assert found.value == pytest.approx(200, rel=2e-3) and found.u < 0.5 / cycles


@pytest.mark.parametrize("counter", ["No. of oscillations", "n", "Number of cycles (n)"])
@pytest.mark.parametrize("worked_out", [False, True])
def test_a_column_may_count_the_oscillations_that_were_timed(table, counter, worked_out):
    masses, counts = np.arange(1.0, 5), np.array([20, 20, 10, 10])
    periods = math.tau * np.sqrt(masses / 200)
    headings = f"Mass (kg),{counter},Time (s)" + ",Time period (s)" * worked_out
    readings = table(headings, masses, counts, counts * periods, *[periods] * worked_out)
    result = compare("spring-mass", readings, fit="springs.1.stiffness")
    assert result["springs.1.stiffness"].value == pytest.approx(200, rel=2e-3)


def test_precession_may_be_timed_over_several_turns(table):
    couples = np.array([1.0, 2.0, 3.0])
    times = 5 * math.tau / (couples / (0.05 * 100 * math.pi))
    readings = table("Couple (N m),Time for 5 revolutions (s)", couples, times)
    result = compare("gyroscopic-couple", readings, speed="3000 rpm", fit="inertia")
    assert result["inertia"].value == pytest.approx(0.05, rel=1e-3)


def test_an_error_names_the_input_that_was_meant_or_is_missing(table):
    with pytest.raises(InputError, match=r"springs\.1\.stiffness"):
        compare("spring-mass", table("Mass (kg),Period (s)", [1], [0.4]), fit="stiffness")
    sizes = {"ball_mass": "300 g", "sleeve_mass": "1.2 kg", "arm_length": "125 mm", "pivot_offset": "50 mm"}
    with pytest.raises(InputError, match="needs rest_radius"):
        compare("porter-governor", table("Speed (rpm),Lift (cm),Radius (cm)", [142], [1], [12]), sizes)
