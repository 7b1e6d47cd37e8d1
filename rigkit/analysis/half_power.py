"""Damping from the width of a resonance peak that a rotating unbalance drives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rigkit.errors import MeasurementError
from rigkit.uncertainty import Measured, propagate

# The highest reading must come this near the top of the peak, or the top is a guess.
NEAR_TOP = 0.85


@dataclass(frozen=True)
class HalfPower:
    """`peak` is the top of X/ω², which falls to 1/√2 of that at the speeds `lower` and `upper`."""

    damping_ratio: Measured
    lower: Measured
    upper: Measured
    peak: Measured


def half_power(speeds: Sequence[float], amplitudes: Sequence[Measured]) -> HalfPower:
    """The half-power points of displacement amplitudes X, with no use of phase.

    The force grows as ω², so it is X/ω² that has the textbook's shape. Its inverse square is a
    parabola in ω², which is how the top and the two crossings are read between points.
    """
    order = np.argsort(speeds)
    squares = [float(speeds[i]) ** 2 for i in order]
    heights = [amplitudes[i].times(1 / square) for i, square in zip(order, squares, strict=True)]
    values = np.array([height.value for height in heights])
    top = int(np.argmax(values))
    low = np.flatnonzero(values < values[top] / math.sqrt(2))
    if not (values.min() > 0 and (low < top).any() and (low > top).any()):
        raise MeasurementError("The readings do not fall to 0.707 of the peak on both sides of it.")
    before, after = int(low[low < top][-1]), int(low[low > top][0])
    part = slice(before, after + 1)
    if len(set(squares[part])) < 5:
        raise MeasurementError("Fewer than three readings lie between the half-power points.")
    found: dict[str, Any] = propagate(_crossings, squares[part], heights[part])
    if values[top] < NEAR_TOP * found["peak"].value:
        raise MeasurementError("No reading lies near the top of the peak.")
    return HalfPower(**found)


def _crossings(squares: list[float], heights: list[float]) -> dict[str, float]:
    centre, tallest = squares[int(np.argmax(heights))], max(heights)
    depths = (tallest / np.array(heights)) ** 2
    a, b, c = np.polyfit(np.array(squares) / centre - 1, depths, 2, w=1 / depths)
    least = c - b**2 / (4 * a) if a > 0 else 0.0
    middle, half = (1 - b / (2 * a), math.sqrt(least / a)) if least > 0 else (0.0, 0.0)
    if not half < middle:
        raise MeasurementError("The readings round the peak do not have the shape of one resonance.")
    return {
        "damping_ratio": math.sin(math.atan(half / middle) / 2),
        "lower": math.sqrt(centre * (middle - half)),
        "upper": math.sqrt(centre * (middle + half)),
        "peak": tallest / math.sqrt(least),
    }
