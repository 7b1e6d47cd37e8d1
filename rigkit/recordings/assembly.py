"""From a reader's tables to a Recording."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError, suggest
from rigkit.recordings.columns import Column, DataTable
from rigkit.recordings.headings import names_time, seconds_in, time_unit_of
from rigkit.recordings.limits import check_channels
from rigkit.recordings.recording import Channel, Gap, Recording
from rigkit.recordings.timing.choice import (
    board_time,
    evident_unit,
    is_index,
    time_columns,
    unheaded_time,
    usual_step,
)
from rigkit.recordings.timing.gaps import rate_and_gaps
from rigkit.recordings.timing.repair import Stamps, repair
from rigkit.results import Caveat

EDGES = "edges"  # The unit of an exported column that marks a tacho's edges.
_OVER_RANGE = 9e37  # SCPI instruments write 9.9e37 for an overload, and 9.91e37 for no reading.


@dataclass(frozen=True)
class TimeOptions:
    """What the user said about time: --time, --time-unit and --rate."""

    column: str | int | None = None
    unit: str | None = None
    rate: float | None = None

    def __post_init__(self) -> None:
        if self.unit is not None and seconds_in(self.unit) is None:
            raise InputError(f"--time-unit {self.unit} is not a unit of time. Give s, ms or us.")
        if self.rate is not None and not 1e-12 < self.rate < 1e15:
            raise InputError(f"--rate {self.rate:g} is not a number of samples a second. Give one above 0.")


def assemble(tables: Sequence[DataTable], source: str, options: TimeOptions) -> Recording:
    check_channels(sum(len(table.columns) for table in tables))
    if options.column is not None and not any(table.find(options.column) for table in tables):
        headings = [column.heading for table in tables for column in table.columns]
        wanted = str(options.column)
        raise InputError(f"there is no column {wanted!r} for --time. {suggest(wanted, headings)}")
    builder = _Builder(source, options)
    for table in tables:
        builder.add(table)
    builder.drop_untimed()
    if not builder.channels and not builder.edges:
        raise InputError("it holds no readings apart from time. Is it the right file?")
    return Recording(
        _distinct(builder.channels, builder.titles),
        source,
        edges=builder.edges,
        gaps=sorted(builder.gaps, key=lambda gap: gap.start),
        complete=all(table.complete for table in tables),
        assumed=list(dict.fromkeys(builder.assumed)),
        warnings=list(dict.fromkeys(builder.warnings)),
    )


class _Builder:
    def __init__(self, source: str, options: TimeOptions) -> None:
        self.source, self.options = source, options
        self.channels: list[Channel] = []
        self.titles: list[str] = []
        self.edges: dict[str, Floats] = {}
        self.gaps: list[Gap] = []
        self.assumed: list[str] = []
        self.warnings: list[Caveat] = []

    def add(self, table: DataTable) -> None:
        self.assumed += table.assumed
        self.warnings += table.warnings
        for time, columns in self._groups(table):
            signals = [column for column in columns if column is not time and not column.clock]
            before = len(self.channels)
            self._add_signals(signals, self._stamps(table, time), None if time else table.step)
            self.titles += [table.title] * (len(self.channels) - before)

    def drop_untimed(self) -> None:
        """Beside tables that have a time base, those without are results and summaries."""
        timed = [channel.stamps is not None for channel in self.channels]
        if any(timed) and not all(timed):
            names = ", ".join(
                [repr(channel.name) for channel in self.channels if channel.stamps is None][:15]
            )
            self.assumed.append(f"These have no time base, and are read only with --rate: {names}.")
            self.channels, self.titles = (
                list(compress(self.channels, timed)),
                list(compress(self.titles, timed)),
            )

    def _groups(self, table: DataTable) -> list[tuple[Column | None, Sequence[Column]]]:
        """Each time column with the columns that it governs."""
        columns, options = table.columns, self.options
        if options.column is not None and (chosen := table.find(options.column)):
            return [(chosen, columns)]
        if table.time:
            return [(table.time, columns)]
        if found := time_columns(columns):
            places = sorted(columns.index(c) for c in found if names_time(c.heading) and not c.clock)
            ends = [*places[1:], len(columns)]
            spans = list(zip(places, ends, strict=False))
            if len(places) > 1 and places[0] == 0 and all(end - place > 1 for place, end in spans):
                return [(columns[place], columns[place:end]) for place, end in spans]  # Runs side by side.
            if found[0].clock and (own := board_time(columns, found[0])):
                self.assumed.append(
                    f"Time is {own.heading!r}, which keeps pace with the clock in {own.unit}."
                )
                return [(own, columns)]
            if sum(not column.clock for column in found) > 1:
                self.assumed.append(f"Time is {found[0].heading!r}; --time chooses another column.")
            return [(found[0], columns)]
        even = unheaded_time(columns) if table.step is None else None
        if even and (options.unit or not is_index(even.values)):
            self.assumed.append(f"Time is {even.heading!r}, which rises evenly; --time chooses another.")
            return [(even, columns)]
        return [(None, columns)]

    def _stamps(self, table: DataTable, time: Column | None) -> Stamps | str:
        """The sample times in seconds, or why there are none."""
        if rate := self.options.rate:
            if time and self.options.column is not None and is_index(time.values):
                stamps = repair(time.values)  # A sample counter shows where rows were lost.
                return self._noted(replace(stamps, times=stamps.times / rate))
            if time or table.step:
                self.assumed.append(f"The rate is {rate:g} Hz as given, in place of the file's own times.")
            return Stamps(np.arange(len(table)) / rate)
        if time is None:
            if table.step and 1e-15 < table.step < 1e12 and abs(table.start) < 1e14 * table.step:
                if table.step_source:
                    self.assumed.append(
                        f"The time base comes from {table.step_source!r}; --rate gives another."
                    )
                return Stamps(table.start + np.arange(len(table)) * table.step)
            headings = ", ".join(repr(column.heading) for column in table.columns[:12])
            return (
                "there is no time base: no column is headed as time or rises like it. Give the sample rate "
                f"with --rate HZ, or name the time column with --time (the columns are {headings})."
            )
        if self.options.column is not None and not time_columns([replace(time, clock=True)]):
            raise InputError(f"{time.heading!r} does not rise, so it cannot be time. Check --time.")
        size = self._unit(time, table.step)
        if size is None:
            step = usual_step(time.values)
            rates = [f"{unit} ({1 / (step * (seconds_in(unit) or 1)):.6g} Hz)" for unit in ("s", "ms", "us")]
            return (
                f"the unit of the time column {time.heading!r} is not stated. It rises in steps of "
                f"{step:.6g}, which could be {rates[0]}, {rates[1]} or {rates[2]}. "
                "Say which with --time-unit."
            )
        stamps = repair(time.values, clock=time.clock)
        if time.clock and len(stamps.times):
            stamps.times = np.round(stamps.times - stamps.times[0], 9)
        elif size != 1:
            stamps.times = stamps.times / round(1 / size) if size < 1 else stamps.times * size
        times = stamps.times
        if not len(times) or not np.abs(times[[0, -1]]).max() < 1e18 or not (np.diff(times) > 1e-18).all():
            return f"the times in {time.heading!r} are out of range. Give --rate HZ, or another --time."
        return self._noted(stamps)

    def _noted(self, stamps: Stamps) -> Stamps:
        self.assumed += stamps.assumed
        self.warnings += stamps.warnings
        return stamps

    def _unit(self, time: Column, step: float | None) -> float | None:
        if time.clock:
            return 1.0
        stated = time_unit_of(time.heading, time.unit)
        if self.options.unit:
            given = seconds_in(self.options.unit)
            if stated not in (None, given):
                message = (
                    f"{time.heading!r} states another unit, but --time-unit {self.options.unit} was used."
                )
                self.warnings.append(Caveat("time_unit_overridden", message))
            return given
        if stated is None and (evident := evident_unit(time, step)):
            self.assumed.append(f"{time.heading!r} is in {evident[1]}; --time-unit says otherwise.")
            return evident[0]
        return stated

    def _add_signals(self, columns: Sequence[Column], stamps: Stamps | str, step: float | None) -> None:
        # Channels with the same rows share one array of times, and one list of gaps.
        sharing: dict[bytes, tuple[Floats | None, list[tuple[Column, Floats]]]] = {}
        order = {}
        for column in columns:
            values = column.values
            times = None if isinstance(stamps, str) else stamps.times
            if not isinstance(stamps, str) and stamps.rows is not None:
                values = values[stamps.rows]
            key = b""
            if not (len(values) and values.min() > -_OVER_RANGE and values.max() < _OVER_RANGE):
                kept = np.abs(values) < _OVER_RANGE
                if over := np.count_nonzero(~kept & ~np.isnan(values)):
                    message = (
                        f"{over} samples of {column.heading!r} are marked as over range, and were left out."
                    )
                    self.warnings.append(Caveat("clipped", message))
                key, values = np.packbits(kept).tobytes(), values[kept]
                times = None if times is None else times[kept]
            if column.unit == EDGES and times is not None:
                self.edges[column.name] = times
            elif len(values):
                sharing.setdefault(key, (times, []))[1].append((column, values))
        for times, members in sharing.values():
            rate = None
            if times is not None and not isinstance(stamps, str):
                names = [column.heading for column, _ in members]
                rate, gaps = rate_and_gaps(times, stamps.times[stamps.restarts], names)
                stated = self.options.rate or (1 / step if step else None)
                rate = (
                    stated if stated and (rate is None or math.isclose(rate, stated, rel_tol=1e-6)) else rate
                )
                self.gaps += gaps
            for column, values in members:
                channel = Channel(
                    column.heading, column.unit, values, times, rate, column.limits, column=column.position
                )
                unclear = f"{self.source}: {stamps}" if isinstance(stamps, str) else channel.no_time
                order[column] = replace(channel, no_time=unclear)
        self.channels += [order[column] for column in columns if column in order]


def _distinct(channels: Sequence[Channel], titles: Sequence[str]) -> list[Channel]:
    """Tell namesakes apart by their sheet or group, or else by a number; and number what has no column."""
    counts = Counter(channel.name for channel in channels)
    several = len(set(titles)) > 1
    positions = [channel.column for channel in channels]
    numbered = None not in positions and len(set(positions)) == len(positions)
    seen = Counter[str]()
    renamed = []
    for channel, title in zip(channels, titles, strict=True):
        name = f"{title}/{channel.name}" if counts[channel.name] > 1 and several and title else channel.name
        seen[name] += 1
        name = name if seen[name] == 1 else f"{name} #{seen[name]}"
        renamed.append(replace(channel, name=name, column=channel.column if numbered else None))
    return renamed
