"""From a reader's tables to a Recording."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError, suggest
from rigkit.recordings.columns import Column, DataTable
from rigkit.recordings.limits import check_channels
from rigkit.recordings.recording import Channel, Gap, Recording
from rigkit.recordings.timing.base import TimeOptions, Timer
from rigkit.recordings.timing.gaps import rate_and_gaps
from rigkit.recordings.timing.repair import Stamps
from rigkit.results import Caveat

EDGES = "edges"  # The unit of an exported column that marks a tacho's edges.
_OVER_RANGE = 9e37  # SCPI instruments write 9.9e37 for an overload, and 9.91e37 for no reading.


def assemble(tables: Sequence[DataTable], source: str, options: TimeOptions) -> Recording:
    check_channels(sum(len(table.columns) for table in tables))
    if options.column is not None and not any(table.find(options.column) for table in tables):
        headings = [column.heading for table in tables for column in table.columns]
        wanted = str(options.column)
        raise InputError(f"there is no column {wanted!r} for --time. {suggest(wanted, headings)}")
    timer = Timer(options)
    titled: list[tuple[Channel, str]] = []
    gaps: list[Gap] = []
    for table in tables:
        timer.assumed += table.assumed
        timer.warnings += table.warnings
        for time, columns in timer.groups(table) if len(table) else ():
            signals = [column for column in columns if column is not time and not column.clock]
            stamps = timer.stamps(table, time)
            stated = options.rate or (1 / table.step if table.step and not time else None)
            channels = _channels(signals, stamps, stated, gaps, timer.warnings)
            unclear = f"{source}: {stamps}" if isinstance(stamps, str) else ""
            titled += [(replace(c, no_time=unclear or c.no_time), table.title) for c in channels]
    # Beside tables that have a time base, those without are results and summaries.
    untimed = [repr(channel.name) for channel, _ in titled if channel.stamps is None]
    if 0 < len(untimed) < len(titled):
        timer.assumed.append(
            f"These have no time base, and are read only with --rate: {', '.join(untimed[:15])}."
        )
        titled = [(channel, title) for channel, title in titled if channel.stamps is not None]
    if not titled:
        raise InputError("it holds no readings apart from time. Is it the right file?")
    edges = {c.name.removesuffix(f" ({EDGES})"): c.time for c, _ in titled if _marks_edges(c)}
    return Recording(
        _distinct([(channel, title) for channel, title in titled if not _marks_edges(channel)]),
        source,
        edges=edges,
        gaps=sorted(gaps, key=lambda gap: gap.start),
        complete=all(table.complete for table in tables),
        assumed=list(dict.fromkeys(timer.assumed)),
        warnings=list(dict.fromkeys(timer.warnings)),
    )


def _marks_edges(channel: Channel) -> bool:
    return channel.unit == EDGES and channel.stamps is not None


def _channels(
    columns: Sequence[Column],
    stamps: Stamps | str,
    stated: float | None,
    gaps: list[Gap],
    warnings: list[Caveat],
) -> list[Channel]:
    """The columns that hold any samples. Their gaps and warnings are added to those given."""
    # Channels with the same rows share one array of times, and one list of gaps.
    sharing: dict[bytes, tuple[Floats | None, dict[Column, Floats]]] = {}
    for column in columns:
        values, times, key = column.values, None, b""
        if isinstance(stamps, Stamps):
            values, times = values if stamps.rows is None else values[stamps.rows], stamps.times
        if not (len(values) and values.min() > -_OVER_RANGE and values.max() < _OVER_RANGE):
            kept = np.abs(values) < _OVER_RANGE
            if over := np.count_nonzero(~kept & ~np.isnan(values)):
                message = f"{over} samples of {column.heading!r} are marked as over range, and were left out."
                warnings.append(Caveat("clipped", message))
            key, values = np.packbits(kept).tobytes(), values[kept]
            times = None if times is None else times[kept]
        if len(values):
            sharing.setdefault(key, (times, {}))[1][column] = values
    found = {}
    for times, members in sharing.values():
        rate = None
        names = [column.heading for column in members if column.unit != EDGES]
        if times is not None and isinstance(stamps, Stamps) and names:
            rate, holes = rate_and_gaps(times, stamps.times[stamps.restarts], names)
            rate = stated if stated and (rate is None or math.isclose(rate, stated, rel_tol=1e-6)) else rate
            gaps += holes
        for c, values in members.items():
            found[c] = Channel(c.heading, c.unit, values, times, rate, c.limits, column=c.position)
    return [found[column] for column in columns if column in found]


def _distinct(titled: Sequence[tuple[Channel, str]]) -> list[Channel]:
    """Tell namesakes apart by their sheet or group, or else by a number; and number what has no column."""
    counts = Counter(channel.name for channel, _ in titled)
    several = len({title for _, title in titled}) > 1
    positions = [channel.column for channel, _ in titled]
    numbered = None not in positions and len(set(positions)) == len(positions)
    seen = Counter[str]()
    renamed = []
    for channel, title in titled:
        name = f"{title}/{channel.name}" if counts[channel.name] > 1 and several and title else channel.name
        seen[name] += 1
        name = name if seen[name] == 1 else f"{name} #{seen[name]}"
        renamed.append(replace(channel, name=name, column=channel.column if numbered else None))
    return renamed
