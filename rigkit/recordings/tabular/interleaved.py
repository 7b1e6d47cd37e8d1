"""Tables in which sensors take turns, a row each, and a column says whose turn it is."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rigkit.recordings.columns import Column, DataTable
from rigkit.recordings.tabular.cells import Row

_MOST_SENSORS = 16
_FEWEST_ROWS = 20
_NAMES_A_SENSOR = re.compile(r"(?i)(?:sensor|channel|device|node)?[ _]?(?:id|name|type)?|tag|kanal")


def sensor_labels(heading: str, index: int, numeric: bool, data: Sequence[Row]) -> tuple[str, ...]:
    """The labels in a column, if they change from row to row and stand for sensors; otherwise none."""
    cells = [row[index] for row in data if index < len(row)]
    if len(cells) < _FEWEST_ROWS or (numeric and not heading) or not _NAMES_A_SENSOR.fullmatch(heading):
        return ()
    labels = tuple(dict.fromkeys(cells))
    turns = sum(a != b for a, b in itertools.pairwise(cells))
    # Unheaded words may be a state, such as HIGH and LOW, unless they lead the line.
    if not all(labels) or len(labels) > _MOST_SENSORS or 5 * turns < len(cells) or (index and not heading):
        return ()
    return labels if len(cells) >= 4 * len(labels) else ()


def by_sensor(table: DataTable, index: int, labels: Sequence[str]) -> list[DataTable]:
    """A table for each sensor. Column `index` holds each row's place in `labels`."""
    turn = table.columns[index].values
    others: list[Column] = table.columns[:index] + table.columns[index + 1 :]
    tables = [
        replace(table, columns=[replace(c, values=c.values[turn == place]) for c in others], title=label)
        for place, label in enumerate(labels)
    ]
    table.assumed.append(f"The rows belong in turn to {', '.join(map(repr, labels))}.")
    if strays := np.count_nonzero(np.isnan(turn)):
        table.assumed.append(f"{strays} rows with other labels were left out.")
    return tables
