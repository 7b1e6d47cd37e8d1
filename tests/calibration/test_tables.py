import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rigkit.errors import RigkitError
from rigkit.experiments.calibrating.calibrate import calibrate

GRAMS = [0, 500, 1000, 2000]
COUNTS = -8000 + 200 * np.array(GRAMS) + np.random.default_rng(2).integers(-40, 40, (30, 4))
LONG = [(g, count) for g, column in zip(GRAMS, COUNTS.T, strict=True) for count in column]


def lines(*rows, between=","):
    return "\n".join(between.join(map(str, row)) for row in rows) + "\n"


@pytest.fixture
def table(cli, tmp_path):
    def run(text, *options, kind="load-cell"):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return cli("calibrate", kind, "table.csv", "--json", *options)

    return run


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (lines(GRAMS, *COUNTS), ["--unit", "g"]),
        (lines([f"{g / 1000} kg" for g in GRAMS], *COUNTS), []),
        (lines(["mass (g)", "raw"], *LONG), []),
        (lines(*LONG), ["--unit", "g"]),
        (lines(["time (s)", "load cell", "load_g"], *((n, c, g) for n, (g, c) in enumerate(LONG))), []),
        (
            lines(
                ["Masse (kg)", "Wert"], *((f"{g / 1000}".replace(".", ","), c) for g, c in LONG), between=";"
            ),
            [],
        ),
        (lines(["mass (g)", "trial 1", "trial 2"], *zip(GRAMS, *COUNTS[:2], strict=True)), []),
        (
            lines(["a", "b", "c"], *((20, c, g) for g, c in LONG)),
            ["--known", "c", "--channel", "2", "--unit", "g"],
        ),
    ],
)
def test_every_layout_gives_the_same_line(table, text, options):
    results = table(text, *options).json["results"]
    assert results["slope_per_mass"]["value"] == pytest.approx(200_000, rel=3e-4)
    assert results["zero"]["value"] == pytest.approx(-8000, abs=40)


def test_a_column_for_each_way_gives_the_hysteresis(table):
    rows = [(0, 0, 0), (1, 998, 1002), (2, 1997, 2003), (3, 2998, 3002), (4, 4000, 4000)]
    results = table(lines(["mass (kg)", "loading", "unloading"], *rows)).json["results"]
    assert results["hysteresis"]["value"] == pytest.approx(6 / 4000, rel=0.01)


@pytest.mark.parametrize(
    ("kind", "text", "name", "value"),
    [
        ("spring", "mass (kg),position (cm)\n0,30.0\n1,28.0\n2,26.0\n3,24.0\n", "stiffness", 490.5),
        ("accelerometer", "up,down\n270,-250\n271,-249\n269,-251\n", "slope", 260 / 9.81),
        ("accelerometer", "position,z\nup,270\ndown,-250\nup,270\ndown,-250\n", "zero", 10),
        ("accelerometer", "gravity (g),z\n1,270\n0,10\n-1,-250\n", "slope", 260 / 9.81),
    ],
)
def test_springs_and_accelerometers(table, kind, text, name, value):
    found = table(text, kind=kind).json["results"][name]
    assert found["value"] == pytest.approx(value) and found["u"] > 0


def test_a_tacho_must_give_a_whole_number_a_turn(table):
    assert table("turns,pulses\n10,40\n10,41\n", kind="tacho").json["results"]["pulses_per_turn"] == 4
    assert "chatters or misses" in table("turns,pulses\n10,14\n10,13\n", kind="tacho").err


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (lines(GRAMS, *COUNTS), "--unit g"),
        ("mass (g),raw,volts\n0,1,2\n5,2,3\n9,3,5\n", "--channel"),
        ("a,b,c\n0,1,2\n5,2,3\n9,3,5\n", "--known"),
        ("mass (g),raw\n0,1\n5,200\n", "3 or more known values"),
    ],
)
def test_an_unclear_table_gets_a_question_and_no_certificate(table, tmp_path, text, told):
    assert told in table(text).json["error"] and not list(tmp_path.glob("*.toml"))


def test_fault_11_a_column_that_sticks_is_refused(table):
    counts = COUNTS.copy()
    counts[:, 2] = counts[0, 2]
    assert "stuck" in table(lines([f"{g} g" for g in GRAMS], *counts)).err


def test_the_slope_is_checked_against_the_data_sheet(table):
    def codes(profile):
        return [
            w["code"] for w in table(lines(["mass (g)", "raw"], *LONG), "--profile", profile).json["warnings"]
        ]

    assert (codes("hx711-10kg"), codes("hx711-5kg")) == ([], ["off_data_sheet"])


def test_a_real_cell_with_a_doubtful_label(cli, real_recordings):
    first = cli(
        "calibrate", "load-cell", real_recordings / "hx711_calibration_wide.csv", "--unit", "g", "--json"
    ).json
    assert first["results"]["slope_per_mass"]["value"] == pytest.approx(191_526.5, rel=1e-4)
    (doubt,) = [w["message"] for w in first["warnings"] if w["code"] == "doubtful_point"]
    assert "1.93398 kg" in doubt and "1.95198 kg" in doubt
    again = cli("calibrate", "load-cell", first["results"]["certificate"], "--leave-out", 1, "--json").json
    assert "doubtful_point" not in [w["code"] for w in again["warnings"]]


CELLS = st.sampled_from(["0", "1", "2", "-3.5", "7", "1e300", "1e-300", "", "nan", "up", "5 g", "8388607"])


@settings(max_examples=150)
@given(
    st.sampled_from(["load-cell", "accelerometer", "spring", "tacho"]),
    st.sampled_from(["", "mass (g),x (mm)\n", "1 g,2 g,3 g\n", "up,down\n", "known,up,down\n"]),
    st.integers(1, 3).flatmap(lambda n: st.lists(st.lists(CELLS, min_size=n, max_size=n), max_size=8)),
)
@pytest.mark.filterwarnings("error")
def test_any_table_gives_a_certificate_or_a_message(tmp_path_factory, kind, heading, rows):
    folder = tmp_path_factory.mktemp("fuzz")
    (folder / "t.csv").write_text(heading + lines(*rows))
    try:
        calibrate(kind, folder / "t.csv", unit="g", out=folder / "out.toml")
    except RigkitError as error:
        assert "\n" not in str(error) and not (folder / "out.toml").exists()
    else:
        assert (folder / "out.toml").exists()
