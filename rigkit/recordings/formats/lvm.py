"""LabVIEW measurement files: a file header, then segments that each have a header and a table."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError
from rigkit.headings import split_heading
from rigkit.recordings.columns import Column, DataTable, step_doubts
from rigkit.recordings.limits import check_channels, check_filled
from rigkit.recordings.tabular.clocks import Clock
from rigkit.recordings.tabular.dialect import split
from rigkit.recordings.tabular.fields import Field
from rigkit.recordings.tabular.layout import Layout, NoNumbersError
from rigkit.recordings.tabular.numbers import number
from rigkit.recordings.tabular.stretches import read_body

_END = "***End_of_Header***"
_HEADER_LINE = re.compile(r"\n[A-Za-z*][\w/* ]*[\t,;]")
_Header = dict[str, list[str]]


@dataclass
class _Trace:
    """One channel, gathered over all segments."""

    times: list[Floats] = field(default_factory=list)
    values: list[Floats] = field(default_factory=list)
    began: float = math.nan  # When its first segment was taken, by the PC's clock.
    step: float = math.nan

    def extend(self, values: Floats, stamps: Floats | None, first: float, step: float, taken: float) -> None:
        if stamps is None:
            stamps = (0.0 if math.isnan(first) else first) + step * np.arange(len(values))
        kept = ~np.isnan(values)
        if not kept.any():
            return
        stamps, values = stamps[kept], values[kept]
        if not self.times:
            self.began, self.step = taken - stamps[0], step
        elif stamps[0] <= self.times[-1][-1]:
            # Each segment counts from its own date and time. The PC's clock is good to some 20 ms.
            follows = self.times[-1][-1] + step
            clocked = taken - self.began
            if clocked > self.times[-1][-1] - 0.02:
                steady = abs(clocked - follows) < 0.02 and len(values) > 1
                stamps = stamps - stamps[0] + (follows if steady else clocked)
        self.times.append(stamps)
        self.values.append(values)


def read(text: str) -> list[DataTable]:
    first, *blocks = _without_specials(text).split(_END)
    separator = stated[1] if (stated := re.search(r"\n\"?Separator\"?([^\w\n])", first)) else "\t"
    traces: dict[tuple[int, str, str], _Trace] = defaultdict(_Trace)
    notes = DataTable([])
    cells = 0
    for header, names, body in _segments(blocks, separator):
        check_filled(
            cells := cells + 64 * len(names), len(text)
        )  # A column costs as much as that many cells.
        for key, values, stamps in _columns(header, names, body, separator, notes):
            first_x, step, date, time = (
                _cell(header, tag, key[0]) for tag in ("X0", "Delta_X", "Date", "Time")
            )
            taken = Clock(origin=730000).seconds(f"{date} {time}")
            traces[key].extend(values, stamps, number(first_x), number(step), taken)
        check_channels(len(traces))
    tables: list[DataTable] = []
    for (index, name, unit), trace in traces.items():
        if trace.times:
            times = np.concatenate(trace.times)
            if not (tables and tables[-1].time and np.array_equal(tables[-1].time.values, times)):
                tables.append(_table(times, trace.step))
            tables[-1].columns.append(Column(name, unit, np.concatenate(trace.values), index + 1))
    if not tables:
        raise NoNumbersError
    tables[0].warnings += notes.warnings
    return tables


def _table(times: Floats, step: float) -> DataTable:
    if np.isnan(times).all():
        return DataTable([])
    time = Column("X_Value", "s", times, 1)
    evenly = len(times) > 1 and math.isclose(times[1] - times[0], step, rel_tol=1e-9)
    return DataTable([time], time=time, warnings=step_doubts(step) if evenly else [])


def _without_specials(text: str) -> str:
    first, *rest = text.split("***Start_Special***")
    return "".join([first, *(part.partition("***End_Special***")[2] for part in rest)])


def _segments(blocks: Sequence[str], separator: str) -> Iterator[tuple[_Header, list[str], str]]:
    """Each segment's header, column names and rows. A block holds rows, then the next segment's header."""
    header: _Header = {}
    names: list[str] = []
    for block in blocks:
        start = block.find("\n") + 1
        if named := re.compile(r"\s*\"?X_Value.*\n?").match(block, start):
            names, start = split(named[0].lstrip().rstrip("\n"), separator), named.end()
        tags = (
            tag
            for tag in _HEADER_LINE.finditer(block, max(start - 1, 0))
            if tag[0][1:4] not in ("NaN", "Inf")
        )
        end = next((tag.start() + 1 for tag in tags if not tag[0].startswith("\nX_Value")), len(block))
        if block[start:end].strip():
            width = (
                int(count) if (count := _cell(header, "Channels", 1)).isdecimal() and len(count) < 9 else 0
            )
            check_channels(max(width, len(names)))
            yield header, names or ["X_Value", *(f"column {n + 2}" for n in range(width))], block[start:end]
        rows = (split(line, separator) for line in block[end:].split("\n"))
        header = {**header, **{row[0]: row for row in rows if row}}


def _cell(header: _Header, tag: str, index: int) -> str:
    row = header.get(tag, [])
    return next((row[place] for place in (index, index - 1) if 0 < place < len(row) and row[place]), "")


def _columns(
    header: _Header, names: Sequence[str], body: str, separator: str, notes: DataTable
) -> Iterator[tuple[tuple[int, str, str], Floats, Floats | None]]:
    """Each channel of a segment: its (index, name, unit), its values, and its X values if they were saved."""
    if (dimension := _cell(header, "X_Dimension", 1)) not in ("", "Time"):
        raise InputError(f"its X axis is {dimension}, not time. Save the signal itself, before any analysis.")
    fields = [Field(name, numeric=name != "Comment") for name in names]
    if fields[-1].heading == "Comment" and len(fields) > 1:
        fields.pop()
    comma = separator != "," and bool(re.search(r"\d,\d", body[:1000]))
    try:
        table, _ = read_body(body, 0, separator, Layout(fields, decimal="," if comma else ".", remarks=True))
    except NoNumbersError:
        return
    notes.warnings += table.warnings
    stamps = None
    for index, column in enumerate(table.columns):
        if column.heading == "X_Value":
            stamps = None if np.isnan(column.values).all() else column.values
        else:
            units = header.get("Y_Unit_Label", [])
            unit = units[index] if index < len(units) else ""
            name = re.sub(r"\\([0-9A-F]{2})", lambda code: chr(int(code[1], 16)), column.heading)
            yield (index, name, unit or split_heading(name)[1]), column.values, stamps
