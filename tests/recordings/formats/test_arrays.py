"""MAT and numpy files."""

import io

import h5py
import numpy as np
import pytest

from rigkit import InputError
from tests.recordings.made import mat, mat73, npz, written
from tests.recordings.planted import T, X, Y, assert_planted

# The variables, and the planted signal's name.
SAVED = {
    "vectors": ({"x": X, "y": Y, "t": T}, "x"),
    "a rate": ({"x": X, "Fs": 100.0}, "x"),
    "nested structs": ({"run": {"fs": 100.0, "beam": {"acc": X}}}, "run.beam.acc"),
    "a row of a matrix": ({"run": {"time": T, "acc": np.vstack([Y, X])}}, "run.acc row 2"),
    "time in a matrix": ({"data": np.column_stack([T, X])}, "data column 2"),
    "a rate in each struct": ({"a": {"x": Y, "fs": 7.0}, "b": {"x": X, "fs": 100.0}}, "b.x"),
    "Simulink": ({"out": {"time": T, "signals": {"values": X, "dimensions": 1.0}}}, "out.signals.values"),
    "Simulink arrays": ({"a": Y, "simout": X, "tout": T}, "simout"),
    "dSPACE": ({"run": {"X": {"Data": T}, "Y": {"Data": X}}}, "run.Y.Data"),
    "a signal with time in its name": ({"DE_time": X, "sample_rate": 100.0}, "DE_time"),
    "spectra beside": ({"t": T, "x": X, "freq": np.arange(101.0), "psd": Y[:101]}, "x"),
}


@pytest.mark.parametrize("kind", SAVED)
@pytest.mark.parametrize("save", [mat, lambda variables: mat(variables, do_compression=True), mat73])
def test_a_mat_file_of_any_version_gives_its_signals_by_their_paths(kind, save, opened):
    variables, name = SAVED[kind]
    assert_planted(opened(save(variables))[name])


def test_picoscopes_version_4_file_has_its_start_and_interval(opened):
    variables = {"Tstart": -1.0, "Tinterval": 0.01, "Length": 200, "A": X.astype("f4")}
    assert_planted(opened(mat(variables, format="4"))["A"], start=-1)


def test_cells_struct_arrays_and_units(opened):
    runs = np.array([(T, Y, "N"), (T, X, "mm")], dtype=[("t", "O"), ("x", "O"), ("unit", "O")])
    assert_planted(opened(mat({"run": runs}))["run(2).x"], "mm")
    assert_planted(opened(mat73({"t": T, "c": [Y, X], "c{2}_unit": "mm"}))["c{2}"], "mm")


def test_a_vector_with_no_time_beside_others_is_named_and_opens_with_a_rate(opened):
    saved = mat({"t": T[:150], "y": Y[:150], "x": X})
    assert "'x'" in " ".join(opened(saved).assumed)
    assert_planted(opened(saved, rate=100)["x"])


def test_an_hdf5_file_cannot_make_rigkit_read_another(opened, tmp_path):
    (tmp_path / "other").write_bytes(X.tobytes())
    stream = io.BytesIO(mat73({"t": T}))
    with h5py.File(stream, "r+") as file:
        item = file.create_dataset("x", (200,), "f8", external=[(str(tmp_path / "other"), 0, 1600)])
        item.attrs["MATLAB_class"] = np.bytes_("double")
    with pytest.raises(InputError, match="other files"):
        opened(stream.getvalue())


def test_numpy_files(opened):
    assert_planted(opened(npz(time_ms=1000 * T, x=X))["x"])
    assert_planted(opened(written(lambda stream: np.save(stream, np.column_stack([T, X]))))["data column 2"])
    assert_planted(opened(npz(run=np.rec.fromarrays([T, X], names="t,x")))["run.x"])


def test_a_pickle_is_never_loaded(opened, tmp_path):
    class Touches:
        def __reduce__(self):
            return open, (str(tmp_path / "touched"), "w")

    assert "extra" in " ".join(opened(npz(t=T, x=X, extra=np.array([Touches()]))).assumed)
    with pytest.raises(InputError, match="pickled"):
        opened(npz(extra=np.array([Touches()])))
    assert not (tmp_path / "touched").exists()
