"""Vectors in a plane, as complex numbers."""

import cmath
import math
from collections.abc import Iterable

# A sum this small beside its terms is round-off, or the last digit of a typed angle.
ROUND_OFF = 1e-6
_NEARLY_A_TURN = math.tau - math.radians(1e-4)


def resultant(terms: Iterable[complex]) -> complex:
    """The sum, which is exactly zero where the terms cancel."""
    listed = list(terms)
    total = complex(sum(listed))
    return 0j if abs(total) <= ROUND_OFF * sum(map(abs, listed)) < math.inf else total


def wrapped(angle: float) -> float:
    """The same direction, from 0 up to one turn."""
    turned = angle % math.tau
    return 0.0 if turned > _NEARLY_A_TURN else turned


def direction(vector: complex) -> float | None:
    """The angle of a vector; one of no length has none."""
    return wrapped(cmath.phase(vector)) if vector else None
