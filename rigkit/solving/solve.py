"""`solve`: any solver, with its inputs as engineers type them."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from rigkit.errors import InputError
from rigkit.figures import Figure
from rigkit.results import Caveat, Result
from rigkit.solving import paths
from rigkit.solving.presenting import Later, assumed_defaults, title
from rigkit.solving.problem import Problem
from rigkit.solving.tolerances import carried, doubts
from rigkit.solving.typed import read_given
from rigkit.theory.catalogue import find_solver

Given: TypeAlias = Mapping[str, Any] | str | os.PathLike[str] | None


def solve(
    solver: str,
    given: Given = None,
    /,
    *,
    find: str | None = None,
    target: str | None = None,
    sweep: str | None = None,
    steps: int = 11,
    outputs: Sequence[str] = (),
    **inputs: Any,
) -> Result:
    """Work out one of the solvers that `rigkit solve` lists.

    Parameters
    ----------
    given, **inputs
        The inputs, as text with units and perhaps a tolerance, or as `Measured` results of earlier work.
        `given` is a mapping or a JSON or TOML file; keywords override it.
    find, target
        An input to solve for, as "NAME" or "NAME=FROM..TO", and "OUTPUT=VALUE" for it to meet.
    sweep, steps, outputs
        "NAME=FROM..TO", the number of rows, and the outputs to keep (all, if none is named).

    >>> print(solve("prony-brake", load="40 ± 0.2 kg", arm_length="80 cm", speed="150 RPM")["power"])
    4931 ± 25 W
    """
    outputs = [outputs] if isinstance(outputs, str) else outputs
    return answer(pose(solver, given, inputs), find, target, sweep, steps, outputs)


def pose(solver: str, given: Given, inputs: Mapping[str, Any]) -> Problem:
    problem = Problem(find_solver(solver))
    if isinstance(given, str | os.PathLike):
        return from_file(problem, read_given(Path(given)), Path(given)).updated(inputs)
    return problem.updated(given).updated(inputs)


def from_file(problem: Problem, held: Any, file: Path | None) -> Problem:
    """`problem` with the inputs that were read from `file`, whose name starts any error."""
    try:
        if not isinstance(held, Mapping):
            raise InputError("the inputs must be a table of names and values.")
        return problem.updated(held)
    except InputError as error:
        raise InputError(f"{file}: {error}" if file else str(error)) from None


def answer(
    problem: Problem,
    find: str | None,
    target: str | None,
    sweep: str | None,
    steps: int,
    outputs: Sequence[str],
) -> Result:
    if (find is None) != (target is None):
        raise InputError("--find and --target go together, as in --find load --target torque=50Nm.")
    if sweep is not None:
        from rigkit.solving.sweep import sweep_input

        if find is not None:
            raise InputError("--find and --sweep cannot be given together: keep one.")
        return sweep_input(problem, sweep, steps, outputs)
    if outputs:
        raise InputError("--output chooses the columns of a --sweep: give one, or leave it out.")
    if find is None or target is None:
        return _result(problem, {}, ())
    from rigkit.solving.unknown import find_input

    found = find_input(problem, find, target)
    value = problem.shown(found.problem.values[found.path], paths.shape_at(problem.inputs, found.path))
    first: dict[str, Any] = {paths.dotted(found.path): value}
    return _result(
        found.problem, first | ({"all_solutions": found.every} if found.every[1:] else {}), found.warnings
    )


def _result(problem: Problem, first: Mapping[str, Any], warnings: Sequence[Caveat]) -> Result:
    def figures() -> Sequence[Figure]:
        from rigkit.solving.pictures import pictures

        return pictures(problem)

    found = carried(problem)
    return Result(
        title(problem),
        {**first, **paths.listed(paths.tree(problem.results(found))), **first},
        warnings=[*warnings, *problem.solution().warnings, *doubts(problem, found)],
        figures=Later(figures),
        assumed=assumed_defaults(problem),
    )
