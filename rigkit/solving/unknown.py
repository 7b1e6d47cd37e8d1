"""Solving for any one input, given the value that one output must have."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from rigkit import units
from rigkit.errors import InputError
from rigkit.results import Caveat
from rigkit.results.tables import show
from rigkit.solving import search
from rigkit.solving.paths import Path, dotted, number_at
from rigkit.solving.problem import Problem
from rigkit.solving.ranges import named_range
from rigkit.solving.tolerances import carried
from rigkit.theory.numerics import spaced
from rigkit.theory.signature import Whole
from rigkit.uncertainty import Measured, Source

# A target is met to this share of itself. For a whole number of teeth or plates, typing decides it.
EXACT = 1e-10
TYPED = 1e-4
_MOST_WHOLE = 500
_MOST_LISTED = 12


@dataclass(frozen=True)
class Found:
    """`problem` has the chosen solution filled in at `path`. `every` lists them all, as results do."""

    problem: Problem
    path: Path
    every: Sequence[Measured]
    warnings: Sequence[Caveat]


class _Goal:
    """How far one output is from its target, as a function of one input."""

    def __init__(self, problem: Problem, name: str, target: str) -> None:
        self.problem = problem
        self.path, self.shape = number_at(problem.inputs, name)
        output, equals, value = target.partition("=")
        if not equals:
            raise InputError(f"--target needs OUTPUT=VALUE, as in torque=50Nm, not {target[:80]!r}.")
        self.output, self.output_shape = number_at(problem.outputs, output, "output")
        self.wanted = units.parse(value, problem.kind(self.output_shape), f"--target {dotted(self.output)}")
        self.refusals: Counter[str] = Counter()
        self.lacking: float | None = None

    def __call__(self, x: float) -> float | None:
        try:
            value = self.problem.evaluate({self.path: x}).get(self.output)
        except InputError as error:
            self.refusals[str(error)] += 1
            return None
        if value is None:
            self.lacking = x if self.lacking is None or abs(x - 1) < abs(self.lacking - 1) else self.lacking
            return None
        miss = float(value - self.wanted.value)
        return math.remainder(miss, math.tau) if self.problem.kind(self.output_shape) == units.ANGLE else miss

    def input_text(self, x: float) -> str:
        return show(self.problem.shown(x, self.shape))

    def output_text(self, miss: float) -> str:
        return show(self.problem.shown(self.wanted.value + miss, self.output_shape))

    def __str__(self) -> str:
        return f"{dotted(self.output)} = {self.output_text(0.0)}"

    def require(self, anything: object) -> None:
        """Where no value at all would do, the other inputs are at fault: say how."""
        if not anything and self.lacking is not None:
            raise InputError(self.problem.changed({self.path: self.lacking}).why_no(self.output))
        if not anything:
            reasons = self.refusals.most_common(1) or [("it cannot have a value in that range.", 0)]
            raise InputError(f"{dotted(self.path)} cannot be found: {reasons[0][0]}")


def find_input(problem: Problem, find: str, target: str) -> Found:
    """`find` is NAME or NAME=FROM..TO. Of several solutions, the one nearest a given value or zero leads."""
    name = find.partition("=")[0]
    goal = _Goal(problem, name, target)
    limits = named_range(problem, find)[2:] if "=" in find else None
    solutions = _whole(goal, limits) if isinstance(goal.shape, Whole) else _continuous(goal, limits)
    guess = problem.numbers.get(goal.path, 0.0)
    best = min(solutions, key=lambda x: (abs(x - guess), -x))
    listed = sorted(sorted(solutions, key=lambda x: abs(x - best))[:_MOST_LISTED])
    warnings: list[Caveat] = []
    values = {x: _with_tolerance(goal, x, warnings if x == best else []) for x in listed}
    if len(solutions) > 1:
        message = (
            f"more than one {dotted(goal.path)} gives {goal}: {', '.join(map(goal.input_text, listed))}"
            f"{' and others' if len(solutions) > len(listed) else ''}. The results are for "
            f"{goal.input_text(best)}; choose another with --find {dotted(goal.path)}=FROM..TO."
        )
        warnings.append(Caveat("several_solutions", message))
    every = [problem.shown(value, goal.shape) for value in values.values()]
    return Found(problem.changed({goal.path: values[best]}), goal.path, every, warnings)


def _continuous(goal: _Goal, limits: tuple[float, float] | None) -> list[float]:
    grid = search.candidates(goal.problem, goal.path)
    turning = not limits and _repeats_each_turn(goal)
    if limits or turning:
        low, high = sorted(limits or (0.0, math.tau))
        grid = sorted({*(x for x in grid if low < x < high), *spaced(low, high, 361)})
    stretches = search.trace(goal, grid)
    goal.require(stretches)
    misses = [y for stretch in stretches for _, y in stretch]
    tiny = EXACT * abs(goal.wanted.value)
    if not tiny and goal.problem.kind(goal.shape) == units.ANGLE:
        tiny = EXACT * sorted(map(abs, misses))[len(misses) // 2]
    name = dotted(goal.path)
    if max(misses) - min(misses) <= EXACT * abs(goal.wanted.value + misses[0]):
        raise InputError(
            f"{dotted(goal.output)} does not depend on {name}: it is always {goal.output_text(misses[0])}."
        )
    if ends := search.flat(stretches, tiny):
        span = " ".join(
            f"{word} {goal.input_text(end)}"
            for word, end in zip(("from", "up to"), ends, strict=True)
            if end not in (grid[0], grid[-1]) or limits or not end
        )
        raise InputError(f"there is more than one solution: every {name} {span} gives {goal}.")
    found = search.zeros(goal, stretches, tiny)
    if turning and len(found) > 1 and found[-1] - found[0] > math.tau - 1e-6:
        found.pop()
    if not found:
        raise InputError(
            f"there is no solution: no {name} {'in that range ' if limits else ''}gives {goal}. "
            f"The nearest that it comes is {goal.output_text(min(misses, key=abs))}."
        )
    return found


def _repeats_each_turn(goal: _Goal) -> bool:
    if goal.problem.kind(goal.shape) != units.ANGLE:
        return False
    pairs = [(y, goal(x + math.tau)) for x in spaced(0.01, 6.2, 90) if (y := goal(x)) is not None]
    alike = sum(b is not None and math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-12) for a, b in pairs)
    return alike > len(pairs) / 2


def _whole(goal: _Goal, limits: tuple[float, float] | None) -> list[Any]:
    low, high = sorted(limits or (0, _MOST_WHOLE))
    tried = range(int(low), int(min(high, low + 10 * _MOST_WHOLE)) + 1)
    points = [(n, miss) for n in tried if (miss := goal(n)) is not None]
    goal.require(points)
    allowed = max(TYPED * abs(goal.wanted.value), 2 * goal.wanted.u)
    if found := [n for n, miss in points if abs(miss) <= allowed]:
        return found
    around = next((pair for pair in pairwise(points) if (pair[0][1] < 0) != (pair[1][1] < 0)), None)
    nearest = around or [min(points, key=lambda point: abs(point[1]))]
    gives = " and ".join(f"{n} gives {goal.output_text(miss)}" for n, miss in nearest)
    raise InputError(f"there is no solution: no whole number for {dotted(goal.path)} gives {goal}; {gives}.")


def _with_tolerance(goal: _Goal, x: float, warnings: list[Caveat]) -> Measured | int:
    """The solution, with the shift that makes up for each error in the target and in the other inputs."""
    if isinstance(goal.shape, Whole):
        return int(x)
    probe = Source("the unknown")
    step = 1e-4 * (abs(x) or 1e-3)
    output = carried(goal.problem.changed({goal.path: Measured(x, "", {probe: step})}))[goal.output]
    errors = dict(goal.wanted.minus(output).parts) if isinstance(output, Measured) else {}
    slope = -errors.pop(probe, 0.0) / step
    if errors and abs(slope * step) <= EXACT * abs(goal.wanted.value):
        message = f"{dotted(goal.output)} hardly changes with {dotted(goal.path)} here, so no ± can be given."
        warnings.append(Caveat("ill_conditioned", message))
        errors = {}
    return Measured(x, "", {source: part / slope for source, part in errors.items()})
