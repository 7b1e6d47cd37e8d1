"""A table's time base: from the user's options, a time column, or the interval that the file states."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rigkit.errors import InputError
from rigkit.headings import names_index, names_time, seconds_in, time_unit_of
from rigkit.recordings.columns import Column, DataTable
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

Group = tuple[Column | None, Sequence[Column]]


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


@dataclass
class Timer:
    """Finds the times of a file's tables, and collects what it had to assume or doubt."""

    options: TimeOptions
    assumed: list[str] = field(default_factory=list)
    warnings: list[Caveat] = field(default_factory=list)

    def groups(self, table: DataTable) -> list[Group]:
        """Each time column with the columns that it governs."""
        columns, options = table.columns, self.options
        if options.column is not None and (chosen := table.find(options.column)):
            return [(chosen, columns)]
        if table.time:
            return [(table.time, columns)]
        if found := time_columns(columns):
            if runs := _side_by_side(columns, found):
                return runs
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

    def stamps(self, table: DataTable, time: Column | None) -> Stamps | str:
        """The sample times in seconds, or why there are none."""
        if self.options.rate:
            stamps: Stamps | str = self._at_rate(table, time, self.options.rate)
        else:
            stamps = self._from_column(time, table.step) if time else self._from_step(table)
        if isinstance(stamps, Stamps):
            self.assumed += stamps.assumed
            self.warnings += stamps.warnings
        return stamps

    def _at_rate(self, table: DataTable, time: Column | None, rate: float) -> Stamps:
        if time and self.options.column is not None and is_index(time.values):
            counted = repair(time.values)  # A sample counter shows where rows were lost.
            return replace(counted, times=counted.times / rate)
        stamps = Stamps(np.arange(len(table)) / rate)
        if time or table.step:
            stamps.assumed.append(f"The rate is {rate:g} Hz as given, in place of the file's own times.")
        if (
            time
            and (np.diff(time.values) > 0).all()
            and (gaps := rate_and_gaps(time.values, np.empty(0), ())[1])
        ):
            message = (
                f"{time.heading!r} shows {len(gaps)} gap(s), which --rate closes up. Try without --rate."
            )
            stamps.warnings.append(Caveat("gaps_closed", message))
        return stamps

    def _from_step(self, table: DataTable) -> Stamps | str:
        if table.step and 1e-15 < table.step < 1e12 and abs(table.start) < 1e14 * table.step:
            said = [f"The time base comes from {table.step_source!r}; --rate gives another."]
            return Stamps(
                table.start + np.arange(len(table)) * table.step, assumed=said * bool(table.step_source)
            )
        headings = ", ".join(repr(column.heading) for column in table.columns[:12])
        return (
            "there is no time base: no column is headed as time or rises like it. Give the sample rate "
            f"with --rate HZ, or name the time column with --time (the columns are {headings})."
        )

    def _from_column(self, time: Column, step: float | None) -> Stamps | str:
        if self.options.column is not None and not time_columns([replace(time, clock=True)]):
            raise InputError(f"{time.heading!r} does not rise, so it cannot be time. Check --time.")
        size = self._unit(time, step)
        if size is None:
            usual = usual_step(time.values)
            rates = [f"{unit} ({1 / (usual * (seconds_in(unit) or 1)):.6g} Hz)" for unit in ("s", "ms", "us")]
            return (
                f"the unit of the time column {time.heading!r} is not stated. It rises in steps of "
                f"{usual:.6g}, which could be {rates[0]}, {rates[1]} or {rates[2]}. "
                "Say which with --time-unit."
            )
        stamps = (_unrounded(time, step / size) if step else None) or repair(time.values, clock=time.clock)
        if time.clock and len(stamps.times):
            stamps.times = np.round(stamps.times - stamps.times[0], 9)
        elif size != 1:
            stamps.times = stamps.times / round(1 / size) if size < 1 else stamps.times * size
        times = stamps.times
        if not len(times) or not np.abs(times[[0, -1]]).max() < 1e18 or not (times[1:] > times[:-1]).all():
            return f"the times in {time.heading!r} are out of range. Give --rate HZ, or another --time."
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


def _side_by_side(columns: Sequence[Column], times: Sequence[Column]) -> list[Group]:
    """Runs that each start with a time column of their own; none, if the table is not laid out so."""
    places = sorted(columns.index(c) for c in times if names_time(c.heading) and not c.clock)
    spans = list(zip(places, [*places[1:], len(columns)], strict=False))
    if len(places) < 2 or any(end - place < 2 for place, end in spans):
        return []
    if any(not (c.clock or names_index(c.heading) or np.isnan(c.values).all()) for c in columns[: places[0]]):
        return []
    return [(columns[place], columns[place:end]) for place, end in spans]


def _unrounded(time: Column, step: float) -> Stamps | None:
    """The stated interval, where times that were saved with too few digits agree with it."""
    steps = np.diff(time.values)
    if not len(steps) or steps.min() != 0:
        return None
    times = time.values[0] + step * np.arange(len(time.values))
    if np.abs(times - time.values).max() > steps.max():
        return None
    return Stamps(times, assumed=[f"{time.heading!r} has too few digits, so the stated interval is used."])
