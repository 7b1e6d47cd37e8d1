"""Measured against theory, as plots."""

from collections.abc import Mapping, Sequence
from typing import Any

from rigkit.figures import Figure, Plot, Series
from rigkit.solving import curves
from rigkit.solving.apparatus.rows import Row, difference
from rigkit.solving.curves import Axis, words
from rigkit.solving.paths import Path, shape_at
from rigkit.theory.numerics import spaced
from rigkit.uncertainty import Measured


def plots(rows: Sequence[Row], theory: Sequence[Mapping[Path, Any]]) -> list[Figure]:
    """For each measured output, it and its difference from theory. Error bars are 2u, as En judges by."""
    numbers = {path: [row.problem.numbers[path] for row in rows] for path in rows[0].inputs}
    varied = [path for path, values in numbers.items() if len(set(values)) > 1]
    across = varied[0] if len(varied) == 1 and not isinstance(numbers[varied[0]][0], str) else None
    found: list[Figure] = []
    for output in dict.fromkeys(output for row in rows for output in row.measured):
        pairs = [(row, t[output]) for row, t in zip(rows, theory, strict=True) if output in row.measured]
        found += _pair(output, [row for row, _ in pairs], [value for _, value in pairs], across)
    if across and not found:
        shown = [o for o, value in theory[0].items() if isinstance(value, Measured)][:2]
        order = sorted(range(len(rows)), key=numbers[across].__getitem__)
        values, lines = [numbers[across][n] for n in order], [rows[n].problem.evaluate() for n in order]
        found += [curves.against(rows[0].problem, across, values, lines, [output]) for output in shown]
    return found


def _pair(output: Path, rows: Sequence[Row], theory: Sequence[Measured], across: Path | None) -> list[Plot]:
    problem, name = rows[0].problem, words(output)
    measured, expected = [row.measured[output] for row in rows], [value.value for value in theory]
    up = Axis.to_suit(problem, shape_at(problem.outputs, output), [m.value for m in measured] + expected)
    if across:
        x = [row.problem.numbers[across] for row in rows]
        along = Axis.to_suit(problem, shape_at(problem.inputs, across), x)
        smooth = sorted(x) if isinstance(x[0], int) else spaced(min(x), max(x), curves.POINTS)
        line, x_label = (
            curves.column([problem.attempt({across: at}) for at in smooth], output),
            along.label(words(across)),
        )
    else:  # Several inputs change from row to row, so only the theory puts the rows in order.
        x, along, x_label = expected, up, up.label(f"{name} by theory")
        smooth = line = [min(x), max(x)]
    points = Series(
        "Measured ± 2u", along(x), up([m.value for m in measured]), "points", 1, up([m.u for m in measured])
    )
    gaps = [difference(problem, output, m.value, t) for m, t in zip(measured, expected, strict=True)]
    spreads = [m.minus(t).u for m, t in zip(measured, theory, strict=True)]
    zero = Series("", along([min(x), max(x)]), [0.0, 0.0], "dashed", 0)
    return [
        Plot(
            f"{name}, measured and by theory",
            x_label,
            up.label(name),
            [Series("Theory", along(smooth), up(line), colour=0), points],
        ),
        Plot(
            "A row agrees if its bar crosses zero",
            x_label,
            up.label("Measured − theory"),
            [zero, Series("", along(x), up(gaps), "points", 1, up(spreads))],
        ),
    ]
