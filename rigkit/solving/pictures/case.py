"""What every picture starts from."""

from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from rigkit.figures import Plot
from rigkit.solving import curves
from rigkit.solving.paths import Path
from rigkit.solving.problem import Problem


def worked(problem: Problem) -> tuple[Any, Any]:
    """The inputs, with their defaults, and the solution: both in SI."""
    defaults = {name: field.default for name, field in problem.inputs.fields.items()}
    return SimpleNamespace(**defaults | problem.arguments()), problem.solution()


def stepped(problem: Problem, name: str, values: Sequence[float], panels: Mapping[str, str]) -> list[Plot]:
    """A plot against one input for each title in `panels`, of the outputs that it lists with spaces."""
    path: Path = (name,)
    rows = [problem.attempt({path: value}) for value in values]
    return [
        curves.against(
            problem, path, values, rows, [(output,) for output in outputs.split()], title, here=True
        )
        for title, outputs in panels.items()
        if any((outputs.split()[0],) in row for row in rows)
    ]
