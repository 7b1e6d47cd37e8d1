"""Printed lines, gathered into one row for each pass of the sketch's loop."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rigkit.arrays import Floats, Integers
from rigkit.protocol.lines import LineParser, LineShape, Rows

# A line with more letters than this that no reading has is a message, and not a damaged reading.
_FOREIGN_LETTERS = 2
_NUMBER_OR_NOISE = re.compile(rb"[^\t -/:-~]")


class Passes(NamedTuple):
    """A row of values for each pass. `numbers` counts the passes, and skips those that were spoilt."""

    numbers: Integers
    values: Floats


class Gatherer:
    """Joins the lines of `shapes`, which the sketch prints in that order. A stamp is the last column."""

    def __init__(self, shapes: Sequence[LineShape]) -> None:
        self.shapes = tuple(shapes)
        self._next = 0
        self._unfinished: dict[int, Floats] = {}

    def feed(self, found: Mapping[LineShape, Rows], spoilt: Integers) -> Passes:
        """The passes that these lines complete. `spoilt` are the lines that held a damaged reading."""
        if len(self.shapes) > 1:
            return self._join(found)
        rows = found.get(self.shapes[0])
        lines = rows.lines if rows else np.empty(0, np.int64)
        numbers = self._next + np.arange(len(lines)) + np.searchsorted(spoilt, lines)
        self._next += len(lines) + len(spoilt)
        if rows is None:
            return Passes(numbers, np.empty((0, 0)))
        return Passes(numbers, rows.values if rows.stamps is None else np.c_[rows.values, rows.stamps])

    def _join(self, found: Mapping[LineShape, Rows]) -> Passes:
        lines, values = [], []
        for place, shape in enumerate(self.shapes):
            held = self._unfinished.get(place, np.empty((0, len(shape.labels))))
            rows = found.get(shape)
            lines.append(np.concatenate([np.full(len(held), -1), *([rows.lines] if rows else [])]))
            values.append(np.concatenate([held, rows.values]) if rows else held)
        places = np.repeat(np.arange(len(lines)), [len(part) for part in lines])
        if not len(places):
            return Passes(places, np.empty((0, 0)))
        order = np.argsort(np.concatenate(lines), kind="stable")
        # A new pass begins wherever a line does not come later in the loop than the one before it.
        passes = np.empty_like(order)
        passes[order] = np.r_[0, np.cumsum(np.diff(places[order]) <= 0)]
        whole = np.bincount(passes) == len(lines)
        last, ended = len(whole) - 1, places[order[-1]] == len(lines) - 1
        own = [passes[places == place] for place in range(len(lines))]
        self._unfinished = {} if ended else {n: part[own[n] == last] for n, part in enumerate(values)}
        numbers = self._next + np.flatnonzero(whole)
        self._next += last + int(ended)
        return Passes(numbers, np.hstack([part[whole[own[n]]] for n, part in enumerate(values)]))


def stray_lines(parser: LineParser, taken: Collection[Rows]) -> dict[int, bytes]:
    """The skeleton of each line of the parser's last feed that is neither blank nor among `taken`."""
    first = parser.lines - len(parser.skeletons)
    stray = np.ones(len(parser.skeletons), bool)
    for rows in taken:
        stray[rows.lines - first] = False
    return {first + n: text for n in np.flatnonzero(stray).tolist() if (text := parser.skeletons[n].strip())}


def spoilt_lines(strays: Mapping[int, bytes], shape: LineShape) -> Integers:
    """Those of `strays` that look like lines of `shape`, damaged on the way."""
    usual = "".join([*shape.labels, *shape.units]).encode()

    def resembles(skeleton: bytes) -> bool:
        letters = re.sub(rb"[^A-Za-z]", b"", skeleton)
        foreign = len(letters.translate(None, usual))
        return foreign <= _FOREIGN_LETTERS and bool(_NUMBER_OR_NOISE.search(skeleton))

    return np.array([line for line, skeleton in strays.items() if resembles(skeleton)], np.int64)
