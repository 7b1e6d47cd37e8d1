"""An input's range, as typed: NAME=FROM..TO."""

from rigkit import units
from rigkit.errors import InputError
from rigkit.solving.paths import Path, dotted, number_at
from rigkit.solving.problem import Problem
from rigkit.theory.signature import Quantity, Whole


def named_range(problem: Problem, text: str) -> tuple[Path, Quantity | Whole, float, float]:
    """The input and its two ends in SI. One unit may serve both, as in 100..500rpm."""
    name, _, span = text.partition("=")
    path, shape = number_at(problem.inputs, name)
    name, ends = dotted(path), span.split("..")
    if len(ends) != 2 or ends[1].startswith("."):
        raise InputError(f"{text[:80]!r} is not a range: write {name}=FROM..TO, with a unit.")
    try:
        first_unit, last_unit = (units.split(end)[1] for end in ends)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not first_unit:
        ends[0] += f" {last_unit}"
    low, high = (problem.read(end, shape, name) for end in ends)
    low, high = (end if isinstance(shape, Whole) else end.value for end in (low, high))
    if low == high or not abs(high - low) < 1e300:
        raise InputError(f"the range of {name} needs two different ends, of a sensible size.")
    return path, shape, low, high
