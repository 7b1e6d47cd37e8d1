"""What makes a plain function a solver: checked input, finite output, and its doubts beside the answer."""

import dataclasses
import functools
import math
import numbers
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, ParamSpec, TypeVar

from rigkit.errors import InputError, suggest
from rigkit.results import Caveat
from rigkit.theory.signature import Quantity, Record, Series, Shape, Whole, Word, inputs


@dataclass(frozen=True)
class Solution:
    """What a solver returns. An output that the data do not fix is None."""

    warnings: tuple[Caveat, ...] = field(default=(), kw_only=True, repr=False)


Solver = Callable[..., Solution]
_Given = ParamSpec("_Given")
_Found = TypeVar("_Found", bound=Solution)
_T = TypeVar("_T")

SOLVERS: dict[str, Solver] = {}
_doubts: ContextVar[list[Caveat]] = ContextVar("doubts")
_OUT_OF_RANGE = "the inputs are too large or too small to work with: check their sizes and units."


def solver(function: Callable[_Given, _Found]) -> Callable[_Given, _Found]:
    """Register `function` under its name, with hyphens for underscores, and hold it to its annotations."""

    @functools.wraps(function)
    def checked(*args: _Given.args, **given: _Given.kwargs) -> _Found:
        for name, described in inputs(function).fields.items():
            if given.get(name) is not None:
                _check(given[name], described.shape, name)
        doubts: list[Caveat] = []
        token = _doubts.set(doubts)
        try:
            found = function(*args, **given)
        except InputError:
            raise
        except (ArithmeticError, ValueError) as error:  # Overflow, or underflow to a zero divisor.
            raise InputError(_OUT_OF_RANGE) from error
        finally:
            _doubts.reset(token)
        require(_finite(found), _OUT_OF_RANGE)
        return dataclasses.replace(found, warnings=tuple(dict.fromkeys(doubts))) if doubts else found

    SOLVERS[function.__name__.replace("_", "-")] = checked
    return checked


def require(condition: object, problem: str) -> None:
    """Refuse impossible input. `problem` names the input and the remedy."""
    if not condition:
        raise InputError(problem if problem.endswith((".", "?")) else f"{problem}.")


def doubt(condition: object, code: str, message: str) -> None:
    """Put a warning on the solution that is being worked out, if `condition` holds."""
    if condition:
        _doubts.get([]).append(Caveat(code, message))


def needed(value: _T | None, problem: str) -> _T:
    """An optional input that the other inputs have made necessary."""
    require(value is not None, problem)
    assert value is not None
    return value


def at_most_one(**options: object) -> None:
    """Refuse two ways of saying the same thing."""
    given = [name for name, value in options.items() if value is not None]
    require(len(given) <= 1, f"{' and '.join(given)} cannot be given together: keep one")


def exactly_one(**options: object) -> None:
    at_most_one(**options)
    require(any(value is not None for value in options.values()), f"give {' or '.join(options)}")


def together(**options: object) -> None:
    """Refuse part of a set of inputs that only mean something as a whole."""
    missing = [name for name, value in options.items() if value is None]
    given = [name for name in options if name not in missing]
    require(not (missing and given), f"with {' and '.join(given)}, give {' and '.join(missing)} too")


def only_fields(row: Any, allowed: Iterable[str], name: str) -> None:
    """Refuse a field that does not belong to the `kind` of this row."""
    for key, value in vars(row).items():
        require(
            value is None or key in ("kind", *allowed), f"{name}.{key} does not belong to kind={row.kind}"
        )


def times(value: float, factor: float | None) -> float | None:
    """An output that exists only where an optional input was given, such as power from a speed."""
    return None if factor is None else float(value * factor)


def _check(value: Any, shape: Shape, name: str) -> None:
    if isinstance(shape, Quantity | Whole):
        if not (isinstance(value, float | numbers.Real) and math.isfinite(value)):
            raise InputError(f"{name} must be a finite number in SI, not {value!r}.")
        if isinstance(shape, Whole) and float(value) % 1:
            raise InputError(f"{name} must be a whole number.")
        if shape.bound and not shape.bound.holds(float(value)):
            raise InputError(f"{name} must be {shape.bound.words}.")
    elif isinstance(shape, Word) and value not in shape.choices:
        raise InputError(f"{name} cannot be {value!r}. {suggest(str(value), shape.choices)}")
    elif isinstance(shape, Series):
        for number, item in enumerate(value, 1):
            _check(item, shape.item, f"{name}.{number}")
    elif isinstance(shape, Record):
        for key, described in shape.fields.items():
            require(hasattr(value, key), f"{name} must be a {shape.build.__name__}")
            if (item := getattr(value, key)) is not None:
                _check(item, described.shape, f"{name}.{key}")


def _finite(value: Any) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, tuple | list):
        return all(map(_finite, value))
    return all(map(_finite, vars(value).values())) if dataclasses.is_dataclass(value) else True
