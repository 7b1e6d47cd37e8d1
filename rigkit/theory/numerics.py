"""The little numerical work that solvers need. Importing scipy for it would triple the time of a solve."""

from collections.abc import Callable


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
