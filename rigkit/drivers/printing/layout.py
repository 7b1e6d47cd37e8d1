"""From a survey to streams: each one's channels, rate and source of time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rigkit.drivers.printing.arrivals import Beat, first_beat
from rigkit.drivers.printing.passes import Passes
from rigkit.drivers.printing.time_column import TimeColumn, find_time_column
from rigkit.headings import split_heading
from rigkit.protocol.board import Input, Stream
from rigkit.protocol.lines import LineParser, LineShape

# No line takes longer than this many seconds to arrive.
LATEST = 1.0


@dataclass(frozen=True)
class Layout:
    """`began` is when the first row was printed, on the PC's clock."""

    stream: Stream
    timing: TimeColumn | Beat
    began: float


def lay_out(
    parser: LineParser, shapes: Sequence[LineShape], reads: Sequence[tuple[float, Passes]], taken: list[str]
) -> Layout | None:
    """The stream that these passes make, or None if its rate cannot be told.

    `taken` holds the name of every column so far, time included, and this adds to it.
    """
    if not reads:
        return None
    headings = [
        "" if name.startswith("column ") and not label else name
        for shape in shapes
        for name, label in zip(parser.names(shape), shape.labels, strict=True)
    ]
    given = [unit for shape in shapes for unit in shape.units]
    units = [unit or split_heading(name)[1] for name, unit in zip(headings, given, strict=True)]
    stamp = shapes[0].stamped
    arrivals = np.array([arrival for arrival, _ in reads])
    ends = np.cumsum([len(passes.numbers) for _, passes in reads]) - 1
    values = np.concatenate([passes.values for _, passes in reads])
    clocks = ([" "] * len(headings) + ["time"], [*units, "ms"]) if stamp else (headings, units)
    column = find_time_column(*clocks, values, ends, arrivals)
    timing: TimeColumn | Beat | None = column
    if column:
        period = column.step * column.unit
        began = float(np.min(arrivals[:10] - period / column.pace * ends[:10]))
    else:
        timing = first_beat([(float(passes.numbers[-1]), arrival) for arrival, passes in reads])
        if timing is None or stamp:
            return None
        first = reads[0][1].numbers
        period = timing.period
        began = max(timing.at(float(first[0])), float(arrivals[0] - period * (len(first) - 1)) - LATEST)
    inputs = []
    for index, (heading, unit) in enumerate(zip(headings, units, strict=True)):
        position = len(taken) + 1
        name = heading or f"column {position}"
        taken.append(f"{name} ({position})" if name in taken else name)
        if not column or index != column.index:
            inputs.append(Input(taken[-1], unit, column=position))
    assert timing is not None
    return Layout(Stream(1 / period, "<f8", tuple(inputs)), timing, began)
