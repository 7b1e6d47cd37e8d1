"""Carrying the inputs' tolerances through a solver, and noticing where a ± cannot tell the whole truth."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from rigkit import units
from rigkit.errors import InputError
from rigkit.results import Caveat
from rigkit.solving.paths import Path, dotted, kind_of, shape_at
from rigkit.solving.problem import Problem
from rigkit.uncertainty import Measured, propagate

# Each tolerance costs four more solutions, and each of those is kept until the end.
MAX_TOLERANCES = 250
MAX_SLOPES = 200_000
# A result that strays from its tangent by more than this many u, at 2u of an input, has no fair ±.
CURVED = 1.0
# Straying by less than this share of the value does not matter, even at a peak, where u is nil.
NEGLIGIBLE = 0.005
# What is left of a tolerance that cancels, as a share of the value.
ROUND_OFF = 1e-9


def toleranced(problem: Problem) -> dict[Path, Measured]:
    return {path: v for path, v in problem.values.items() if isinstance(v, Measured) and v.u > 1e-250}


def carried(problem: Problem, only: Collection[Path] = ()) -> dict[Path, Any]:
    """The outputs by path (all, unless `only` names some), each float as a `Measured` in SI."""

    def outputs(changes: Mapping[Path, float]) -> dict[Path, Any]:
        return {path: value for path, value in problem.evaluate(changes).items() if path in only or not only}

    uncertain = toleranced(problem)
    if len(uncertain) > MAX_TOLERANCES or (uncertain and len(uncertain) * len(outputs({})) > MAX_SLOPES):
        raise InputError(f"{len(uncertain)} tolerances are too many to carry through: keep the largest.")
    found: dict[Path, Any] = propagate(outputs, uncertain)
    for path, value in found.items():
        if isinstance(value, Measured) and not math.isfinite(100 * (value.u + abs(value.value))):
            raise InputError(f"{dotted(path)} or its tolerance is too large to work with: check the units.")
        if isinstance(value, Measured) and value.u < ROUND_OFF * abs(value.value):
            found[path] = Measured(value.value)
    return found


def doubts(problem: Problem, found: Mapping[Path, Any]) -> list[Caveat]:
    """What goes wrong with `found` when each source of error in turn is at twice its standard size."""
    curved: dict[str, None] = {}
    flipped: dict[str, None] = {}
    refused: dict[str, None] = {}
    uncertain = toleranced(problem)
    for source in list(dict.fromkeys(s for given in uncertain.values() for s in given.parts))[
        :MAX_TOLERANCES
    ]:
        moved = {path: given for path, given in uncertain.items() if source in given.parts}
        for reach in (2, -2):
            there = problem.attempt({path: v.value + reach * v.parts[source] for path, v in moved.items()})
            if not there and all(given.value for given in moved.values()):
                refused[source.label] = None
            for output in (output for output in found if output in there):
                value = found[output]
                if not isinstance(value, Measured):
                    flipped |= {dotted(output): None} if there[output] != value else {}
                    continue
                stray = there[output] - value.value - reach * value.parts.get(source, 0.0)
                if kind_of(shape_at(problem.outputs, output)) == units.ANGLE:
                    stray = math.remainder(stray, math.tau)
                if abs(stray) > max(CURVED * value.u, NEGLIGIBLE * abs(value.value), 1e-12):
                    curved[dotted(output)] = None
    messages = {
        "borderline": (flipped, "the tolerances leave {} in doubt."),
        "near_limit": (refused, "twice the tolerance of {} reaches an impossible value, so each ± is rough."),
        "nonlinear": (
            curved,
            "the ± of {} is rough: the tolerances are too wide for a straight-line estimate.",
        ),
    }
    return [Caveat(code, text.format(_few(list(names)))) for code, (names, text) in messages.items() if names]


def _few(names: list[str]) -> str:
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")
