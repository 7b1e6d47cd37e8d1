"""MATLAB files, through scipy up to version 7. Nested structs and cells give dotted paths."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rigkit.errors import InputError
from rigkit.recordings.columns import DataTable
from rigkit.recordings.formats.matlab_checks import checked
from rigkit.recordings.formats.variables import CONTENTS, tables_from
from rigkit.recordings.sources import damaged


def read(data: bytes) -> list[DataTable]:
    from scipy.io import loadmat

    if data.startswith(b"\x89HDF"):
        raise InputError("rigkit reads HDF5 only as MATLAB saves it. Export the samples as MAT, npz or CSV.")
    if data.startswith(b"MATLAB 7.3") or data[512:516] == b"\x89HDF":
        from rigkit.recordings.formats.matlab_hdf5 import variables_in

        with damaged("MAT file"):
            return tables_from(variables_in(data))
    with damaged("MAT file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        stored = loadmat(io.BytesIO(data if 0 in data[:4] else checked(data)))  # type: ignore[arg-type]
        variables: dict[str, NDArray[Any]] = {}
        for name, value in stored.items():
            if name == CONTENTS:
                variables[name] = np.array(["".join(cell) for cell in value.ravel()])
            elif not name.startswith("__"):
                variables.update(_flattened(name, value))
        return tables_from(variables)


def _flattened(path: str, value: Any) -> Iterator[tuple[str, NDArray[Any]]]:
    if not isinstance(value, np.ndarray):
        return
    if value.dtype.names:
        for place, element in enumerate(value.ravel(order="F"), 1):
            for name in value.dtype.names:
                yield from _flattened(
                    f"{path}({place}).{name}" if value.size > 1 else f"{path}.{name}", element[name]
                )
    elif value.dtype.hasobject:
        for place, element in enumerate(value.ravel(order="F"), 1):
            yield from _flattened(f"{path}{{{place}}}", element)
    else:
        yield path, value
