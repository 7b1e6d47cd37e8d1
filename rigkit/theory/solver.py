"""What makes a plain function a solver."""

from collections.abc import Callable
from typing import Any, TypeVar

from rigkit.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

SOLVERS: dict[str, Callable[..., Any]] = {}


def solver(function: Function) -> Function:
    """Register `function` under its name, with hyphens for underscores."""
    SOLVERS[function.__name__.replace("_", "-")] = function
    return function


def require(condition: bool, problem: str) -> None:
    """Refuse impossible input. `problem` names the input and the remedy."""
    if not condition:
        raise InputError(problem)
