"""Which column is time, and in what unit."""

import re
from collections.abc import Sequence

import numpy as np

from rigkit.arrays import Floats
from rigkit.headings import is_unit, names_index, names_time, seconds_in, time_unit_of
from rigkit.recordings.columns import Column

_INSPECTED_ROWS = 20_000
_FALLS = 0.1  # The share of steps that may go backwards in a column headed as time: wraps and strays.
_FEWEST_UNHEADED = 8  # rows; a shorter rising column may well be the loads of a calibration.
_SAME_PACE = 0.2  # Loose, since the units are a thousand times apart and a PC stamps lines late.
_EPOCHS = ((1e-3, "milliseconds"), (1e-6, "microseconds"), (1e-9, "nanoseconds"), (1.0, "seconds"))
_UNIX_YEARS = (1e9, 3e9)  # 2001 to 2065
_SPREADSHEET_YEARS = (36526, 73051)  # 2000 to 2100, in days
_LOGGING_STEPS = (0.1, 0.2, 0.25, 0.5, 1, 2, 5, 10, 15, 20, 30, 60)  # in seconds
_SLOWEST_IN_SECONDS = 0.21  # Longer steps are as likely to be a scope's milliseconds.
_OTHER_AXIS = re.compile(r"(?i)freq|angle|winkel|mass|load|speed|rpm|pos|dist|^f$")


def time_columns(columns: Sequence[Column]) -> list[Column]:
    """The columns that are headed or written as time and behave like it, the most trustworthy first."""
    found = [column for column in columns if _claims_time(column) and advances(column.values)]

    def doubt(column: Column) -> tuple[bool, bool, bool]:
        stated = column.clock or time_unit_of(column.heading, column.unit) is not None
        # A board's own count beats the PC's clock, and a time of day beats a date.
        steps = np.diff(_inspected(column.values))
        coarse = 2 * np.count_nonzero(steps) < max(len(steps), 1)
        return not stated, bool(coarse), column.clock

    return sorted(found, key=doubt)


def unheaded_time(columns: Sequence[Column]) -> Column | None:
    """A column that rises in even steps, though no heading that rigkit knows says that it is time."""
    found = []
    for place, column in enumerate(columns):
        headed = column.named and not column.heading.isdigit()
        if column.unit or (headed and (place > 1 or names_index(column.heading))):
            continue
        if headed and (
            _OTHER_AXIS.search(column.heading) or len(_inspected(column.values)) < _FEWEST_UNHEADED
        ):
            continue
        if len(columns) > 1 and _is_even(column.values, jitter=0.51 if headed or place else 1.01):
            found.append(column)
    return min(found, key=lambda column: is_index(column.values), default=None)


def is_index(values: Floats) -> bool:
    """Whether the values count rows."""
    head = _inspected(values)
    return len(head) > 2 and not (head % 1).any() and bool((np.diff(head) == 1).mean() > 0.9)


def board_time(columns: Sequence[Column], clock: Column) -> Column | None:
    """A count such as millis() beside the PC's coarser clock, which shows its unit. The unit is set."""
    for column in columns:
        if column.clock or column.unit or not (_claims_time(column) or _is_even(column.values)):
            continue
        both = np.isfinite(column.values) & np.isfinite(clock.values)
        counts, seconds = np.diff(column.values[both]), np.diff(clock.values[both])
        onward = (counts >= 0) & (seconds >= 0)
        if not counts[onward].any() or (is_index(column.values) and not _claims_time(column)):
            continue
        for unit in ("s", "ms", "us"):
            if abs(seconds[onward].sum() / counts[onward].sum() / (seconds_in(unit) or 1) - 1) < _SAME_PACE:
                column.unit = unit
                return column
    return None


def evident_unit(column: Column, interval: float | None = None) -> tuple[float, str] | None:
    """The seconds in a unit that the file leaves unstated, and the evidence, if there is strong evidence."""
    values = _inspected(column.values)
    step = usual_step(values)
    whole = not (values % 1).any()
    for size, name in _EPOCHS:
        if interval and abs(step * size / interval - 1) < _SAME_PACE:
            return size, f"{name}, to match the sample rate that the file states"
    for size, name in _EPOCHS:
        # A whole number near 2e9 may as well be micros() after half an hour.
        if _UNIX_YEARS[0] < values[0] * size < _UNIX_YEARS[1] and (size < 1 or not whole or step <= 10):
            return size, f"{name} since 1970, to judge by its size"
    if _SPREADSHEET_YEARS[0] < values[0] < _SPREADSHEET_YEARS[1] and step < 1:
        rounded = any(abs(step * 86400 / seconds - 1) < 0.005 for seconds in _LOGGING_STEPS)
        if rounded or re.search("(?i)dat[eu]", column.heading):
            return 86400.0, "days, as a spreadsheet counts dates"
        return None
    if not whole and step <= _SLOWEST_IN_SECONDS:
        return 1.0, f"seconds, since it rises in steps of {step:.3g}"
    steps = np.diff(values)
    if whole and step >= 100 and len(steps) >= 30 and not (values % 4).any():
        odd_fours = (steps % 8 != 0) & (steps % 10 != 0)
        if odd_fours.any() and len(np.unique(steps)) > 2:
            return 1e-6, "microseconds, since it jitters in fours as an Arduino's micros() does"
    return None


def usual_step(values: Floats) -> float:
    steps = np.abs(np.diff(_inspected(values)))
    moving = steps[steps > 0]
    return float(np.median(moving) * len(moving) / len(steps)) if len(moving) else 1.0


def _inspected(values: Floats) -> Floats:
    head = values[:_INSPECTED_ROWS]
    if not np.isfinite(head).all():
        head = values[np.isfinite(values)][:_INSPECTED_ROWS]
    return head


def _claims_time(column: Column) -> bool:
    if column.clock:
        return True
    if column.unit and seconds_in(column.unit) is None:
        # "T (°C)" is not time, but "Time (ticks)" is, in a unit that has to be asked for.
        return names_time(column.heading) and len(column.name) > 1 and not is_unit(column.unit)
    return (column.named and names_time(column.heading)) or (bool(column.unit) and _is_even(column.values))


def advances(values: Floats) -> bool:
    """Whether the values nearly always move one way, as time does."""
    head = _inspected(values)
    steps = np.diff(head)
    if not len(steps):
        return len(head) == 1
    fewer, more = sorted([int((steps < 0).sum()), int((steps > 0).sum())])
    return more > fewer and fewer <= max(_FALLS * more, len(steps) > 3)


def _is_even(values: Floats, jitter: float = 0.51) -> bool:
    steps = np.diff(_inspected(values))
    if len(steps) < 2 or (steps < 0).sum() > len(steps) // 50:
        return False
    moving = steps[steps > 0]
    if len(moving) < max(2, len(steps) / 20):
        return False
    usual = np.median(moving)
    return bool((np.abs(moving - usual) <= jitter * usual).mean() >= 0.9)
