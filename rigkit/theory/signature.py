"""The shape of a solver's inputs and outputs, read from its type annotations."""

import functools
import inspect
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeAlias

from rigkit.theory.kinds import Bound
from rigkit.units import Kind


@dataclass(frozen=True)
class Quantity:
    kind: Kind
    bound: Bound | None = None


@dataclass(frozen=True)
class Whole:
    bound: Bound | None = None


@dataclass(frozen=True)
class Word:
    """One of `choices`."""

    choices: tuple[str, ...]


@dataclass(frozen=True)
class Flag:
    """Yes or no."""


@dataclass(frozen=True)
class ReadingUnit:
    """The unit of the solver's amplitudes, which is taken from them and never typed."""


@dataclass(frozen=True)
class Series:
    item: "Shape"


@dataclass(frozen=True, eq=False)
class Record:
    """Named fields, and the function or dataclass that takes them as keywords."""

    build: Callable[..., Any]
    fields: Mapping[str, "Field"]


Shape: TypeAlias = Quantity | Whole | Word | Flag | ReadingUnit | Series | Record


@dataclass(frozen=True)
class Field:
    shape: Shape
    default: Any
    may_be_absent: bool

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty


@functools.cache
def inputs(build: Callable[..., Any]) -> Record:
    """What a solver, or the dataclass of a row, takes."""
    hints = typing.get_type_hints(build, include_extras=True)
    fields = {}
    for name, parameter in inspect.signature(build).parameters.items():
        if name != "warnings":
            hint = hints[name]
            optional = typing.get_origin(hint) in (typing.Union, types.UnionType)
            shape = _shape(typing.get_args(hint)[0] if optional else hint)
            fields[name] = Field(shape, parameter.default, optional)
    return Record(build, fields)


@functools.cache
def outputs(function: Callable[..., Any]) -> Record:
    """What a solver gives."""
    return inputs(typing.get_type_hints(function)["return"])


def _shape(hint: Any) -> Shape:
    base, *marks = typing.get_args(hint) if typing.get_origin(hint) is Annotated else (hint,)
    bound = next((mark for mark in marks if isinstance(mark, Bound)), None)
    if base is float:
        return Quantity(next(mark for mark in marks if isinstance(mark, Kind)), bound)
    if base is int:
        return Whole(bound)
    if base is bool:
        return Flag()
    if base is str:
        return ReadingUnit()
    if typing.get_origin(base) is Literal:
        return Word(typing.get_args(base))
    if typing.get_origin(base) in (Sequence, tuple, list):
        return Series(_shape(typing.get_args(base)[0]))
    return inputs(base)
