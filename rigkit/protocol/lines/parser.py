"""The streaming parser.

One pass takes the numbers out of all the lines received, and leaves each line's skeleton: its other text.
A sketch prints few different skeletons, so each is studied once and the values are gathered with numpy.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rigkit.arrays import Floats, Integers
from rigkit.protocol.lines.shapes import SLOT, LineShape, Plan, headings_in, plan_for

MAX_LINE_BYTES = 4096  # A longer line is noise from a wrong baud rate, or a sketch without println.
_MAX_SHAPES = 1024
_MAX_SKELETONS = 4096  # Noise makes a new one with every line, so those remembered are now and then dropped.
_HEADING_LINES = 200  # Later, two words and a comma are a message and not a heading.
_USUAL_SHARE = 0.05  # of the commonest shape's rows; rarer shapes are boot text, prompts and fragments.
# Digits that end a word (A0, m/s^2) belong to it. Starting with a set of characters makes the search fast.
_NUMBER = re.compile(
    rb"([-+.\d](?<![\w.^].)(?:(?<=\d)\d*(?:\.\d+)?|(?<=\.)\d+|(?<=[-+])(?:\d+(?:\.\d+)?|\.\d+))(?:[eE][-+]?\d+)?)"
)
_NO_READING = re.compile(rb"\b(?:nan|NaN|inf|ovf)\b")  # Arduino's print() writes these for bad floats.
_PLAIN = bytes.maketrans(b"\r\0", b"\n\1")


@dataclass(frozen=True)
class Rows:
    """The lines of one shape.

    Attributes
    ----------
    values
        A row for each line and a column for each number; NaN where the sketch printed nan, inf or ovf.
    lines
        The line that each row came from, counting from 0 at the start of the stream.
    stamps
        The board's time in milliseconds, for a stamped shape.
    """

    shape: LineShape
    values: Floats
    lines: Integers
    stamps: Floats | None = None


class LineParser:
    """Turns printed lines into rows of numbers. The result does not depend on how the bytes are chunked.

    With `mid_line`, the first line is thrown away, as it must be on a port that was opened while the board
    was printing: the tail of a number looks like a whole one.

    Attributes
    ----------
    lines
        How many lines have ended so far.
    unread
        How many of them held text but no readings.
    counts
        The rows so far of each shape.
    skeletons
        The lines that the last feed ended, with a zero byte in place of each number.

    >>> parser = LineParser()
    >>> [rows] = parser.feed(b"Ready\\r\\nWeight: 12.3 g\\r\\nWeight: 12.5 g\\r\\nWei")
    >>> parser.names(rows.shape), rows.shape.units, rows.values.tolist(), parser.unread
    (('Weight',), ('g',), [[12.3], [12.5]], 1)
    """

    def __init__(self, *, mid_line: bool = False) -> None:
        self.lines = 0
        self.unread = 0
        self.counts: Counter[LineShape] = Counter()
        self.skeletons: list[bytes] = []
        self._pending = b"\1" if mid_line else b""
        self._after_return = False
        self._plans: dict[bytes, Plan | None] = {}
        self._headings: dict[int, tuple[str, ...]] = {}
        self._last_text = ""

    def feed(self, data: bytes) -> list[Rows]:
        """The rows in the lines that `data` completes: one entry a shape, in order of first appearance."""
        self.skeletons = []
        if not data:
            return []
        fresh = data.removeprefix(b"\n") if self._after_return else data
        self._after_return = data.endswith(b"\r")
        text = self._pending + fresh.replace(b"\r\n", b"\n").translate(_PLAIN)
        end = text.rfind(b"\n") + 1
        self._pending = text[end : end + MAX_LINE_BYTES + 1]
        return self._parse(_without_long_lines(text[:end])) if end else []

    def names(self, shape: LineShape) -> tuple[str, ...]:
        """A name for each number: its label, or its heading if one was printed, or else "column 2"."""
        given = self._headings.get(len(shape.labels), shape.labels) if shape.bare else shape.labels
        return tuple(name or f"column {position}" for position, name in enumerate(given, 1))

    def usual_shapes(self) -> list[LineShape]:
        """The shapes that the sketch prints over and over, as against those of its prompts and fragments."""
        most = max(self.counts.values(), default=0)
        enough = max(_USUAL_SHARE * most, min(most, 3))
        return [shape for shape, count in self.counts.items() if count >= enough]

    def _parse(self, text: bytes) -> list[Rows]:
        if any(word in text for word in (b"nan", b"NaN", b"inf", b"ovf")):
            text = _NO_READING.sub(b"1e999", text)
        parts = _NUMBER.split(text)
        numbers = np.fromiter(map(float, parts[1::2]), float, len(parts) // 2)
        numbers[np.isinf(numbers)] = np.nan
        self.skeletons = skeletons = b"\0".join(parts[::2]).split(b"\n")[:-1]
        kinds = {skeleton: kind for kind, skeleton in enumerate(dict.fromkeys(skeletons))}
        kind_of = np.fromiter(map(kinds.__getitem__, skeletons), np.int64, len(skeletons))
        slots = np.array([skeleton.count(0) for skeleton in kinds])[kind_of]
        firsts = np.cumsum(slots) - slots
        by_kind = np.split(np.argsort(kind_of, kind="stable"), np.cumsum(np.bincount(kind_of))[:-1])
        found: dict[LineShape, list[tuple[Floats, Integers]]] = defaultdict(list)
        for skeleton, lines in zip(kinds, by_kind, strict=True):
            if plan := self._plan(skeleton):
                for shape, chosen in _by_key(plan, lines, numbers, firsts):
                    values = numbers[firsts[chosen, None, None] + np.array(plan.rows)]
                    found[shape].append((values.reshape(-1, values.shape[2]), chosen.repeat(len(plan.rows))))
            elif skeleton.strip():
                self.unread += len(lines)
        if self.lines < _HEADING_LINES:
            self._find_headings(text, skeletons[: _HEADING_LINES - self.lines])
        batches = sorted(
            (self._rows(shape, pieces) for shape, pieces in found.items()), key=lambda r: r.lines[0]
        )
        self.lines += len(skeletons)
        return [rows for rows in batches if self._admit(rows)]

    def _plan(self, skeleton: bytes) -> Plan | None:
        if skeleton not in self._plans:
            if len(self._plans) >= _MAX_SKELETONS:
                self._plans.clear()
            self._plans[skeleton] = plan_for(_text(skeleton))
        return self._plans[skeleton]

    def _rows(self, shape: LineShape, pieces: Sequence[tuple[Floats, Integers]]) -> Rows:
        values, lines = pieces[0]
        if len(pieces) > 1:
            values, lines = np.concatenate([p[0] for p in pieces]), np.concatenate([p[1] for p in pieces])
            order = np.argsort(lines, kind="stable")
            values, lines = values[order], lines[order]
        if shape.stamped:
            return Rows(shape, values[:, :-1], lines + self.lines, values[:, -1])
        return Rows(shape, values, lines + self.lines)

    def _admit(self, rows: Rows) -> bool:
        if rows.shape not in self.counts and len(self.counts) >= _MAX_SHAPES:
            self.unread += len(np.unique(rows.lines))
            return False
        self.counts[rows.shape] += len(rows.lines)
        return True

    def _find_headings(self, text: bytes, skeletons: Sequence[bytes]) -> None:
        for line, skeleton in zip(text.split(b"\n", len(skeletons)), skeletons, strict=False):
            plan = self._plan(skeleton)
            if plan and plan.shape.bare:
                if self._last_text and (names := headings_in(self._last_text, _text(skeleton))):
                    self._headings.setdefault(len(names), names)
                self._last_text = ""
            elif line.strip(b" \t-="):
                self._last_text = _text(line).lstrip("\1\ufffd")


def _text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:  # Sketches write ° and µ as single bytes; any other high byte is noise.
        return re.sub("[^\0-\x7f°µ²³§]", "\ufffd", data.decode("latin-1"))


def _without_long_lines(text: bytes) -> bytes:
    start = 0
    while len(text) - start > MAX_LINE_BYTES:
        start = text.rfind(b"\n", start, start + MAX_LINE_BYTES + 1) + 1
        if not start:
            return b"\n".join(b"\1" if len(line) > MAX_LINE_BYTES else line for line in text.split(b"\n"))
    return text


def _by_key(
    plan: Plan, lines: Integers, numbers: Floats, firsts: Integers
) -> Iterator[tuple[LineShape, Integers]]:
    """The lines of each shape, where numbers in the labels tell apart "Sensor 1" and "Sensor 2"."""
    if not plan.keys:
        yield plan.shape, lines
        return
    keys = np.nan_to_num(numbers[firsts[lines, None] + np.array(plan.keys)]) + 0.0
    distinct, which, counts = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    groups = np.split(lines[np.argsort(which.ravel(), kind="stable")], np.cumsum(counts)[:-1])
    for key, group in zip(distinct, groups, strict=True):
        labels, fill = [], iter(key)
        value = 0.0
        for label in plan.shape.labels:
            while SLOT in label:
                value = next(fill, value)  # A label that leans on the one before shares its number.
                label = label.replace(SLOT, f"{value:g}", 1)
            labels.append(label)
        yield replace(plan.shape, labels=tuple(labels)), group
