import csv

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import loadmat

from rigkit import Channel, InputError, Recording, StorageError, load
from rigkit.recordings import export, exporting
from tests.recordings.planted import T, X

FORMS = [(".csv", False), (".csv", True), (".xlsx", False), (".mat", False), (".npz", False)]


@pytest.mark.parametrize(("suffix", "comma"), FORMS)
def test_channels_at_different_rates_and_a_tacho_come_back_exactly(suffix, comma, tmp_path):
    fast = Channel("accel", "m/s^2", X / 3, T / 7)
    slow = Channel("load, left (µN)", "µN", X[:20] * 1e-9, 0.001 + T[:20])
    edges = np.array([0.01234567890123, 0.1, 0.2, 0.5])
    export(
        Recording([fast, slow], edges={"tacho": edges, "idle": edges[:0]}),
        tmp_path / f"a{suffix}",
        decimal_comma=comma,
    )
    back = load(tmp_path / f"a{suffix}")
    for channel in (fast, slow):
        found = back[channel.name]
        assert found.unit == channel.unit
        assert (found.values.tolist(), found.time.tolist()) == (
            channel.values.tolist(),
            channel.time.tolist(),
        )
    assert back.edges["tacho"].tolist() == edges.tolist() and not back.gaps and not back.warnings


@settings(max_examples=40)
@given(st.lists(st.floats(-1e30, 1e30), min_size=2, max_size=12), st.sampled_from(FORMS))
def test_any_values_come_back_exactly(tmp_path_factory, values, form):
    path = tmp_path_factory.mktemp("export") / f"a{form[0]}"
    export(Recording([Channel("x", "V", np.array(values), T[: len(values)])]), path, decimal_comma=form[1])
    assert load(path)["x"].values.tolist() == values


@pytest.mark.parametrize(
    "name", ["=1+1", "@SUM(A1)", "-x", "1", "500.00", "time", "a;b", '"', "# 2", "加速度"]
)
@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".mat"])
def test_an_awkward_name_stays_text_and_comes_back(name, suffix, tmp_path):
    path = tmp_path / f"a{suffix}"
    export(Recording([Channel(name, "", X[:20], T[:20])]), path)
    assert [(c.name, c.values.tolist()) for c in load(path).channels] == [(name, X[:20].tolist())]
    if suffix == ".xlsx":
        assert openpyxl.load_workbook(path).active["B1"].data_type == "s"
    elif suffix == ".csv":
        assert next(csv.reader(path.read_text("utf-8-sig").splitlines()))[1][0] not in "=+-@"


def test_other_programs_find_time_first_and_plain_variables(tmp_path):
    recording = Recording([Channel("tip accel (g)", "g", X, T)])
    for suffix in (".csv", ".mat", ".npz"):
        export(recording, tmp_path / f"a{suffix}")
    assert (tmp_path / "a.csv").read_bytes().startswith(b"time (s),tip accel (g)\r\n0.0,11.9417\r\n")
    for stored in (loadmat(tmp_path / "a.mat"), dict(np.load(tmp_path / "a.npz"))):
        assert (stored["time"].ravel() == T).all() and (stored["tip_accel"].ravel() == X).all()


def test_a_run_too_long_for_a_sheet_gets_a_message_and_no_file(tmp_path):
    times = np.arange(exporting.SHEET_ROWS, dtype=float)
    with pytest.raises(InputError, match=r"1,048,575 rows.*--from"):
        export(Recording([Channel("x", "", times, times)]), tmp_path / "a.xlsx")
    assert not list(tmp_path.iterdir())


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "a.csv").write_text("mine")
    with pytest.raises(StorageError, match=r"a-2\.csv"):
        export(Recording([Channel("x", "", X, T)]), tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "mine"
