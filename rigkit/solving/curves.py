"""Outputs against one input, as lines to draw."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rigkit.figures import Plot, Series
from rigkit.results.tables import label, unit_text
from rigkit.solving.paths import Path, shape_at
from rigkit.solving.problem import Problem
from rigkit.theory.signature import Shape

POINTS = 361
# Units that keep the numbers on an axis short: (the largest value is under, or over; factor; unit).
_SMALLER = {
    "m": (1.0, 1e3, "mm"),
    "kg": (0.5, 1e3, "g"),
    "m/s": (0.1, 1e3, "mm/s"),
    "kg*m": (0.01, 1e6, "g*mm"),
    "kg*m^2": (0.01, 1e6, "kg*mm^2"),
}
_LARGER = {"Pa": (1e5, 1e-6, "MPa"), "W": (1e4, 1e-3, "kW"), "N": (1e4, 1e-3, "kN")}


@dataclass(frozen=True)
class Axis:
    """Turns values in SI into the unit of one axis."""

    scale: float
    unit: str

    @classmethod
    def to_suit(cls, problem: Problem, shape: Shape, values: Sequence[float]) -> "Axis":
        one = problem.shown(1.0, shape)
        return cls.in_unit(one.unit, values, one.value)

    @classmethod
    def in_unit(cls, unit: str, values: Sequence[float], scale: float = 1.0) -> "Axis":
        largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
        if unit in _SMALLER and 0 < largest < _SMALLER[unit][0]:
            return cls(*_SMALLER[unit][1:])
        return cls(*_LARGER[unit][1:]) if unit in _LARGER and largest > _LARGER[unit][0] else cls(scale, unit)

    def __call__(self, values: Sequence[float]) -> list[float]:
        return [value * self.scale for value in values]

    def label(self, name: str) -> str:
        return f"{name} ({unit_text(self.unit)})" if self.unit else name


def words(path: Path) -> str:
    return label("_".join(map(str, path)))


def varies(values: Sequence[float]) -> bool:
    return max(values) - min(values) > 1e-9 * max(map(abs, values))


def column(rows: Sequence[Mapping[Path, Any]], output: Path) -> list[float]:
    """One output of each row, with a NaN where it does not exist."""
    return [float(row.get(output, math.nan)) for row in rows]


def unwrapped(x: Sequence[float], degrees: Sequence[float]) -> tuple[list[float], list[float]]:
    """A line of angles, broken where it passes from 360° to 0."""
    xs, ys = list(x[:1]), list(degrees[:1])
    for at, angle in zip(x[1:], degrees[1:], strict=True):
        jump = abs(angle - ys[-1]) > 270
        xs += [at] * (1 + jump)
        ys += [math.nan] * jump + [angle]
    return xs, ys


def against(
    problem: Problem,
    path: Path,
    values: Sequence[float],
    rows: Sequence[Mapping[Path, Any]],
    outputs: Sequence[Path],
    title: str = "",
    *,
    here: bool = False,
) -> Plot:
    """`outputs`, which share a unit, at `values` of one input. With `here`, the given case is marked."""
    columns = {output: column(rows, output) for output in outputs if any(output in row for row in rows)}
    across = Axis.to_suit(problem, shape_at(problem.inputs, path), values)
    up = Axis.to_suit(
        problem, shape_at(problem.outputs, outputs[0]), [y for c in columns.values() for y in c]
    )
    series: list[Series] = []
    for output, ys in columns.items():
        line = unwrapped(across(values), up(ys)) if up.unit == "deg" else (across(values), up(ys))
        style: Any = "points" if isinstance(values[0], int) else "dashed" if len(series) % 2 else "line"
        series.append(Series(words(output) if len(columns) > 1 else "", *line, style))
    found = problem.evaluate() if here else {}
    if path in problem.numbers and outputs[0] in found:
        x = problem.numbers[path]
        x = x % math.tau if across.unit == "deg" and not min(values) <= x <= max(values) else x
        series.append(Series("As given", across([x]), up([found[outputs[0]]]), "points", colour=6))
    name = (
        words(outputs[0]) if len(columns) == 1 else problem.kind(shape_at(problem.outputs, outputs[0])).name
    )
    return Plot(title, across.label(words(path)), up.label(name[:1].upper() + name[1:]), series)
