"""Inputs as they were typed, on the command line or in a file, before any unit is read."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path as File
from typing import Any

from rigkit.errors import InputError
from rigkit.solving.paths import MAX_ROWS, Path, dotted, step, typed_fields
from rigkit.text import read_text
from rigkit.theory.signature import Record, Series, Shape, Whole

_NAME = r"[A-Za-z_][\w.\[\]-]{0,79}"
_LONGEST = 200_000


def assignments(words: Iterable[str]) -> dict[str, str]:
    """The `name=value` pairs among a command's words. A word with no name continues the one before.

    >>> assignments(["speed=150", "rpm", "load", "=", "4", "±", "0.1", "kg"])
    {'speed': '150 rpm', 'load': '4 ± 0.1 kg'}
    """
    joined: list[str] = []
    for word in words:
        if word.startswith("=") and joined:
            joined[-1] += word
        else:
            joined.append(word)
    found: dict[str, str] = {}
    for word in joined:
        if match := re.fullmatch(rf"\s*({_NAME})\s*=(.*)", word, re.DOTALL):
            if match[1] in found:
                raise InputError(f"{match[1]} is given twice: keep one.")
            found[match[1]] = match[2].strip()
        elif found:
            last = next(reversed(found))
            found[last] = f"{found[last]} {word}".strip()
        else:
            raise InputError(f"{word[:80]!r} is not an input: write name=value, as in speed=150rpm.")
    return found


def read_given(file: File) -> Any:
    """What a JSON or TOML file holds."""
    text = read_text(file)
    if file.suffix.lower() == ".toml" or not (
        file.suffix.lower() == ".json" or re.match(r"\s*\[?\s*[{\]]", text)
    ):
        from rigkit.tomlfile import parse_toml

        return parse_toml(text, str(file))
    return _json(text, str(file))


def entries(given: Any, shape: Shape, path: Path = ()) -> Iterator[tuple[Path, Shape, Any]]:
    """Each value in `given`, with its place. A list or a row comes before what is in it, as None."""
    if given is None:
        return
    if not isinstance(shape, Record | Series):
        yield path, shape, given
        return
    if isinstance(given, str):
        given = _written_out(given, shape, dotted(path))
    if isinstance(shape, Series):
        rows = given if isinstance(given, Sequence) else [given]
        if len(rows) > MAX_ROWS or any(row is None for row in rows):
            raise InputError(f"{dotted(path)} may have {MAX_ROWS} rows at most, and none can be null.")
        yield path, shape, None
        for number, row in enumerate(rows, 1):
            yield from entries(row, shape.item, (*path, number))
        return
    if not isinstance(given, Mapping):
        if not path:
            raise InputError("the inputs must be a table of names and values.")
        given = {typed_fields(shape)[0]: given}
    yield path, shape, None
    for name, value in given.items():
        inner: Shape = shape
        place = path
        for part in re.split(r"[.\[]", str(name).replace("]", "")):
            key, inner = step(inner, part, place)
            place += (key,)
        yield from entries(value, inner, place)


def _written_out(text: str, shape: Record | Series, name: str) -> Any:
    """A list with semicolons between its rows, or a row as `name=value` pairs. JSON serves too."""
    if len(text) > _LONGEST:
        raise InputError(f"{name} is too long: put it in a file, as a list.")
    if (text := text.strip()).startswith(("[", "{")):
        return _json(text, name)
    if isinstance(shape, Record):
        pairs = re.sub(r" ?= ?", "=", " ".join(text.split()))
        return assignments(re.sub(rf", ?(?={_NAME}=)", " ", pairs).split()) if "=" in text else text
    # A comma between digits is a decimal comma, except among whole numbers such as a firing order.
    between = r"[-;,\s]+" if isinstance(shape.item, Whole) else ";" if "=" in text else r";|, |(?<=\D),"
    return [row for row in re.split(between, text) if row.strip()]


def _json(text: str, source: str) -> Any:
    def once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for name, value in pairs:
            if name in table:
                raise ValueError(f"{name[:80]!r} is given twice")
            table[name] = value
        return table

    try:
        return json.loads(text, object_pairs_hook=once)
    except (ValueError, RecursionError) as error:
        hint = 'A value with a unit needs quotes, as in "mass": "2.5 kg".'
        raise InputError(f"{source} is not valid JSON: {error}. {hint}") from None
