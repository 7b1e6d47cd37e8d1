"""The little numerical work that solvers need. Importing scipy for it would triple the time of a solve."""

from collections.abc import Callable

# Each keeps two thirds of the interval, so that 1e-9 of it is left: a peak is flat to round-off by then.
_NARROWINGS = 52


def bisect(function: Callable[[float], float], low: float, high: float) -> float:
    """Where `function` changes sign between `low` and `high`, to the last bit."""
    start = function(low)
    if start == 0:
        return low
    while low < (middle := low / 2 + high / 2) < high:
        value = function(middle)
        if value == 0:
            return middle
        if (value > 0) == (start > 0):
            low = middle
        else:
            high = middle
    return middle


def summit(function: Callable[[float], float], low: float, high: float) -> float:
    """Where `function` is greatest, given that it has one peak between `low` and `high`."""
    for _ in range(_NARROWINGS):
        third = (high - low) / 3
        if function(low + third) < function(high - third):
            low += third
        else:
            high -= third
    return (low + high) / 2


def spaced(low: float, high: float, count: int) -> list[float]:
    """`count` evenly spaced values, with both ends."""
    return [low + (high - low) * step / (count - 1) for step in range(count - 1)] + [high]
