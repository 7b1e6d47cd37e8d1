"""Inputs and outputs by their dotted paths, such as masses.2.radius. Rows count from 1."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from rigkit import units
from rigkit.errors import InputError, suggest
from rigkit.theory.signature import Quantity, ReadingUnit, Record, Series, Shape, Whole

Path = tuple[str | int, ...]
# No rotor or decay has this many rows, and some solvers' work grows as their square.
MAX_ROWS = 1000


def dotted(path: Path) -> str:
    return ".".join(map(str, path))


def typed_fields(record: Record) -> list[str]:
    return [name for name, field in record.fields.items() if not isinstance(field.shape, ReadingUnit)]


def resolve(record: Record, name: str, role: str = "input") -> tuple[Path, Shape]:
    """The path that `name` spells, and the shape of what is there."""
    path: Path = ()
    shape: Shape = record
    for part in re.split(r"[.\[]", name.strip().replace("]", "")):
        key, shape = step(shape, part, path, role)
        path += (key,)
    return path, shape


def step(shape: Shape, part: object, path: Path, role: str = "input") -> tuple[str | int, Shape]:
    """The field or row called `part` of what is at `path`."""
    key, where = re.sub("[- ]", "_", str(part).strip().lower()[:80]), dotted(path)
    if isinstance(shape, Series):
        if not (re.fullmatch("[0-9]{1,4}", key) and 0 < int(key) <= MAX_ROWS):
            raise InputError(f"{where} is a list: name a row from 1 to {MAX_ROWS}, as in {where}.1.")
        return int(key), shape.item
    if not isinstance(shape, Record):
        raise InputError(f"{where} is a single value, and has no {key!r}.")
    if key not in (known := typed_fields(shape)):
        alike = [name for name in known if key in name.split("_")]
        hint = f"Did you mean {' or '.join(map(repr, alike))}?" if alike else suggest(key, known)
        raise InputError(f"there is no {role} {dotted((*path, str(part)[:80]))!r}. {hint}")
    return key, shape.fields[key].shape


def shape_at(record: Record, path: Path) -> Shape:
    shape: Shape = record
    for key in path:
        shape = shape.fields[str(key)].shape if isinstance(shape, Record) else step(shape, key, ())[1]
    return shape


def number_at(record: Record, name: str, role: str = "input") -> tuple[Path, Quantity | Whole]:
    """As `resolve`, for what must be a single number."""
    path, shape = resolve(record, name, role)
    if isinstance(shape, Quantity | Whole):
        return path, shape
    inner = path
    while isinstance(shape, Series | Record):
        key, shape = step(shape, 1 if isinstance(shape, Series) else typed_fields(shape)[0], inner)
        inner += (key,)
    remedy = f": name one within it, such as {dotted(inner)}" if inner != path else ""
    raise InputError(f"the {role} {dotted(path)} is not a number{remedy}.")


def kind_of(shape: Shape) -> units.Kind:
    return shape.kind if isinstance(shape, Quantity) else units.NUMBER


def leaves(value: Any, shape: Shape, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Each value in a solution, or in a solver's keywords. An empty list counts as one value."""
    if value is None:
        return
    if isinstance(shape, Record):
        fields = value if isinstance(value, Mapping) else vars(value)
        for name, field in shape.fields.items():
            yield from leaves(fields.get(name), field.shape, (*path, name))
    elif isinstance(shape, Series) and value:
        for number, item in enumerate(value, 1):
            yield from leaves(item, shape.item, (*path, number))
    else:
        yield path, float(value) + 0.0 if isinstance(shape, Quantity) else value


def tree(values: Mapping[Path, Any]) -> dict[Any, Any]:
    """`values` as dictionaries within dictionaries, whose keys are names and row numbers."""
    root: dict[Any, Any] = {}
    for path, value in values.items():
        node = root
        for key in path[:-1]:
            if not isinstance(node.get(key), dict):
                node[key] = {}
            node = node[key]
        if not isinstance(node.get(path[-1]), dict):
            node[path[-1]] = {} if isinstance(value, dict) else value
    return root


def listed(node: Any) -> Any:
    """A `tree` with its numbered dictionaries as lists."""
    if not isinstance(node, dict):
        return node
    if node and all(isinstance(key, int) for key in node):
        return [listed(node[key]) for key in sorted(node)]
    return {key: listed(child) for key, child in node.items()}
