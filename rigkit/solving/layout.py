"""A solver's results, rearranged so that they read well as tables. Scripts get them as they are."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from rigkit.results import Result
from rigkit.solving.curves import varies
from rigkit.uncertainty import Measured


def for_people(result: Result, *, swept: bool) -> Result:
    return replace(result, results=_condensed(result["sweep"]) if swept else _opened(result.results))


def _condensed(rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """What is the same in every row of a sweep is said once."""

    def steady(key: str) -> bool:
        cells: list[Any] = [row.get(key) for row in rows]
        if all(isinstance(cell, Measured) for cell in cells):
            return not varies([cell.value for cell in cells])
        return all(cell == cells[0] for cell in cells)

    same = {key: value for key, value in list(rows[0].items())[1:] if len(rows) > 1 and steady(key)}
    shown = [{key.replace(".", "_"): v for key, v in row.items() if key not in same} for row in rows]
    return {**same, "sweep": shown}


def _opened(results: Mapping[str, Any]) -> dict[str, Any]:
    """Each part of a group has its own line, and each part of a row its own column."""
    opened: dict[str, Any] = {}
    for name, value in results.items():
        if isinstance(value, Mapping):
            opened |= {f"{name}:_{key}": part for key, part in value.items()}
        elif isinstance(value, list) and isinstance(value[0], Mapping):
            opened[name] = [_columns(row) for row in value]
        elif value != ():
            opened[name] = value
    return opened


def _columns(row: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name, value in row.items():
        if isinstance(value, Mapping):
            columns |= _columns(value, f"{prefix}{name}_")
        elif isinstance(value, list) and isinstance(value[0], Mapping):
            for number, inner in enumerate(value, 1):
                columns |= _columns(inner, f"{prefix}{name.removesuffix('s')}_{number}_")
        elif value != ():
            columns[prefix + name] = value
    return columns
