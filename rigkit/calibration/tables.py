"""Calibration points from a table: long, with a row a reading, or wide, with a column a known value."""

import itertools
import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rigkit import units
from rigkit.analysis.steady import MIN_SAMPLES, steady_value
from rigkit.arrays import Floats
from rigkit.calibration.kinds import ACCELEROMETER, SPRING, TACHO, SensorKind
from rigkit.calibration.points import COUNTS, Point, Trial, spike_warnings
from rigkit.calibration.scaling import is_count
from rigkit.errors import InputError, MeasurementError
from rigkit.headings import names_index, names_time
from rigkit.recordings.table import Column, read_table
from rigkit.results import Caveat

# A calibration has a dozen points or so. Many more mean that the wrong column is taken as known.
MAX_POINTS = 200
_NUMBER_FIRST = re.compile(r"\s*[-+−]?[.,]?\d")
_DOWN = re.compile(r"\b(?:down|unload|decreas|descend|falling|return)", re.IGNORECASE)
_UP = re.compile(r"\b(?:up|loading|increas|ascend|rising)", re.IGNORECASE)
_FACES = {"up": 1.0, "down": -1.0, "level": 0.0, "side": 0.0}

_Groups = list[tuple[float, Floats]]


def read_trial(
    path: Path,
    kind: SensorKind,
    known: str | None = None,
    channel: str | None = None,
    unit: str | None = None,
) -> Trial:
    """`known` and `channel` name the columns of a long table, and `unit` is that of the known values."""
    table = read_table(path)
    try:
        wide = None if known or channel else _wide(table.columns, kind, unit)
        if wide:
            (groups, columns), assumed = (
                wide,
                "Each column holds the readings at the value that heads it, taken in that order.",
            )
        else:
            given = table.column(known) if known else _known_column(table.columns, kind)
            columns = [table.column(channel)] if channel else _reading_columns(table.columns, given)
            groups = _long(given, columns, kind, unit)
            headings = ", ".join(repr(column.heading) for column in columns)
            assumed = f"The known values are in {given.heading!r}, and the readings in {headings}."
        reading_unit, factor = _reading_unit(columns, kind, wide=bool(wide))
        points, warnings = _points(groups, factor)
    except (InputError, MeasurementError) as error:
        raise type(error)(f"{path}: {error}") from None
    notes = [assumed] if wide else [*table.assumed, assumed]
    return Trial(points, reading_unit, str(path), assumed=notes, warnings=[*table.warnings, *warnings])


def _to_si(unit: str, kind: SensorKind) -> float:
    if kind == TACHO:
        return 1.0
    if kind == ACCELEROMETER and unit in ("", "g", "G"):  # Here a g is the pull of the Earth itself.
        return units.GRAVITY
    if not unit:
        raise InputError("the known loads have no unit. Give it, as in --unit g or --unit kg.")
    return units.factor(unit, kind.quantity)


def _known_value(text: str, kind: SensorKind, unit: str | None) -> float | None:
    """A heading or a cell such as "500", "0.5 kg" or, for an accelerometer, "up"."""
    if kind == ACCELEROMETER and text.strip().lower() in _FACES:
        return _FACES[text.strip().lower()] * units.GRAVITY
    if not (match := re.fullmatch(r"\s*([-+]?[\d.,]*\d\.?)\s*[(\[]?([^\d\s)\]]*|m/s\^?2)[)\]]?\s*", text)):
        return None
    return units.parse(match[1], units.NUMBER, "a heading").value * _to_si(unit or match[2], kind)


def _wide(
    columns: Sequence[Column], kind: SensorKind, unit: str | None
) -> tuple[_Groups, list[Column]] | None:
    filled = [column for column in columns if np.isfinite(column.values).any()]
    if len(filled) > 2 and not any(column.named for column in filled):
        # The headings were taken for a row of numbers. If so they are, each column is level beneath them.
        rest = [column.values[1:][np.isfinite(column.values[1:])] for column in filled]
        if all(map(len, rest)) and all(math.isfinite(column.values[0]) for column in filled):
            spread = max(float(np.ptp(np.quantile(values, [0.25, 0.75]))) for values in rest)
            if spread < 0.05 * np.ptp([np.median(values) for values in rest]) and _is_heading(filled, spread):
                factor = _to_si(unit or "", kind)
                return [
                    (c.values[0] * factor, values) for c, values in zip(filled, rest, strict=True)
                ], filled
        return None
    filled = [c for c in filled if not (names_time(c.heading) or names_index(c.heading))]
    if len(filled) < 2 or not all(
        _NUMBER_FIRST.match(c.heading) or c.heading.lower() in _FACES for c in filled
    ):
        return None
    loads = [_known_value(column.heading, kind, unit) for column in filled]
    groups = [(load, column.values) for load, column in zip(loads, filled, strict=True) if load is not None]
    return (groups, filled) if len(groups) == len(filled) else None


def _is_heading(columns: Sequence[Column], spread: float) -> bool:
    """Whether the first row is unlike those beneath it in most columns."""
    apart = [abs(c.values[0] - np.nanmedian(c.values[1:])) > 10 * spread for c in columns]
    return sum(apart) >= len(columns) - 1


def _known_column(columns: Sequence[Column], kind: SensorKind) -> Column:
    named = [column for column in columns if re.search(kind.headings, column.name, re.IGNORECASE)]
    # "Load cell" is the reading, where "load" is what hangs on it.
    named = [c for c in named if not re.search(r"cell|loading|read|raw|count|meas", c.heading, re.IGNORECASE)]
    if len(named) == 1:
        return named[0]
    if len(columns) == 2 and not named:
        return columns[0]
    headings = ", ".join(repr(column.heading) for column in columns[:12])
    raise InputError(f"say which column holds the known {kind.applied} with --known. There are: {headings}.")


def _reading_columns(columns: Sequence[Column], known: Column) -> list[Column]:
    """The one other column of numbers; or several, if they are repeats or the way up and the way down."""
    others = [
        column
        for column in columns
        if column is not known and np.isfinite(column.values).any() and not column.clock
        if not (names_time(column.heading) or names_index(column.heading))
    ]
    if not others:
        raise InputError(f"there is no column of readings beside {known.heading!r}.")
    repeats = len({re.sub(r"\d+", "", column.heading) for column in others}) == 1 and others[0].named
    if len(others) == 1 or repeats or all(_DOWN.search(c.heading) or _UP.search(c.heading) for c in others):
        return others
    headings = ", ".join(repr(column.heading) for column in others[:12])
    raise InputError(f"say which column holds the readings with --channel. There are: {headings}.")


def _long(known: Column, columns: Sequence[Column], kind: SensorKind, unit: str | None) -> _Groups:
    """Rows that follow one another at one value are one point. A column for the way down is read upwards."""
    if kind == ACCELEROMETER and not np.isfinite(known.values).any():
        loads = np.array([_FACES.get(cell.strip().lower(), np.nan) for cell in known.cells]) * units.GRAVITY
    else:
        loads = known.values * _to_si(unit or known.unit, kind)
    groups = []
    for column in columns:
        rows = [
            row for row in zip(loads.tolist(), column.values.tolist(), strict=True) if math.isfinite(sum(row))
        ]
        if len(columns) > 1 and _DOWN.search(column.heading):
            rows.sort(key=lambda row: -row[0])
        for load, group in itertools.groupby(rows, key=lambda row: row[0]):
            readings = np.array([reading for _, reading in group])
            groups += [(load, part) for part in np.split(readings, len(readings) if kind == TACHO else 1)]
            if len(groups) > MAX_POINTS:
                raise InputError(
                    f"{known.heading!r} changes over {MAX_POINTS} times. Name the right column with --known."
                )
    return groups


def _reading_unit(columns: Sequence[Column], kind: SensorKind, *, wide: bool) -> tuple[str, float]:
    """The unit that the points have, and what brings the readings to it."""
    # A heading such as "500 (g)" gives the unit of the load, not of what stands beneath it.
    stated = {c.unit for c in columns if not (wide and c.unit in c.heading)} - {""}
    if len(stated) > 1:
        raise InputError(f"the readings are in several units: {', '.join(sorted(stated))}. Use one.")
    unit = stated.pop() if stated else ""
    if kind == SPRING:
        if not unit:
            raise InputError('the positions have no unit. Head their column as in "position (mm)".')
        return units.LENGTH.unit, units.factor(unit, units.LENGTH)
    return COUNTS if is_count(unit) or kind == TACHO else unit, 1.0


def _points(groups: _Groups, factor: float) -> tuple[list[Point], list[Caveat]]:
    if len(groups) > MAX_POINTS:
        raise InputError(f"there are over {MAX_POINTS} known values. Is it the right table?")
    groups = [(load, values[np.isfinite(values)]) for load, values in groups]
    if not groups or max(abs(x) for load, values in groups for x in (load, *values[:1], *values[-1:])) > 1e30:
        raise InputError("it holds no usable readings.")
    step = _last_digit(np.concatenate([values for _, values in groups]))
    # A coarse readout may well be constant, but not at one load only while it flickers widely at the rest.
    lively = np.median([np.std(values) for _, values in groups]) > 3 * step
    points, warnings, rejected = [], [], 0
    for number, (load, values) in enumerate(groups, 1):
        mean, u = float(values.mean()), max(float(values.std()), step / math.sqrt(12))
        if len(values) >= MIN_SAMPLES:
            rows, constant = np.arange(len(values), dtype=float), not lively or len(values) < 10
            found = steady_value(
                rows, values, resolution=step, allow_constant=constant, name=f"point {number}"
            )
            mean, u = found.value.value, found.value.u
            warnings += [caveat for caveat in found.warnings if caveat.code == "clipped"]
            rejected += found.rejected
        points.append(Point(float(load), mean * factor, u * factor))
    return points, [*warnings, *spike_warnings(rejected)]


def _last_digit(values: Floats) -> float:
    """The step that the readings were rounded to when they were written down."""
    for places in range(7):
        if np.allclose(values, np.round(values, places), rtol=0, atol=1e-9):
            return 10.0**-places
    return 0.0
