"""`compare`: a table of readings from any apparatus, beside a solver."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path as File
from typing import Any

import numpy as np

from rigkit.errors import InputError, suggest
from rigkit.recordings.columns import DataTable
from rigkit.recordings.table import read_table
from rigkit.results import Result
from rigkit.solving.apparatus.matching import Matching, candidates, match
from rigkit.solving.apparatus.rows import Readings, read_rows
from rigkit.solving.apparatus.verdicts import judge
from rigkit.solving.paths import Path, dotted, number_at
from rigkit.solving.problem import Problem
from rigkit.solving.solve import Given, pose
from rigkit.theory.signature import Record, Series, Shape, Whole


def compare(
    solver: str,
    readings: str | os.PathLike[str],
    constants: Given = None,
    /,
    *,
    fit: str | Sequence[str] = (),
    columns: Mapping[str, str | int] | None = None,
    tolerances: Mapping[str, str] | None = None,
    **inputs: Any,
) -> Result:
    """Set each row of a CSV or Excel table beside theory.

    Parameters
    ----------
    constants, **inputs
        The solver's inputs that are the same in every row, as for `solve`.
    fit
        Inputs to estimate from the readings. A value given for one is only a first guess.
    columns
        The heading, or position from 1, for any input or output that is not matched by itself.
    tolerances
        The standard uncertainty of a column's readings, such as {"speed": "5 rpm", "load": "1 %"}.
    """
    names = [fit] if isinstance(fit, str) else fit
    return compare_posed(pose(solver, constants, inputs), readings, names, columns or {}, tolerances or {})


def compare_posed(
    problem: Problem,
    readings: str | os.PathLike[str],
    fit: Sequence[str],
    columns: Mapping[str, str | int],
    tolerances: Mapping[str, str],
) -> Result:
    fitted = list(dict.fromkeys(_fitted(problem, name) for name in fit))
    table = read_table(readings)
    try:
        found = match(problem, table, columns, fitted)
        rows = _rows(problem, found, tolerances, fitted)
        rows.warnings[:0] = [*table.warnings, *found.warnings]
        with np.errstate(all="ignore"):
            return judge(problem, rows, fitted, _assumed(problem, table, found, rows), File(readings).name)
    except InputError as error:
        raise InputError(f"{readings}: {error}") from None
    except (ArithmeticError, ValueError) as error:
        raise InputError(
            f"{readings}: the numbers are too large or too small to work with: check their units."
        ) from error


def _fitted(problem: Problem, name: str) -> Path:
    if name in problem.outputs.fields and name not in problem.inputs.fields:
        lists = [key for key, described in problem.inputs.fields.items() if _has_field(described.shape, name)]
        hint = f" Did you mean {lists[0]}.1.{name}?" if lists else ""
        raise InputError(f"--fit takes an input, and {name} is an output of {problem.name}.{hint}")
    path, shape = number_at(problem.inputs, name)
    if isinstance(shape, Whole):
        raise InputError(f"{dotted(path)} is a whole number: count it, and give it as a constant.")
    return path


def _has_field(shape: Shape, name: str) -> bool:
    return isinstance(shape, Series) and isinstance(shape.item, Record) and name in shape.item.fields


def _rows(
    problem: Problem, found: Matching, tolerances: Mapping[str, str], fitted: Sequence[Path]
) -> Readings:
    slots = {slot.name: slot for slot in (*found.columns, *(found.rate or ())[:1])}
    if not slots:
        raise InputError(
            f"no column matches an input or output of {problem.name}. Head each with its name and unit, "
            "as in 'Speed (rpm)', or say --column NAME=POSITION."
        )
    for name in tolerances.keys() - slots.keys():
        raise InputError(f"--tolerance {name}: no column stands for that. {suggest(name, slots)}")
    rows = read_rows(problem, found, {slots[name]: str(text) for name, text in tolerances.items()}, fitted)
    if not rows.rows:
        raise InputError("no row is complete: each needs every input, and something measured.")
    if not any(row.measured for row in rows.rows):
        for heading in found.spare:
            if heading.unit and (names := [slot.name for slot in candidates(found, heading)]):
                raise heading.unclear(names)
        if fitted:
            raise InputError(f"no column holds an output of {problem.name}, so there is nothing to fit to.")
    return rows


def _assumed(problem: Problem, table: DataTable, found: Matching, readings: Readings) -> list[str]:
    inputs = readings.rows[0].inputs
    parts = [
        f"{heading} is {slot.name}{'' if slot.path in inputs else ', measured'}"
        + (" (in place of the constant)" if slot.path in inputs and slot.path in problem.values else "")
        for slot, heading in found.columns.items()
    ]
    if found.rate:
        slot, time, angle = found.rate
        parts.append(f"{angle or 'one turn'} over {time} is {slot.name}")
    parts += [f"{time} is divided by the number of cycles timed" for time in found.cycles]
    return [*table.assumed, f"Of the columns, {'; '.join(parts)}."]
