"""The rows of a table, each as a problem for the solver and the outputs that were measured."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from rigkit import units
from rigkit.errors import InputError
from rigkit.recordings.tabular.numbers import is_missing
from rigkit.results import Caveat
from rigkit.solving.apparatus.headings import Heading
from rigkit.solving.apparatus.matching import Matching, Slot
from rigkit.solving.paths import Path, kind_of, shape_at
from rigkit.solving.problem import Problem
from rigkit.theory.signature import Quantity, Whole, Word
from rigkit.uncertainty import Measured

MAX_READINGS = 500
# A gyroscope's weights are chosen, not read, so "0.5 kg" is far better than its last digit. What limits
# the comparison is timing the precession, which is good to about this share.
STOPWATCH = 0.01
# Tried for an input that is yet to be fitted, only to learn which columns the solver takes together.
_STAND_INS = (0.1, 1.0, 0.01, 100.0, 1e4)


@dataclass
class Row:
    """`number` counts from 1. All values are in SI."""

    number: int
    problem: Problem
    inputs: dict[Path, Any]
    measured: dict[Path, Measured]


@dataclass
class Readings:
    """`unstated` are the measured outputs that came with no tolerance."""

    rows: list[Row] = field(default_factory=list)
    unstated: set[Path] = field(default_factory=set)
    warnings: list[Caveat] = field(default_factory=list)


def read_rows(
    problem: Problem, found: Matching, tolerances: Mapping[Slot, str], fitted: Collection[Path]
) -> Readings:
    cells = {
        slot: _each(_cells(problem, h, slot.shape, slot.name, tolerances.get(slot, "")), found.cycles.get(h))
        for slot, h in found.columns.items()
    }
    if found.rate:
        rate, time, angle = found.rate
        cells[rate] = _rates(problem, rate, time, angle, found.cycles.get(time), tolerances.get(rate, ""))
    inputs = _inputs(problem, cells, fitted)
    readings = Readings()
    for slot in [slot for slot in cells if slot not in inputs]:
        cells[slot] = [Measured(float(cell)) if isinstance(cell, int) else cell for cell in cells[slot]]
        if not any(cell and cell.u for cell in cells[slot]):
            readings.unstated.add(slot.path)
            u = _half_digit(problem, found.columns[slot], slot) if isinstance(slot.shape, Quantity) else 0.0
            u /= min((n for n in found.cycles.get(found.columns[slot], ()) if n > 0), default=1.0)
            if slot.name == "balancing_mass":
                u = min(u, STOPWATCH * max((abs(cell.value) for cell in cells[slot] if cell), default=0.0))
            cells[slot] = [cell and cell.widened(u, "reading") for cell in cells[slot]]
    for index, row in enumerate(zip(*cells.values(), strict=True)):
        values = dict(zip(cells, row, strict=True))
        given = {slot.path: values[slot] for slot in inputs}
        measured = {s.path: value for s, value in values.items() if s not in inputs and value is not None}
        if None in given.values() or (len(inputs) < len(cells) and not measured):
            if any(value is not None for value in row):
                readings.warnings.append(left_out(index + 1, "it has an empty cell."))
        else:
            readings.rows.append(Row(index + 1, problem.changed(given), given, measured))
    return readings


def difference(problem: Problem, output: Path, measured: float, theory: float) -> float:
    """Measured less theory; for an angle, the short way round."""
    angle = kind_of(shape_at(problem.outputs, output)) == units.ANGLE
    return math.remainder(measured - theory, math.tau) if angle else measured - theory


def left_out(number: int, reason: str) -> Caveat:
    return Caveat("left_out", f"row {number} was left out: {reason}")


def _cells(problem: Problem, heading: Heading, shape: Any, name: str, tolerance: str) -> list[Any]:
    """A column's values, with None for an empty cell."""
    column, tolerance = heading.column, tolerance or heading.tolerance
    if len(column.values) > MAX_READINGS:
        raise InputError(f"it has over {MAX_READINGS} rows. For a logger's recording, use `rigkit analyse`.")
    if isinstance(shape, Quantity):
        shape = Quantity(heading.kind_for(problem.kind(shape)) or shape.kind)
    values: list[Any] = []
    for index, number in enumerate(column.values.tolist()):
        text = column.cells[index].strip() if column.cells else ""
        try:
            if not math.isnan(number):
                text = repr(number)
            if is_missing(text):
                values.append(None)
            elif isinstance(shape, Word | Whole):
                values.append(problem.read(text, shape, name))
            else:
                values.append(problem.read(_completed(text, heading.unit, tolerance), shape, name))
        except InputError as error:
            raise InputError(f"column {heading}, row {index + 1}: {error}") from None
    return values


def _each(times: list[Any], cycles: Sequence[float] | None) -> list[Any]:
    """The time of one cycle, where several were timed together."""
    if cycles is None:
        return times
    return [
        time.times(1 / n, time.unit) if time and n > 0 else None
        for time, n in zip(times, cycles, strict=True)
    ]


def _completed(cell: str, unit: str, tolerance: str) -> str:
    """A cell, with the unit and tolerance of its column where it has none of its own."""
    number, own_unit, own_tolerance, tolerance_unit = units.split(cell)
    tolerance = f"{own_tolerance!r} {tolerance_unit}" if own_tolerance else tolerance.lstrip("±+-/ ")
    return f"{number!r} {own_unit or unit}" + (f" ± {tolerance}" if tolerance else "")


def _rates(
    problem: Problem,
    slot: Slot,
    time: Heading,
    angle: Heading | None,
    turns: Sequence[float] | None,
    tolerance: str,
) -> list[Any]:
    times = _each(_cells(problem, time, Quantity(units.TIME), "time", ""), turns)
    angles = (
        _cells(problem, angle, Quantity(units.ANGLE), "angle", "")
        if angle
        else [Measured(math.tau)] * len(times)
    )
    rates: list[Any] = []
    for number, (taken, turned) in enumerate(zip(times, angles, strict=True), 1):
        if taken and not 1e-9 < taken.value < 1e9:
            raise InputError(
                f"column {time}, row {number}: a time must be above zero, and of a sensible size."
            )
        # To first order, 1/t is (2 − t/t₀)/t₀.
        rate = (
            taken
            and turned
            and turned.times(Measured(2.0).minus(taken.times(1 / taken.value))).times(1 / taken.value)
        )
        if rate and tolerance:
            rate = problem.read(_completed(repr(rate.value), "rad/s", tolerance), slot.shape, slot.name)
        rates.append(rate)
    return rates


def _inputs(problem: Problem, cells: Mapping[Slot, Sequence[Any]], fitted: Collection[Path]) -> list[Slot]:
    """The columns that are inputs. Of those that could be either, as many as the solver takes together."""
    sure = [slot for slot in cells if not slot.is_output]
    either = [slot for slot in cells if slot.is_input and slot.is_output and slot.path not in problem.values]
    for count in range(len(either), -1, -1) if either else ():
        for inputs in ([*sure, *some] for some in combinations(either, count)):
            for row in list(zip(*(cells[slot] for slot in inputs), strict=True))[:12] or [()]:
                case = problem.changed({slot.path: cell for slot, cell in zip(inputs, row, strict=True)})
                guesses = ({p: size for p in fitted if p not in problem.values} for size in _STAND_INS)
                if None not in row and any(case.attempt(guess) for guess in guesses):
                    return inputs
    return sure + either[:1]


def _half_digit(problem: Problem, heading: Heading, slot: Slot) -> float:
    """Half the finest digit in a column, in SI. A spreadsheet drops the zero of 2.50."""
    cells = heading.column.cells or [repr(value) for value in heading.column.values.tolist()]
    digits = (
        re.match(r"[-+−]?[\d ]*(?:[.,](\d*))?(?:[eE]([-+]?\d{1,2})\b)?", cell.strip()) for cell in cells
    )
    places = max((len(m[1] or "") - int(m[2] or 0) for m in digits if m and m[0]), default=0)
    kind = problem.kind(slot.shape)
    read_as = heading.kind_for(kind)
    return 0.5 * 10.0 ** -min(places, 30) * units.factor(heading.unit, read_as) if read_as else 0.0
