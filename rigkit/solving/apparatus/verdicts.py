"""Readings beside theory, row by row, with any fitted inputs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from rigkit import units
from rigkit.errors import InputError
from rigkit.results import Caveat, Comparison, Result
from rigkit.results.tables import show
from rigkit.solving.apparatus import causes
from rigkit.solving.apparatus.figures import plots
from rigkit.solving.apparatus.fitting import MISFIT, Fit
from rigkit.solving.apparatus.guessing import first_guess
from rigkit.solving.apparatus.rows import Readings, Row, difference, left_out
from rigkit.solving.apparatus.scatter import scatter
from rigkit.solving.curves import words
from rigkit.solving.paths import Path, dotted, shape_at
from rigkit.solving.presenting import Later, assumed_defaults, title
from rigkit.solving.problem import Problem
from rigkit.solving.tolerances import carried
from rigkit.theory.catalogue import topic_of
from rigkit.uncertainty import Measured

# Readings by eye repeat to a few per cent. Scatter beyond this share of their size hides something else.
WIDE_SCATTER = 0.15
_MOST_ALIKE = 5


def judge(
    problem: Problem, readings: Readings, fitted: Sequence[Path], assumed: Sequence[str], source: str
) -> Result:
    warnings = readings.warnings
    values: Mapping[Path, Any] = first_guess(readings.rows, fitted) if fitted else {}
    rows = _workable(readings.rows, values, warnings)
    if fitted:
        values = {path: value.value for path, value in Fit(rows, values, unstated=False).values.items()}
    notes = [
        _add_scatter(rows, output, values, warnings)
        for output in _outputs(rows)
        if output in readings.unstated
    ]
    fit = Fit(rows, values, bool(readings.unstated)) if fitted else None
    if fit:
        # A ± that was widened because the rows disagree must not then make them agree.
        firm = {
            path: Measured(
                v.value, "", {source: u for source, u in v.parts.items() if source.label != MISFIT}
            )
            for path, v in fit.values.items()
        }
        rows = [replace(row, problem=row.problem.changed(firm)) for row in rows]
        warnings += fit.warnings
    theory = [
        {
            o: Measured(float(v)) if type(v) is int else v
            for o, v in carried(row.problem, row.measured).items()
        }
        for row in rows
    ]
    warnings += [
        Caveat(c.code, f"in row {row.number}, {c.message}")
        for row in rows
        for c in row.problem.solution().warnings
    ]
    results: dict[str, Any] = {
        dotted(p): problem.shown(v, shape_at(problem.inputs, p))
        for p, v in (fit.values if fit else {}).items()
    }
    if not fit:
        results |= _ratios(rows, theory)
    tabled = {row.number: _tabled(row, expected) for row, expected in zip(rows, theory, strict=True)}
    results["rows"] = [tabled.get(number, {"left_out": True}) for number in range(1, max(tabled) + 1)]
    comparisons = [] if fit and not fit.freedom else list(_comparisons(rows, theory))
    result = Result(
        f"{title(problem)}: readings against theory",
        results,
        comparisons,
        _briefly(warnings),
        Later(lambda: plots(rows, theory)),
        assumed=[*assumed, *notes, *_constants(problem, [*rows[0].inputs, *fitted])],
        advice=_advice(rows, comparisons),
        source=source,
    )
    _require_finite(result.to_dict())
    return result


def _outputs(rows: Sequence[Row]) -> list[Path]:
    return list(dict.fromkeys(output for row in rows for output in row.measured))


def _workable(rows: Sequence[Row], values: Mapping[Path, Any], warnings: list[Caveat]) -> list[Row]:
    """The rows that the solver has an answer to."""
    kept, reasons = [], {}
    for row in rows:
        try:
            found = row.problem.evaluate(values)
            for output in row.measured.keys() - found.keys():
                raise InputError(row.problem.changed(values).why_no(output))
            kept.append(row)
        except InputError as error:
            reasons[row.number] = str(error)
    if not kept:
        raise InputError(reasons[rows[0].number])
    warnings += [left_out(number, reason) for number, reason in reasons.items()]
    return kept


def _add_scatter(
    rows: Sequence[Row], output: Path, values: Mapping[Path, Any], warnings: list[Caveat]
) -> str:
    """Widen a column that came with no tolerance to its own scatter, and say what it now has."""
    rows = [row for row in rows if output in row.measured]
    problem, name = rows[0].problem, dotted(output)
    theory = [row.problem.evaluate(values)[output] for row in rows]
    gaps = [
        difference(problem, output, row.measured[output].value, t)
        for row, t in zip(rows, theory, strict=True)
    ]
    digit = rows[0].measured[output].u
    found = scatter(theory, gaps, digit)
    u, basis = (
        (found.u, "its scatter") if found and found.u > digit else (digit, "the least that its digits allow")
    )
    for row in rows:
        row.measured[output] = row.measured[output].widened(math.sqrt(u**2 - digit**2), "scatter")
    if found and found.stray is not None:
        message = (
            f"{name} in row {rows[found.stray].number} is far from the trend of the rest: was it misread?"
        )
        warnings.append(Caveat("stray_reading", message))
    if u > WIDE_SCATTER * max(abs(row.measured[output].value) for row in rows):
        message = (
            f"{name} is so uncertain that agreement with theory shows little: take more or finer readings."
        )
        warnings.append(Caveat("wide_scatter", message))
    size = problem.shown(u, shape_at(problem.outputs, output))
    size = Measured(float(f"{size.value:.2g}"), size.unit)
    return f"{name} is good to ± {show(size)}, which is {basis}; --tolerance {name}=... sets another."


def _ratios(rows: Sequence[Row], theory: Sequence[Mapping[Path, Any]]) -> dict[str, Measured]:
    """Measured over theory for a whole column, which shows a bias too small for any one row to prove."""
    ratios = {}
    for output in _outputs(rows):
        pairs = [
            (row.measured[output], t[output])
            for row, t in zip(rows, theory, strict=True)
            if output in row.measured
        ]
        size = math.hypot(*(t.value for _, t in pairs))
        if size and rows[0].problem.kind(shape_at(rows[0].problem.outputs, output)) != units.ANGLE:
            slope = sum(m.value / size * t.value / size for m, t in pairs)
            ratio = Measured(slope)
            for m, t in pairs:
                ratio = ratio.minus(t.times(slope).minus(m).times(t.value / size / size))
            ratios[f"{dotted(output)}_over_theory"] = Measured(slope, "", ratio.parts)
    return ratios


def _tabled(row: Row, theory: Mapping[Path, Any]) -> dict[str, Any]:
    problem = row.problem
    inputs = {dotted(p): problem.shown(v, shape_at(problem.inputs, p)) for p, v in row.inputs.items()}
    outputs = problem.results(
        row.measured or {p: v for p, v in theory.items() if v != () and p not in row.inputs}
    )
    return {**inputs, **{dotted(path): value for path, value in outputs.items()}}


def _comparisons(rows: Sequence[Row], theory: Sequence[Mapping[Path, Any]]) -> Iterator[Comparison]:
    problem = rows[0].problem
    reasons = [*causes.BY_TOPIC[topic_of(problem.solver)], causes.ALWAYS]
    for output in _outputs(rows):
        shape = shape_at(problem.outputs, output)
        for row, expected in zip(rows, theory, strict=True):
            if output in row.measured:
                measured, predicted = (
                    problem.shown(side[output], shape) for side in (row.measured, expected)
                )
                yield Comparison(
                    dotted(output), measured, predicted, f"{words(output)}, row {row.number}", reasons
                )


def _constants(problem: Problem, varied: Sequence[Path]) -> list[str]:
    given = {p: v for p, v in problem.values.items() if p not in varied and v not in ((), {})}
    texts = (f"{dotted(p)} = {show(problem.shown(v, shape_at(problem.inputs, p)))}" for p, v in given.items())
    stated = [f"As given, {', '.join(texts)}."] if given else []
    return [
        *stated,
        *assumed_defaults(problem, varied),
        "A constant or an input's column with no ± is exact.",
    ]


def _advice(rows: Sequence[Row], comparisons: Sequence[Comparison]) -> list[str]:
    if not _outputs(rows):
        return ["No column holds a measured output, so these are the results by theory alone."]
    judged = [comparison.agrees for comparison in comparisons if comparison.agrees is not None]
    return [f"{sum(judged)} of {len(judged)} readings agree with theory."] if judged else []


def _briefly(warnings: Sequence[Caveat]) -> list[Caveat]:
    """The first few of each kind."""
    kept = []
    for code in dict.fromkeys(caveat.code for caveat in warnings):
        alike = [caveat for caveat in warnings if caveat.code == code]
        more = len(alike) - _MOST_ALIKE
        kept += alike[:_MOST_ALIKE] + [Caveat(code, f"there are {more} more like these.")] * (more > 0)
    return kept


def _require_finite(node: Any) -> None:
    if isinstance(node, float) and not abs(node) < 1e300:
        raise OverflowError
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        _require_finite(child)
