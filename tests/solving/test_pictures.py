import json
import math
from pathlib import Path

import numpy as np
import pytest

from rigkit.errors import InputError
from rigkit.figures import Plot
from rigkit.solving.pictures import PICTURES
from rigkit.solving.solve import solve
from tests.theory.textbook import BY_ID, CASES

SHAKER = [
    "solve",
    "forced-vibration",
    "mass=1kg",
    "stiffness=10kN/m",
    "damping_ratio=0.1",
    "force_amplitude=1N",
]


def worked(case):
    return solve(BY_ID[case]["solver"], BY_ID[case]["given"])


def test_a_sweep_gives_a_row_a_step_and_says_which_it_left_out(cli):
    found = cli(
        *SHAKER,
        "--sweep",
        "frequency=0..200rad/s",
        "--steps",
        "5",
        "--output",
        "magnification_factor",
        "--json",
    ).json
    rows = found["results"]["sweep"]
    assert [list(row) for row in rows] == [["frequency", "magnification_factor"]] * 4
    assert rows[1]["magnification_factor"]["value"] == pytest.approx(5)
    assert [warning["code"] for warning in found["warnings"]] == ["left_out"]


def test_a_sweep_prints_a_table_and_plots_without_overwriting(cli):
    words = [*SHAKER, "--sweep", "frequency=1..30Hz", "--plot", "curve.png"]
    text = cli(*words).out
    assert "Amplitude (mm)" in text and text.count("Natural frequency") == 1
    assert Path("curve.png").read_bytes().startswith(b"\x89PNG")
    assert "already exists" in cli(*words).err


def test_a_sweeps_curve_is_finer_than_its_table():
    given = dict(word.split("=") for word in SHAKER[2:])
    (plot,) = solve(
        "forced-vibration", given, sweep="frequency=1..40Hz", steps=3, outputs=["amplitude"]
    ).figures
    assert plot.y_label == "Amplitude (mm)" and max(plot.series[0].y) == pytest.approx(0.5025, rel=1e-3)


def test_whole_numbers_are_swept_in_whole_steps():
    rows = solve("mobility", lower_pairs=7, sweep="links=5..7")["sweep"]
    assert [row["kind"] for row in rows] == ["overconstrained", "constrained", "unconstrained"]


@pytest.mark.parametrize(
    ("sweep", "message"),
    [("links=5", "FROM..TO"), ("links=5..5", "different"), ("links=-9..-1", "at least 2")],
)
def test_a_useless_range_is_refused(sweep, message):
    with pytest.raises(InputError, match=message):
        solve("mobility", lower_pairs=7, sweep=sweep)


@pytest.mark.parametrize("solver", PICTURES)
def test_each_subject_has_something_to_draw(solver):
    cases = [case for case in CASES if case["solver"] == solver]
    figures = [
        figure
        for case in (cases[0], max(cases, key=lambda case: len(str(case["given"]))))
        for figure in worked(case["id"]).figures
    ]
    assert figures
    for plot in (figure for figure in figures if isinstance(figure, Plot)):
        assert plot.x_label and plot.y_label
        assert all(len(series.x) == len(series.y) and np.isfinite(series.y).any() for series in plot.series)


def test_plot_alone_draws_the_subject(cli):
    Path("rotor.json").write_text(json.dumps(BY_ID["rotor-balance-1"]["given"]))
    assert cli("solve", "rotor-balance", "--input", "rotor.json", "--plot", "rotor.svg", "--json").json[
        "results"
    ]
    assert "Force polygon" in Path("rotor.svg").read_text(encoding="utf-8")


def test_the_polygons_of_a_balanced_shaft_close():
    closing = ("rotor-balance", "balance-layout", "balance-angles", "locomotive-balance")
    for case in (case for case in CASES if case["solver"] in closing):
        found = worked(case["id"])
        for plot in found.figures if not found.warnings else ():
            last, size = plot.series[-1], max(np.hypot(series.x, series.y).max() for series in plot.series)
            assert math.hypot(last.x[-1], last.y[-1]) <= 1e-5 * size, case["id"]


def test_mode_shapes_have_their_nodes_where_the_books_put_them():
    beam = solve(
        "beam-vibration",
        supports="cantilever",
        length="1 m",
        diameter="1 cm",
        youngs_modulus="200 GPa",
        density="7850 kg/m3",
    )
    assert [list(plot.series[-1].x) for plot in beam.figures[1:]] == [
        pytest.approx([0.7834], abs=1e-3),
        pytest.approx([0.5035, 0.8677], abs=1e-3),
    ]
    for case in (case for case in CASES if case["solver"] == "torsional-vibration"):
        for plot in worked(case["id"]).figures:
            line = plot.series[1]
            assert all(abs(np.interp(x, line.x, line.y)) < 1e-9 for x, _, _ in plot.notes)
