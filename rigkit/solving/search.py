"""Looking through all the values that one input could have, with no guess to start from."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from rigkit import units
from rigkit.solving.paths import Path, kind_of, shape_at
from rigkit.solving.problem import Problem
from rigkit.theory.numerics import bisect, spaced, summit
from rigkit.theory.signature import Quantity

# None where the solver refuses.
Curve = Callable[[float], float | None]
# From a wire's second moment of area to the modulus of diamond, in SI, in steps of 12 %.
_DECADES = (-16, 13)
_IN_A_DECADE = 20
_MOST_TURNS = 20
# A change of sign that leaves more than this share of the values beside it is a pole or a step.
_LEFT_OVER = 1e-6


def candidates(problem: Problem, path: Path) -> list[float]:
    """Values of every size, closest together among the other inputs of the same kind."""
    shape = shape_at(problem.inputs, path)
    assert isinstance(shape, Quantity)
    if shape.kind == units.ANGLE:
        sizes = spaced(0, math.tau, 361) + spaced(math.tau, _MOST_TURNS * math.tau, 8 * _MOST_TURNS - 7)
        sizes += [10.0**power for power in spaced(-6, -2, 17)]
    else:
        low, high = _DECADES
        sizes = [0.0, *(10.0**power for power in spaced(low, high, (high - low) * _IN_A_DECADE + 1))]
        alike = {
            abs(value)
            for other, value in problem.numbers.items()
            if isinstance(value, float) and kind_of(shape_at(problem.inputs, other)) == shape.kind
        }
        # A linkage may close, or a ring exist, only in a narrow range beside another of its lengths.
        sizes += [size * near for size in sorted(alike)[-20:] for near in (0.9999, 1, 1.0001)]
        sizes += spaced(0, 3 * max(alike), 151) if alike and max(alike) < 10.0**high else []
    values = {sign * size + 0.0 for size in sizes for sign in (1, -1)}
    return sorted(value for value in values if not shape.bound or shape.bound.holds(value))


def trace(curve: Curve, grid: Sequence[float]) -> list[list[tuple[float, float]]]:
    """Each unbroken stretch of the curve as points, right up to its ends and with the tips of its dips."""
    points = [(x, curve(x)) for x in grid]
    stretches: list[list[tuple[float, float]]] = [[]]
    for index, (x, y) in enumerate(points):
        if index and (y is None) != (points[index - 1][1] is None):
            inside, outside = (points[index - 1][0], x) if y is None else (x, points[index - 1][0])
            stretches[-1].append(_edge(curve, inside, outside))
        if y is not None:
            stretches[-1].append((x, y))
        elif stretches[-1]:
            stretches.append([])
    return [sorted({*stretch, *_dips(curve, stretch)}) for stretch in stretches if stretch]


def zeros(curve: Curve, stretches: Sequence[Sequence[tuple[float, float]]], tiny: float) -> list[float]:
    """Where the traced curve is zero. Within `tiny` of zero, it has touched."""
    found = []
    for stretch in stretches:
        for touching in _runs(stretch, tiny):
            found.append(min(touching, key=lambda point: (abs(point[1]), abs(point[0])))[0])
        for (a, before), (b, after) in pairwise(stretch):
            if (before < 0) != (after < 0) and min(abs(before), abs(after)) > tiny:
                x = bisect(lambda x: math.inf if (y := curve(x)) is None else y, a, b)
                left = curve(x)
                if left is not None and abs(left) <= max(tiny, _LEFT_OVER * min(abs(before), abs(after))):
                    found.append(x)
    return sorted(found)


def flat(stretches: Sequence[Sequence[tuple[float, float]]], tiny: float) -> tuple[float, float] | None:
    """The ends of a range in which the curve stays at zero, if it has one."""
    for stretch in stretches:
        for run in _runs(stretch, tiny):
            low, high = run[0][0], run[-1][0]
            if len(run) > 3 and high - low > 1e-3 * max(abs(low), abs(high), 1.0):
                return low, high
    return None


def _runs(stretch: Sequence[tuple[float, float]], tiny: float) -> list[list[tuple[float, float]]]:
    runs: list[list[tuple[float, float]]] = [[]]
    for point in stretch:
        if abs(point[1]) <= tiny:
            runs[-1].append(point)
        elif runs[-1]:
            runs.append([])
    return [run for run in runs if run]


def _edge(curve: Curve, inside: float, outside: float) -> tuple[float, float]:
    for _ in range(50):
        middle = (inside + outside) / 2
        inside, outside = (inside, middle) if curve(middle) is None else (middle, outside)
    return inside, curve(inside) or 0.0


def _dips(curve: Curve, stretch: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """Where the curve turns back towards zero between points: a sharp resonance may hide two zeros there."""
    turns = [
        (abs(y), a, b, math.copysign(1, y))
        for (a, before), (_, y), (b, after) in zip(stretch, stretch[1:], stretch[2:], strict=False)
        if (before < 0) == (y < 0) == (after < 0) and abs(y) <= min(abs(before), abs(after))
        if max(abs(before), abs(after)) > abs(y) * (1 + 1e-9)
    ]
    tips = []
    for _, a, b, sign in sorted(turns)[:8]:

        def nearness(x: float, sign: float = sign) -> float:
            y = curve(x)
            return -math.inf if y is None else -sign * y

        tip = summit(nearness, a, b)
        if (y := curve(tip)) is not None:
            tips.append((tip, y))
    return tips
