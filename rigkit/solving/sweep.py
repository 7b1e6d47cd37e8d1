"""One input stepped through a range."""

from collections.abc import Mapping, Sequence
from typing import Any

from rigkit import units
from rigkit.errors import InputError
from rigkit.figures import Figure
from rigkit.results import Caveat, Result
from rigkit.results.tables import label, show
from rigkit.solving import curves
from rigkit.solving.paths import Path, dotted, resolve, shape_at
from rigkit.solving.presenting import Later, assumed_defaults, title
from rigkit.solving.problem import Problem
from rigkit.solving.ranges import named_range
from rigkit.solving.tolerances import carried
from rigkit.theory.numerics import spaced
from rigkit.theory.signature import Quantity, Whole

MAX_STEPS = 1001
MAX_CELLS = 200_000
# With no outputs named, a page holds this many plots, each with this many lines.
_PANELS = 4
_LINES = 5


def sweep_input(problem: Problem, sweep: str, steps: int, outputs: Sequence[str]) -> Result:
    """The results hold `sweep`, a row for each step at which the solver has an answer."""
    path, shape, low, high = named_range(problem, sweep)
    if not 2 <= steps <= MAX_STEPS:
        raise InputError(f"--steps must be from 2 to {MAX_STEPS}.")
    wanted = [resolve(problem.outputs, name, "output")[0] for name in outputs]

    def stepped(count: int) -> list[Any]:
        values = spaced(low, high, count)
        return list(dict.fromkeys(map(round, values))) if isinstance(shape, Whole) else values

    def kept(found: Mapping[Path, Any]) -> dict[Path, Any]:
        chosen = [p for start in wanted for p in found if p[: len(start)] == start] if wanted else found
        return {p: found[p] for p in chosen if p != path and found[p] != ()}

    rows: list[dict[str, Any]] = []
    notes: dict[str, list[tuple[str, str]]] = {}
    for value in stepped(steps):
        case, x = problem.changed({path: value}), problem.shown(value, shape)
        try:
            caveats, found = case.solution().warnings, case.results(kept(carried(case)))
        except InputError as error:
            caveats = (Caveat("left_out", str(error)),)
        else:
            rows.append({dotted(path): x} | {dotted(p): v for p, v in found.items()})
            if len(found) * steps > MAX_CELLS:
                raise InputError("this sweep is too large: take fewer --steps, or choose an --output.")
        for caveat in caveats:
            notes.setdefault(caveat.code, []).append((show(x), caveat.message))
    if not rows:
        raise InputError(notes["left_out"][0][1])
    for start in wanted:
        if start != path and not any(
            f"{key}.".startswith(f"{dotted(start)}.") for row in rows for key in row
        ):
            raise InputError(problem.changed({path: high}).why_no(start))

    def figures() -> list[Figure]:
        values = stepped(curves.POINTS)
        lines = [kept(problem.attempt({path: value})) for value in values]
        panels = _panels(problem, lines, chosen=bool(wanted))
        return [
            curves.against(problem, path, values, lines, group, "" if n else title(problem))
            for n, group in enumerate(panels)
        ]

    return Result(
        f"{title(problem)}, against {label(dotted(path)).lower()}",
        {"sweep": rows},
        warnings=[_summary(code, dotted(path), cases) for code, cases in notes.items()],
        figures=Later(figures),
        assumed=assumed_defaults(problem, [path]),
    )


def _summary(code: str, name: str, cases: Sequence[tuple[str, str]]) -> Caveat:
    (first, message), last = cases[0], cases[-1][0]
    where = f"at {name} = {first}" + (
        f" and {len(cases) - 1} more steps up to {last}" if len(cases) > 1 else ""
    )
    return Caveat(code, f"{'no row ' if code == 'left_out' else ''}{where}: {message}")


def _panels(problem: Problem, lines: Sequence[Mapping[Path, Any]], *, chosen: bool) -> list[list[Path]]:
    """The outputs worth drawing, grouped by their kind. Pure numbers have no scale in common."""
    groups: dict[object, list[Path]] = {}
    for output in dict.fromkeys(output for line in lines for output in line):
        shape = shape_at(problem.outputs, output)
        if isinstance(shape, Quantity | Whole) and (
            chosen or curves.varies([x[output] for x in lines if output in x])
        ):
            kind = problem.kind(shape)
            groups.setdefault(output if kind == units.NUMBER else problem.shown(1.0, shape).unit, []).append(
                output
            )
    if not groups:
        raise InputError("no number changes in this sweep, so there is nothing to plot.")
    return [group[: 4 * _LINES if chosen else _LINES] for group in groups.values()][
        : 3 * _PANELS if chosen else _PANELS
    ]
