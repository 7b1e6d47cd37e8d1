"""Finding the column in which a sketch prints its own time, and the unit of that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rigkit.arrays import Floats, Integers
from rigkit.drivers.printing.arrivals import fit_beat
from rigkit.headings import names_time, time_unit_of

# A column with no name is a clock if it keeps within this factor of the PC's, in s, ms or µs. The first
# column is given more room, unless it would be in seconds, as a slow ramp might look.
_LIKE_A_CLOCK, _LIKE_A_CLOCK_IF_FIRST = 1.1, 2.0
# A first column under some other name, such as "stamp", must be a very good clock.
_LIKE_A_CLOCK_IF_NAMED = 1.02
# One that goes up by 1 may count the lines. It is millis() only if that makes next to no difference.
_LIKE_A_CLOCK_IF_COUNTING = 1.002
# In each case, only if each quarter of it rises as much as the others, within this factor.
_EVEN = 1.3
# A step this many times the usual one is a damaged number.
_WILD = 1000.0


@dataclass(frozen=True)
class TimeColumn:
    """`unit` is in seconds, and the other sizes are in that unit.

    `step` is the mean step, and one above `longest` is a gap. `resolution` is the last digit, or 0 if
    rounding does not show. `pace` is the column's rate against the PC's clock.
    """

    index: int
    unit: float
    step: float
    longest: float
    resolution: float
    pace: float


def find_time_column(
    names: Sequence[str], units: Sequence[str], values: Floats, ends: Integers, arrivals: Floats
) -> TimeColumn | None:
    """The clock among the columns, if any. The read at each of `arrivals` ended with that row of `ends`.

    A name is empty where the sketch gives none.
    """
    if len(names) < 2:
        return None
    named = [n for n, name in enumerate(names) if name and names_time(name)]
    for index in [*named, *(n for n, name in enumerate(names) if not (name and n))]:
        steps = _steps(values[:, index])
        if steps is None:
            continue
        beat = fit_beat(
            list(zip(np.r_[0.0, np.cumsum(steps)][ends].tolist(), arrivals.tolist(), strict=True))
        )
        unit = time_unit_of(names[index], units[index]) if index in named else None
        if unit is None and beat:
            unit = 1000.0 ** min(max(round(math.log(beat.period, 1000)), -3), 0)
        if unit is None:
            continue
        pace = unit / beat.period if beat else 1.0
        room = _LIKE_A_CLOCK_IF_FIRST if index == 0 and unit < 1 else _LIKE_A_CLOCK
        if np.mean(steps == 1) > 0.95:
            room = _LIKE_A_CLOCK_IF_COUNTING if unit < 1 and not names[index] else 1.0
        elif names[index]:
            room = _LIKE_A_CLOCK_IF_NAMED if unit < 1 else 1.0
        if index in named or (1 / room < pace < room and unit > 1e-9 and _is_even(steps)):
            return _described(index, unit, pace, values[:, index], steps)
    return None


def _steps(column: Floats) -> Floats | None:
    """The steps of a column that rises, with a usual one for each wrap or damaged number."""
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(column)
        rising = steps[steps > 0]
        if len(rising) < 2:
            return None
        good = (steps >= 0) & (steps < _WILD * np.median(rising))
    if np.count_nonzero(~good) > 1 + 0.05 * len(steps) or not steps[good].any():
        return None
    return np.where(good, steps, steps[good].mean())


def _is_even(steps: Floats) -> bool:
    usual = np.minimum(steps, 2 * np.median(steps[steps > 0]))
    rises = [part.mean() for part in np.array_split(usual, min(4, len(usual)))]
    return bool(max(rises) < _EVEN * min(rises))


def _described(index: int, unit: float, pace: float, column: Floats, steps: Floats) -> TimeColumn:
    digits = (10.0**-places for places in range(7))
    finite = column[np.isfinite(column)]
    digit = next((d for d in digits if np.mean(np.abs(finite / d - np.rint(finite / d)) < 1e-3) > 0.95), 0.0)
    middle = float(np.median(steps))
    resolution = 0.0 if np.mean(np.abs(steps - middle) < digit / 2) > 0.995 else digit
    step = float(steps[steps <= 1.5 * (middle + resolution)].mean()) or float(steps.mean())
    # Some sketches take longer over every few passes.
    uneven = float(np.quantile(steps, 0.9, method="lower"))
    longest = max(1.5 * step, step + 1.5 * resolution, 1.25 * uneven)
    if uneven > 1.5 * step:
        step = float(steps[steps <= longest].mean())
    return TimeColumn(index, unit, step, longest, resolution, pace)
