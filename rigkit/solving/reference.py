"""A solver's help and reference entry, from its signature and docstring alone."""

import doctest
import inspect
import math
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rigkit import units
from rigkit.results.tables import Table, show, unit_text
from rigkit.solving import paths
from rigkit.solving.problem import Problem
from rigkit.theory.kinds import READING
from rigkit.theory.signature import Field, Flag, Quantity, Record, Series, Shape, Whole, Word
from rigkit.theory.solver import Solver
from rigkit.uncertainty import Measured

# Examples are typed in the first of these that gives a round number.
_HANDY = {
    "m": ("mm", "m"),
    "Pa": ("GPa", "MPa", "Pa"),
    "kg": ("kg", "g"),
    "rad": ("deg", "rad"),
    "rad/s": ("rad/s", "rpm"),
    "N/m": ("kN/m", "N/m"),
}


@dataclass(frozen=True)
class Reference:
    """`model` is paragraphs, among which formulas are indented. `example` is the words of a command."""

    name: str
    summary: str
    model: list[str]
    inputs: Table
    outputs: Table
    example: list[str]


def summary(solver: Solver) -> str:
    return (solver.__doc__ or "").partition("\n")[0]


def reference(solver: Solver) -> Reference:
    problem = Problem(solver)
    text = inspect.cleandoc(solver.__doc__ or "").partition("\n>>>")[0]
    model, _, arguments = text.partition("\n")[2].partition("\nArgs:\n")
    notes = dict(re.findall(r"(?m)^ +(\w+): (.+)", arguments))
    inputs = [
        [name, _accepted(field.shape), _default(problem, field), notes.get(name, "")]
        for name, field in _fields(problem.inputs)
    ]
    outputs = [
        [name, _given(field.shape), "where it applies" if field.may_be_absent else ""]
        for name, field in _fields(problem.outputs)
    ]
    return Reference(
        problem.name,
        summary(solver),
        [block.rstrip() for block in model.strip("\n").split("\n\n") if block.strip()],
        Table("Inputs", ["Name", "Takes", "Default", "Notes"], inputs),
        Table("Outputs", ["Name", "Unit", "Notes"], outputs),
        example(solver),
    )


def example(solver: Solver) -> list[str]:
    """The call in the solver's own doctest, as `name=value` words."""
    calls = []

    def recorded(**given: Any) -> Any:
        calls.append(given)
        return solver(**given)

    names = {**vars(sys.modules[solver.__module__]), solver.__name__: recorded}
    for line in doctest.DocTestParser().get_examples(solver.__doc__ or ""):
        exec(line.source, names)
    fields = Problem(solver).inputs.fields
    return [word for name, value in calls[0].items() for word in _words(name, value, fields[name].shape)]


def command(words: list[str]) -> str:
    """Quoted in the one way that Windows and POSIX shells share."""
    return " ".join(
        re.sub("=(.*)", r'="\1"', word, count=1) if re.search("[ ;]|=.*=", word) else word for word in words
    )


def _words(name: str, value: Any, shape: Shape) -> Iterator[str]:
    if isinstance(shape, Series) and isinstance(shape.item, Record):
        rows = [list(_cells(row, shape.item)) for row in value]
        if any(isinstance(field.shape, Series) for field in shape.item.fields.values()):
            yield from (f"{name}.{number}.{cell}" for number, row in enumerate(rows, 1) for cell in row)
        else:
            yield f"{name}={'; '.join(' '.join(row) for row in rows)}"
    elif isinstance(shape, Record):
        yield f"{name}={' '.join(_cells(value, shape))}"
    else:
        yield f"{name}={_typed(value, paths.kind_of(shape)) if isinstance(shape, Quantity) else value}"


def _cells(row: Any, record: Record) -> Iterator[str]:
    for name, field in record.fields.items():
        if getattr(row, name) != field.default:
            yield from _words(name, getattr(row, name), field.shape)


def _typed(value: float, kind: units.Kind) -> str:
    kind = units.LENGTH if kind == READING else kind
    choices = [(value / units.factor(unit, kind), unit) for unit in _HANDY.get(kind.unit, (kind.unit,))]
    round_ones = (
        c for c in choices if math.isclose(c[0], round(c[0], 1)) and (1 <= abs(c[0]) < 1000 or not c[0])
    )
    number, unit = next(round_ones, (value, kind.unit))
    return f"{number:.7g}{unit.replace('*', '.').replace('^', '')}"


def _fields(record: Record, prefix: str = "") -> Iterator[tuple[str, Field]]:
    for name in paths.typed_fields(record):
        field = record.fields[name]
        yield prefix + name, field
        shape, inner = field.shape, f"{prefix}{name}."
        if isinstance(shape, Series):
            shape, inner = shape.item, f"{inner}N."
        if isinstance(shape, Record):
            yield from _fields(shape, inner)


def _accepted(shape: Shape) -> str:
    if not isinstance(shape, Quantity | Whole):
        return (
            f"list: {_accepted(shape.item)}"
            if _plain_list(shape) and isinstance(shape, Series)
            else _given(shape)
        )
    kind = paths.kind_of(shape)
    text = (
        "whole number"
        if isinstance(shape, Whole)
        else "reading, in any one unit"
        if kind == READING
        else kind.name
    )
    text += f" ({_given(shape)})" if kind.unit else ""
    return f"{text}, {shape.bound.words}" if shape.bound else text


def _given(shape: Shape) -> str:
    if isinstance(shape, Series):
        return f"list: {_given(shape.item)}" if _plain_list(shape) else "list of rows"
    if isinstance(shape, Word):
        return " / ".join(shape.choices)
    if isinstance(shape, Flag | Record):
        return "yes or no" if isinstance(shape, Flag) else "row"
    kind = paths.kind_of(shape)
    unit = units.shown(Measured(1.0), kind).unit
    return (
        "that of the readings" if kind == READING else unit if unit == "deg" else unit_text(unit) or "number"
    )


def _plain_list(shape: Shape) -> bool:
    return isinstance(shape, Series) and not isinstance(shape.item, Record)


def _default(problem: Problem, field: Field) -> str:
    if field.required:
        return "required"
    return "optional" if field.default in (None, ()) else show(problem.shown(field.default, field.shape))
