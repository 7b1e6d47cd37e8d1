"""Named arrays, as MAT and npz files hold them, sorted into tables."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rigkit.errors import InputError
from rigkit.headings import is_unit, names_time, split_heading
from rigkit.recordings.columns import Column, DataTable
from rigkit.recordings.limits import check_channels, check_values
from rigkit.recordings.timing.choice import time_columns

# The variable in which rigkit's own exports list each channel's variable, name, unit and time variable.
CONTENTS = "rigkit_channels"
Variables = Mapping[str, NDArray[Any]]
_RATE = re.compile(
    r"(?i)f_?s|sr|srate|rate|f_?samp\w*|\w*sampl(?:e|ing)_?(?:rate|freq(?:uency)?)(?:_?hz)?|fs_hz"
)
_STEP = re.compile(
    r"(?i)dt|t_?s|t_?interval|interval|x_?inc|delta_?[tx]|sampl(?:e|ing)_?(?:interval|period|time)"
)
_START = re.compile(r"(?i)t_?start|x_?org|start")
_FREQUENCY = re.compile(r"(?i)f|freq\w*|omega")
_MINOR = 0.02  # A vector this much shorter than the longest holds settings or results, not samples.


def tables_from(variables: Variables) -> list[DataTable]:
    if CONTENTS in variables:
        return _as_exported(variables)
    numeric = {path: array for path, array in variables.items() if array.dtype.kind in "biuf" and array.size}
    check_values(sum(array.size for array in numeric.values()))
    timing = (path for path in numeric if any(name.fullmatch(_leaf(path)) for name in (_RATE, _STEP, _START)))
    scalars = {path: float(numeric[path].item()) for path in timing if numeric[path].size == 1}
    check_channels(len(scalars) // 3)
    by_length: dict[int, list[tuple[str, Column]]] = defaultdict(list)
    for count, (path, column) in enumerate(_columns(numeric), 1):
        check_channels(count)
        column.unit = column.unit or _unit(path, variables)
        by_length[len(column.values)].append((_scope(path), column))
    tables, left_out = [], []
    for length, members in by_length.items():
        for scope, columns in _by_scope(members, scalars):
            if length < _MINOR * max(by_length) or _is_spectrum(columns):
                left_out += [column.heading for column in columns]
            else:
                tables.append(_table(columns, scope, scalars))
    timed = [table for table in tables if time_columns(table.columns)]
    if timed:  # The rate that stands beside a time vector describes that vector, and no others.
        used = {table.step_source for table in timed} | {""}
        for table in tables:
            table.step = None if table not in timed and table.step_source in used else table.step
    if not tables:
        raise InputError(
            "it holds no vectors of samples. Save them as plain numeric arrays: tables, timetables and "
            "timeseries objects cannot be read outside MATLAB."
        )
    if left_out:
        listed = ", ".join(left_out[:15]) + ", ..." * (len(left_out) > 15)
        tables[0].assumed.append(f"These are spectra or settings, not time records: {listed}.")
    return tables


def _as_exported(variables: Variables) -> list[DataTable]:
    tables: dict[str, DataTable] = {}
    for variable, name, unit, clock in variables[CONTENTS].reshape(-1, 4).tolist():
        if clock not in tables:
            time = Column(clock, "s", variables[clock].astype(float).ravel())
            tables[clock] = DataTable([time], time=time)
        values = variables[variable].astype(float).reshape(len(tables[clock]))
        tables[clock].columns.append(Column(name, unit, values))
    check_channels(sum(len(table.columns) for table in tables.values()))
    return list(tables.values())


def _scope(path: str) -> str:
    return path.rpartition(".")[0]


def _leaf(path: str) -> str:
    return path.rpartition(".")[2]


def _columns(numeric: Variables) -> Iterator[tuple[str, Column]]:
    """Each vector, and each row or column of a matrix: whichever way round gives the longer signals."""
    for path, stored in numeric.items():
        array = stored.squeeze()
        if array.ndim == 1:
            yield path, Column(path, split_heading(_leaf(path))[1], array.astype(float))
        elif array.ndim == 2:
            kind, vectors = ("row", array) if array.shape[0] < array.shape[1] else ("column", array.T)
            for place, vector in enumerate(vectors, 1):
                yield path, Column(f"{path} {kind} {place}", "", vector.astype(float), named=names_time(path))


def _unit(path: str, variables: Variables) -> str:
    beside = path.removesuffix(_leaf(path))
    names = [f"{path}{ending}" for ending in ("_unit", "_units", "Unit", "Units")]
    names += [] if names_time(_leaf(path)) else [beside + name for name in ("unit", "units", "Unit", "Units")]
    texts = (variables[name] for name in names if name in variables)
    return next(
        (text.item() for text in texts if text.dtype.kind == "U" and text.size == 1 and is_unit(text.item())),
        "",
    )


def _by_scope(
    members: list[tuple[str, Column]], scalars: Mapping[str, float]
) -> list[tuple[str, list[Column]]]:
    """Vectors of one length share a time base, unless their structs each have their own."""
    owners = {
        scope for scope, column in members if names_time(_leaf(column.heading)) and time_columns([column])
    }
    if len(owners) != 1:
        owners |= {
            _scope(path) for path in scalars if _RATE.fullmatch(_leaf(path)) or _STEP.fullmatch(_leaf(path))
        }
    groups: dict[str, list[Column]] = defaultdict(list)
    for scope, column in members:
        while scope and scope not in owners:
            scope = _scope(scope)
        groups[min(owners) if len(owners) == 1 else scope].append(column)
    return list(groups.items())


def _is_spectrum(columns: list[Column]) -> bool:
    axes = (column for column in columns if _FREQUENCY.fullmatch(_leaf(column.heading)))
    return any((np.diff(axis.values) > 0).all() for axis in axes) and not time_columns(columns)


def _table(columns: list[Column], scope: str, scalars: Mapping[str, float]) -> DataTable:
    """The columns with the nearest sample rate: in their own struct, or else the only one in the file."""
    steps = {
        path: 1 / value if _RATE.fullmatch(_leaf(path)) else value
        for path, value in scalars.items()
        if value > 0 and (_RATE.fullmatch(_leaf(path)) or (_STEP.fullmatch(_leaf(path)) and value < 1))
    }
    near = [path for path in steps if _scope(path) == scope] or list(steps)
    table = DataTable(columns)
    if near and np.allclose([steps[path] for path in near], steps[near[0]], rtol=1e-6, atol=0):
        table.step, table.step_source = steps[near[0]], f"{near[0]} = {scalars[near[0]]:g}"
        starts = (v for path, v in scalars.items() if _scope(path) == scope and _START.fullmatch(_leaf(path)))
        table.start = next(starts, 0.0)
    return table
